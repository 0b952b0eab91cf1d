"""Splits a question into one for each place where the odd rings near a subset may have their mixed sites.

A relaxation lets every site of an odd ring mix at once, though a legal plan mixes only one of them.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, product

import numpy as np

from fairhaul.engine.model.sides import components_of
from fairhaul.engine.proof.orientation import Orientation, sides_like
from fairhaul.radio.arrays import Ints

_MOST_CASES, _MOST_COMBINATIONS = 32, 500


def mixing_cases(orientation: Orientation, variables: Ints, side: Ints) -> Iterator[Orientation]:
    """Every legal plan keeps the ties of one of these. There are none if there is nothing to split, or too much.

    `side` is that of a legal plan. The cases differ from it as little as they can.
    """
    sides = orientation.sides
    if orientation.spare or not orientation.least_proved:
        return
    free, mixed, ends = orientation.may_mix & ~sides.waived, sides.mixed(side), sides.ends[sides.hops]
    cluster = components_of(len(free), *ends[free[ends].all(axis=1)].T)
    near = sides.ends[np.intersect1d(variables, sides.hops)].ravel()
    numbers, touches = np.unique(cluster[near[free[near]]], return_counts=True)
    settled, choices = np.zeros_like(free), list[list[tuple[int, ...]]]()
    for number in numbers[np.argsort(-touches, kind="stable")]:
        # Clusters share no ring, so each has its own least number of mixed nodes in every legal plan.
        nodes = np.flatnonzero(cluster == number).tolist()
        count = int(mixed[nodes].sum())
        if math.comb(len(nodes), count) > _MOST_COMBINATIONS:
            continue
        ways = [way for way in combinations(nodes, count) if not sides.tie(sorted({*nodes} - {*way})).untied.any()]
        if math.prod(map(len, choices)) * len(ways) <= _MOST_CASES:
            settled[nodes] = True
            choices.append(ways)
    for chosen in product(*choices) if choices else ():
        unmixed = settled & ~np.isin(np.arange(len(free)), [node for way in chosen for node in way])
        loose = sides.waived | (mixed & ~settled) | (settled & ~unmixed)
        its_side = sides_like(sides, sides.tie(np.flatnonzero(~loose).tolist()), side)
        yield replace(orientation, side=its_side, unmixed=unmixed)
