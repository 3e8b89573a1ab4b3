"""Which findings stand on the first page of a review."""

from betareview.report.page_one import shared_out


def bullets(*names):
    return "\n".join(f"- {name}" for name in names)


def test_the_subject_comes_first_and_then_each_chapter_has_a_turn():
    findings = {
        "review": bullets("r1"),
        "risk": bullets("k1", "k2"),
        "calibration": bullets("c1", "c2"),
        "audit": bullets("a1"),
    }
    assert shared_out(findings, "calibration") == (bullets("c1", "c2", "r1", "k1", "k2"), "")


def test_an_accepted_doubt_is_never_crowded_out():
    findings = {
        "review": bullets(*"abcde"),
        "doubts": "It rests on\nan assumption.",
        "audit": "- f",
    }
    shown, further = shared_out(findings, "review")
    assert shown == bullets(*"abcd", "It rests on\nan assumption.")
    assert further == bullets("e")


def test_a_full_review_does_not_crowd_out_the_calibration():
    findings = {"review": bullets(*"abcde"), "calibration": bullets("c1", "c2")}
    assert shared_out(findings, "review") == (bullets(*"abcd", "c1"), bullets("e", "c2"))
