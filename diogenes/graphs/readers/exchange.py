"""Pajek and GEXF, which networkx parses, and the Trivial Graph Format."""

import io
import re
from collections.abc import Callable
from typing import Any

from diogenes.common.errors import InputError
from diogenes.common.limits import check_graph_size
from diogenes.graphs.linkbits import split_widths
from diogenes.graphs.networks import networkx_links
from diogenes.graphs.readers.listing import (
    Collector,
    Listing,
    numbered_names,
    quoted,
    vertex_numbers,
    whole_numbers,
    word_lines,
)

_TGF_DIVIDER = re.compile(r"^#[ \t]*$", re.MULTILINE)


def read_pajek(text: str) -> Listing:
    import networkx as nx

    return _parsed("Pajek", lambda: nx.parse_pajek(_plain_pajek(text)))


def _plain_pajek(text: str) -> list[str]:
    """The lines as networkx needs them: every vertex listed, and all links in one section."""
    section, vertices, links = "", dict[str, str](), list[str]()
    for line, words in word_lines(text, "%"):
        if words[0].startswith("*"):
            section = words[0].lower()
            if section == "*vertices" and not vertices:
                n = whole_numbers(words[1:2], line, 1)[0]
                vertices = {name: f"{name} {name}" for name in numbered_names(n, 1, line)}
            elif not re.fullmatch(r"\*(network|(edges|arcs)(list)?)", section):
                cause = f"the Pajek section {quoted(words[0])} is not read"
                raise InputError(cause, "keep *Vertices, then *Edges or *Arcs", line=line)
            continue
        least = 2 if section in ("*edges", "*arcs") else 1
        listed = words if section.endswith("list") else words[:least]
        first, *rest = vertex_numbers(whole_numbers(listed, line, least), 1, len(vertices), line)
        links += (f"{first} {other}" for other in rest)
        if section == "*vertices":
            label = re.match(r'"[^"]*"|\S+', " ".join(words[1:]) or words[0])
            vertices[str(first)] = f"{first} {first} 0 0 box label {label and label[0]}"
    return [f"*vertices {len(vertices)}", *vertices.values(), "*arcs", *links]


def read_gexf(text: str) -> Listing:
    import networkx as nx

    check_graph_size(text.count("<node "), text.count("<edge "))
    if "<!DOCTYPE" in text:
        raise InputError("a DOCTYPE is not allowed in GEXF", "remove it")
    # networkx knows only some versions by name, and forgets the order of an undirected edge's ends.
    text = re.sub(
        r'\A\s*<\?xml.*?\?>|\s(defaultedge)?type="(undirected|directed|mutual)"', "", text
    )
    text = re.sub(r'xmlns="[^"]*gexf[^"]*"', 'xmlns="http://www.gexf.net/1.2draft"', text, count=1)
    text = re.sub(r"<graph\b", '<graph defaultedgetype="directed"', text, count=1)
    return _parsed("GEXF", lambda: nx.read_gexf(io.BytesIO(text.encode())))


def _parsed(format: str, parse: Callable[[], Any]) -> Listing:
    try:
        graph = parse()
    except (InputError, MemoryError):
        raise
    except Exception as error:  # networkx raises whatever a fault leads to
        fix = "correct it, unless the file is cut short"
        raise InputError(f"not valid {format}: {quoted(error)}", fix) from None
    links, vertices = networkx_links(graph)
    found = Collector()
    for vertex in vertices:
        found.vertex(vertex)
    for link in links:
        found.link(*link[:2], attributes=split_widths(link)[1])
    return found.labelled([label or "" for _, label in graph.nodes(data="label")])


def is_tgf(text: str) -> bool:
    """Whether a lone # parts the vertices from the links between them."""
    if not _TGF_DIVIDER.search(text) or text.lstrip().startswith("#"):
        return False
    try:
        listing = read_tgf(text)
    except InputError:
        return False
    return bool(listing.names) and bool(_TGF_DIVIDER.split(text)[1].strip())


def read_tgf(text: str) -> Listing:
    """Lines `id label`, then #, then lines `id id label`."""
    found, labels, in_links = Collector(), list[str](), False
    for line, words in word_lines(text, "\n"):
        if words == ["#"]:
            in_links = True
        elif not in_links and found.vertex(words[0]) == len(labels):
            labels.append(" ".join(words[1:]))
        elif in_links and len(words) > 1 and set(words[:2]) <= found.index.keys():
            found.link(words[0], words[1])
        else:
            fix = "list each vertex once, then #, then pairs of those vertices"
            raise InputError(f"{quoted(' '.join(words))} is not expected in TGF", fix, line=line)
    return found.labelled(labels)
