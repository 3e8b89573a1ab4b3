"""Formulas: their grammar, values, limits and typesetting."""

import math
import pickle
import re
import zipfile

import numpy as np
import pypandoc
import pytest
import typst
from hypothesis import given, settings
from hypothesis import strategies as st

from betareview.reliability.formula import Formula, FormulaError, is_name, symbol
from betareview.reliability.formula.definitions import DefinedFormula
from betareview.reliability.formula.parse import DEEPEST_NESTING
from betareview.reliability.formula.tokens import MOST_CHARACTERS

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)


def value(text, **values):
    return Formula.parse(text).evaluate(values)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + 2 * 3", 7),
        ("10 - 4 - 3", 3),
        ("24 / 4 / 3 * 5", 10),
        ("2 * 3^2 + 1", 19),
        ("2 ^ 3 ** 2", 512),
        ("-2^2", -4),
        ("2^-1 * 6", 3),
        ("7 / 2", 3.5),
        ("+1 - -1", 2),
        (".5 + 1. + 1e2 + 2.5E-1", 101.75),
        ("6 × 2 ÷ 4 − 3² · 2", -15),
        ("sqrt(16) + abs(-2) + exp(0) + log(exp(3)) + ln(1) + log10(100)", 12),
        ("sin(pi / 2) + cos(π) + tan(pi / 4)", 1),
        ("min(3, 1, 2) + max(3, 9, 2, 4) + max(5)", 15),
        ("1 if 2 < 3 else 0", 1),
        ("1 if 3 < 3 else 2 if 3 <= 3 else 0", 2),
        ("1 if 1 < 3 < 2 else 0", 0),
        ("1 if (3 >= 3 > 2) else 0", 1),
        ("1 + 1 if 1 ≥ 2 else 5 + 1", 6),
        ("(1 if 1 ≤ 2 else 5) + 1", 2),
        ("1 +\n\u00a02", 3),
    ],
)
def test_arithmetic(text, expected):
    assert value(text) == pytest.approx(expected, rel=1e-15)


def _combined(part):
    return (
        st.builds("{} {} {}".format, part, st.sampled_from("+-*/"), part)
        | st.builds("-({})".format, part)
        | st.builds("abs({}) ** -0.5".format, part)
        | st.builds("max({}, {})".format, part, part)
        | st.builds("({} if {} < {} <= 2.0 else {})".format, part, part, part, part)
    )


@seeded
@given(st.recursive(st.sampled_from(["x", "y", "3.0", "0.25"]), _combined, max_leaves=12))
def test_agrees_with_python(text):
    try:
        expected = eval(text, {"x": 1.7, "y": -0.3})
    except ZeroDivisionError:
        return
    assert value(text.replace("**", "^"), x=1.7, y=-0.3) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    "name", ["lambda", "as", "in", "E", "e", "None", "φ", "ϕ", "µ", "γ_G", "f'c", "x₁", "min", "_x"]
)
def test_names_stay_as_typed(name):
    formula = Formula.parse(f"2 * {name} + min({name}, 1)")
    assert is_name(name)
    assert formula.names == (name,)
    assert formula.evaluate({name: 4}) == 9


def test_a_variable_may_be_called_pi():
    assert Formula.parse("2 * pi").names == ()
    assert Formula.parse("2 * pi", declared={"pi"}).evaluate({"pi": 5}) == 10


def test_values_broadcast_and_integers_become_floats():
    result = value("x ^ y", x=np.array([[2], [4]]), y=np.array([-1, 70]))
    np.testing.assert_array_equal(result, [[0.5, 2.0**70], [0.25, 4.0**70]])


@pytest.mark.parametrize(
    "text", ["sqrt(-1)", "log(-1)", "1 / 0", "(-8)^0.5", "min(1, 0/0)", "1 if sqrt(-1) < 0 else 2"]
)
def test_undefined_is_nan(text):
    assert np.isnan(value(text))


def test_the_branch_not_taken_may_be_undefined():
    np.testing.assert_array_equal(value("sqrt(x) if x > 0 else 0", x=[-4, 4]), [0, 2])


def test_a_tower_of_powers_overflows():
    assert value("9**9**9") == math.inf


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (" ", "empty"),
        ("2 x", "needs a *"),
        ("1,5", "decimals with a point"),
        ("(1 + 2", "never closed"),
        ("1 + 2)", "missing '('"),
        ("1 +", "at the end"),
        ("Z = R - S", "right-hand side"),
        ("R < S", "comparison"),
        ("(R < S) * 2", "comparison"),
        ("1 if x else 2", "comparison"),
        ("1 if x < 2", "no 'else'"),
        ("1 if x < 2 and y < 2 else 0", "Chain"),
        ("sqr(4)", "'sqrt'"),
        ("LOG(4)", "log10"),
        ("sqrt(1, 2)", "one value"),
        ("1e999", "too large"),
        ("x.real", "'.'"),
        ("x[0]", "round brackets"),
        ("__import__(os)", "not a function"),
        ("x\x00", "U+0000"),
        ("x" * 61, "60 characters"),
        pytest.param("1+" * MOST_CHARACTERS + "1", "50,000", id="long"),
        pytest.param("(" * 5000 + "1" + ")" * 5000, "nested", id="brackets"),
        pytest.param("-" * 5000 + "1", "nested", id="signs"),
        pytest.param("2^" * 5000 + "1", "nested", id="powers"),
    ],
)
def test_refusals_say_why(text, said):
    with pytest.raises(FormulaError, match=re.escape(said)):
        Formula.parse(text)


