"""Charts, drawn in the report's style."""

import io
from concurrent.futures import ThreadPoolExecutor

import matplotlib as mpl
import pytest
from PIL import Image

from betareview.report.figures import png
from betareview.report.kit import Chart, bar_style, legend, series, wrap

NAMES = ["_hidden", r"$\bad{ and $", "楼板"]


def draw(figure):
    axes = figure.subplots()
    axes.plot([1, 2], [1e-6, 1], label=NAMES[0], **series(0))
    axes.plot([1, 2], [1e-3, 1])
    axes.bar([1], [1], label=NAMES[1], **bar_style(1))
    axes.scatter([1], [1], label=NAMES[2])
    axes.set_yscale("log")
    legend(figure)


def test_labels_are_as_typed_and_log_scales_are_readable():
    figures = []
    png(Chart("c", lambda figure: (draw(figure), figures.append(figure))))
    (figure,) = figures
    texts = figure.legends[0].get_texts()
    assert sorted(text.get_text() for text in texts) == sorted(NAMES)
    assert not any(text.get_parse_math() for text in texts)
    assert {"10⁻⁶", "1"} <= {label.get_text() for label in figure.axes[0].get_yticklabels()}


def test_the_bytes_depend_on_neither_the_users_settings_nor_other_threads():
    chart = Chart("c", draw, height=4)
    usual = png(chart)
    with mpl.rc_context({"font.size": 30, "text.usetex": True}), ThreadPoolExecutor(3) as pool:
        assert set(pool.map(png, [chart] * 3)) == {usual}
        assert mpl.rcParams["font.size"] == 30
    width, height = Image.open(io.BytesIO(usual)).size
    assert width / height == pytest.approx(16 / 4, rel=0.01)


def test_series_differ_without_their_colour():
    assert len({(series(i)["marker"], series(i)["linestyle"]) for i in range(20)}) == 20


def test_a_long_label_is_wrapped_and_then_cut():
    assert wrap("a well-kept long name of many words", 10, lines=2) == "a\nwell-kept…"
