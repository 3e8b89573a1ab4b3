"""The bundled pandoc, and the tree in which it holds a document."""

import json
import os
import subprocess
from collections.abc import Callable, Iterator, Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

Node = dict[str, Any]
"""``t`` is its type and ``c`` its contents."""

Handlers = Mapping[str, Callable[[Any], Node | list[Node]]]
"""A type of node → a function from its contents to what replaces it."""

MARKDOWN = "commonmark+smart+pipe_tables+tex_math_dollars+footnotes+strikeout"
NO_ATTRIBUTES: list[Any] = ["", [], []]

_API_VERSION = [1, 23, 1]
_BRANCHES = (dict, list)
_PATIENCE = 60  # seconds; an ordinary note takes a fiftieth of one
_MEMORY_CAP = ("+RTS", "-M768m", "-RTS")


class PandocError(RuntimeError):
    """Pandoc failed or warned."""


def _program() -> Path:
    # pypandoc itself would run the newest pandoc on the machine, which may write other bytes.
    package = find_spec("pypandoc")
    if package is None or package.origin is None:
        raise PandocError("Pandoc is missing. Install the package pypandoc-binary.")
    return Path(package.origin).parent / "files" / ("pandoc.exe" if os.name == "nt" else "pandoc")


def _run(text: str, options: Sequence[str], trusted: bool) -> bytes:
    # The sandbox keeps it from files and the network, and from the user's own pandoc settings.
    usual = ("--sandbox", "--fail-if-warnings", "--eol=lf", "--wrap=none")
    try:
        done = subprocess.run(
            [_program(), *usual, *options, *(() if trusted else _MEMORY_CAP)],
            input=text.encode(),
            capture_output=True,
            env=os.environ | {"SOURCE_DATE_EPOCH": "0"},
            timeout=None if trusted else _PATIENCE,
            check=False,
        )
    except subprocess.TimeoutExpired as expired:
        raise PandocError("Pandoc did not finish.") from expired
    if done.returncode:
        raise PandocError(done.stderr.decode(errors="replace").strip())
    return done.stdout


def read(markdown: str, dialect: str = MARKDOWN, *, trusted: bool = True) -> list[Node]:
    """Return the blocks of a Markdown text. One that is not trusted has limited time and memory."""
    tree = _run(markdown, (f"--from={dialect}", "--to=json"), trusted)
    blocks: list[Node] = json.loads(tree)["blocks"]
    return blocks


def write(blocks: Sequence[Node], to: str, *, trusted: bool = True) -> bytes:
    """Return blocks in one of pandoc's output formats."""
    tree = {"pandoc-api-version": _API_VERSION, "meta": {}, "blocks": blocks}
    options = ("--from=json", f"--to={to}", "--output=-", "--syntax-highlighting=none")
    return _run(json.dumps(tree), options, trusted)


def transform(tree: Any, handlers: Handlers) -> Any:
    """Return a tree with nodes replaced, innermost first and otherwise in reading order."""
    if isinstance(tree, dict):
        changed_node = tree.copy()
        for key, value in tree.items():
            if isinstance(value, _BRANCHES):
                changed_node[key] = transform(value, handlers)
        return changed_node
    changed: list[Any] = []
    for item in tree:
        inner = transform(item, handlers) if isinstance(item, _BRANCHES) else item
        if isinstance(inner, dict) and inner.get("t") in handlers:
            replacement = handlers[inner["t"]](inner.get("c"))
            changed += replacement if isinstance(replacement, list) else [replacement]
        else:
            changed.append(inner)
    return changed


def nodes(tree: Any, *kinds: str) -> Iterator[Node]:
    """Yield every node of the given types, in reading order."""
    if isinstance(tree, dict):
        if tree.get("t") in kinds:
            yield tree
        tree = list(tree.values())
    if isinstance(tree, list):
        for item in tree:
            yield from nodes(item, *kinds)


def node(kind: str, contents: Any = None) -> Node:
    """Return a node."""
    return {"t": kind} if contents is None else {"t": kind, "c": contents}


def words(text: str) -> list[Node]:
    """Return literal text as inline nodes."""
    first, *others = text.split("\n")
    lines = [node("Str", first)]
    for line in others:
        lines += [node("LineBreak"), node("Str", line)]
    return [piece for piece in lines if piece.get("c") != ""]


def plain(inlines: Any) -> str:
    """Return the text of inline nodes, without their formatting or footnotes."""
    leaves = nodes(
        transform(inlines, {"Note": lambda _: []}),
        *("Str", "Space", "SoftBreak", "LineBreak", "Code", "Math"),
    )
    contents = (leaf.get("c", " ") for leaf in leaves)
    return "".join(text if isinstance(text, str) else text[1] for text in contents)


def table(
    aligns: Sequence[str],
    rows: Sequence[Sequence[list[Node]]],
    widths: Sequence[float] = (),
    header_rows: int = 1,
) -> Node:
    """Return a table of rows of cells of blocks. Widths are fractions of the text's width."""
    sizes = [node("ColWidth", width) for width in widths] or [node("ColWidthDefault")] * len(aligns)
    columns = [[node(f"Align{a.title()}"), size] for a, size in zip(aligns, sizes, strict=True)]
    lines = [
        [NO_ATTRIBUTES, [[NO_ATTRIBUTES, node("AlignDefault"), 1, 1, cell] for cell in row]]
        for row in rows
    ]
    head, body = [NO_ATTRIBUTES, lines[:header_rows]], [NO_ATTRIBUTES, 0, [], lines[header_rows:]]
    return node("Table", [NO_ATTRIBUTES, [None, []], columns, head, [body], [NO_ATTRIBUTES, []]])
