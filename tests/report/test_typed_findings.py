"""Python decides and templates say: the rule that every chapter keeps."""

from dataclasses import fields, is_dataclass
from enum import Enum

import pytest
from jinja2 import nodes

from betareview.report.chapters import module_of
from betareview.report.templating import environment
from betareview.resources import STUDIES, TEMPLATES
from support.results import shipped_results

LONGEST_LINE = 200
CHOOSING_FILTERS = {
    *("sort", "dictsort", "reverse", "groupby", "unique"),
    *("select", "selectattr", "reject", "rejectattr"),
    *("min", "max", "sum", "first", "last"),
}
CHAPTERS = TEMPLATES / "chapters"
TYPED_TEMPLATES = [path.relative_to(CHAPTERS).as_posix() for path in sorted(CHAPTERS.rglob("*.j2"))]


def is_position(index):
    is_number = isinstance(index, nodes.Const) and isinstance(index.value, int)
    return is_number or isinstance(index, nodes.Slice | nodes.Neg)


def has_threshold(comparison):
    return any(isinstance(number.value, float) for number in comparison.find_all(nodes.Const))


DECISIONS = {
    "reads the study": (nodes.Name, lambda name: name.name in ("study", "results")),
    "sorts or chooses": (nodes.Filter, lambda used: used.name in CHOOSING_FILTERS),
    "filters a loop": (nodes.For, lambda loop: loop.test is not None),
    "picks by position": (nodes.Getitem, lambda item: is_position(item.arg)),
    "compares with a threshold": (nodes.Compare, has_threshold),
}


def decisions(source):
    """Yield the line and kind of each thing that a template does and Python should."""
    tree = environment({}).parse(source)
    for fault, (kind, decides) in DECISIONS.items():
        yield from ((found.lineno, fault) for found in tree.find_all(kind) if decides(found))


def untyped(value, path):
    """Yield the path to each value that is not a number, text, flag, enum, tuple or finding."""
    if is_dataclass(value) and value.__dataclass_params__.frozen:
        for field in fields(value):
            yield from untyped(getattr(value, field.name), f"{path}.{field.name}")
    elif isinstance(value, tuple):
        for item in value:
            yield from untyped(item, path)
    elif not (value is None or isinstance(value, str | int | float | Enum)):
        yield f"{path} is {type(value).__module__}.{type(value).__name__}"


@pytest.mark.parametrize("name", TYPED_TEMPLATES)
def test_a_template_decides_nothing(name):
    assert not list(decisions((CHAPTERS / name).read_text(encoding="utf-8")))


@pytest.mark.parametrize("name", TYPED_TEMPLATES)
def test_an_editor_can_read_a_template(name):
    lines = (CHAPTERS / name).read_text(encoding="utf-8").splitlines()
    assert not [number for number, line in enumerate(lines, 1) if len(line) > LONGEST_LINE]


@pytest.mark.parametrize(
    "source",
    [
        '{{ results["beta"] }}',
        "{{ rows|sort(attribute='beta') }}",
        "{% for row in rows if row.missed %}{% endfor %}",
        "{{ rows[0].beta }}",
        "{{ rows[-1].beta }}",
        "{{ rows[:6] }}",
        "{% if row.change > 0.25 %}{% endif %}",
    ],
)
def test_the_rule_sees_each_kind_of_decision(source):
    assert len(list(decisions(source))) == 1


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(folder.name for folder in STUDIES.iterdir()))
def test_a_template_is_given_only_typed_findings(name):
    results = shipped_results(name)
    for chapter in results.study.analyses:
        for variable, findings in module_of(chapter).facts(results.study, results).items():
            assert is_dataclass(findings), f"{chapter}: {variable}"
            assert not set(untyped(findings, variable))
