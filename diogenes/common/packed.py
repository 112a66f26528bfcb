"""Text out of files that may be compressed, or be spreadsheets."""

import csv
import io
import os
import warnings
from importlib import import_module
from typing import IO, Any

from diogenes.common.errors import InputError
from diogenes.common.limits import MAX_EDGES, MAX_FILE_BYTES
from diogenes.common.text import opened, text_of

_DECOMPRESSORS = {b"\x1f\x8b": "gzip", b"BZh91AY&SY": "bz2", b"\xfd7zXZ": "lzma"}
_ZIP = b"PK\x03\x04"


def read_unpacked(path: str | os.PathLike[str]) -> str:
    """As `read_text`, but gzip, bzip2 and xz are unpacked, and an xlsx sheet becomes CSV."""
    with opened(path) as stream:
        return unpacked_text(stream, str(path))


def unpacked_text(stream: io.BufferedReader, file: str) -> str:
    head = stream.peek(16)
    if head.startswith(_ZIP):
        return _sheet_text(io.BytesIO(stream.read(MAX_FILE_BYTES)), file)
    for magic, module in _DECOMPRESSORS.items():
        if head.startswith(magic):
            try:
                return text_of(import_module(module).open(stream), file)
            except (InputError, MemoryError):
                raise
            except Exception as error:  # each library has its own kinds
                raise InputError(f"cannot unpack it ({error})", "pack it again", file) from None
    return text_of(stream, file)


def _sheet_text(stream: IO[bytes], file: str) -> str:
    try:
        sheets = _filled_sheets(stream, file)
    except (InputError, MemoryError):
        raise
    except Exception:  # openpyxl lets through whatever its zip and XML readers raise
        cause = "this is a zip archive, or a spreadsheet that is damaged or not xlsx"
        raise InputError(cause, "unpack it, or save it as xlsx or CSV", file) from None
    if len(sheets) > 1:
        cause = f"the workbook has several sheets with data: {', '.join(map(repr, sheets))}"
        raise InputError(cause, "save the one that you mean as CSV", file)
    return text_of(io.BytesIO("".join(sheets.values()).encode()), file)


def _filled_sheets(stream: IO[bytes], file: str) -> dict[str, str]:
    from zipfile import ZipFile

    from openpyxl import load_workbook

    too_large = InputError("the workbook is larger than the limits", "save it as CSV", file)
    if sum(member.file_size for member in ZipFile(stream).infolist()) > MAX_FILE_BYTES:
        raise too_large
    sheets, cells = {}, 0
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions
        for sheet in load_workbook(stream, read_only=True, data_only=True).worksheets:
            sheet.reset_dimensions()  # some writers state them wrongly
            writer = csv.writer(text := io.StringIO(), lineterminator="\n")
            for row in sheet.values:
                if (cells := cells + len(row) + 1) > MAX_EDGES:
                    raise too_large
                writer.writerow(map(_cell_text, row))
            if sheet.sheet_state == "visible" and text.getvalue().strip(',"\n '):
                sheets[sheet.title] = text.getvalue()
    return sheets


def _cell_text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)
