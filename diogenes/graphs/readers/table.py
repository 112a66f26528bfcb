"""The rows of an edge list: gathering links, and objecting to rows that may mean otherwise."""

import re

import numpy as np

from diogenes.common.arrays import Ints
from diogenes.common.errors import InputError
from diogenes.common.limits import check_graph_size
from diogenes.graphs.graph import UNNAMED, Ports
from diogenes.graphs.linkbits import LinkWidths, way_of
from diogenes.graphs.readers.cells import SECTION_WORD, is_number, shown
from diogenes.graphs.readers.headings import Headings
from diogenes.graphs.readers.listing import (
    SOURCE,
    SOURCE_PORT,
    TARGET,
    TARGET_PORT,
    Listing,
    Row,
    numbered_names,
    quoted,
)
from diogenes.graphs.readers.names import NameList
from diogenes.graphs.readers.punctuation import refuse_other_text

_PLAIN_CELL = r'(?:\w[\w.:/+-]*+|"\w[\w.:/+-]*+")'
_PLAIN_WEIGHT = r"(?:-?\d[\d.]*+(?:[eE][-+]?\d+)?|\{\})"
_TOTALS = ("total", "totals", "sum", "grand total")


def trim(cells: list[str]) -> None:
    while len(cells) > 1 and not cells[-1]:
        cells.pop()


