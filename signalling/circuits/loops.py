"""Which branches of a circuit can pass current to one another."""

from collections import defaultdict

from lineside.world.core.groups import DisjointSets


def loop_groups(ends: dict[int, tuple[int, int]]) -> dict[int, int]:
    """Groups the branches that share a loop: a graph's biconnected components. No current passes between groups.

    `ends` gives each branch's two nets, by its row. The result gives its group, and leaves out one that is in no loop.
    """
    touching = defaultdict(list)
    for row, (a, b) in ends.items():
        touching[a].append((b, row))
        touching[b].append((a, row))
    # A spanning tree. Each branch outside it closes one loop.
    depth: dict[int, int] = {}
    parent: dict[int, tuple[int, int]] = {}
    for root in touching:
        if root in depth:
            continue
        depth[root] = 0
        queue = [root]
        for net in queue:
            for neighbour, row in touching[net]:
                if neighbour not in depth:
                    depth[neighbour] = depth[net] + 1
                    parent[neighbour] = net, row
                    queue.append(neighbour)
    groups = DisjointSets[int]()
    looped = set()
    for row in ends.keys() - {row for _, row in parent.values()}:
        looped.add(row)
        a, b = ends[row]
        while a != b:
            if depth[a] < depth[b]:
                a, b = b, a
            a, in_tree = parent[a]
            groups.join(row, in_tree)
            looped.add(in_tree)
    return {row: groups.of(row) for row in looped}
