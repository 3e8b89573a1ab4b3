"""YAML → plain dicts, lists and text, with the line of each setting.

The tree is built from the parser's events, so that no tag is ever acted on, every scalar stays the
text that was typed, and nesting and aliases are counted before they cost anything.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NoReturn, TypeAlias

import yaml

from betareview.errors import InputError, Problem
from betareview.study import limits
from betareview.study.reading.text import CONTROL, plain_spaces, quoted, unify

Value: TypeAlias = "str | list[Value] | dict[str, Value] | None"
Place: TypeAlias = tuple[str | int, ...]

_NULLS = ("", "~", "null", "Null", "NULL")
_HARMLESS_TAGS = (None, "!", *(f"tag:yaml.org,2002:{t}" for t in ("str", "int", "float", "bool")))
_QUOTE = (
    "Indent with spaces, and put quotation marks round text that has ': ' or starts with a sign."
)


@dataclass
class YamlDocument:
    """A YAML file.

    Attributes:
        value: Its contents. A value that was left empty is None.
        lines: The line of each value, by the keys and indices that lead to it.
        problems: Faults that did not stop it from being read.
    """

    value: Value = None
    lines: dict[Place, int] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)


def parse_yaml(text: str, file: str) -> YamlDocument:
    """Return the one document in a YAML file."""
    text = unify(plain_spaces(text))
    if control := CONTROL.search(text):
        fault = f"It holds the control character U+{ord(control[0]):04X}."
        line = text.count("\n", 0, control.start()) + 1
        raise InputError([Problem(file, fault, "Type the line again.", line)])
    try:
        loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
        return _ValueBuilder(yaml.parse(text, Loader=loader), file).document()
    except (yaml.YAMLError, UnicodeError) as error:
        mark = getattr(error, "problem_mark", None)
        opened = getattr(error, "context_mark", None)
        fault = f"It is not valid YAML: {getattr(error, 'problem', 'it has an invalid character')}"
        if opened and mark and opened.line != mark.line:
            fault += f", in what begins on line {opened.line + 1}"
        if mark and "\t" in text.split("\n")[min(mark.line, text.count("\n"))]:
            fault = "It is not valid YAML, perhaps for the tab in this line"
        raise InputError([Problem(file, f"{fault}.", _QUOTE, mark and mark.line + 1)]) from None


def dotted(place: Place) -> str | None:
    """Return the name of a setting in messages."""
    return ".".join(quoted(key)[1:-1] for key in place if isinstance(key, str)) or None


class _ValueBuilder:
    def __init__(self, events: Iterator[yaml.Event], file: str) -> None:
        self.events, self.file = events, file
        self.result = YamlDocument()
        self.anchors: dict[str, Value] = {}
        self.line = 1
        self.values = self.characters = 0

    def document(self) -> YamlDocument:
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                value = self._value(next(self.events), ())
                if value is not None and self.result.value is not None:
                    self._refuse("A second document begins here.", "Remove the line of dashes.")
                self.result.value = self.result.value or value
        return self.result

    def _value(self, event: yaml.Event, place: Place) -> Value:
        self.line = event.start_mark.line + 1 if event.start_mark else self.line
        self.result.lines.setdefault(place, self.line)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                fault = f"*{event.anchor} refers to nothing that is defined above it."
                self._refuse(fault, "Put quotation marks round text that starts with *.")
            return self._copy(self.anchors[event.anchor], len(place))
        if (tag := getattr(event, "tag", None)) not in _HARMLESS_TAGS:
            cure = "Remove it, or put quotation marks round text that starts with !."
            self._refuse(f"The tag {quoted(str(tag))} is not allowed.", cure)
        value: Value
        self._count(getattr(event, "value", ""), len(place))
        if isinstance(event, yaml.ScalarEvent):
            value = None if event.value in _NULLS and not event.style else self._text(event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self._value(item, (*place, i)) for i, item in enumerate(self._inside())]
        else:
            value = self._mapping(place)
        if anchor := getattr(event, "anchor", None):
            self.anchors[anchor] = value
        return value

    def _inside(self) -> Iterator[yaml.Event]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield event

    def _mapping(self, place: Place) -> dict[str, Value]:
        own: dict[str, Value] = {}
        merged: dict[str, Value] = {}
        for event in self._inside():
            self.line = line = event.start_mark.line + 1 if event.start_mark else self.line
            if not isinstance(event, yaml.ScalarEvent):
                self._refuse("A name was expected here.", _QUOTE)
            key = self._text(event.value)
            self._count(key, len(place))
            first = self.result.lines.setdefault((*place, key), line)
            value = self._value(next(self.events), (*place, key))
            sources = value if isinstance(value, list) else [value]
            if key == "<<" and all(isinstance(source, dict) for source in sources):
                for source in sources:
                    merged = source | merged if isinstance(source, dict) else merged
            elif key in own:
                fault = f"It is a duplicate of the setting on line {first}."
                problem = Problem(self.file, fault, "Keep one.", line, dotted((*place, key)))
                self.result.problems.append(problem)
            else:
                own[key] = value
        return merged | own

    def _text(self, typed: str) -> str:
        if CONTROL.search(typed):
            self._refuse("A backslash here makes a control character.", "Use single quotes.")
        return typed.strip()

    def _copy(self, value: Value, depth: int) -> Value:
        self._count(value if isinstance(value, str) else "", depth)
        if isinstance(value, list):
            return [self._copy(item, depth + 1) for item in value]
        if isinstance(value, dict):
            self._count("".join(value), depth)
            return {key: self._copy(item, depth + 1) for key, item in value.items()}
        return value

    def _count(self, text: str, depth: int) -> None:
        self.values += 1
        self.characters += len(text)
        if depth > limits.SETTINGS_DEPTH:
            fault = f"It is nested deeper than the limit of {limits.SETTINGS_DEPTH} levels."
            self._refuse(fault, "Check the brackets and the indents.")
        if self.values > limits.SETTINGS_VALUES or self.characters > limits.SETTINGS_CHARACTERS:
            fault = (
                f"With its aliases written out, it is past the limit of {limits.SETTINGS_VALUES:,} "
                f"values or {limits.SETTINGS_CHARACTERS:,} characters."
            )
            self._refuse(fault, "Use fewer aliases, or split the study.")

    def _refuse(self, fault: str, cure: str) -> NoReturn:
        raise InputError([*self.result.problems, Problem(self.file, fault, cure, self.line)])
