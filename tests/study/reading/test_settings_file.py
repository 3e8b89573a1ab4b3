"""``study.yaml``, as people type it and as strangers might."""

import pytest

from betareview.errors import InputError
from betareview.study import limits
from betareview.study.reading.settings_file import read_settings

START = "format: 1\ntitle: Façade\n"


def settings(text):
    typed = read_settings(text.encode() if isinstance(text, str) else text)
    assert typed.problems == []
    return typed.settings


def problems(text):
    try:
        return read_settings(text.encode()).problems
    except InputError as error:
        return list(error.problems)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_any_encoding(encoding, end):
    text = f"{START}review:\n\u00a0 baseline: Été\n".replace("\n", end)
    read = settings(text.encode(encoding))
    assert (read.title, read.review.baseline) == ("Façade", "Été")


@pytest.mark.parametrize(
    "name", ["2011", "1170.0", "1.10", "007", "NO", "1e3", "2019-05-01", "1:30"]
)
def test_a_name_stays_as_typed(name):
    assert settings(f"{START}review: {{baseline: {name}}}").review.baseline == name


@pytest.mark.parametrize("section", ["review:", "review: {}", "review: ~", "review:\n  baseline:"])
def test_an_empty_section_is_on_with_its_defaults(section):
    read = settings(START + section)
    assert "review" in read.sections
    assert read.review.reference_period == 50


def test_usual_ways_of_typing_a_setting():
    read = settings(
        f"{START}Seed: 1e3\nReview:\n  methods: FORM\n  Reference period: 5\n  context: Yes"
    )
    assert (read.seed, read.review.methods, read.review.reference_period) == (1000, ("form",), 5)
    assert read.review.context is True


def test_aliases_and_merges():
    text = (
        "components:\n  a: &a {limit_state: R - S, methods: [sorm]}\n  b: {<<: *a, limit_state: R}"
    )
    b = settings(START + text).components["b"]
    assert (b.limit_state, b.methods) == ("R", ("sorm",))


def test_every_problem_is_listed_at_its_line():
    text = """\
format: 1
review:
  basline: Old
  methods:
    - form
    - lognormall
  reference_period: 3,5
  design_life: 0
  design_life: 1
riks:
"""
    found = [(problem.row, problem.column, problem.cure) for problem in problems(text)]
    assert found == [
        (None, "title", "Add it, with a value."),
        (3, "review.basline", "Did you mean 'baseline'?"),
        (6, "review.methods", "Did you mean 'lognormal'?"),
        (7, "review.reference_period", "Give a number, with a decimal point and no unit."),
        (8, "review.design_life", "Give a value of at least 0.001."),
        (9, "review.design_life", "Keep one."),
        (10, "riks", "Did you mean 'risk'?"),
    ]


def alias_bomb(first):
    levels = (f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]" for n in range(12))
    return "\n".join([f"a0: &a0 {first}", *levels])


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "no settings"),
        ("- a\n- b", "no settings"),
        (START, "no analysis"),
        ("format: 2\nnovelty: 1", "newer betareview"),
        (START + "review: yes", "indented below"),
        (START + "review: {reference_period: .inf}", "a number"),
        (START + "review: {reference_period: nan}", "finite"),
        (START + "review:\n  methods: form, sorm", "square brackets"),
        (START + "review:\n\tbaseline: Old", "tab"),
        ("format: 1\ntitle: AS 2870: a review\nreview:", "quotation marks"),
        (START + "review:\n---\nrisk:", "second document"),
        (START + "review: !!python/object/apply:os.getcwd []", "not allowed"),
        (START + "review: &a [*a]", "refers to nothing"),
        (START + 'review: {baseline: "\\0"}', "control character"),
        (START + "review: " + "[" * 99, f"{limits.SETTINGS_DEPTH} levels"),
        (START + "review: " + "[" * 500_000, "nest"),
        (START + alias_bomb("x"), "aliases"),
        (START + alias_bomb("x" * 500_000), "aliases"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_file_that_cannot_be_used_says_why(text, said):
    (problem,) = problems(text)
    assert said in str(problem)
