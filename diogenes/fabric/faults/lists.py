"""Lists of site numbers and ranges, and telling them from a flag for each site."""

import logging
import re
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from diogenes.common.errors import InputError
from diogenes.fabric.faults.words import flag_of, is_failure, says_faulty
from diogenes.graphs.readers.listing import quoted

_log = logging.getLogger(__name__)
_SITE = re.compile(r"(-?[0-9]{1,18})(?:\.0+)?(?:-([0-9]{1,18}))?")
_RANGE_MARK = re.compile(r"(?<=\d)(?: *(?:\.{2,3}|[\u2013\u2212]| to ) *| +- +)(?=\d)")
_SITE_WORD = re.compile(r"(?i)\b(?:sites?|pes?)[ _]?(?=\d)")
_NO_SITES = ("none", "-", "no faults")
_LONGEST_PADDED = 4  # 0010 is site 10, but 00010 is five flags
_HEADER_FIX = "start the table with a header such as site,failed or die,site,result"


def site_words(text: str) -> list[str]:
    """The numbers and ranges in `3, 7-9`, `[3 7]` or `PE3`, and any other words."""
    if text.strip().lower() in _NO_SITES:
        return []
    return re.findall(r"""[^\s,;\[\]{}"']+""", _RANGE_MARK.sub("-", _SITE_WORD.sub("", text)))


def sites_of(words: list[str], sites: int, line: int | None = None) -> list[int]:
    found: list[int] = []
    for word in words:
        if not (match := _SITE.fullmatch(word)):
            fix = "write numbers and ranges, such as 3,7-9"
            fix += f", start a remark with #, or {_HEADER_FIX}" if line else ""
            raise InputError(f"{quoted(word)} is not a site number", fix, line=line)
        first, last = (_checked(int(end or match[1]), sites, line) for end in match.groups())
        if last < first:
            raise InputError(f"the range {word} runs backward", f"write {last}-{first}", line=line)
        found += range(first, last + 1)
    return found


def listed_faults(faults: Iterable[Any], sites: int) -> set[int]:
    """The sites in a list of numbers, or in text such as `3,7-9`."""
    if isinstance(faults, str):
        refuse_flags(words := site_words(faults), sites)
        return set(sites_of(words, sites))
    if not isinstance(faults, Iterable):
        raise InputError(f"the faults, {quoted(faults)}, are not a list", "give one, such as [3]")
    items = list(faults)
    values = list(faults.values()) if isinstance(faults, Mapping) else items
    if any(isinstance(value, bool | np.bool_) for value in values):
        raise _flags_error()
    for item in items:
        if not isinstance(item, Real | np.ndarray) or getattr(item, "shape", False) or item % 1:
            raise InputError(f"{quoted(item)} is not a site number", "give a list such as [3, 7]")
    refuse_flags([str(int(item)) for item in items], sites)
    return {_checked(int(item), sites) for item in items}


def read_list(text: str, sites: int) -> set[int]:
    """Numbers and ranges on any number of lines, perhaps under a title or after `faults:`."""
    rows: dict[int, list[str]] = {}
    titles: dict[int, str] = {}
    for line, whole in enumerate(text.split("\n"), 1):
        content = re.split(r'#|//|^\s*%|^"?sep=', whole)[0]
        label, _, rest = content.replace("=", ":").rpartition(":")
        if says_faulty(label) and not re.search(r"(?i)\d|count|number of|total|mask|flag", label):
            content = rest
        words = site_words(content)
        if words and not rows and not re.search(r"\d", content):
            titles[line] = content
        elif words:
            rows[line] = words
    _check_titles(titles, bool(rows))
    _refuse_columns(rows)
    refuse_flags([word for words in rows.values() for word in words], sites)
    return {site for line, words in rows.items() for site in sites_of(words, sites, line)}


def refuse_flags(words: list[str], sites: int) -> None:
    """Refuse words that are more likely a value for each site than numbers of sites."""
    if not words:
        return
    repeats = len(words) - len(set(words))
    flags = all(flag_of(word) is not None or is_failure(word) is not None for word in words)
    if (flags and len(words) > 2) or (len(words) == sites and 2 * repeats >= sites):
        raise _flags_error()
    digits = "".join(words).replace("_", "")
    if re.fullmatch(r"0[xb][0-9a-fA-F]+|\d*[bh][0-9a-fA-F]+", digits):
        raise _flags_error()
    if set(digits) <= {"0", "1"} and (longest := max(map(len, words))) > 1:
        padded = any(word[0] == "0" and len(word) > 1 for word in words)
        too_long = longest > max(_LONGEST_PADDED, len(str(sites)))
        if too_long or (len(digits) == sites and (padded or len(words) == 1)):
            raise _flags_error()


def _flags_error() -> InputError:
    return InputError(
        "the faults look like a mask, with a flag for each site, not like site numbers",
        "list each faulty site once, such as 2,5, or give the flags with --mask (mask= in Python)",
    )


def _checked(site: int, sites: int, line: int | None = None) -> int:
    if site not in range(sites):
        raise InputError(f"there is no site {site}", f"use sites 0 to {sites - 1}", line=line)
    return site


def _check_titles(titles: dict[int, str], has_sites: bool) -> None:
    for line, title in titles.items():
        meaning = says_faulty(title)
        results = all(is_failure(word) is not None for word in site_words(title))
        if results and len(titles) + len(site_words(title)) > 2:
            raise _flags_error()
        if meaning is False or not (has_sites or meaning):
            fix = "list the numbers of the faulty sites, and start a remark with #"
            raise InputError(f"{quoted(title)} does not list faulty sites", fix, line=line)
        if not meaning:
            _log.warning("skipped line %d, %s, as a title", line, quoted(title))


def _refuse_columns(rows: dict[int, list[str]]) -> None:
    """Rows such as `3,1` may hold a site and a flag, or a die and a site."""
    if len(rows) > 1 and len(set(map(len, rows.values()))) == 1:
        columns = list(zip(*rows.values(), strict=True))
        if len(columns) > 1 and any(
            len(set(column)) < len(column) or set(column) <= {"0", "1"} for column in columns
        ):
            cause = "this looks like a table, but no header says what its columns mean"
            raise InputError(cause, _HEADER_FIX, line=min(rows))
