"""Graph files. Each format's reader turns text into a `Listing`; `read_graph` does the rest."""

import logging
import os
import re
from importlib import import_module
from pathlib import Path

from diogenes.common.errors import InputError, suggest
from diogenes.common.packed import read_unpacked
from diogenes.graphs.graph import Graph, tidy_graph
from diogenes.graphs.readers.detect import TABLES, detect_format
from diogenes.graphs.readers.listing import Listing
from diogenes.graphs.readers.names import look_alikes, missing_values

__all__ = ["FORMATS", "read_graph"]

_log = logging.getLogger(__name__)

# For each format: the module that holds `read_<format>`, and the usual extensions.
_READERS = {
    "edgelist": ("edgelist", "edges edgelist el"),
    "csv": ("edgelist", "csv"),
    "tsv": ("edgelist", "tsv tab"),
    "counted": ("numbered", "arch"),
    "adjlist": ("adjlist", ""),
    "arrows": ("arrows", ""),
    "mermaid": ("mermaid", "mmd"),
    "python": ("documents", ""),
    "pajek": ("exchange", "net paj"),
    "gexf": ("exchange", ""),
    "tgf": ("exchange", ""),
    "matrix": ("matrix", ""),
    "dot": ("dot", "gv"),
    "gml": ("gml", ""),
    "graphml": ("graphml", ""),
    "json": ("documents", ""),
    "yaml": ("documents", "yml"),
    "graph6": ("graph6", "g6"),
    "sparse6": ("graph6", "s6"),
    "dimacs": ("numbered", "col clq gr"),
    "mtx": ("numbered", "mm matrixmarket"),
    "metis": ("numbered", "graph chaco"),
    "off": ("mesh", ""),
    "obj": ("mesh", ""),
    "anynet": ("anynet", ""),
}
FORMATS = tuple(_READERS)
_FORMAT_OF = {word: name for name in FORMATS for word in (name, *_READERS[name][1].split())}


def read_graph(
    path: str | os.PathLike[str], format: str | None = None, parallel: bool = False
) -> Graph:
    """The graph in a file. Its format is told from the content, unless `format` names one.

    Loops are dropped, and repeated edges merge unless `parallel` is set. Both are logged as
    warnings, as is every choice made between two readings of the file.
    """
    if format is not None and format.lower() not in _FORMAT_OF:
        raise InputError(f"unknown graph format {format!r}", suggest(format, FORMATS))
    text = read_unpacked(path)
    try:
        if not text or text.isspace():
            raise InputError("the file is empty", "list at least one vertex or edge")
        if format is None:
            listing = _read_detected(text, _extension(path))
        else:
            listing = _read(text, _FORMAT_OF[format.lower()])
    except InputError as error:
        raise InputError(error.cause, error.fix, path, error.line) from None
    notes = listing.notes + look_alikes(listing.names, "vertices") + missing_values(listing.names)
    if listing.ports:
        notes += look_alikes(listing.ports.names, "ports")
    for note in notes:
        _log.warning("%s: %s", path, note)
    return tidy_graph(
        listing.names,
        listing.ends,
        source=str(path),
        ports=listing.ports,
        faces=listing.faces,
        bits=listing.bits,
        parallel=parallel,
    )


def _extension(path: str | os.PathLike[str]) -> str:
    """That of ring.edges.gz is edges."""
    return Path(re.sub(r"\.(gz|bz2|xz)$", "", str(path).lower())).suffix[1:]


def _read_detected(text: str, extension: str) -> Listing:
    expected = _FORMAT_OF.get(extension)
    found = detect_format(text, expected, extension)
    listing = _read(text, found)
    if expected not in (None, found, *TABLES):
        listing.notes.append(f"read as {found}, although .{extension} suggests {expected}")
    return listing


def _read(text: str, format: str) -> Listing:
    module = import_module(f"{__name__}.{_READERS[format][0]}")
    return getattr(module, f"read_{format}")(text)
