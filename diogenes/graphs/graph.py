"""The connection graph: processors and the links between them."""

import logging
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import ArrayLike

from diogenes.common.arrays import Ints, Rows, ints, offsets_of
from diogenes.common.errors import InputError, suggest
from diogenes.common.limits import check_graph_size
from diogenes.graphs.linkbits import DEFAULT_BITS as DEFAULT_BITS
from diogenes.graphs.linkbits import LinkWidths, merged_bits, split_widths

if TYPE_CHECKING:
    import networkx as nx

_log = logging.getLogger(__name__)
UNNAMED = -1


@dataclass(frozen=True, eq=False)
class Ports:
    """The port at each link end: `ends[e, i]` indexes `names` for `edges[e, i]`, or is UNNAMED."""

    names: tuple[str, ...]
    ends: Ints

    @classmethod
    def of(cls, pairs: Iterable[Sequence[str | None]]) -> Self:
        """From a pair of names for each link. None and "" leave an end unnamed."""
        index: dict[str, int] = {}
        ends = [
            index.setdefault(name, len(index)) if name else UNNAMED
            for pair in pairs
            for name in pair
        ]
        return cls(tuple(index), ints(ends).reshape(-1, 2))


@dataclass(frozen=True)
class Family:
    """A member of a named family, such as `Family("mesh", (4, 4))`."""

    name: str
    size: tuple[int, ...]

    def __str__(self) -> str:
        return f"{self.name}:{'x'.join(map(str, self.size))}"


@dataclass(frozen=True, eq=False)
class Adjacency:
    """Vertex v meets `neighbours[i]` by `edges[i]`, for `offsets[v] <= i < offsets[v + 1]`."""

    offsets: Ints
    neighbours: Ints
    edges: Ints


@dataclass(frozen=True, eq=False)
class Graph:
    """An undirected graph on the vertices 0 .. n-1, without loops.

    `edges` has one row per link, and parallel links repeat a row. `host` is the vertex that
    stands for the outside world. `faces` are the closed walks of a surface that the graph came
    with. `family` is set only where vertices and edges are numbered as that family numbers them.

    `bits[e, i]` is the number of bits that `edges[e, i]` sends along link e, or DEFAULT_BITS.
    Without `bits`, all links are equally wide, both ways.
    """

    names: tuple[str, ...]
    edges: Ints
    ports: Ports | None = None
    host: int | None = None
    faces: Rows | None = None
    family: Family | None = None
    bits: Ints | None = None

    @classmethod
    def numbered(cls, n: int, edges: ArrayLike) -> Self:
        """The graph with these edges, taken as they are, and the names "0" .. "n-1"."""
        return cls(tuple(map(str, range(n))), ints(edges).reshape(-1, 2))

    @property
    def n(self) -> int:
        return len(self.names)

    @property
    def m(self) -> int:
        return len(self.edges)

    @cached_property
    def degrees(self) -> Ints:
        return np.bincount(self.edges.ravel(), minlength=self.n)

    @property
    def max_degree(self) -> int:
        return int(self.degrees.max(initial=0))

    @cached_property
    def adjacency(self) -> Adjacency:
        ends = self.edges.ravel()
        order = np.argsort(ends, kind="stable")
        return Adjacency(offsets_of(self.degrees), ends[order ^ 1], order >> 1)

    @cached_property
    def _index(self) -> dict[str, int]:
        return {name: vertex for vertex, name in enumerate(self.names)}

    def vertex(self, name: str) -> int:
        """The number of the vertex with this name."""
        if name not in self._index:
            name = unicodedata.normalize("NFC", name)  # as files are read
        if name not in self._index:
            raise InputError(f"the graph has no vertex {name!r}", suggest(name, self.names))
        return self._index[name]

    def simple(self) -> tuple["Graph", Ints]:
        """The graph without parallel links, ports, widths or host, and each link's edge in it."""
        kept, merged_into = distinct_edges(self.edges, self.n)
        return replace(self, edges=self.edges[kept], ports=None, host=None, bits=None), merged_into

    def to_networkx(self) -> "nx.Graph":
        """The simple graph, on the vertex numbers."""
        import networkx as nx

        graph = nx.empty_graph(self.n)
        graph.add_edges_from(self.edges.tolist())
        return graph


def distinct_edges(edges: Ints, n: int) -> tuple[Ints, Ints]:
    """The first edge between each pair, in order, and each edge's place in that list."""
    keys = np.minimum(edges[:, 0], edges[:, 1]) * n + np.maximum(edges[:, 0], edges[:, 1])
    _, first, pair = np.unique(keys, return_index=True, return_inverse=True)
    is_first = np.zeros(len(edges), bool)
    is_first[first] = True
    return np.flatnonzero(is_first), (np.cumsum(is_first) - 1)[first[pair]]


def tidy_graph(
    names: Sequence[str],
    edges: ArrayLike,
    *,
    source: str,
    ports: Ports | None = None,
    faces: Rows | None = None,
    bits: Ints | None = None,
    parallel: bool = False,
) -> Graph:
    """A graph from edges as a user gave them: drop loops, merge repeats, and report both."""
    given = ints(edges).reshape(-1, 2)
    check_graph_size(len(names), len(given), source)
    if not names:
        raise InputError("the graph has no vertices", "list at least one vertex or edge", source)
    kept = np.flatnonzero(given[:, 0] != given[:, 1])
    if loops := len(given) - len(kept):
        _log.warning("%s: dropped %d loop(s)", source, loops)
    bits = None if bits is None else bits[kept]
    if not parallel:
        firsts, into = distinct_edges(given[kept], len(names))
        try:
            bits = None if bits is None else merged_bits(names, given[kept], bits, firsts, into)
        except InputError as error:
            raise InputError(error.cause, error.fix, source) from None
        kept = kept[firsts]
        if repeats := len(given) - loops - len(kept):
            _log.warning(
                "%s: merged %d repeated or reversed edge(s); ask for parallel links to keep them",
                source,
                repeats,
            )
    kept_ports = Ports(ports.names, ports.ends[kept]) if ports and ports.names else None
    return Graph(tuple(names), given[kept], kept_ports, faces=faces, bits=bits)


def graph_from_links(
    links: Iterable[Sequence[str]],
    vertices: Iterable[str] = (),
    *,
    source: str = "graph",
    parallel: bool = False,
) -> Graph:
    """A graph from links `(u, v)` or `(u, v, port of u, port of v)`, and any further vertices.

    A link may end with its widths, as in `(u, v, "bits=8")` or `(u, v, "tx=8", "rx=0")`.
    """
    listed, widths = list(links), LinkWidths(may_draw=False)
    for place, link in enumerate(listed):
        if len(link) > 2:
            listed[place], given = split_widths(link)
            widths.add(place, given)
    index = {name: vertex for vertex, name in enumerate(dict.fromkeys(vertices))}
    ends = [index.setdefault(name, len(index)) for link in listed for name in link[:2]]
    ports = None
    if any(len(link) > 2 for link in listed):
        ports = Ports.of(link[2:] or ("", "") for link in listed)
    bits = widths.bits(len(listed))
    return tidy_graph(list(index), ends, source=source, ports=ports, bits=bits, parallel=parallel)
