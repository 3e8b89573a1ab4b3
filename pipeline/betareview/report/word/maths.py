"""Mending pandoc's equations, so that Word and LibreOffice both set them as an editor would."""

import re
from collections.abc import Iterator
from itertools import cycle, groupby, islice, zip_longest
from typing import Any

from docx.oxml.ns import qn

from betareview.report.word import fields
from betareview.report.word.tables import style_of

_RUN, _BASE = qn("m:r"), qn("m:e")
_SCRIPTS = {qn("m:sub"): "subscript", qn("m:sup"): "superscript"}
_SCRIPTED = (qn("m:sSub"), qn("m:sSup"), qn("m:sSubSup"))
_IN_A_SYMBOL = {*_SCRIPTS, *_SCRIPTED[:2], _RUN, _BASE}
_IN_A_SYMBOL |= {qn(f"m:{tag}") for tag in ("oMath", "t", "rPr", "sty", "nor")}
_BRACKETS = {"(": ")", "[": "]", "|": "|"}
_RELATIONS = ("=", "<", ">", "≤", "≥", "≈", "×", "⋅")
_ZERO_WIDTH = "\u200b"
_NOT_OPERATORS = ("|", "%", "#", "*", _ZERO_WIDTH)
_CELL = "<m:e/>"
_ORDERS = {
    "m:mcPr": ("count", "mcJc"),
    "m:rPr": ("lit", "nor", "scr", "sty", "brk", "aln"),
    "m:dPr": ("begChr", "sepChr", "endChr", "grow", "shp", "ctrlPr"),
    "m:groupChrPr": ("chr", "pos", "vertJc", "ctrlPr"),
    "m:phantPr": ("show", "zeroWid", "zeroAsc", "zeroDesc", "transp", "ctrlPr"),
}
_OVERLINE, _COMBINING_OVERLINE = "\u203e", "\u0305"


def _text(element: Any) -> str:
    return "".join(piece.text or "" for piece in element.iter(qn("m:t")))


def _nothing() -> Any:
    """Return an invisible operand, for a line that starts with a sign."""
    return fields.element(f"<m:r><m:t>{_ZERO_WIDTH}</m:t></m:r>")


def _is_mark(element: Any) -> bool:
    return bool(element.tag == _RUN and _text(element) == "&")


def _bracket_in(element: Any) -> Any:
    """Return the run that is a bracket, whether alone or as the base of a power; or None."""
    base = element.find(_BASE) if element.tag in _SCRIPTED else None
    run = base[0] if base is not None and len(base) == 1 else element
    return run if run.tag == _RUN and _text(run) in (*_BRACKETS, *_BRACKETS.values()) else None


def _pair_brackets(row: Any) -> None:
    """Make each pair of brackets one group, so that a power applies to the whole of it."""
    opened: list[Any] = []
    for element in list(row):
        if (run := _bracket_in(element)) is None:
            continue
        if opened and _text(run) == _BRACKETS[_text(opened[-1])]:
            start = opened.pop()
            group = fields.element(
                f'<m:d><m:dPr><m:begChr m:val="{_text(start)}"/>'
                f'<m:endChr m:val="{_text(run)}"/></m:dPr><m:e/></m:d>'
            )
            group[-1].extend(row[row.index(start) + 1 : row.index(element)])
            run.getparent().replace(run, group)
            row.remove(start)
        elif run is element and _text(run) in _BRACKETS:
            opened.append(run)


def _widen_operand(operator: Any) -> None:
    """Give a sum back a bracket that pandoc took as the whole of what is summed."""
    operand = operator.find(_BASE)
    if len(operand) == 1 and _text(operand) in _BRACKETS:
        operator.addnext(operand[0])
        _pair_brackets(operator.getparent())
        operand.append(operator.getnext())


