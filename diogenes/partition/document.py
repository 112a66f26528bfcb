"""Reading a `partition.json` back."""

from pathlib import Path

from diogenes.common.arrays import ints
from diogenes.common.errors import CheckError
from diogenes.common.stored import read_stored
from diogenes.graphs.graph import Graph
from diogenes.partition.layers import Partition, check_partition


def read_partition(path: Path, graph: Graph) -> Partition:
    """Raise CheckError unless the file holds a planar partition of this graph."""
    stored, simple = read_stored(path, "diogenes-partition", 1), graph.simple()[0]
    try:
        listed = [(frozenset(e), k) for k, edges in enumerate(stored["layers"]) for e in edges]
        layer_of = dict(listed)
        layer = [layer_of[frozenset(simple.names[v] for v in e)] for e in simple.edges.tolist()]
        partition = Partition(simple, ints(layer), stored["method"], int(stored["lower_bound"]))
    except (KeyError, TypeError, ValueError):
        raise CheckError(f"{path.name} lacks an edge of the graph, or is damaged") from None
    if len(listed) != simple.m:
        raise CheckError(f"{path.name} has edges that the graph lacks")
    check_partition(partition)
    if stored.get("optimal") != partition.optimal:
        raise CheckError(f"{path.name}: `optimal` disagrees with the lower bound")
    return partition
