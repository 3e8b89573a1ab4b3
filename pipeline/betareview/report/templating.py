"""Jinja, set up for chapters: values are literal text, and LaTeX needs no doubled backslashes."""

import html
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from pickle import UnpicklingError
from types import CodeType
from typing import Any

from jinja2 import (
    BytecodeCache,
    Environment,
    FileSystemBytecodeCache,
    FileSystemLoader,
    StrictUndefined,
    Undefined,
    nodes,
    pass_context,
    pass_environment,
)
from jinja2.bccache import Bucket
from jinja2.compiler import CodeGenerator, Frame
from jinja2.ext import Extension
from jinja2.filters import make_attrgetter

from betareview.report import kit
from betareview.report.text import escape, join
from betareview.resources import TEMPLATES

BLOCKS = (
    "notice",
    "findings",
    "lead",
    "scope",
    "limitations",
    "basis",
    "body",
    "conclusions",
    "recommendations",
    "closing",
    "appendix",
    "symbols",
    "references",
)
"""The blocks that a chapter may fill, and that ``report.md.j2`` places."""

_TAG = re.compile(r"""\{#.*?#\}|\{[{%](?:"[^"]*"|'[^']*'|[^"'])*?[}%]\}""", re.DOTALL)


class _RawStrings(Extension):
    def preprocess(self, source: str, name: str | None, filename: str | None = None) -> str:
        return _TAG.sub(lambda tag: tag[0].replace("\\", "\\\\"), source)


class _Generator(CodeGenerator):
    def visit_Concat(self, node: nodes.Concat, frame: Frame) -> None:
        # Jinja's own "~" would escape text for HTML, which leaves Markdown's signs live.
        self.write("environment.globals['join']((")
        for piece in node.nodes:
            self.visit(piece, frame)
            self.write(", ")
        self.write("))")


@pass_environment
def _join(
    environment: Environment, items: Iterable[Any], separator: str = "", attribute: str = ""
) -> str:
    return join(
        map(make_attrgetter(environment, attribute), items) if attribute else items, separator
    )


@pass_context  # or Jinja would escape a constant itself, for HTML
def _finalised(_: object, value: object) -> object:
    return value if isinstance(value, Undefined) else escape(value)


class _Compiled(BytecodeCache):
    """Templates that have been compiled, which takes longer than to fill them."""

    def __init__(self) -> None:
        self._code: dict[tuple[str, str], CodeType] = {}
        self.on_disk: FileSystemBytecodeCache | None = None
        self.compiler = ""

    def get_source_checksum(self, source: str) -> str:
        return super().get_source_checksum(self.compiler + source)

    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.code = self._code.get((bucket.key, bucket.checksum))
        if bucket.code is None and self.on_disk:
            with suppress(OSError, EOFError, UnpicklingError):
                self.on_disk.load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        assert bucket.code is not None
        self._code[bucket.key, bucket.checksum] = bucket.code
        if self.on_disk:
            with suppress(OSError):
                self.on_disk.dump_bytecode(bucket)


_COMPILED = _Compiled()


def keep_compiled_in(folder: Path, compiler: str) -> None:
    """Keep compiled templates for later builds, as Python keeps its own bytecode.

    Args:
        folder: One that is the user's own, since what is kept there is run.
        compiler: Differs whenever the software that compiles them does.
    """
    _COMPILED.on_disk, _COMPILED.compiler = FileSystemBytecodeCache(str(folder)), compiler


def environment(commands: Mapping[str, Any]) -> Environment:
    """Return an environment for one report, with the kit and that report's own commands."""
    jinja = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        finalize=_finalised,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        optimized=False,
        extensions=[_RawStrings],
        bytecode_cache=_COMPILED,
    )
    jinja.code_generator_class = _Generator
    helpers = {name: getattr(kit, name) for name in kit.__all__ if name.islower()}
    jinja.globals.update(helpers, MISSING=kit.MISSING, **commands)
    jinja.filters.update(helpers, join=_join)
    return jinja


def blocks_of(jinja: Environment, name: str, variables: dict[str, Any]) -> dict[str, str]:
    """Return the Markdown of each block of a chapter's template; blank for one it leaves out."""
    template = jinja.get_template(name)
    if unknown := template.blocks.keys() - set(BLOCKS):
        raise ValueError(f"{name} has blocks that the report does not place: {sorted(unknown)}")
    context = template.new_context(variables)
    # Run the top level alone first, for the macros and variables that the blocks use.
    context.blocks = {block: [lambda _: iter(())] for block in template.blocks}
    try:
        list(template.root_render_func(context))
        rendered = {block: "".join(render(context)) for block, render in template.blocks.items()}
    except Exception:
        jinja.handle_exception()  # raises it again, with the template's line
    return {block: rendered.get(block, "").strip() for block in BLOCKS}


def macro_text(name: str, macro: str, *arguments: object) -> str:
    """Return what one macro of a template says, as a line of plain text for the terminal."""
    said = getattr(environment({}).get_template(name).module, macro)(*arguments)
    return " ".join(html.unescape(str(said)).split())