def _as_matrix(lines: Any) -> None:
    """Align lines as the columns of a matrix: LibreOffice does not know Word's "&" for it."""
    rows = [
        [list(cell) for is_mark, cell in groupby([_nothing(), *line], _is_mark) if not is_mark]
        for line in lines.findall(_BASE)
    ]
    across = max(map(len, rows))
    sides = "".join(
        f'<m:mc><m:mcPr><m:count m:val="1"/><m:mcJc m:val="{side}"/></m:mcPr></m:mc>'
        for side in islice(cycle(("right", "left")), across)
    )
    matrix = fields.element(
        f'<m:m><m:mPr><m:plcHide m:val="1"/><m:cGpRule m:val="3"/><m:cGp m:val="20"/>'
        f"<m:mcs>{sides}</m:mcs></m:mPr>{f'<m:mr>{_CELL * across}</m:mr>' * len(rows)}</m:m>"
    )
    for row, cells in zip(matrix[1:], rows, strict=True):
        for cell, contents in zip_longest(row, cells):
            cell.extend(contents or [_nothing()])
    lines.getparent().replace(lines, matrix)


def _as_text(run: Any) -> None:
    """Mark a run as text, which is upright, keeps its spaces and is never an operator."""
    run[:-1] = [
        fields.element("<m:rPr><m:nor/></m:rPr>"),
        fields.element('<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'),
    ]
    run[-1].set(qn("xml:space"), "preserve")


def _mend(maths: Any) -> None:
    for lines in list(maths.iter(qn("m:eqArr"))):
        if any(_is_mark(piece) for line in lines for piece in line):
            _as_matrix(lines)
    for operator in reversed(list(maths.iter(qn("m:nary")))):
        _widen_operand(operator)
    for row in list(maths.iter(qn("m:oMath"), _BASE, qn("m:num"), qn("m:den"), *_SCRIPTS)):
        _pair_brackets(row)
        if len(row) and row[0].tag == _RUN and _text(row[0]) in _RELATIONS:
            row.insert(0, _nothing())
    for run in list(maths.iter(_RUN)):
        text, style = _text(run), run.find(f"{qn('m:rPr')}/{qn('m:sty')}")
        is_upright = style is not None and style.get(qn("m:val")) == "p"
        is_word = is_upright and text.isascii() and text.isalpha()
        if is_word or text.isspace() or text in _NOT_OPERATORS:
            _as_text(run)


def _keep_to_the_schema(maths: Any) -> None:
    """Mend what pandoc writes against the schema of OMML (ECMA-376 Part 1, 22.1.2)."""
    for properties in maths.iter(qn("m:rPr")):
        if properties.find(qn("m:nor")) is not None:  # text has no script or style of maths
            for choice in properties.findall(qn("m:sty")):
                _as_emphasis(properties, choice.get(qn("m:val")))
            properties[:] = [p for p in properties if p.tag not in (qn("m:sty"), qn("m:scr"))]
    for tag, order in _ORDERS.items():
        for properties in maths.iter(qn(tag)):
            properties[:] = sorted(properties, key=lambda p: order.index(p.tag.partition("}")[2]))


def _as_emphasis(properties: Any, style: str) -> None:
    if emphasis := "".join(f"<w:{letter}/>" for letter in "bi" if letter in style):
        properties.addnext(fields.element(f"<w:rPr>{emphasis}</w:rPr>"))


def _symbol_runs(maths: Any) -> Iterator[Any]:
    for piece in maths.iter(_RUN):
        run = fields.element(fields.run(_text(piece)))
        if piece.find(qn("m:rPr")) is None and _text(piece).isalpha():
            run.get_or_add_rPr().get_or_add_i()
        for script in piece.iterancestors(*_SCRIPTS):
            setattr(run.get_or_add_rPr(), _SCRIPTS[script.tag], True)
        yield run


def _is_symbol_outside_prose(maths: Any) -> bool:
    is_simple = all(inner.tag in _IN_A_SYMBOL for inner in maths.iter())
    is_outside = style_of(maths.getparent()).startswith(("Table", "Image", "Heading"))
    return is_outside and is_simple and re.sub("[,/]", "", _text(maths)).isalnum()


def set_maths(text: Any) -> None:
    """Mend each equation. A lone symbol in a table, caption or heading takes that font instead."""
    for accent in text.iter(qn("m:chr")):
        if accent.get(qn("m:val")) == _OVERLINE:
            accent.set(qn("m:val"), _COMBINING_OVERLINE)
    for maths in list(text.iter(qn("m:oMath"))):
        if _is_symbol_outside_prose(maths):
            for run in list(_symbol_runs(maths)):
                maths.addprevious(run)
            maths.getparent().remove(maths)
        else:
            _mend(maths)
            _keep_to_the_schema(maths)
