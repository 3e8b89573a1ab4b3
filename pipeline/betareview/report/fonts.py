"""The font that the figures use and the PDF falls back on. No font comes from the machine."""

from importlib.util import find_spec
from pathlib import Path

from betareview.report.text import shortened

_FILES = ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf")
_MOST_QUOTED = 40


def font_files() -> list[Path]:
    """Return the regular and bold faces, which come with matplotlib, without importing it."""
    package = find_spec("matplotlib")
    folder = Path(str(package and package.origin)).parent / "mpl-data" / "fonts" / "ttf"
    return [folder / name for name in _FILES]


def font_warnings(text: str) -> list[str]:
    """Return a warning if the font lacks any of a report's characters."""
    from fontTools.ttLib import TTFont

    with TTFont(font_files()[0], lazy=True) as font:
        known = font.getBestCmap()
    lacking = [
        sign for sign in dict.fromkeys(text) if sign.isprintable() and ord(sign) not in known
    ]
    if not lacking:
        return []
    return [
        f"report.pdf and the figures have no font for {shortened(' '.join(lacking), _MOST_QUOTED)},"
        " and show boxes instead. Use other characters, or save a PDF from report.docx."
    ]
