"""The study's own images: its logo, and those that its notes show."""

import hashlib
import io
import posixpath
from dataclasses import dataclass

from PIL import Image, ImageOps

from betareview.study.model import Study
from betareview.study.reading.markdown import IMAGE_SUFFIXES

MOST_PIXELS = 40_000_000
UNUSABLE = f"is not a PNG or JPEG image of at most {MOST_PIXELS // 10**6} million pixels"

_PIXELS_PER_CM = 96 / 2.54
_LOGO_BOX = (5.0, 1.5)  # cm


@dataclass(frozen=True)
class Bitmap:
    """An image that every writer can show.

    Attributes:
        file: Its place in the report's folder.
        data: The bytes of that file.
        pixels: Its width and height.
    """

    file: str
    data: bytes
    pixels: tuple[int, int]

    def size_within(self, width: float, height: float) -> tuple[float, float]:
        """Return its size in centimetres, shrunk if need be to fit a box."""
        across, down = self.pixels
        scale = min(1 / _PIXELS_PER_CM, width / across, height / down)
        return round(across * scale, 4), round(down * scale, 4)


def key_of(path: str) -> str:
    """Return the key in ``Study.files`` of a path as its author typed it."""
    return posixpath.normpath(path.replace("\\", "/"))


def bitmap(data: bytes) -> Bitmap | None:
    """Return an image encoded afresh, so that only its pixels survive; None if it is unusable."""
    try:
        with Image.open(io.BytesIO(data), formats=("PNG", "JPEG")) as opened:
            if opened.width * opened.height > MOST_PIXELS:
                return None
            is_png = opened.format == "PNG"
            upright = ImageOps.exif_transpose(opened).convert("RGBA" if is_png else "RGB")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None
    upright.info.clear()
    encoded = io.BytesIO()
    upright.save(encoded, "PNG" if is_png else "JPEG", quality=92)
    name = f"image-{hashlib.sha256(data).hexdigest()[:12]}.{'png' if is_png else 'jpg'}"
    return Bitmap(f"figures/{name}", encoded.getvalue(), upright.size)


def logo(study: Study) -> Bitmap | None:
    """Return the firm's logo, if there is a usable one."""
    data = study.files.get(key_of(study.settings.report.logo))
    return bitmap(data) if data else None


def logo_width(study: Study) -> float:
    """Return the logo's width in centimetres; 0 if there is none."""
    return image.size_within(*_LOGO_BOX)[0] if (image := logo(study)) else 0


def study_images(study: Study) -> dict[str, bytes]:
    """Return the study's usable images, by their place in the report's folder."""
    found = (
        bitmap(data) for key, data in study.files.items() if key.lower().endswith(IMAGE_SUFFIXES)
    )
    return {image.file: image.data for image in found if image}
