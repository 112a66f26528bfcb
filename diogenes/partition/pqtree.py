"""A PQ-tree (Booth and Lueker) for adding vertices to a planar embedding.

Reducing the pertinent leaves and replacing them by the new vertex are one pass: a partial
node becomes a Q-node of its empty part alone, whose second end is where its full part was.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import pairwise


class PQNode:
    """A leaf, a P-node with `children`, or a Q-node with two `ends` and a chain of siblings."""

    __slots__ = ("_parent", "absorbed_by", "children", "edge", "ends", "siblings")

    def __init__(self, edge: int = -1) -> None:
        self.edge = edge
        self.children: dict[PQNode, None] = {}
        self.ends: list[PQNode] = []
        self.siblings: list[PQNode] = []
        self.absorbed_by: PQNode | None = None
        self._parent = self

    @property
    def parent(self) -> "PQNode":
        """Children of a merged Q-node find their new parent late, as in union-find."""
        parent = self._parent
        while parent.absorbed_by:
            parent.absorbed_by = parent.absorbed_by.absorbed_by or parent.absorbed_by
            parent = parent.absorbed_by
        self._parent = parent
        return parent

    def adopt(self, child: "PQNode") -> None:
        self.children[child] = None
        child._parent, child.siblings = self, []

    def replace_by(self, new: "PQNode") -> None:
        parent = new._parent = self.parent
        new.siblings, self.siblings = self.siblings, []
        for neighbours in (parent.ends, *(sibling.siblings for sibling in new.siblings)):
            neighbours[:] = [new if node is self else node for node in neighbours]
        if self in parent.children:
            del parent.children[self]
            parent.children[new] = None

    def splice(self, left: "PQNode | None", pieces: list["_Piece"], right: "PQNode | None") -> None:
        """Chain pieces between two children of this Q-node; None stands for one of its ends."""
        chain = [*([(left, left)] if left else []), *pieces, *([(right, right)] if right else [])]
        for (_, before), (after, _) in pairwise(chain):
            before.siblings.append(after)
            after.siblings.append(before)
        self.ends = [self.ends[0] if left else chain[0][0], self.ends[1] if right else chain[-1][1]]

    def piece(self, child: "PQNode") -> "_Piece":
        child._parent, child.siblings = self, []
        return child, child

    def absorb(self, partial: "PQNode") -> "_Piece":
        partial.absorbed_by = self
        return partial.ends[0], partial.ends[1]


_Piece = tuple[PQNode, PQNode]  # the first and last of a chain of siblings
Pertinent = dict[PQNode, list[PQNode]]
"""The pertinent children of each pertinent node, children before parents. The last is the root."""


def p_node(leaves: list[PQNode]) -> PQNode:
    if len(leaves) == 1:
        return leaves[0]
    node = PQNode()
    for leaf in leaves:
        node.adopt(leaf)
    return node


def runs(nodes: Iterable[PQNode]) -> Iterator[list[PQNode]]:
    """Children of one Q-node, grouped into maximal runs of adjacent ones."""
    unseen = dict.fromkeys(nodes)
    while unseen:
        run = [unseen.popitem()[0]]
        for _ in range(2):
            while following := [node for node in run[-1].siblings if node in unseen]:
                run.append(following[0])
                del unseen[following[0]]
            run.reverse()
        yield run


class PQTree:
    def __init__(self, leaves: list[PQNode]) -> None:
        self._top = PQNode()  # above the root, so that the root too has a parent
        self._top.adopt(p_node(leaves))

    def pertinent(self, leaves: list[PQNode]) -> Pertinent:
        """The bubble pass: climb from all leaves in step until their paths have met."""
        below: Pertinent = {leaf: [] for leaf in leaves}
        climbing = deque(leaves)
        while len(climbing) + (self._top in below) > 1:
            node = climbing.popleft()
            parent = node.parent
            if parent not in below and parent is not self._top:
                climbing.append(parent)
            below.setdefault(parent, []).append(node)
        root = climbing[0] if climbing else self._top
        while len(below[root]) == 1:
            root = below[root][0]
        downwards = [root]
        for node in downwards:
            downwards += below[node]
        return {node: below[node] for node in reversed(downwards)}

    def delete(self, leaf: PQNode) -> None:
        """Remove a leaf, and its parent if that is left with one child."""
        parent = leaf.parent
        if parent.ends:
            left, right = _cut_out(parent, [leaf])
            parent.splice(left, [], right)
        else:
            del parent.children[leaf]
        _drop_if_single(parent)

    def reduce_and_replace(self, leaves: list[PQNode], new: PQNode) -> None:
        """Make these leaves adjacent, which must be possible, and put `new` in their place."""
        *inner, (root, children) = self.pertinent(leaves).items()
        partial: dict[PQNode, PQNode] = {}  # the Q-node that stands for each partial node
        for node, below in inner:
            if not is_full(node, below, partial):
                partial[node] = _reduce(node, below, partial, None)
        if is_full(root, children, partial):
            root.replace_by(new)
        else:
            _reduce(root, children, partial, new)


def is_full(node: PQNode, pertinent: list[PQNode], partial: Iterable[PQNode]) -> bool:
    if any(child in partial for child in pertinent):
        return False
    if not node.ends:
        return len(pertinent) == len(node.children)
    inside = set(pertinent)
    return all(sibling in inside for child in pertinent for sibling in child.siblings)


def _reduce(
    node: PQNode, below: list[PQNode], partial: dict[PQNode, PQNode], new: PQNode | None
) -> PQNode:
    """Apply the templates to one node. `new` is given at the root of the pertinent subtree."""
    children = [partial.get(child, child) for child in below]
    partials = [partial[child] for child in below if child in partial]
    if node.ends:
        _reduce_q(node, children, partials, new)
        return node
    for child in children:
        del node.children[child]
    chain = PQNode()
    pieces = list(map(chain.absorb, partials))
    if new is None:  # templates P3 and P5
        node.replace_by(chain)
        if node.children:
            empty = node if len(node.children) > 1 else next(iter(node.children))
            pieces.insert(0, chain.piece(empty))
        chain.splice(None, pieces, None)
    elif partials:  # P4 and P6
        chain.splice(None, [pieces[0], chain.piece(new), *(p[::-1] for p in pieces[1:])], None)
        node.adopt(chain)
        _drop_if_single(node)
    else:  # P2
        node.adopt(new)
    return chain


def _reduce_q(
    node: PQNode, children: list[PQNode], partials: list[PQNode], new: PQNode | None
) -> None:
    """Templates Q2 and Q3."""
    (run,) = runs(children)
    if new is None and (run[-1] not in node.ends or run[-1] in partials):
        run.reverse()
    left, right = _cut_out(node, run)
    pieces = [node.absorb(run[0])] if run[0] in partials else []
    if new:
        pieces.append(node.piece(new))
        if run[-1] in partials:
            pieces.append(node.absorb(run[-1])[::-1])
    node.splice(left, pieces, right)


def _cut_out(node: PQNode, run: list[PQNode]) -> tuple[PQNode | None, PQNode | None]:
    """Unlink a run of children, turn the Q-node's ends to match, and return the neighbours."""
    inside = set(run)
    outer = [[s for s in end.siblings if s not in inside] for end in (run[0], run[-1])]
    left = outer[0][0] if outer[0] else None
    right = next((sibling for sibling in outer[1] if sibling is not left), None)
    for neighbour, end in ((left, run[0]), (right, run[-1])):
        if neighbour:
            neighbour.siblings.remove(end)
    if (not right and node.ends[1] is not run[-1]) or (not left and node.ends[0] is not run[0]):
        node.ends.reverse()
    return left, right


def _drop_if_single(node: PQNode) -> None:
    if len(node.children) == 1 or (node.ends and node.ends[0] is node.ends[1]):
        node.replace_by(next(iter(node.children or node.ends)))
