"""Bytes → text, in the encodings that Excel and Notepad write."""

import codecs
import re
import unicodedata

from betareview.errors import InputError, Problem

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_OFFICE_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_SAVE_AS_UTF8 = "Save it again as UTF-8 (in Excel, 'CSV UTF-8')."
_UTF8_LETTER = re.compile(rb"[\xc2\xc3\xce\xcf][\x80-\xbf]|\xe2[\x80\x88][\x80-\xbf]")
_END_OF_FILE = "\x1a"  # written by some older Windows programs

_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_LINE_ENDS = re.compile("\r\n?|[\x0b\x0c\x85\u2028\u2029]")
_LONGEST_QUOTED = 60

CONTROL = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffe\uffff]")
"""Characters that no document can hold."""


def decode(data: bytes, file: str) -> str:
    """Return the text of a file in UTF-8, UTF-16 or Windows-1252, with or without a mark."""
    if data.startswith(_OFFICE_SIGNATURES):
        fault = "It is an Excel or Word file under another name, not text."
        raise InputError([Problem(file, fault, _SAVE_AS_UTF8)])
    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" in text:
            break
        if encoding == "cp1252" and _UTF8_LETTER.search(data):
            line = data.decode(errors="replace").partition("\ufffd")[0].count("\n")
            fault = f"It is not UTF-8: line {line + 1} is in another encoding."
            raise InputError([Problem(file, fault, _SAVE_AS_UTF8)])
        return text.lstrip("\ufeff").removesuffix(_END_OF_FILE)
    fault = "It is not text in UTF-8, UTF-16 or Windows-1252."
    raise InputError([Problem(file, fault, _SAVE_AS_UTF8)])


def _likely_encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    # Without a mark, UTF-16 shows in the zero half of every ASCII character.
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > len(data[:4096]) / 4:
        return ("utf-16-be" if even > odd else "utf-16-le",)
    return ("utf-8", "cp1252")


def unify(text: str) -> str:
    """Return text with one kind of line ending, and each accented letter as one character."""
    return unicodedata.normalize("NFC", _LINE_ENDS.sub("\n", text))


def plain_spaces(text: str) -> str:
    """Return text with ordinary spaces for non-breaking ones, and no invisible characters."""
    return _INVISIBLE.sub("", _SPACES.sub(" ", text))


def tidy(text: str) -> str:
    """Return a cell as it looks, without the differences that its author cannot see."""
    return unify(plain_spaces(text)).strip()


def squash(text: str) -> str:
    """Return what is left of a header or a choice once case, spacing and punctuation are gone."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def quoted(text: str) -> str:
    """Return a user's text for a message: short, on one line, and harmless to a terminal."""
    shown = "".join(c if c.isprintable() else " " for c in text[:_LONGEST_QUOTED])
    return f"'{shown}{'…' if len(text) > _LONGEST_QUOTED else ''}'"
