"""Liberty's groups and attributes. One group can be read alone, which spares a library's bulk."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from diogenes.common.errors import InputError
from diogenes.common.text import line_at

_STATEMENT = re.compile(
    r"""(?:[\s;\\]|//.*)*+ (?:
        (?P<close>\}|\Z)
        | (?P<name>[\w.]+) \s* (?:
            : [ \t]* (?:\\\n\s*)? (?: "(?P<quoted>[^"]*)" | (?P<bare>[^;\n}]*) )
            | \( (?P<words>(?:"[^"]*"|[^()"])*+) \) [\s\\]* (?P<open>\{)?
    ))""",
    re.VERBOSE,
)
_WORD = re.compile(r'"([^"]*)"|([^\s,\\"]+)')
_COMMENT = re.compile(r"/\*.*?\*/", re.DOTALL)
_BARE = re.compile(r"-?[0-9.]+(e-?[0-9]+)?|true|false|pf")


@dataclass
class Group:
    """`kind (names) { ... }`. `values` are the simple attributes, and `lists` the complex ones."""

    kind: str
    names: tuple[str, ...] = ()
    values: dict[str, str] = field(default_factory=dict)
    lists: dict[str, tuple[str, ...]] = field(default_factory=dict)
    groups: list["Group"] = field(default_factory=list)

    def of_kind(self, kind: str) -> list["Group"]:
        return [group for group in self.groups if group.kind == kind]

    def lines(self, indent: str = "") -> Iterator[str]:
        inner = indent + "  "
        yield f"{indent}{self.kind} ({', '.join(map(_word, self.names))}) {{"
        for name, value in self.values.items():
            yield f"{inner}{name} : {_word(value, name == 'function')};"
        for name, words in self.lists.items():
            between = f", \\\n{inner}        " if name == "values" else ", "
            yield f"{inner}{name} ({between.join(_word(w, name == 'values') for w in words)});"
        for group in self.groups:
            yield from group.lines(inner)
        yield f"{indent}}}"

    @property
    def text(self) -> str:
        return "\n".join(self.lines()) + "\n"


def _word(word: str, quoted: bool = False) -> str:
    return word if _BARE.fullmatch(word) and not quoted else f'"{word}"'


def without_comments(text: str) -> str:
    """Every line keeps its number."""
    return _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)


def read_group(text: str, file: Path, start: int = 0, stop: int | None = None) -> tuple[Group, int]:
    """The group at `start`, and where it ends. With `stop`, what lies before that."""
    stack, position = [Group("file")], start
    while match := _STATEMENT.match(text, position, len(text) if stop is None else stop):
        position, name = match.end(), match["name"]
        if match["close"] is not None:
            if len(stack) == 1 or not (match["close"] or stop):
                break
            closed = stack.pop()
            if len(stack) == 1:
                return closed, position
        elif match["words"] is None:
            stack[-1].values[name] = (match["quoted"] or match["bare"] or "").strip()
        else:
            words = tuple(quoted or bare for quoted, bare in _WORD.findall(match["words"]))
            if match["open"]:
                stack[-1].groups.append(Group(name, words))
                stack.append(stack[-1].groups[-1])
            else:
                stack[-1].lists[name] = words
    position += len(rest := text[position : position + 1000]) - len(rest.lstrip("; \t\n"))
    fix = "give a whole Liberty file, as text"
    raise InputError("this is not Liberty, or it is cut short", fix, file, line_at(text, position))


def library_group(name: str, slew_percents: tuple[float, float]) -> Group:
    """An empty library in ns and pF, whose slews run between these parts of the supply."""
    values = {"delay_model": "table_lookup", "time_unit": "1ns", "voltage_unit": "1V"}
    values |= {"current_unit": "1mA", "pulling_resistance_unit": "1kohm"}
    percents = {"input": 50.0, "output": 50.0}
    percents |= dict(zip(("slew_lower", "slew_upper"), slew_percents, strict=True))
    for threshold, percent in percents.items():
        values |= {f"{threshold}_threshold_pct_{edge}": f"{percent:g}" for edge in ("rise", "fall")}
    return Group("library", (name,), values, {"capacitive_load_unit": ("1", "pf")})