@seeded
@given(
    st.binary().map(lambda data: data.decode("utf-8", "surrogateescape"))
    | st.lists(st.sampled_from([*"x1.e+-*/^(),<²", " if ", " else ", "min("])).map("".join)
)
def test_any_text_parses_or_is_refused(text):
    try:
        formula = Formula.parse(text)
    except FormulaError as error:
        str(error).encode("utf-8")
    else:
        assert formula.evaluate(dict.fromkeys(formula.names, 1.0)).shape == ()
        assert formula.latex()


def test_long_and_deep_formulas_do_not_recurse_too_far():
    terms = Formula.parse(" + ".join(f"x{i}" for i in range(5000)))
    assert terms.evaluate({f"x{i}": i for i in range(5000)}) == 5000 * 4999 / 2
    assert "x4999" in terms.latex()
    deep = "1 + 1 * max(0, " * DEEPEST_NESTING + "x" + " if x < 9 else 0)" * DEEPEST_NESTING
    copy = pickle.loads(pickle.dumps(Formula.parse(deep)))
    assert copy.evaluate({"x": 1}) == DEEPEST_NESTING + 1
    assert copy.latex().count("max") == DEEPEST_NESTING


def defined(result, **texts):
    return DefinedFormula(Formula.parse(result), {k: Formula.parse(v) for k, v in texts.items()})


def test_definitions_come_in_any_order():
    formula = defined("a - y", a="2 * b", spare="z", b="x + 1")
    assert formula.evaluate({"x": 2, "y": 1}) == 5
    assert formula.names == {"a", "b", "x", "y"}
    assert list(formula.definitions) == ["spare", "b", "a"]


def test_a_circle_of_definitions_is_named():
    with pytest.raises(FormulaError, match="a uses b uses c uses a"):
        defined("a", a="b", b="c", c="a")


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("gamma_G * G_k", r"γ_{G} \cdot G_{k}"),
        ("(a + b) / c / d * f'_c", r"\frac{a + b}{c \cdot d} \cdot f'_{c}"),
        ("a - (b - c)", r"a - \left(b - c\right)"),
        ("(-a)^2 - -b", r"{\left(- a\right)}^{2} - \left(- b\right)"),
        ("(a^b)^c", r"{\left({a}^{b}\right)}^{c}"),
        ("2e3^x", r"{\left(2 \times 10^{3}\right)}^{x}"),
        ("log(abs(x))", r"\ln \left(\left|x\right|\right)"),
    ],
)
def test_typesetting_keeps_the_meaning(text, latex):
    assert Formula.parse(text).latex() == latex


def test_equations_convert_to_word_and_fit_the_page(tmp_path):
    long_sum = " + ".join(f"X_{i} * WIND{i}" for i in range(30))
    texts = [
        "a if 0 < x <= 1 else b / c if x > 2 else sqrt(abs(x)) + 1e-3 * log10(Façade_a_b)",
        long_sum,
        f"sqrt({long_sum}) / ({long_sum}) * min(abs({long_sum}), 1) + f'^({long_sum})",
        " else ".join(f"a{i} if x < {i}" for i in range(20)) + " else 0",
        "1 / (1 + " * 20 + "x" + ")" * 20,
    ]
    equations = [Formula.parse(text).latex("Z") for text in texts]
    equations += map(symbol, ["a$b#c", "x\\y{", "<b>|*", 'a b_%&~^"`', "_", "1.10", "a\n\nb"])
    markdown = "\n\n".join(f"$${equation}$$" for equation in equations)
    strict = ["--fail-if-warnings"]

    word = tmp_path / "equations.docx"
    pypandoc.convert_text(markdown, "docx", "markdown", outputfile=word, extra_args=strict)
    with zipfile.ZipFile(word) as archive:
        assert archive.read("word/document.xml").count(b"<m:oMath>") == len(equations)

    page = "#set page(width: auto, height: auto, margin: 0pt)\n#set text(size: 11pt)\n"
    source = page + pypandoc.convert_text(markdown, "typst", "markdown", extra_args=strict)
    svg, warnings = typst.compile_with_warnings(
        source.encode(), format="svg", ignore_system_fonts=True
    )
    assert not warnings
    centimetres = float(re.search(rb'width="([\d.]+)pt"', svg)[1]) / 72 * 2.54
    assert 8 < centimetres < 15
