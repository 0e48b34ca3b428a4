"""Which nodes are joined to which."""

from collections.abc import Hashable, Iterable
from typing import Generic, TypeVar

_Node = TypeVar("_Node", bound=Hashable)


class DisjointSets(Generic[_Node]):
    """Union-find. scipy's DisjointSet would add its import time to every run that has a circuit."""

    def __init__(self, pairs: Iterable[tuple[_Node, _Node]] = ()) -> None:
        self._parent: dict[_Node, _Node] = {}
        for a, b in pairs:
            self.join(a, b)

    def of(self, node: _Node) -> _Node:
        """The node that stands for this one's whole set."""
        parent = self._parent
        while (above := parent.get(node, node)) != node:
            parent[node] = parent.get(above, above)
            node = above
        return node

    def join(self, a: _Node, b: _Node) -> bool:
        """False if they were joined already."""
        a, b = self.of(a), self.of(b)
        self._parent[b] = a
        return a != b
