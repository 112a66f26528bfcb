"""The annealer's working state: a routing in which links may be *loose*, in one record.

The first `still` bundles are tracks, and each other one shifts by 0 or 1 at each place. Sets of
slots and ports are bit sets. Gap p lies east of place p. Link e has the ends 2e and 2e + 1.

A *layer* is some bits, one way, of every link that is wide enough; equal links have one layer.
Each tap and each join of two slots is paid for once in every layer that uses it.
"""

from typing import Any

import numpy as np

Board = Any
"""A record of BOARD, which numba passes as one pointer."""

MAX_PLACES = 4_099
MAX_LINKS = 8_192
MAX_BUNDLES = 24
MAX_LAYERS = 8
SLOTS = MAX_PORTS = 62
ALL_SLOTS = (1 << SLOTS) - 1
LOOSE = -1
JOIN_COST = 1.05  # A tap costs 1. Of two equal switches, that with fewer joins has fewer wires.

_GRAPH = [
    ("places", "i8"),
    ("links", "i8"),
    ("bundles", "i8"),
    ("still", "i8"),
    ("is_named", "i8"),
    ("all_ports", "i8"),
    ("max_span", "i8"),
    ("vertex", "i2", (2 * MAX_LINKS,)),
    ("offsets", "i2", (MAX_PLACES + 1,)),
    ("incident", "i2", (2 * MAX_LINKS,)),
    ("is_host", "i1", (MAX_PLACES,)),
    ("may_swap", "i1", (MAX_PLACES,)),  # This place and the next.
    ("is_ordered", "i1", (MAX_PLACES,)),  # Two such vertices never pass each other.
    ("layers_of", "i2", (2 * MAX_LINKS,)),  # Those of the link, if this end is its west end.
    ("layer_bits", "f8", (MAX_LAYERS,)),
    ("link_bits", "f8", (MAX_LINKS,)),
    ("sibling", "i2", (MAX_LINKS,)),  # A ring of the links that one wire may serve.
    ("sender", "i2", (MAX_LINKS,)),  # The end that they have in common.
]
_ENERGY = [
    ("next_use", "f8", (MAX_LINKS + 1,)),  # The energy of one more use of a tap, by its uses.
    ("next_join", "f8", (MAX_LINKS + 1,)),
    ("loose_cost", "f8"),
    ("change", "f8"),
    ("hardware", "f8"),  # With two taps for each loose link.
    ("random", "u8"),
    ("work", "i8"),
    ("shift_odds", "i8"),  # Percent of the moves.
    ("swap_odds", "i8"),
]
_ROUTING = [
    ("vertex_at", "i2", (MAX_PLACES,)),
    ("bundle", "i1", (MAX_LINKS,)),
    ("exit", "i1", (MAX_LINKS,)),  # The slot at the link's east end.
    ("port", "i1", (2 * MAX_LINKS,)),
    ("shift", "i1", (MAX_BUNDLES, MAX_PLACES)),
]
_DERIVED = [
    ("place", "i2", (MAX_PLACES,)),
    ("moved", "i2", (MAX_BUNDLES, MAX_PLACES)),  # The shifts up to and at each place.
    ("busy", "i8", (MAX_BUNDLES, MAX_PLACES)),
    ("free_ports", "i8", (MAX_PLACES,)),
    ("tap_uses", "i2", (MAX_LAYERS, MAX_BUNDLES, 2, MAX_PORTS + 1, SLOTS)),
    ("tapped", "i8", (MAX_LAYERS, MAX_BUNDLES, 2, MAX_PORTS + 1)),
    ("join_uses", "i2", (MAX_LAYERS, MAX_BUNDLES, SLOTS)),  # Of slot i + 1 to slot i.
    ("joined", "i8", (MAX_LAYERS, MAX_BUNDLES)),
    ("loose", "i2", (MAX_LINKS,)),
    ("loose_index", "i2", (MAX_LINKS,)),
    ("loose_count", "i8"),
]
_MOVE = [
    ("lifted", "i2", (MAX_LINKS,)),  # The links that the move has touched, and what they were.
    ("lifted_count", "i8"),
    ("is_lifted", "i1", (MAX_LINKS,)),
    ("old_bundle", "i1", (MAX_LINKS,)),
    ("old_exit", "i1", (MAX_LINKS,)),
    ("old_port", "i1", (2 * MAX_LINKS,)),
    ("emptied", "i4", (4 * SLOTS * MAX_LAYERS, 5)),
    ("emptied_count", "i8"),
]
_BEST = [("best_hardware", "f8"), *((f"best_{name}", *rest) for name, *rest in _ROUTING)]
BOARD = np.dtype([*_GRAPH, *_ENERGY, *_ROUTING, *_DERIVED, *_MOVE, *_BEST], align=True)
