"""The blocks of a graph: the largest parts in which any two edges lie on a common ring."""

from collections.abc import Sequence


def nodes_of_odd_blocks(count: int, edges: Sequence[tuple[int, int, int]]) -> list[int]:
    """An edge is two nodes and 0 or 1. A block is odd if those add up to an odd number around one of its rings.

    This is Hopcroft and Tarjan's depth-first search, without recursion.
    """
    incident: list[list[tuple[int, int]]] = [[] for _ in range(count)]
    for one, other, sign in edges:
        incident[one].append((other, sign))
        incident[other].append((one, sign))
    depth, reach, parity = [-1] * count, [0] * count, [0] * count
    closes_odd_ring, found = [False] * count, set[int]()
    for root in (node for node in range(count) if depth[node] < 0):
        depth[root], trail, waiting = 0, [(root, iter(incident[root]), 0)], [root]
        while trail:
            node, untried, position = trail[-1]
            for other, sign in untried:
                if depth[other] < 0:
                    depth[other] = reach[other] = len(trail)
                    parity[other] = parity[node] ^ sign
                    trail.append((other, iter(incident[other]), len(waiting)))
                    waiting.append(other)
                    break
                if depth[other] < depth[node]:
                    reach[node] = min(reach[node], depth[other])
                    closes_odd_ring[node] |= parity[node] ^ sign != parity[other]
            else:
                trail.pop()
                parent = trail[-1][0] if trail else root
                reach[parent] = min(reach[parent], reach[node])
                if reach[node] >= depth[parent]:
                    if any(closes_odd_ring[member] for member in waiting[position:]):
                        found.update(waiting[position:], [parent])
                    del waiting[position:]
    return sorted(found)
