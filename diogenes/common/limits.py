"""The largest inputs accepted. Anything beyond is refused before memory is spent on it."""

from os import PathLike

from diogenes.common.errors import InputError

MAX_VERTICES = 4_000_000
MAX_EDGES = 16_000_000
MAX_FILE_BYTES = 1 << 30
MAX_NESTING = 100
MAX_SWEEP_POINTS = 10_000
MAX_LINK_WIDTH = 4096
MAX_LISTED_WIRES = 4_000_000  # where each is handled by itself: gate netlists and LVS
MAX_LAYOUT_PINS = 2_000_000
MAX_LAYOUT_GATES = 10_000  # multiplexers for one bit of a switch in standard cells
MAX_TIMED_GATES = 2_000_000  # beyond which a layout is timed only if a period is asked for
MAX_SWITCH_SIZE = 4_000_000  # roles times slots
MAX_LINE_WIRES = 1 << 31  # Verilog counts in 32 bits


def check_graph_size(
    vertices: int, edges: int, file: str | PathLike[str] | None = None, line: int | None = None
) -> None:
    """Refuse a graph with more vertices or edges than the limits allow."""
    for count, limit, what in ((vertices, MAX_VERTICES, "vertices"), (edges, MAX_EDGES, "edges")):
        if count > limit:
            raise InputError(
                f"the graph has more than the limit of {limit:,} {what}",
                "use a smaller graph",
                file,
                line,
            )


def check_layout_size(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(
            f"the layout would have {count:,} {what}, over the limit of {limit:,}",
            "use a smaller design, the generic technology, or `layout: false`",
        )
