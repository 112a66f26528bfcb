"""The links of a networkx graph, in the form in which a config lists them."""

from typing import TYPE_CHECKING, Any

from diogenes.common.errors import InputError
from diogenes.graphs.linkbits import DEFAULT_BITS, LinkWidths, Way, way_of

if TYPE_CHECKING:
    import networkx as nx


def networkx_links(source: "nx.Graph") -> tuple[list[tuple[str, ...]], list[str]]:
    """The links, with their ports and widths, and the vertices, all as text."""
    name = {node: str(node) for node in source}
    if len(set(name.values())) < len(name):
        raise InputError("two nodes are the same as text, like 1 and '1'", "relabel one of them")
    links, widths = list[tuple[str, ...]](), LinkWidths()
    for u, v, attributes in source.edges(data=True):
        if isinstance(sent := attributes.get("bits"), dict):
            widths.add(len(links), {"tx_bits": sent.get(u), "rx_bits": sent.get(v)})
        elif attributes:
            if not source.is_directed():
                _refuse_directions(attributes, name[u], name[v])
            widths.add(len(links), attributes)
        ports = attributes.get("ports")
        named = (str(ports.get(end, "")) for end in (u, v) if isinstance(ports, dict))
        links.append((name[u], name[v], *named))
    if (bits := widths.bits(len(links))) is not None:
        links = [
            (*link, *_width_parts(*pair)) for link, pair in zip(links, bits.tolist(), strict=True)
        ]
    return links, list(name.values())


def _width_parts(tx: int, rx: int) -> list[str]:
    stated = {"bits": tx} if tx == rx else {"tx": tx, "rx": rx}
    return [f"{label}={bits}" for label, bits in stated.items() if bits != DEFAULT_BITS]


def _refuse_directions(attributes: dict[Any, Any], u: str, v: str) -> None:
    ways = {way_of(str(key)): value for key, value in attributes.items() if str(value).isdecimal()}
    if ways.get(Way.FORWARD) != ways.get(Way.BACK):
        raise InputError(
            f"the edge of {u!r} and {v!r} has a width for one way, but an undirected networkx "
            "graph does not keep which end is first",
            "use a DiGraph, or give what each end sends, as in bits={u: 8, v: 0}",
        )
