"""The stage from a config's graphs to their embeddings."""

import logging

from diogenes.book.document import adopt_embedding
from diogenes.book.embedder import with_bounds
from diogenes.book.embedding import Embedding
from diogenes.common.errors import InputError, blaming
from diogenes.config.embedding import EmbeddingOptions
from diogenes.config.model import Config
from diogenes.design.inputs import link_width_of, load_graphs
from diogenes.fabric.sharing import plan_together, share_bundles
from diogenes.graphs.graph import Graph
from diogenes.searches import Embedder, search_for

_log = logging.getLogger(__name__)


class SearchInterrupted(KeyboardInterrupt):
    """Ctrl-C stopped the search. `best` is the embedding that it had reached."""

    def __init__(self, best: Embedding) -> None:
        super().__init__()
        self.best = best


def embed_graphs(config: Config) -> dict[str, Embedding]:
    embeddings = {}
    for name, graph in load_graphs(config).items():
        _log.info("embedding %s", name)
        with blaming("embedding"):
            embedding = _embedding(graph, config.embedding, search_for(config.array.bundles))
        if embedding.details.get("stopped") == "interrupt":
            raise SearchInterrupted(embedding)
        embeddings[name] = embedding
    chosen, link_width = config.embedding, link_width_of(config)
    if config.array.bundles == "pages" or chosen.file or chosen.front is not None:
        return share_bundles(embeddings, link_width)
    together = plan_together(embeddings, chosen.options, link_width)
    if (first := next(iter(together.values()))).details.get("stopped") == "interrupt":
        raise SearchInterrupted(first)
    return together


def _embedding(graph: Graph, chosen: EmbeddingOptions, search: Embedder) -> Embedding:
    if chosen.file:
        return with_bounds(adopt_embedding(chosen.file, graph), chosen.options)
    if chosen.front is None:
        return search.best(graph, chosen.options)
    front = search.front(graph, chosen.options)
    if chosen.front >= len(front):
        cause = f"embedding.front: the Pareto front has no row {chosen.front}"
        raise InputError(cause, f"choose from 0 to {len(front) - 1}")
    return front[chosen.front]
