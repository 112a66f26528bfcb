"""Names as users type them: numbering millions of them, and finding those that look alike."""

import re
import unicodedata
from array import array
from collections.abc import Sequence

import numpy as np

from diogenes.common.arrays import Ints
from diogenes.common.limits import check_graph_size
from diogenes.graphs.readers.listing import quoted

_PLAIN_NUMBER = re.compile(r"0|[1-9][0-9]{0,17}+")  # so 007 is not 7
_PLAIN_NUMBERS = re.compile(rf"(?:(?:{_PLAIN_NUMBER.pattern}) )++")
_NUMERAL = re.compile(r"\d{1,15}(\.\d*)?(e[-+]?\d\d?)?")
CELL_ERROR = r"#(?:N/A|(?:DIV/0|REF|VALUE|NUM|NULL|SPILL)!|NAME\?)"  # in a spreadsheet
_NO_VALUE = re.compile(rf"{CELL_ERROR}|NaN|nan|<NA>|[Nn]/[Aa]")
_MOST_TYPED_NAMES = 10_000  # a longer list comes from a program


class _Codes(dict[str, int]):
    """A plain number is its own code. The name `words[i]` has the code ~i."""

    def __init__(self) -> None:
        self.words: list[str] = []

    def __missing__(self, name: str) -> int:
        if name.isdigit() and _PLAIN_NUMBER.fullmatch(name):
            return int(name)
        self[name] = code = ~len(self.words)
        self.words.append(name)
        return code


class NameList:
    """A long list of names, kept as integers. Plain numbers need no look-up, which is quick."""

    def __init__(self) -> None:
        self._codes = _Codes()
        self._items = array("q")

    def __len__(self) -> int:
        return len(self._items)

    def extend(self, names: list[str]) -> None:
        joined = " ".join(names) + " "
        if _PLAIN_NUMBERS.fullmatch(joined) and joined.count(" ") == len(names):
            self._items.frombytes(np.fromstring(joined, np.int64, sep=" ").tobytes())
        else:
            self._items.extend(map(self._codes.__getitem__, names))
            check_graph_size(len(self._codes), 0)

    def codes(self) -> Ints:
        """Each name's value if it is a plain number, or else something negative."""
        return np.frombuffer(self._items, np.int64)

    def numbered(self) -> tuple[list[str], Ints]:
        """The distinct names in order of first appearance, and the place of each item there."""
        codes, words = self.codes(), self._codes.words
        keys = codes + len(words)
        if keys.max(initial=0) > 4 * len(keys):
            keys = np.unique(keys, return_inverse=True)[1]
        first = np.full(keys.max(initial=0) + 1, len(keys))
        np.minimum.at(first, keys, np.arange(len(keys)))
        first = np.sort(first[first < len(keys)])
        check_graph_size(len(first), 0)
        place = np.empty(keys.max(initial=0) + 1, np.int64)
        place[keys[first]] = np.arange(len(first))
        names = [str(code) if code >= 0 else words[~code] for code in codes[first].tolist()]
        return names, place[keys]


def missing_values(names: Sequence[str]) -> list[str]:
    """A note on the first name that a program writes for a cell without a value."""
    found = next(filter(_NO_VALUE.fullmatch, names[:_MOST_TYPED_NAMES]), None)
    return [f"{quoted(found)} is taken as a vertex, but may be a missing value"] if found else []


def look_alikes(names: Sequence[str], kind: str) -> list[str]:
    """A note on the first two names that differ only as `cpu` and `CPU.`, or `2` and `2.0`, do."""
    seen: dict[str | float, str] = {}
    for name in names[:_MOST_TYPED_NAMES]:
        plain = " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
        plain = plain.removesuffix(",0") if plain.count(",") == 1 else plain
        other = seen.setdefault(float(plain) if _NUMERAL.fullmatch(plain) else plain, name)
        if other != name:
            return [f"{quoted(other)} and {quoted(name)} look alike but are different {kind}"]
    return []
