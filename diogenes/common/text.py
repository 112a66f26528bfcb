"""The one place where a user's file becomes text, however it was saved."""

import codecs
import io
import logging
import os
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from diogenes.common.errors import InputError
from diogenes.common.limits import MAX_FILE_BYTES, MAX_NESTING

_log = logging.getLogger(__name__)
_SAVE_AS_UTF8 = "save it as plain text in UTF-8"
_HEAD_BYTES = 4096
_BYTE_ORDER_MARKS = {  # UTF-32 first: its little-endian mark starts with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_CONTAINERS = {
    b"\x1f\x8b": "a gzip archive",
    b"BZh91AY&SY": "a bzip2 archive",
    b"\xfd7zXZ": "an xz archive",
    b">>planar_code": "plantri's planar code",
    b"PK\x03\x04": "a zip archive or a spreadsheet",
    b"\xd0\xcf\x11\xe0": "a spreadsheet",
}
# As XML, DOT and editors' mode lines declare it.
_DECLARED_ENCODING = re.compile(rb"""(?:coding|charset)"? ?[=:] ?["']?([\w-]{1,20})""")
# The letter for each byte that "surrogateescape" has set aside; the five gaps are as in Latin-1.
_WINDOWS_1252 = {0xDC00 + b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(256)}
_CODE_FENCE = re.compile(r"(\s*)```[\w-]* *(\n.*\n)```\s*", re.DOTALL)
_CONTROL_CODE = re.compile(r"[\x01-\x08\x0e-\x19]")


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a file, with "\\n" for every line end and without a byte-order mark.

    Reads UTF-8, UTF-16 and UTF-32, then an encoding that the file declares, and as a last
    resort Windows-1252, with a warning. Accents are composed and no-break spaces become spaces,
    so that what looks the same is the same. A Markdown code fence around the text is dropped.
    """
    with opened(path) as stream:
        return text_of(stream, str(path))


@contextmanager
def opened(path: str | os.PathLike[str]) -> Iterator[io.BufferedReader]:
    """A user's file, for reading bytes."""
    try:
        with Path(path).open("rb") as stream:
            _check_size(os.fstat(stream.fileno()).st_size, str(path))
            yield stream
    except FileNotFoundError:
        raise InputError("no such file", "check the path", path) from None
    except IsADirectoryError:
        raise InputError("this is a folder, not a file", "name a file in it", path) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"cannot read the file ({reason})", "check the path", path) from None


def text_of(stream: IO[bytes], path: str) -> str:
    """What `read_text` gives for a file with these bytes."""
    text = _decode(_read_bytes(stream, path), path)
    text = text.replace("\ufeff", "").rstrip("\x1a")  # DOS ends a file with Ctrl-Z
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        cause = "there is a NUL character, as in a binary file"
        raise InputError(cause, _SAVE_AS_UTF8, path, line_at(text, text.index("\0")))
    if fenced := _CODE_FENCE.fullmatch(text):
        text = fenced[1] + fenced[2]
    return unicodedata.normalize("NFC", text).replace("\xa0", " ")


def line_at(text: str, position: int) -> int:
    """The number, from 1, of the line that holds `text[position]`."""
    return text.count("\n", 0, position) + 1


def too_deep(line: int | None, file: str | os.PathLike[str] | None = None) -> InputError:
    """The error of every parser for brackets or tags nested beyond `MAX_NESTING`."""
    cause = f"this is nested too deeply, beyond the nesting limit of {MAX_NESTING} levels"
    return InputError(cause, "flatten it", file, line)


def _read_bytes(stream: IO[bytes], path: str) -> bytearray:
    data = bytearray(head := stream.read(_HEAD_BYTES))
    _refuse_binary(head, path)
    while chunk := stream.read(1 << 22):
        data += chunk
        _check_size(len(data), path)  # a pipe or an archive does not tell its size beforehand
    return data


def _check_size(size: int, path: str) -> None:
    if size > MAX_FILE_BYTES:
        cause = f"the file is larger than the limit of {MAX_FILE_BYTES:,} bytes"
        raise InputError(cause, "use a smaller file", path)


def _refuse_binary(head: bytes, path: str) -> None:
    for magic, kind in _CONTAINERS.items():
        if head.startswith(magic):
            raise InputError(f"this is {kind}, not text", "unpack it, or export it as text", path)
    if _CONTROL_CODE.search(head.decode(_wide_encoding(head) or "latin-1", "ignore")):
        raise InputError("this is a binary file, not text", _SAVE_AS_UTF8, path)


def _wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, told by the mark or by the zero bytes of ASCII characters."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) * 16 <= len(head):
        return None
    if not any(head[2::4] + head[3::4]):
        return "utf-32-le"
    if not any(head[0::4] + head[1::4]):
        return "utf-32-be"
    return "utf-16-le" if odd > even else "utf-16-be"


def _decode(data: bytearray, file: str) -> str:
    wide = _wide_encoding(bytes(data[:_HEAD_BYTES]))
    try:
        return data.decode(wide or "utf-8")
    except UnicodeDecodeError as error:
        if wide:
            raise InputError(f"the file is damaged {wide.upper()}", _SAVE_AS_UTF8, file) from None
        line = data.count(b"\n", 0, error.start) + 1
    if data.startswith(codecs.BOM_UTF8):
        raise InputError("the file is marked as UTF-8 but is not", _SAVE_AS_UTF8, file, line)
    if (text := _decode_as_declared(data)) is not None:
        return text
    _log.warning(
        "%s:%d: not UTF-8, so read as Windows-1252; if names look wrong, %s",
        file,
        line,
        _SAVE_AS_UTF8,
    )
    # Byte by byte, since a file that was edited on two systems may mix both.
    return data.decode("utf-8", "surrogateescape").translate(_WINDOWS_1252)


def _decode_as_declared(data: bytearray) -> str | None:
    declared = _DECLARED_ENCODING.search(data, 0, _HEAD_BYTES)
    if not declared or declared[1].lower().startswith(b"u"):  # it claims Unicode, wrongly
        return None
    try:
        return data.decode(declared[1].decode())
    except (LookupError, ValueError):
        return None
