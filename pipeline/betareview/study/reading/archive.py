"""The XML parts of a workbook, read in bounded memory however they were packed."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from betareview.errors import InputError, Problem
from betareview.study import limits

_CHUNK_BYTES = 4096  # elements that die young cost the garbage collector least
_OPENING_BYTES = 4 * limits.MB  # the rows begin after at most 16,384 column widths
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ParseError,
    EOFError,
    LookupError,
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
)


@contextmanager
def refusing_damage(file: str) -> Iterator[None]:
    """Turn the many ways in which a damaged workbook fails into one refusal."""
    try:
        yield
    except InputError:
        raise
    except _DAMAGE:
        fault = "It is damaged, has a password, or is not an Excel workbook."
        cure = "Open it in Excel and save it as an 'Excel Workbook (*.xlsx)' with no password."
        raise InputError([Problem(file, fault, cure)]) from None


class _TreeBuilder(TreeBuilder):
    def doctype(self, *_: object) -> None:
        raise ValueError("A workbook declares no entities.")


class Archive:
    """A workbook's zip file. Python unpacks no more of a part than its declared size."""

    def __init__(self, data: bytes, file: str) -> None:
        self.file = file
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._parts = {p.filename.replace("\\", "/").casefold(): p for p in self._zip.infolist()}
        unpacked = sum(part.file_size for part in self._zip.infolist())
        if unpacked > limits.UNPACKED_BYTES:
            self._too_large(f"{limits.UNPACKED_BYTES // limits.MB} MB")
        if unpacked > max(limits.XML_BYTES, limits.PACKING_RATIO * len(data)):
            self._too_large(f"{limits.PACKING_RATIO} times its size")

    def tree(self, name: str) -> Element:
        """Return the root of a small part."""
        *_, (root, _) = self.stream(name, "")
        return root

    def stream(self, name: str, parent: str) -> Iterator[tuple[Element, list[Element]]]:
        """Yield the root of a part, with the children of ``parent`` that are newly read.

        Those children are then dropped, so the last root holds everything but them.
        """
        builder = _TreeBuilder()
        holder = builder.start("holder", {})  # gives a hold on the tree while it is being built
        parser = XMLParser(target=builder)
        container = None
        size = tags = 0
        for chunk in self._chunks(name):
            parser.feed(chunk)
            size, tags = size + len(chunk), tags + chunk.count(b"<")
            if container is None and parent and size <= _OPENING_BYTES:
                container = holder.find(f"*/{parent}")
            if container is not None and (complete := container[:-1]):
                del container[:-1]
                size = tags = 0
                yield holder[0], complete
            if size > limits.XML_BYTES or tags > limits.XML_TAGS:
                megabytes = limits.XML_BYTES // limits.MB
                self._too_large(f"{megabytes} MB or {limits.XML_TAGS:,} tags outside its rows")
        parser.close()
        container = holder.find(f"*/{parent}") if parent else None
        yield holder[0], [] if container is None else container[:]

    def _chunks(self, name: str) -> Iterator[bytes]:
        part = self._parts[name.casefold()]
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("Excel packs in no other way.")
        with self._zip.open(part) as xml:
            while chunk := xml.read(_CHUNK_BYTES):
                yield chunk

    def _too_large(self, limit: str) -> NoReturn:
        fault = f"Unpacked, it is past the limit of {limit}."
        raise InputError([Problem(self.file, fault, "Copy the tables into a new workbook.")])
