"""Where Markdown would read an engineer's prose as markup, and so print something else."""

import re
from collections.abc import Iterator

from betareview.study.reading.markdown import VERBATIM

_FORMULA = re.compile(r"\\.|\$\$[^$]+\$\$|\$(?!\s)((?:[^$\\\n]|\\.|\n(?!\n))+?)(?<!\s)\$(?!\d)|\$")
_CURRENCY = re.compile(r"\b(?:A|AU|AUD|US|NZ|CA?|S|HK)$")
_WORD = re.compile(r"(?<![^\s(])[A-Za-z][a-z]+(?![^\s,.;:)])")
_FUNCTIONS = {
    "ln",
    "log",
    "exp",
    "sin",
    "cos",
    "tan",
    "min",
    "max",
    "mm",
    "bd",
    "bh",
    "wl",
    "dx",
    "dt",
}
_PRODUCT = re.compile(r"(?<=[\w)\]%′'])\*(?=[\w(\[√]|[-−.]\d)|(?<=[\w)])\*\*(?=[\d(]|[-−]\d)")
_GREATER_THAN = re.compile(r"^( *(?:[-*+] +)?)>(?= ?=? ?[-−]?\d)", re.MULTILINE)
_ITEM = re.compile(r"( *)(\d{1,9})([.)]) +\S")
_RULE = re.compile(r" *\|? *:?-+:? *(\| *:?-+:? *)*\|? *")
_BAR = re.compile(r"(?<!\\)\|")


def as_typed(markdown: str) -> str:
    """Return Markdown in which products, amounts of money and clause numbers print as typed."""
    pieces, done = [], 0
    for code in VERBATIM.finditer(markdown):
        pieces += [_prose(markdown[done : code.start()]), code[0]]
        done = code.end()
    return _with_own_numbers("".join([*pieces, _prose(markdown[done:])]))


def _is_money(before: str, inside: str) -> bool:
    """Tell whether the text between two dollar signs is prose, and the signs are currency."""
    if "\\" in inside:
        return False
    has_words = any(word not in _FUNCTIONS for word in _WORD.findall(inside))
    is_unpaired = inside.count("(") != inside.count(")") and not re.search(r"[\[\]]", inside)
    starts_as_money = bool(re.match(r"[\d)/,.;]", inside) or _CURRENCY.search(before))
    is_range = (
        re.fullmatch(r"[\d,.]+[kmM]?[-–/]?(?:A|AU|US|NZ)?", inside) and inside[-1] in "-–/SUZ"
    )
    return (
        bool(is_range)
        or is_unpaired
        or (has_words and (starts_as_money or bool(_CURRENCY.search(inside))))
    )


def _prose(text: str) -> str:
    pieces, done = [], 0
    while found := _FORMULA.search(text, done):
        before = text[done : found.start()]
        pieces.append(_without_markup(before))
        if found[0] == "$" or (found[1] and _is_money(before, found[1])):
            pieces.append(r"\$")
            done = found.start() + 1
        else:
            pieces.append(found[0])
            done = found.end()
    return "".join([*pieces, _without_markup(text[done:])])


def _without_markup(text: str) -> str:
    return _PRODUCT.sub(lambda stars: r"\*" * len(stars[0]), text)


def _with_own_numbers(markdown: str) -> str:
    """Start a new list at each item whose number does not follow from the one before.

    A list that is numbered 1, 1, 1 is Markdown's way of asking for 1, 2, 3, and is left alone.
    """
    lines: list[str] = []
    last: dict[int, int] = {}
    is_code = False
    for line in markdown.split("\n"):
        is_code ^= line.lstrip().startswith(("```", "~~~"))
        if item := not is_code and _ITEM.match(line):
            indent, number = len(item[1]), int(item[2])
            before = last.get(indent)
            if before is not None and number != before + 1 and (before, number) != (1, 1):
                lines += ["", f"{item[1]}<!-- -->", ""]
            last = {at: own for at, own in last.items() if at < indent} | {indent: number}
        elif line[:1].strip() and lines and not lines[-1].strip():
            last = {}
        lines.append(line if is_code else _GREATER_THAN.sub(r"\1\\>", line))
    return "\n".join(lines)


def overfull_rows(markdown: str) -> Iterator[int]:
    """Yield the line of each table row that has more cells than its header. Markdown drops them."""
    blanked = VERBATIM.sub(
        lambda code: code[0] if code[2] else "\n" * code[0].count("\n"), markdown
    )
    width = 0
    for number, line in enumerate(blanked.split("\n"), start=1):
        row = line.strip().lstrip("> ")
        cells = _BAR.split(row.removeprefix("|"))
        if "|" in row and _RULE.fullmatch(row):
            width = len(_BAR.split(row.strip("| ")))
        elif not row:
            width = 0
        elif width and any(map(str.strip, cells[width:])):
            yield number
