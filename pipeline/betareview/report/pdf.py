"""The report as PDF, set by Typst in fonts that come with the installed packages."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import typst

from betareview.report import layout, pandoc, pictures
from betareview.report.document import (
    SHADES,
    Document,
    Equation,
    Heading,
    Numbered,
    Picture,
    TableBlock,
    anchor_of,
    formula,
    is_named,
    name_of,
)
from betareview.report.fonts import font_files
from betareview.report.pandoc import Node, node, transform
from betareview.report.typst_source import typst_source
from betareview.report.unbroken import for_pages, with_whole_names
from betareview.resources import TEMPLATES
from betareview.study.model import Study


def _string(text: str) -> str:
    return '"' + re.sub(r'["\\]', r"\\\g<0>", text).replace("\n", r"\n") + '"'


def _raw(code: str) -> Node:
    return node("RawInline", ["typst", code])


def _value(value: Any) -> str:
    if isinstance(value, str):
        return _string(value)
    if isinstance(value, list | tuple):
        return f"({''.join(f'{_value(item)}, ' for item in value)})"
    return str(value).lower()


def _content(inlines: list[Node]) -> list[Node]:
    return [_raw("["), *inlines, _raw("], ")]


def _call(function: str, contents: Iterable[list[Node]] = (), **named: Any) -> Node:
    """Return a call of one of the functions in ``report.typ``."""
    arguments = "".join(f"{name.replace('_', '-')}: {_value(v)}, " for name, v in named.items())
    inner = [inline for content in contents for inline in _content(content)]
    return node("Para", [_raw(f"#{function}({arguments}"), *inner, _raw(")")])


def _anchor(item: Numbered) -> str:
    return anchor_of(item) if item["number"] else ""


def _heading(heading: Heading) -> Node:
    return _call(
        "section",
        [heading["text"]],
        level=heading["level"],
        number=f"{name_of(heading)}:" if is_named(heading) else heading["number"],
        anchor=_anchor(heading),
        new_page=heading["new_page"],
    )


def _grid(grid: TableBlock) -> list[Node]:
    parts = layout.parts(grid)
    remarks = [inline for remark in grid["remarks"] for inline in (*remark, _raw("#parbreak();"))]
    return [
        _call(
            "data-table",
            [
                grid["caption"] if part is parts[0] else [],
                remarks if part is parts[-1] else [],
                *(cell for row in part.rows for cell in row),
            ],
            name=grid["number"] and name_of(grid) + (":" if part is parts[0] else " (continued)"),
            anchor=_anchor(grid) if part is parts[0] else "",
            widths=part.widths,
            aligns=part.aligns,
            size=part.size,
            indents=part.indents,
            spans=part.spans,
            whole=part.is_kept_whole,
            titles=part.titles,
            dividers=part.dividers,
            fills=[[SHADES.get(shade, "") for shade in row] for row in part.shades],
        )
        for part in parts
    ]


def _picture(picture: Picture) -> Node:
    return _call(
        "picture",
        [picture["caption"]],
        name=f"{name_of(picture)}:",
        anchor=_anchor(picture),
        file=picture["file"],
        alt=picture["alt"],
        width=picture["width"],
    )


def _equation(equation: Equation) -> Node:
    contents = [[formula(equation["tex"])]]
    return _call("equation", contents, number=equation["number"], anchor=_anchor(equation))


def _text(text: str) -> Node:
    runs = ((_string(run), is_whole) for run, is_whole in with_whole_names(text))
    return _raw("".join(f"#box({run});" if is_whole else f"#{run};" for run, is_whole in runs))


# Text goes to Typst only inside strings, where none of it is markup.
_HANDLERS: pandoc.Handlers = {
    "Str": _text,
    "LineBreak": lambda _: _raw("#linebreak();"),
    "Code": lambda c: _raw(f"#raw({_string(c[1])});"),
    "CodeBlock": lambda c: node("Para", [_raw(f"#raw(block: true, {_string(c[1])})")]),
    "Link": lambda c: [_raw(f"#link({_string(c[2][0])})["), *c[1], _raw("];")],
    "Reference": lambda c: _raw(f"#refer({_string(anchor_of(c))}, {_string(name_of(c))});"),
    "LeadIn": lambda text: _call("lead-in", [text]),
    "Heading": _heading,
    "Picture": _picture,
    "Equation": _equation,
    "Contents": lambda c: _call("contents", new_page=c["new_page"]),
    "Bibliography": lambda entries: [_call("work", [entry["c"]]) for entry in entries],
}


def _source(document: Document, logo_width: float) -> bytes:
    settings = (
        f"#show: report.with(title: {_string(document.title)},"
        f" details: {_value(list(document.details.items()))},"
        f" head: {_value(document.running_head)}, fingerprint: {_string(document.fingerprint)},"
        f" logo: {_string(document.logo)}, logo-width: {logo_width})\n\n"
    )
    blocks = transform(document.blocks, {"TableBlock": _grid})
    body = typst_source(transform(blocks, _HANDLERS))
    return (TEMPLATES / "report.typ").read_bytes() + settings.encode() + body


def to_pdf(document: Document, study: Study, figures: Mapping[str, bytes]) -> bytes:
    """Return ``report.pdf``."""
    source = _source(for_pages(document), pictures.logo_width(study))
    fonts = {f"fonts/{path.name}": path.read_bytes() for path in font_files()}
    files = {"report.typ": source, **figures, **pictures.study_images(study), **fonts}
    with TemporaryDirectory() as scratch:
        # Typst can read only this folder, which holds only the report.
        root = Path(scratch)
        for name, data in files.items():
            (root / name).parent.mkdir(exist_ok=True)
            (root / name).write_bytes(data)
        return typst.compile(
            root / "report.typ",
            root=root,
            font_paths=[root / "fonts"],
            ignore_system_fonts=True,
            format="pdf",
        )
