"""What a chapter draws with. Each series differs in shape as well as colour, to read in grey."""

import re
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TARGET: dict[str, Any] = {"color": "black", "linestyle": (0, (5, 3)), "linewidth": 1.1}

# Dark and light alternate, so that neighbours also differ in grey.
_COLOURS = ("#1f3a5f", "#e08a1e", "#2f7f73", "#a9b4c2", "#8c2d3c", "#6fb1d9", "#4d4d4d")
_MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
_LINES = ("-", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.5, 1, 1.5)), (0, (8, 2)))
_HATCHES = ("", "////", "....", "", "xxxx", "\\\\\\\\")

_UNLABELLED = re.compile(r"|_child\d+|_container\d+|_nolegend_|_no_legend_")
_LEGEND_CHARACTERS = 100  # that fit across a figure
_HANDLE_CHARACTERS = 8


@dataclass(frozen=True)
class Chart:
    """A figure that is yet to be drawn.

    Attributes:
        name: Its label, and the stem of its file.
        draw: Draws it on an empty figure as wide as the text.
        height: In centimetres.
    """

    name: str
    draw: Callable[["Figure"], object]
    height: float = 7.0

    def __post_init__(self) -> None:
        if not re.fullmatch(r"[a-z0-9_-]+", self.name):
            raise ValueError(f"'{self.name}' cannot name a figure's file")


def series(index: int) -> dict[str, Any]:
    """Return the style of one series of points or lines."""
    return {
        "color": _COLOURS[index % len(_COLOURS)],
        "marker": _MARKERS[index % len(_MARKERS)],
        "linestyle": _LINES[index % len(_LINES)],
    }


def bar_style(index: int) -> dict[str, Any]:
    """Return the style of one series of bars."""
    return {
        "color": _COLOURS[index % len(_COLOURS)],
        "hatch": _HATCHES[index % len(_HATCHES)],
        "edgecolor": "white",
        "linewidth": 0.5,
    }


def wrap(name: object, width: int = 24, lines: int = 3) -> str:
    """Return a name broken into lines for a label, and cut short if it needs too many."""
    wrapped = [
        line
        for paragraph in str(name).splitlines()
        for line in textwrap.wrap(paragraph, width, break_on_hyphens=False)
    ]
    return "\n".join(wrapped[:lines]) + ("…" if len(wrapped) > lines else "")


def legend(figure: "Figure") -> None:
    """Put one legend under the axes. Matplotlib alone would drop a name that starts with "_"."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        drawn: list[Any] = [*axes.containers, *axes.lines, *axes.collections, *axes.patches]
        for artist in drawn:
            if not _UNLABELLED.fullmatch(label := str(artist.get_label() or "")):
                entries.setdefault(label, artist)
    if not entries:
        return
    labels = [wrap(label, _LEGEND_CHARACTERS // 2 - _HANDLE_CHARACTERS) for label in entries]
    widths = [max(map(len, label.split("\n"))) + _HANDLE_CHARACTERS for label in labels]
    across = len(labels) if sum(widths) <= _LEGEND_CHARACTERS else _LEGEND_CHARACTERS // max(widths)
    figure.legend(entries.values(), labels, loc="outside lower center", ncols=max(across, 1))