class Table:
    """The rows below the headings. Each adds a pair to `ends`, where a lone vertex is twice."""

    def __init__(self, headings: Headings, separator: str, notes: list[str]) -> None:
        self.headings, self.separator, self.notes = headings, separator, notes
        self.ends, self.ports = NameList(), NameList()
        self.has_ports = len(headings.columns) > 2
        roles = (SOURCE, TARGET, SOURCE_PORT, TARGET_PORT)
        self.places = [headings.columns.get(role, -1) for role in roles]
        spare = set(range(len(headings.labels))) - set(self.places)
        self.bit_places = [place for place in sorted(spare) if way_of(headings.labels[place])]
        self.link_widths = LinkWidths(may_draw=False)
        self.first: Row = (0, [])
        self.lone: dict[int, int] = {}  # the line of each pair that is a lone vertex
        self.widths: dict[int, Row] = {}  # the first row of each width, leaving out the very first

    def add_rows(self, rows: list[Row]) -> None:
        source, target, source_port, target_port = self.places
        padding = [""] * (
            max(self.places + self.bit_places) + 2
        )  # so that a short row, and place -1, give ""
        ends: list[str] = []
        ports: list[str] = []
        for line, row in rows:
            trim(row)
            cells = row + padding
            u, v = cells[source], cells[target]
            if row == self.headings.labels or (not v and self._is_total(line, row, u)):
                continue
            if len(row) == 1 and SECTION_WORD.fullmatch(u) and not self.headings.labels:
                self.notes.append(f"skipped line {line}, {shown(row)}, as a heading")
                continue
            self._check_width(line, row)
            if not u or (not v and (cells[source_port] or cells[target_port])):
                cause = f"the row {shown(row)} has no {'target' if u else 'source'}"
                raise InputError(cause, "fill it in, or remove the row", line=line)
            if not v:
                self.lone[(len(self.ends) + len(ends)) // 2] = line
            elif self.bit_places:
                given = {self.headings.labels[place]: cells[place] for place in self.bit_places}
                self.link_widths.add(
                    (len(self.ends) + len(ends)) // 2 - len(self.lone), given, line
                )
            ends += u, v or u
            ports += cells[source_port], cells[target_port]
        self._extend(ends, ports)

    def add_plain(self, block: str) -> bool:
        """The quick way, for a block of plain rows of a width that `add_rows` has accepted."""
        labels, separator = self.headings.labels, self.separator
        block = block.replace(separator + " ", separator)
        width = block.partition("\n")[0].count(separator) + 1
        named = min(width, len(labels) or 2)
        if width not in self.widths or named <= max(self.places) or self.bit_places:
            return False
        row = re.escape(separator).join([_PLAIN_CELL] * named + [_PLAIN_WEIGHT] * (width - named))
        if not re.fullmatch(f"(?:{row}\n)++", block + "\n"):
            return False
        cells = block.replace('"', "").replace("\n", separator).split(separator)
        if labels and labels[0] in cells[::width]:  # the header may be repeated
            return False
        count = len(cells) // width
        ends, ports = [""] * 2 * count, [""] * 2 * count
        for role, place in self.headings.columns.items():
            (ends, ports)[role // 2][role % 2 :: 2] = cells[place::width]
        self._extend(ends, ports)
        return True

    def listing(self) -> Listing:
        if not self.headings.labels:
            if counted := self._as_counted():
                return counted
            self._check_weights()
        names, ends = self.ends.numbered()
        pairs = ends.reshape(-1, 2)
        links = np.delete(pairs, list(self.lone), axis=0)
        self._check_lone_vertices(names, pairs, links)
        if not self.headings.labels and not self.headings.rows:
            self._note_possible_header(names, pairs)
        if not self.headings.labels:
            refuse_other_text(names, pairs, self.first[1], len(self.lone))
        ports, bits = self._ports() if self.has_ports else None, self.link_widths.bits(len(links))
        return Listing(names, links, ports, notes=self.notes, bits=bits)

    def _extend(self, ends: list[str], ports: list[str]) -> None:
        self.ends.extend(ends)
        if self.has_ports:
            self.ports.extend(ports)
        check_graph_size(0, len(self.ends) // 2 - len(self.lone) - 1)

    def _ports(self) -> Ports:
        names, ends = self.ports.numbered()
        if "" in names:
            blank = names.index("")
            ends = np.where(ends == blank, UNNAMED, ends - (ends > blank))
            del names[blank]
        return Ports(tuple(names), np.delete(ends.reshape(-1, 2), list(self.lone), axis=0))

    def _is_total(self, line: int, row: list[str], source: str) -> bool:
        if (source or row[0]).lower() not in _TOTALS or not any(map(is_number, row)):
            return False
        self.notes.append(f"skipped line {line}, {shown(row)}, as a total")
        return True

    def _check_width(self, line: int, row: list[str]) -> None:
        """Only weights, and networkx's `{...}`, may follow the columns that are known."""
        labels, margin = self.headings.labels, self.places[SOURCE]
        extra = row[len(labels) or margin + 2 :]
        if labels and extra:
            if len(self.headings.columns) < len(labels) or not all(map(is_number, extra)):
                cause = f"the row has {len(row)} cells but the header has {len(labels)}"
                raise InputError(cause, "quote names that hold the separator", line=line)
            if max(len(self.first[1]), *self.widths, 0) <= len(labels):
                self.notes.append(f"line {line}: numbers beyond the header's columns are ignored")
        elif not labels:
            weighted = extra and extra[0][:1] != "{"
            if any(row[:margin]) or (weighted and (extra[2:] or not all(map(is_number, extra)))):
                raise self._unclear(line, row)
        if not self.first[0]:
            self.first = line, row
        elif len(row) not in self.widths:
            self.widths[len(row)] = line, row

    def _check_weights(self) -> None:
        """Rows of several widths may be an adjacency list."""
        margin = self.places[SOURCE]
        rows = [(line, row[margin:]) for line, row in (self.first, *self.widths.values())]
        uneven = len({len(row) for _, row in rows} - {1}) > 1
        wide = [(line, row) for line, row in rows if len(row) > 2 and row[2][:1] != "{"]
        for line, row in wide:
            if uneven and len(row) > 3:
                raise self._unclear(line, row)
        if wide and (uneven or len(wide[0][1]) > 3):
            self.notes.append(
                f"line {wide[0][0]}: numbers after the first two cells are ignored as weights; "
                "if they are neighbours, use --format adjlist"
            )

    def _unclear(self, line: int, row: list[str]) -> InputError:
        return InputError(
            f"cannot tell which cells of {shown(row)} are the ends of a link",
            "start the file with a header such as source,target, quote names that hold the "
            f"separator {self.separator!r}, or name the format, such as --format adjlist or metis",
            line=line,
        )

    def _as_counted(self) -> Listing | None:
        """The graph, if the first line is `vertices` or `vertices edges` and is no part of it."""
        line, cells = self.first[0], self.first[1][self.places[SOURCE] :]
        codes = self.ends.codes()
        if len(codes) < 4 or len(cells) > 2 or codes.min() < 0 or self.lone.keys() - {0}:
            return None
        (n, m), ends = codes[:2].tolist(), codes[2:]
        first = int(ends.max() == n)
        if (len(cells) == 2 and m != len(ends) // 2) or ends.max() > n or ends.min() < first:
            return None
        certain = len(np.unique(ends)) == n
        if len(cells) == 1 and certain and first:  # both readings give the same graph
            return None
        if len(cells) == 2:
            weighted = min(self.widths) > self.places[SOURCE] + 2
            certain = weighted or (certain and (m not in ends or (not first and n > 3)))
        if certain:
            self.notes.append(f"line {line}, {shown(cells)}, is taken as the size of the graph")
            return Listing(numbered_names(n, first, line), ends - first, notes=self.notes)
        self.notes.append(
            f"line {line}, {shown(cells)}, is taken as part of the graph; "
            "if it gives the size, use --format counted"
        )
        return None

    def _check_lone_vertices(self, names: list[str], pairs: Ints, links: Ints) -> None:
        """A line with one cell may also be a link with another separator, a title or a total."""
        if not self.lone:
            return
        linked = np.bincount(links.ravel(), minlength=len(names)) > 0
        in_links = "".join(names[vertex] for vertex in np.flatnonzero(linked).tolist())
        marks = {mark for mark in " \t,;|" if mark not in in_links}
        for place, line in self.lone.items():
            if linked[vertex := pairs[place, 0]]:
                continue
            name = names[vertex]
            joined = not in_links and re.fullmatch(r"\w+(<?-+>?|:)\w+", name)
            if joined or not marks.isdisjoint(name):
                cause = f"{quoted(name)} may be one vertex, or a link with an unexpected separator"
                fix = "use one separator, such as a comma, on every line, and start a remark with #"
                raise InputError(cause, fix, line=line)
            if place in (0, len(pairs) - 1):
                self.notes.append(f"line {line}: {quoted(name)} is taken as a vertex without links")

    def _note_possible_header(self, names: list[str], pairs: Ints) -> None:
        apart = len(pairs) > 2 and pairs[0, 1] == 1 and pairs[1:].min() > 1
        if apart and not is_number(names[0]):
            self.notes.append(
                f"line {self.first[0]}, {shown(self.first[1])}, is taken as a link that meets no "
                "other; if it is a header, name its columns source and target"
            )
