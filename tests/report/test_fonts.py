"""A character that the PDF and the figures cannot show does not pass without a word."""

from betareview.report.fonts import font_warnings


def test_the_usual_scripts_and_signs_need_no_warning():
    assert font_warnings("Façade, Nguyễn, балка: β ≥ 3.8 × 10⁻⁴\u00a0kN·m\n") == []


def test_each_character_without_a_font_is_named_once():
    (warning,) = font_warnings("Beam 梁, column 柱, beam 梁")
    assert "no font for 梁 柱," in warning
