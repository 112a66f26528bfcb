"""Which sites are faulty, from a list, a mask or a tester's file."""

import io
import logging
import os
import sys
from collections.abc import Iterable
from typing import Any, cast

from diogenes.common.errors import InputError
from diogenes.common.packed import read_unpacked, unpacked_text
from diogenes.fabric.faults.lists import listed_faults, read_list
from diogenes.fabric.faults.masks import masked_faults
from diogenes.fabric.faults.openocd import read_openocd
from diogenes.fabric.faults.tables import Wafer, read_table

__all__ = ["Wafer", "gather_faults"]

_log = logging.getLogger(__name__)
# The forms of a file that mark themselves. Each reader gives None for text of another form.
_MARKED_FORMS = (read_openocd, read_table)


def gather_faults(
    sites: int,
    faults: Iterable[Any] = (),
    mask: Iterable[Any] | None = None,
    file: str | os.PathLike[str] | None = None,
) -> set[int] | Wafer:
    """The sites that any of the three calls faulty; for each die, if the file names dies."""
    faulty = listed_faults(faults, sites)
    if mask is not None:
        faulty |= masked_faults(mask, sites)
    found = set[int]() if file is None else _read_file(file, sites)
    if isinstance(found, set):
        return faulty | found
    return {die: faulty | own for die, own in found.items()}


def _read_file(file: str | os.PathLike[str], sites: int) -> set[int] | Wafer:
    name = "standard input" if str(file) == "-" else str(file)
    if str(file) != "-":
        text = read_unpacked(file)
    elif sys.stdin is None:
        raise InputError("standard input is closed", "name a file")
    else:
        text = unpacked_text(cast(io.BufferedReader, sys.stdin.buffer), name)
    if not text.strip():
        _log.warning("%s is empty, so it adds no faults", name)
    try:
        for read in _MARKED_FORMS:
            if (found := read(text, sites)) is not None:
                return found
        return read_list(text, sites)
    except InputError as error:
        raise InputError(error.cause, error.fix, name, error.line) from None
