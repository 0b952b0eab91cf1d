"""Paths whose ends are the same two masts, though the records place or name them a little differently."""

from collections.abc import Sequence

import numpy as np

from fairhaul.radio.geometry import ecef_m
from fairhaul.schema.topology import Link, Site

Ends = tuple[str, str]
"""The ids of the sending and the receiving site."""
_RESURVEYED_M, _RESURVEYED_SHARE = 150.0, 0.03
"""A change from an old national datum moves both ends by about 100 m. On a short hop, that is another roof."""
_MOVED_M, _MOVED_SHARE = 600.0, 0.015
"""Where one site is the same, the other may lie this far off. Within this share of the length, it is in one beam."""
_SHORT_M = 1000.0
"""The length counts beyond this: in a town, one hub may really feed two roofs side by side."""


def same_paths(links: Sequence[Link], sites: Sequence[Site]) -> dict[Ends, Ends]:
    """From each link's ends, in either order, to the first ends that are the same."""
    from scipy.spatial import KDTree

    ways = list(dict.fromkeys(way for link in links for way in ((link.a, link.b), (link.b, link.a))))
    if not ways:
        return {}
    number = {site.id: index for index, site in enumerate(sites)}
    ends_m = ecef_m([site.lat for site in sites], [site.lon for site in sites], 0.0)[
        np.array([(number[a], number[b]) for a, b in ways])
    ]
    length_m, points_m = np.linalg.norm(ends_m[:, 0] - ends_m[:, 1], axis=1), ends_m.reshape(-1, 6)
    both_m = np.minimum(_RESURVEYED_SHARE * length_m, _RESURVEYED_M)
    one_m = np.clip(_MOVED_SHARE * (length_m - _SHORT_M), 0.0, _MOVED_M)
    reach_m = np.maximum(one_m, both_m)
    tree, same = KDTree(points_m), {way: way for way in ways}
    nearest_m = tree.query(points_m, [2], p=np.inf, distance_upper_bound=reach_m.max() + 1)[0][:, 0]
    crowded = np.flatnonzero(nearest_m <= reach_m)
    for first in crowded.tolist():
        if same[ways[first]] != ways[first]:
            continue
        for other in tree.query_ball_point(points_m[first], reach_m[first], p=np.inf):
            nearer_m, farther_m = sorted(np.linalg.norm(ends_m[first] - ends_m[other], axis=1))
            if (
                other > first
                and same[ways[other]] == ways[other]
                and farther_m <= (both_m if nearer_m else one_m)[first]
            ):
                same[ways[other]] = ways[first]
    return same
