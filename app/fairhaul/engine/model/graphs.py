"""Small algorithms on graphs that are given as a list of neighbours for each node."""

from collections.abc import Container, Iterable, Sequence

Neighbours = Sequence[Sequence[int]]


def neighbours_of(count: int, edges: Iterable[Sequence[int]]) -> list[list[int]]:
    found: list[set[int]] = [set() for _ in range(count)]
    for one, other in edges:
        found[one].add(other)
        found[other].add(one)
    return [sorted(nodes) for nodes in found]


def breadth_first(neighbours: Neighbours) -> list[int]:
    order, seen = [], [False] * len(neighbours)
    for root in range(len(neighbours)):
        queue = [root]
        for node in queue:
            if not seen[node]:
                seen[node] = True
                order.append(node)
                queue += neighbours[node]
    return order


def colour_greedily(neighbours: Neighbours, order: Iterable[int], colour: list[int]) -> None:
    """Gives each node in turn the lowest colour that its neighbours lack. -1 stands for no colour."""
    for node in order:
        taken = {colour[other] for other in neighbours[node]}
        colour[node] = next(free for free in range(len(taken) + 1) if free not in taken)


def peel(neighbours: Neighbours, least_degree: int) -> list[int]:
    """The nodes that go, in order, when those with fewer neighbours than this are removed again and again."""
    degree = [len(others) for others in neighbours]
    removed = [node for node, count in enumerate(degree) if count < least_degree]
    for node in removed:
        for other in neighbours[node]:
            degree[other] -= 1
            if degree[other] == least_degree - 1:
                removed.append(other)
    return removed


def large_clique(neighbours: Neighbours, nodes: Iterable[int]) -> list[int]:
    """The largest that a greedy choice finds from any of the nodes."""
    adjacent = {node: set(neighbours[node]) for node in nodes}
    best: list[int] = []
    for node in adjacent:
        clique, candidates = [node], adjacent[node] & adjacent.keys()
        while candidates and len(clique) + len(candidates) > len(best):
            clique.append(max(sorted(candidates), key=lambda other: len(adjacent[other] & candidates)))
            candidates = candidates & adjacent[clique[-1]]
        best = max(best, clique, key=len)
    return best


def odd_ring(neighbours: Neighbours, start: int, avoided: Container[int] = ()) -> list[int]:
    """The nodes of the ring of odd length that lies nearest to a node, in order, or an empty list."""
    before, queue = {(start, 0): (start, 0)}, [(start, 0)]
    for node, odd in queue:
        for step in ((other, 1 - odd) for other in neighbours[node] if other == start or other not in avoided):
            if step not in before:
                before[step] = (node, odd)
                queue.append(step)
        if (start, 1) in before:
            break
    walk: dict[int, int] = {}
    step = (start, 1)
    while step in before and step[0] not in walk:  # a shortest odd walk first repeats a node around an odd ring
        walk[step[0]], step = len(walk), before[step]
    return list(walk)[walk.get(step[0], 0) :]
