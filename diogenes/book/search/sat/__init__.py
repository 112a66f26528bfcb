"""Exact search: find an embedding within caps on its costs, or prove that there is none."""

from diogenes.book.search.sat.question import Answer, formula_size
from diogenes.book.search.sat.solve import decide

__all__ = ["Answer", "decide", "formula_size"]
