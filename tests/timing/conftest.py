import pytest

import diogenes
from tests.layout_checks.planted import DESIGNS

# Stacks with links of several lengths, a host, turns, and wires long enough to have resistance.
MESH = {
    "name": "chip",
    "graph": {"family": "mesh:3x3", "host": "0_0"},
    "embedding": {"effort": 0},
    "array": {"link_width": 1, "spares": 2},
    "layout": {"technology": "sky130", "pe_size": [400, 200]},
}


@pytest.fixture(scope="session")
def mesh(tmp_path_factory):
    return diogenes.run(MESH, tmp_path_factory.mktemp("mesh"))


@pytest.fixture(scope="session")
def array(tmp_path_factory):
    """With a controller and a PE's macro."""
    return diogenes.run(DESIGNS["cells with a macro"], tmp_path_factory.mktemp("array"))
