from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from diogenes.common.errors import CheckError, InputError
from diogenes.fabric.build import build_fabric
from diogenes.fabric.bundle import Bits, Bundle
from diogenes.fabric.replay import check_fabric
from diogenes.fabric.sharing import share_bundles
from tests.samples import random_graph, sample_embeddings, sample_fabric


@given(st.integers(0, 10_000), st.booleans())
def test_the_searchs_costs_are_those_of_the_real_switch(seed, hosted):
    embeddings = sample_embeddings(random_graph(seed), host_links=[("0",), ("2",), ("2",)] * hosted)
    costs, fabric = embeddings["graph0"].costs, build_fabric(embeddings, link_width=3)
    assert fabric.multiplexers == 3 * costs.area
    assert (len(fabric.roles), fabric.bundles) == (costs.roles, costs.page_widths)


@pytest.mark.parametrize("family", ["mesh:3x4", "tree:2x4", "hypercube:3"])
def test_named_ports_cost_roles(family):
    embeddings = sample_embeddings(family, named_ports=True)
    costs, fabric = embeddings["graph0"].costs, build_fabric(embeddings)
    assert (len(fabric.roles), fabric.multiplexers) == (costs.roles, costs.area)
    assert costs.roles >= fabric.types == costs.types


def test_a_line_needs_only_the_connections_that_its_three_types_use():
    fabric = sample_fabric("line:5", link_width=1)
    assert (fabric.bundles, fabric.type_bits, fabric.control_bits) == ((1,), 2, 2)
    assert fabric.multiplexers == 4  # one pop and one push, each in two directions; no shift


def test_several_graphs_share_the_widest_bundles():
    embeddings = sample_embeddings("complete:5", "ring:7")
    fabric = build_fabric(share_bundles(embeddings, 1), spares=1)
    assert (fabric.sites, fabric.spares, fabric.ports) == (8, 1, 4)
    assert sum(fabric.bundles) == sum(embeddings["graph0"].costs.page_widths)


def test_indices_are_the_names_when_those_count_from_zero():
    assert sample_fabric([(2, 0), (0, 1)]).programs[0].indices == (2, 0, 1)
    assert sample_fabric([(5, 3), (3, 4)]).programs[0].indices == (0, 1, 2)


def test_a_fabric_too_large_to_write_is_refused():
    with pytest.raises(InputError, match="over the limit"):
        sample_fabric("ring:4", spares=1_000_000, link_width=4096)


def test_the_checker_finds_planted_faults():
    embeddings = sample_embeddings("ring:5")
    fabric = build_fabric(embeddings)
    (program,) = fabric.programs

    def changed(**fields):
        return replace(fabric, programs=(replace(program, **fields),))

    for faulty, message in (
        (replace(fabric, bundle_table=(Bundle("stack", (Bits(1, 1),)),)), "overflows"),
        (changed(codes=program.codes[::-1]), "do not make its links"),
        (changed(codes=(*program.codes[:-1], 1)), "do not make its links"),
        (changed(links=program.links[1:]), "do not make its links"),
        (changed(vertices=tuple("10234")), "not the edges"),
        (changed(vertices=program.vertices[::-1]), "spine"),
    ):
        with pytest.raises(CheckError, match=message):
            check_fabric(faulty, embeddings)
