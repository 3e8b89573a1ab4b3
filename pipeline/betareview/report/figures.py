"""The chapters' charts → PNG files, in one style whatever the user's own matplotlib settings."""

import io
import threading
import warnings
from typing import Any

import matplotlib as mpl
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogFormatter, NullFormatter
from PIL import Image

from betareview.report.chapters import all_charts
from betareview.report.charts import series
from betareview.report.document import TEXT_WIDTH
from betareview.report.formats import number
from betareview.report.kit import Chart, Results
from betareview.study.model import Study

_CM_PER_INCH = 2.54
_DOTS_PER_INCH = 220
_INK = "#333333"

_STYLE: dict[str, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 7.5,
    "text.parse_math": False,
    "text.hinting": "no_hinting",
    "axes.prop_cycle": f"cycler(color={[series(index)['color'] for index in range(7)]})",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": _INK,
    "axes.linewidth": 0.6,
    "axes.titlesize": 8,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e3e6ea",
    "grid.linewidth": 0.5,
    "xtick.color": _INK,
    "ytick.color": _INK,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "lines.linewidth": 1.3,
    "lines.markersize": 4.5,
    "hatch.linewidth": 0.6,
    "legend.frameon": False,
    "legend.handlelength": 2.6,
}

# Matplotlib's settings and fonts belong to the whole process.
_DRAWING = threading.Lock()


def _label_log_axes(figure: Figure) -> None:
    """Replace the usual labels of a log scale, which are maths and would show as typed."""
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        plain = FuncFormatter(lambda value, _: number(value).removeprefix("1\u00a0×\u00a0"))
        if isinstance(axis.get_major_formatter(), LogFormatter):
            axis.set_major_formatter(plain)
        if isinstance(axis.get_minor_formatter(), LogFormatter):
            low, high = sorted(axis.get_view_interval())
            axis.set_minor_formatter(plain if high < 10 * low else NullFormatter())


def png(chart: Chart) -> bytes:
    """Return one chart, drawn."""
    settings: Any = {key: value for key, value in mpl.rcParamsDefault.items() if key != "backend"}
    with _DRAWING, mpl.rc_context(settings | _STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        inches = (TEXT_WIDTH / _CM_PER_INCH, chart.height / _CM_PER_INCH)
        figure = Figure(inches, _DOTS_PER_INCH, layout="constrained")
        canvas: Any = FigureCanvasAgg(figure)
        chart.draw(figure)
        _label_log_axes(figure)
        canvas.draw()  # once: savefig would draw twice
        pixels = canvas.buffer_rgba()
    encoded = io.BytesIO()
    image = Image.frombuffer("RGBA", (pixels.shape[1], pixels.shape[0]), pixels).convert("RGB")
    image.save(encoded, "PNG", dpi=(_DOTS_PER_INCH, _DOTS_PER_INCH))
    return encoded.getvalue()


def draw_figures(study: Study, results: Results) -> dict[str, bytes]:
    """Return every chart, by its place in the report's folder."""
    return {f"figures/{chart.name}.png": png(chart) for chart in all_charts(study, results)}
