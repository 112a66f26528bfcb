"""The best of all that a search has met."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from diogenes.book.embedding import Embedding
from diogenes.bundling.goal import Figures, Goal
from diogenes.bundling.lineup import Draft

Judge = Callable[[tuple[Embedding, ...]], Figures]


class Candidate(NamedTuple):
    """An embedding for each graph of the chip. Stacks and queues have no `draft`."""

    figures: Figures
    embeddings: tuple[Embedding, ...]
    draft: Draft | None


@dataclass
class Shortlist:
    """Keeps each candidate that some goal may choose. Of equals, the first stays."""

    goal: Goal
    judge: Judge = lambda embeddings: Figures.of(embeddings[0])
    candidates: list[Candidate] = field(default_factory=list)

    def offer(self, embeddings: tuple[Embedding, ...], draft: Draft | None = None) -> Candidate:
        new = Candidate(self.judge(embeddings), embeddings, draft)
        if not any(_is_as_good(old, new) for old in self.candidates):
            self.candidates = [*(old for old in self.candidates if not _is_as_good(new, old)), new]
        return new

    def offer_all(self, drafts: Iterable[Draft]) -> list[Candidate]:
        return [self.offer(draft.line.embeddings(draft.routing), draft) for draft in drafts]

    def ranked(self, candidates: Iterable[Candidate]) -> list[Candidate]:
        return sorted(candidates, key=lambda each: self.goal.key(each.figures))

    @property
    def best(self) -> Candidate:
        return self.ranked(self.candidates)[0]


def _is_as_good(one: Candidate, other: Candidate) -> bool:
    return one.figures.covers(other.figures) and one.figures.roles <= other.figures.roles
