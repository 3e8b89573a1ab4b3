"""Write the parts of the manual that follow from the declarations in the code.

A page asks for one by a pair of comments: ``<!-- table: products -->`` and then ``<!-- end -->``.
"""

import inspect
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from betareview.analyses.results import declared_tables
from betareview.doubts import declared_kinds
from betareview.study.schema import Column, Options, TableSpec
from betareview.study.settings import ANALYSES, Settings
from betareview.workflow.corrections import CORRECTIONS

DOCS = Path(__file__).resolve().parents[1] / "docs"

_PART = re.compile(r"(<!-- (\w+): ?([\w.]*) -->\n).*?(<!-- end -->)", re.DOTALL)
_ATTRIBUTE = re.compile(r"^    (\w+): (.*(?:\n        .*)*)", re.MULTILINE)
_SIGNS = {"gt": "above", "ge": "from", "le": "up to", "lt": "below", "max_length": "at most"}
_LARGEST_SHOWN = 1e8  # beyond it, a limit only guards the arithmetic
_MOST_CHOICES = 12


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(c.replace('|', '&#124;') for c in row)} |" for row in lines)


def _results(_: str) -> Iterator[str]:
    for analysis, tables in declared_tables().items():
        yield f"## {analysis.replace('_', ' ').capitalize()}"
        for table in tables:
            key = ", ".join(f"`{name}`" for name in table.key)
            yield f"### `{table.name}`"
            yield f"{table.title}. Key: {key}.{' A selection.' if table.selection else ''}"
            rows = [(f"`{c.name}`", c.type.value, c.meaning) for c in table.columns]
            if further := table.further:
                rows.append((f"one for {further.name}", further.type.value, further.meaning))
            yield _table(("Column", "Type", "Meaning"), rows)


def _doubts(_: str) -> Iterator[str]:
    for area, kinds in declared_kinds().items():
        yield f"## {area}"
        rows = ((f"`{kind.code}`", kind.meaning, kind.cure) for kind in kinds)
        yield _table(("Code", "What is doubtful", "Cure"), rows)


def _corrections(_: str) -> Iterator[str]:
    rows = ((f"`{c.code}`", c.release, c.fault, c.remedy) for c in CORRECTIONS)
    yield _table(("Correction", "Right from", "What was wrong", "What to do"), rows)


def input_tables() -> dict[str, TableSpec]:
    """Return every table that a study can have, by name."""
    sections = (import_module(f"betareview.study.sections.{name}").SECTION for name in ANALYSES)
    return {spec.name: spec for section in sections for spec in section.tables}


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:,.10g}"
    if isinstance(value, tuple):
        items = (item if isinstance(item, str) else f"{item:g}" for item in value)
        return f"`[{', '.join(items)}]`" if value else ""
    return f"`{value}`" if value and isinstance(value, str) else ""


def _limits(bounds: Iterable[tuple[str, float]], choices: Sequence[object]) -> str:
    if 0 < len(choices) <= _MOST_CHOICES:
        return f" One of {', '.join(f'`{choice}`' for choice in choices)}."
    shown = [
        f"{_SIGNS[sign]} {_shown(bound)}"
        for sign, bound in bounds
        if math.isfinite(bound) and (bound == 0 or 1 / _LARGEST_SHOWN < abs(bound) < _LARGEST_SHOWN)
    ]
    return f" {', '.join(shown).capitalize()}." if shown else ""


def _column(column: Column, name: str = "") -> tuple[str, str, str]:
    allowed = column.allowed
    bounds = zip(
        ("gt", "ge", "le"), (allowed.above, allowed.at_least, allowed.at_most), strict=True
    )
    instead = "".join(f", or `{other}`" for other in column.unless)
    default = f"required{instead}" if column.required else _shown(column.default)
    return name or f"`{column.name}`", default, column.help + _limits(bounds, list(column.choices))


def _input_table(name: str) -> Iterator[str]:
    spec = input_tables()[name]
    rows = [_column(column) for column in spec.columns]
    rows += [_column(spec.per_action, "one for each action")] if spec.per_action else []
    rows += [_column(spec.per_parameter, "`let NAME`")] if spec.per_parameter else []
    yield f"**`{name}`.** {spec.help}"
    yield _table(("Column", "Default", "Meaning"), rows)


def _inside(annotation: Any) -> Iterator[Any]:
    yield annotation
    if isinstance(annotation, FieldInfo):
        yield from annotation.metadata
    for inner in get_args(annotation):
        yield from _inside(inner)


def options_in(field: FieldInfo) -> type[Options] | None:
    """Return the settings that a setting holds, directly or by name, if it holds any."""
    classes = (inner for inner in _inside(field.annotation) if inspect.isclass(inner))
    return next((inner for inner in classes if issubclass(inner, Options)), None)


def _meanings(options: type[Options]) -> dict[str, str]:
    bases = (base for base in reversed(options.__mro__) if issubclass(base, Options))
    docstrings = (inspect.cleandoc(base.__doc__ or "") for base in bases)
    found = (pair for text in docstrings for pair in _ATTRIBUTE.findall(text))
    return {name: " ".join(meaning.replace("``", "`").split()) for name, meaning in found}


def _setting(name: str, field: FieldInfo, meaning: str) -> tuple[str, str, str]:
    inside = list(_inside(field.annotation))
    marks = [*field.metadata, *([] if tuple in map(get_origin, inside) else inside)]
    bounds = [
        (sign, getattr(mark, sign)) for mark in marks for sign in _SIGNS if hasattr(mark, sign)
    ]
    literals = (get_args(inner) for inner in inside if get_origin(inner) is Literal)
    choices = [] if dict in map(get_origin, inside) or bounds else next(literals, ())
    default = "required" if field.is_required() else _shown(field.default)
    default = {"yes": "`true`", "no": "`false`"}.get(default, default)
    return f"`{field.alias or name}`", default, meaning + _limits(bounds, choices)


def _settings(path: str) -> Iterator[str]:
    options: type[Options] | None = Settings
    for name in filter(None, path.split(".")):
        assert options is not None
        options = options_in(options.model_fields[name])
    assert options is not None
    meanings = _meanings(options)
    rows = (_setting(name, field, meanings[name]) for name, field in options.model_fields.items())
    yield _table((f"Under `{path}`" if path else "Setting", "Default", "Meaning"), rows)


_WRITERS: dict[str, Callable[[str], Iterator[str]]] = {
    "results": _results,
    "doubts": _doubts,
    "corrections": _corrections,
    "table": _input_table,
    "settings": _settings,
}


def pages() -> dict[Path, str]:
    """Return each page of the manual, with its generated parts as the code declares them."""

    def written(part: re.Match[str]) -> str:
        return part[1] + "\n\n".join(_WRITERS[part[2]](part[3])) + f"\n{part[4]}"

    paths = sorted(DOCS.rglob("*.md"))
    return {path: _PART.sub(written, path.read_text(encoding="utf-8")) for path in paths}


if __name__ == "__main__":
    for page, text in pages().items():
        page.write_text(text, encoding="utf-8", newline="\n")
