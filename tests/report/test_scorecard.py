"""The scorecard, from rows typed here, in each form of the report."""

import pandas as pd
import pytest
from docx.oxml.ns import qn

from betareview.report import layout, pandoc
from betareview.report.document import SHADES, TEXT_WIDTH
from betareview.report.scorecard import Verdict, scorecard
from support.reports import pdf_text, report_from

TEMPLATE = """{% from "scorecard.md.j2" import scorecard with context %}
{% call scorecard("card", card) %}Scores{% endcall %}"""
COLUMNS = ["resistance", "edition", "phi", "mean_beta", "least_beta", "verdict", "weight"]
TWO = [
    ("Beam", "Old", 0.8, 4.2, 3.9, "meets", 3),
    ("Beam", "New", 0.9, 3.9, 3.5, "misses", 3),
    ("Bolt", "Old", 0.8, 5.0, 4.8, "meets", 1),
    ("Bolt", "New", 0.8, 4.7, 3.85, "depends on method", 1),
]


def members(rows=TWO, **more):
    targets = dict.fromkeys(("least_target", "greatest_target", "mean_target"), 3.8)
    frame = pd.DataFrame(rows, columns=COLUMNS).assign(limit_state="ultimate", **targets | more)
    return frame.assign(delta_beta=frame.groupby("resistance")["mean_beta"].diff())


def many(names, editions):
    return members(
        (name, f"Edition {e}", 0.8 + e / 100, 4 - e / 10, 3.9 - e / 10, "misses", 1)
        for name in names
        for e in range(editions)
    )


def printed(frame):
    report = report_from(TEMPLATE, card=scorecard(frame))
    return report, next(pandoc.nodes(report.document.blocks, "TableBlock"))["c"]


def cells(grid):
    return [[pandoc.plain(cell) for cell in row] for row in grid["rows"]]


def test_the_last_row_is_the_weighted_mean_of_the_members():
    total = scorecard(members()).rows[-1]
    old, new = total.editions
    assert (total.name, old.mean) == ("Both members", pytest.approx((3 * 4.2 + 5.0) / 4))
    assert (new.change, new.least, new.verdict) == (pytest.approx(-0.3), "3.50", Verdict.MISSES)


def test_a_mean_that_meets_where_the_least_does_not_is_marked():
    _, grid = printed(members(least_exact_beta=[3.9, 3.5, 4.8, 3.7]))
    assert cells(grid)[1][-5:] == ["0.90", "3.90", "−0.30", "3.50\u00a0✗*", "3.50"]
    assert "The mean β meets the target, but the least does not" in pandoc.plain(grid["remarks"])


def test_a_factor_given_as_gamma_m_is_printed_so():
    card = scorecard(members(given_as="gamma_m"))
    assert (card.symbol, card.rows[0].editions[0].factor) == (r"\gamma_M", "1.25")
    mixed = scorecard(members(given_as=["gamma_m", "gamma_m", "phi", "phi"]))
    assert [row.editions[0].factor for row in mixed.rows] == ["γM\u00a01.25", "φ\u00a00.80", ""]


def test_editions_that_fare_alike_share_their_columns():
    same = [(name, "Reprint", *rest) for name, edition, *rest in TWO if edition == "Old"]
    assert scorecard(members(TWO + same)).editions == ("Old and Reprint", "New")


def test_limit_states_have_separate_totals():
    both = pd.concat([members(), members().assign(limit_state="serviceability")])
    assert [row.name for row in scorecard(both).rows][2:] == [
        "Beam, serviceability",
        "Bolt, serviceability",
        "Both members, ultimate",
        "Both members, serviceability",
    ]


def test_forty_members_have_a_row_each_and_more_are_grouped():
    names = [f"{material} type {n}" for material in ("Steel", "Timber") for n in range(21)]
    assert len(scorecard(many(names[:40], 2)).rows) == 41
    assert [row.name for row in scorecard(many(names, 2)).rows] == [
        "Steel type (21 members)",
        "Timber type (21 members)",
        "All 42 members",
    ]


def test_members_whose_names_say_nothing_are_grouped_by_their_factors():
    frame = many([f"M{n}" for n in range(60)], 1).assign(phi=[0.8, 0.9] * 30)
    assert [row.name for row in scorecard(frame).rows][:2] == [
        "M0 and 29 others",
        "M1 and 29 others",
    ]


@pytest.mark.parametrize(("editions", "parts"), [(1, 1), (2, 1), (3, 1), (5, 3)])
def test_an_edition_is_never_split_between_the_parts_of_a_wide_scorecard(editions, parts):
    fitted = layout.parts(printed(many(["Beam in bending", "Bolt"], editions))[1])
    titles = [title for part in fitted for title, _ in part.titles if title]
    assert (len(fitted), titles) == (parts, [f"Edition {e}" for e in range(editions)])
    assert all(sum(part.widths) < TEXT_WIDTH + 0.01 for part in fitted)


def test_the_shades_differ_in_greyscale():
    def grey(colour):  # luma, by ITU-R BT.601
        red, green, blue = bytes.fromhex(colour)
        return (0.299 * red + 0.587 * green + 0.114 * blue) / 255

    assert 0.6 < grey(SHADES["dark"]) < grey(SHADES["light"]) - 0.15 < 0.75


def test_every_form_has_the_titles_and_word_has_the_shades():
    report, _ = printed(members())
    (table,) = report.word.tables
    titles, _, beam, *_ = table._tbl.tr_lst
    assert [cell.grid_span for cell in titles.tc_lst] == [2, 4, 5]
    assert len(table._tbl.xpath("w:tr/w:trPr/w:tblHeader")) == 2
    assert [shade.get(qn("w:fill")) for shade in beam.iter(qn("w:shd"))] == [SHADES["dark"]]
    assert "New<br>" in report.markdown
    assert "✗\\***" in report.markdown
    assert ["Old", "New"] in [line.split() for line in pdf_text(report.pdf, "-layout").splitlines()]
