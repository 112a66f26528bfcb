import random

import pytest

from diogenes.fabric.build import build_fabric
from diogenes.fabric.switch import Terminal
from diogenes.graphs.source import load_graph
from diogenes.timing.reach import Endpoint, furthest_sites, possible_hops
from tests.samples import any_kind_of_embedding, with_random_widths


def traced(fabric, codes, site, port):
    """Back from bit 0 of an rx through the multiplexers: its tx, and each bus and site it left."""
    muxes = {mux.target: mux for mux in fabric.switch.lanes[0].multiplexers}
    terminal, left = Terminal("port", 0, port), []
    while site in range(fabric.sites) and terminal in muxes:
        chosen = (c.source for c in muxes[terminal].choices if codes[site] in c.codes)
        if not (source := next(chosen, muxes[terminal].default)):
            break
        if source.side == "port":
            return Endpoint(site, source.number), left
        eastward = source.side == "west"
        site += -1 if eastward else 1
        left.append((source.page, "eastward" if eastward else "westward", site))
        terminal = source._replace(side="east" if eastward else "west")
    return None, []


@pytest.mark.parametrize("seed", range(12))
def test_no_link_of_any_die_is_cut_off_or_lacks_an_arc(seed):
    graph = with_random_widths(load_graph("mesh:3x4"), seed)
    fabric = build_fabric({"chip": any_kind_of_embedding(graph, seed)}, "chip", 3, 3)
    furthest = {(s, b.page, b.way): site for (s, b), site in furthest_sites(fabric).items()}
    hops, rng = {hop[:2] for hop in possible_hops(fabric)}, random.Random(seed)
    for _ in range(30):
        codes, links = list(fabric.program().codes), 0
        for _ in range(fabric.spares):
            codes.insert(rng.randint(0, len(codes)), 0)
        for target in (Endpoint(s, p) for s in range(fabric.sites) for p in range(fabric.ports)):
            source, left = traced(fabric, codes, *target)
            links += bool(source)
            assert not source or (source, target) in hops
            for page, way, site in left:
                last = furthest[source, page, way]
                assert site < last if way == "eastward" else site > last
        assert links == sum(bool(bits) for link in fabric.program().links for bits in link.bits)
