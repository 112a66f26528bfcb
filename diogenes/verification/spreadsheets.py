"""Reading our CSV tables back, also after a spreadsheet has sorted and saved them."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path

from diogenes.common.errors import CheckError
from diogenes.common.text import read_text


def read_rows(path: Path) -> tuple[list[str], list[dict[str, str]]]:
    """The headings and the rows, without the apostrophe that keeps a name from being a formula."""
    try:
        text = path.read_bytes().decode("utf-8-sig")  # exactly, since a name may hold anything
    except (OSError, UnicodeDecodeError):
        text = read_text(path)
    first_line = text.partition("\n")[0]
    try:
        lines = list(
            csv.reader(io.StringIO(text, newline=""), delimiter=max(",;\t", key=first_line.count))
        )
    except csv.Error as error:
        raise CheckError(f"{path.name} is not a table ({error})") from None
    headings, *rows = [line for line in lines if any(line)] or [[]]
    return headings, [
        {key: cell.removeprefix("'") for key, cell in zip(headings, row, strict=False)}
        for row in rows
    ]


def read_table(path: Path, columns: Sequence[str]) -> list[tuple[str, ...]]:
    headings, rows = read_rows(path)
    require_columns(path, headings, columns)
    return [tuple(row.get(column, "") for column in columns) for row in rows]


def require_columns(path: Path, headings: Sequence[str], columns: Sequence[str]) -> None:
    for column in columns:
        if column not in headings:
            raise CheckError(f"{path.name} has no column {column!r}")
