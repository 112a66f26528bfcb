"""Which pages a book may have: stacks, queues, or so many of each."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from diogenes.book.ends import Kind
from diogenes.book.options import EmbedOptions


@dataclass(frozen=True)
class PageKinds:
    """The most stacks and the most queues; None is any number.

    A search may pass through books with too many pages. Those hold at least the counts, so that
    a limit on the pages is all that is left to meet.
    """

    stacks: int | None = None
    queues: int | None = 0

    @classmethod
    def of(cls, options: EmbedOptions) -> Self:
        if options.kind == "stack" or options.queues == 0:
            return cls(stacks=None, queues=0)
        if options.kind == "queue" or options.stacks == 0:
            return cls(stacks=0, queues=None)
        return cls(options.stacks, options.queues)

    @property
    def only_stacks(self) -> bool:
        return self.queues == 0

    @property
    def only_queues(self) -> bool:
        return self.stacks == 0

    @property
    def is_mixed(self) -> bool:
        return not (self.only_stacks or self.only_queues)

    @property
    def most_pages(self) -> int | None:
        return None if self.stacks is None or self.queues is None else self.stacks + self.queues

    def queue_counts(self, pages: int) -> range:
        """How many of so many pages may be queues."""
        least = 0 if self.stacks is None else max(pages - self.stacks, 0)
        most = pages if self.queues is None else min(pages, self.queues)
        return range(min(least, most), max(least, most) + 1)

    def allow(self, kinds: tuple[Kind, ...]) -> bool:
        return "free" not in kinds and kinds.count("queue") in self.queue_counts(len(kinds))

    def next_kind(self, kinds: tuple[Kind, ...]) -> Kind:
        """That of a page to add to these."""
        return "stack" if self.allow((*kinds, "stack")) else "queue"

    def sequences(self, pages: int) -> list[NDArray[np.bool_]]:
        """A few ways to say which pages are queues, each allowed however many pages are used."""
        page = np.arange(pages)
        if not self.is_mixed:
            return [np.full(pages, self.only_queues)]
        stacks_first = page >= (pages if self.stacks is None else self.stacks)
        queues_first = page < (pages if self.queues is None else self.queues)
        in_turn = [page % 2 == 1] if (self.stacks, self.queues) == (None, None) else []
        return [stacks_first, queues_first, *in_turn]


STACKS = PageKinds()


def kinds_from(is_queue: NDArray[np.bool_]) -> tuple[Kind, ...]:
    return tuple("queue" if queued else "stack" for queued in is_queue.tolist())


def queues_among(kinds: tuple[Kind, ...]) -> NDArray[np.bool_]:
    return np.array([kind == "queue" for kind in kinds], bool)
