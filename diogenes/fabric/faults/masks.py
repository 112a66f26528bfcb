"""Masks: a flag for each site, set where the site is faulty."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from diogenes.common.errors import InputError
from diogenes.fabric.faults.words import flag_of, is_failure
from diogenes.graphs.readers.listing import quoted

_NUMBER = re.compile(r"(?:0|\d*')(?:b([01]+)|[xh]([0-9a-f]+))")
_FIX = "give 1 for a faulty site and 0 for a good one, starting with site 0"


def masked_faults(mask: Iterable[Any], sites: int) -> set[int]:
    """Flags start with site 0. In a number, such as 0x24 or 7'b0100100, bit i is site i."""
    if isinstance(mask, Mapping) or not isinstance(mask, Iterable):
        raise InputError(f"the mask, {quoted(mask)}, is not a list of flags", _FIX)
    if not isinstance(mask, str):
        words = list(map(str, mask))
    elif number := _NUMBER.fullmatch(mask.strip().lower().replace("_", "")):
        return _set_bits(int(number[1], 2) if number[1] else int(number[2], 16), sites)
    else:
        words = re.findall(r"[01](?:\.0*)?|[^\s,;_\[\]]+", mask)
    flags = [is_failure(word) if flag_of(word) is None else flag_of(word) for word in words]
    for word, flag in zip(words, flags, strict=True):
        if flag is None or word.lower() == "f":  # F may be false or fail
            raise InputError(f"the mask has {quoted(word)}, which is not a flag", _FIX)
    if len(flags) != sites:
        raise InputError(f"the mask has {len(flags)} flags but the die has {sites} sites", _FIX)
    return {site for site, flag in enumerate(flags) if flag}


def _set_bits(number: int, sites: int) -> set[int]:
    if number.bit_length() > sites:
        cause = f"the mask sets bit {number.bit_length() - 1} but the die has {sites} sites"
        raise InputError(cause, "set bit i for a faulty site i, counting from 0")
    return {site for site, bit in enumerate(reversed(f"{number:b}")) if bit == "1"}
