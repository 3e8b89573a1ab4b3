"""Word files and workbooks are zip archives. These are written the same on every system."""

import io
import zipfile
from collections.abc import Iterable, Mapping
from datetime import datetime

NO_DATE = datetime(1980, 1, 1)
"""The earliest that an archive can hold, given where a format demands a date."""

_WINDOWS = 0


def unzipped(archive: bytes) -> dict[str, bytes]:
    """Return the files of an archive that this package or its libraries wrote."""
    with zipfile.ZipFile(io.BytesIO(archive)) as opened:
        return {name: opened.read(name) for name in opened.namelist()}


def zipped(files: Mapping[str, bytes | Iterable[bytes]]) -> bytes:
    """Return an archive of files, each given whole or in pieces."""
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, compresslevel=2) as opened:
        for name in sorted(files, key=lambda name: (name != "[Content_Types].xml", name)):
            data = files[name]
            with opened.open(name, "w") as file:  # dated NO_DATE
                file.writelines([data] if isinstance(data, bytes) else data)
            opened.getinfo(name).create_system = _WINDOWS
    return archive.getvalue()
