"""The words and statements of a LEF file, which are free of its lines."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from diogenes.common.errors import InputError
from diogenes.common.text import read_text
from diogenes.layout.technology import NM_PER_UM

_WORD = re.compile(r'#.*|"(?:[^"\\]|\\.)*"|;|(?:[^\s;#\\]|\\.?)(?:[^\s;\\]|\\.?)*|\n')
_BRACKETED_NUMBER = re.compile(r"\(?([-+.\deE]*)\)?")
_MOST_NUMBER = 1e9


class Statement(NamedTuple):
    """What stands between a keyword and its semicolon, without the brackets round points."""

    keyword: str
    words: list[str]
    file: Path
    line: int

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.keyword} {cause}", "correct it", self.file, self.line)

    def part(self, start: int, stop: int | None) -> "Statement":
        return self._replace(words=self.words[start:stop])

    def name(self) -> str:
        if not self.words:
            raise self.error("has no value")
        return self.words[0]

    def number(self) -> float:
        return self._number(self.name())

    def lengths(self, count: int) -> list[int]:
        if len(self.words) != count:
            raise self.error(f"needs {count} numbers and a semicolon")
        return [round(self._number(word) * NM_PER_UM) for word in self.words]

    def points(self, least: int, most: int | None = None) -> list[tuple[int, int]]:
        lengths = self.lengths(2 * (most or max(least, len(self.words) // 2)))
        return list(zip(lengths[::2], lengths[1::2], strict=True))

    def _number(self, word: str) -> float:
        try:
            if abs(number := float(word)) < _MOST_NUMBER:
                return number
        except ValueError:
            pass
        raise self.error("has a bad number")


class Words:
    """Keywords may be in any case, and names keep theirs."""

    def __init__(self, path: Path) -> None:
        self._path, self._line = path, 1
        self._words = self._split(read_text(path))
        self._held: list[str] = []

    def _split(self, text: str) -> Iterator[str]:
        for found in _WORD.finditer(text):
            if (word := found[0])[0] not in "#\n":
                yield word
            self._line += word.count("\n")

    def _next(self) -> str:
        return self._held.pop() if self._held else next(self._words, "")

    def keyword(self) -> str:
        """The next keyword, or "" at the end of the file."""
        while (word := self._next()) == ";":
            pass
        return word.upper()

    def take(self) -> str:
        if not (word := self._next()):
            raise self._cut_short()
        return word

    def skip_any(self, *keywords: str) -> None:
        while (word := self.take()).upper() in keywords:
            pass
        self._held.append(word)

    def skip_to(self, *ending: str) -> None:
        recent: list[str] = []
        while recent != [word.upper() for word in ending]:
            recent = [*recent, self.take().upper()][-len(ending) :]

    def statement(self, keyword: str) -> Statement:
        line, words = self._line, []
        while (word := self.take()) != ";":
            number = _BRACKETED_NUMBER.fullmatch(word)
            words.append(number[1] if number else word)
        return Statement(keyword, list(filter(None, words)), self._path, line)

    def statements(self) -> list[Statement]:
        """Those up to a bare END."""
        return [self.statement(keyword) for keyword in self.section(None)]

    def section(self, name: str | None) -> Iterator[str]:
        """The keywords up to `END name`. The caller reads what follows each."""
        while (keyword := self.keyword()) != "END":
            if not keyword:
                raise self._cut_short()
            yield keyword
        if name and (ended := self.take()) != name:
            cause = f"END {ended} stands where END {name} should"
            raise InputError(cause, "look for a missing END or semicolon", self._path, self._line)

    def _cut_short(self) -> InputError:
        cause = "the file ends before an END or a semicolon"
        return InputError(cause, "give a whole LEF file", self._path, self._line)
