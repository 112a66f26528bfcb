import json
from pathlib import Path

import networkx as nx
import pytest

import diogenes
from diogenes.book.claims import check_claims
from diogenes.bundling import hardware_bounds
from diogenes.common.errors import CheckError
from tests.book.planted import CLAIMS, DESIGNS, edited
from tests.book.search.samples import wired_graph
from tests.samples import with_random_widths

RELEASED = Path(__file__).parents[1] / "released"


@pytest.fixture
def saved(tmp_path):
    def save(graph, **options):
        diogenes.save_embedding(diogenes.embed(graph, **options), tmp_path / "embedding.json")
        return tmp_path / "embedding.json"

    return save


@pytest.mark.parametrize("name", CLAIMS)
def test_each_false_claim_is_named(saved, name):
    path, (edit, message) = saved("mesh:3x3", **DESIGNS["claims"]["embedding"]), CLAIMS[name]
    assert "proved again" in check_claims(path)
    edited(edit)(path.parent)
    with pytest.raises(CheckError, match=message):
        check_claims(path)


@pytest.mark.parametrize("seed", range(6))
def test_true_claims_pass_with_ports_a_host_and_widths(saved, seed):
    graph = wired_graph(seed, n=4, m=5)
    graph = with_random_widths(graph, seed) if seed > 3 else graph
    kind, objective = ("stack", "queue", "mixed")[seed % 3], "pages,span,types,area"
    path = saved(graph, method="exact", effort=0, kind=kind, objective=objective)
    assert check_claims(path).endswith("the lower bounds are proved again")


def test_a_bound_on_a_fixed_spine_is_judged_on_that_spine(saved):
    path = saved(nx.cycle_graph(4), spine=[0, 2, 1, 3], method="exact", effort=0)
    assert json.loads(path.read_text())["lower_bounds"]["pages"] == 2
    check_claims(path)
    edited(lambda document: document.pop("fixed_spine"))(path.parent)
    with pytest.raises(CheckError, match="bound 2 on pages is false"):
        check_claims(path)


def test_the_optimum_of_free_pages_must_be_counted(saved):
    path = saved(nx.petersen_graph(), bundles="auto", effort=0)
    check_claims(path, hardware_bounds)

    def boast(document):
        document["switch_lower_bounds"]["area"], document["optimal"]["area"] = (
            document["area"],
            True,
        )

    edited(boast)(path.parent)
    with pytest.raises(CheckError, match="area is called optimal"):
        check_claims(path, hardware_bounds)


def test_released_files_and_bare_ones_pass(tmp_path):
    files = [*RELEASED.glob("*/embedding.json"), *RELEASED.glob("*/embeddings/*.json")]
    assert files and all("proved again" in check_claims(file) for file in files)
    (bare := tmp_path / "own.json").write_text('{"spine": ["a", "b"], "edges": [["a", "b", 0]]}')
    assert check_claims(bare) == "the costs are true"
