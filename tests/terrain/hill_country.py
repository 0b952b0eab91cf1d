"""Small networks on a tile of rolling hills, and a brute force over their options."""

import random
from itertools import product

import numpy as np

from fairhaul.engine.model.problem import problem_of
from fairhaul.engine.model.rules import any_clash
from fairhaul.engine.report.evaluate import Evaluation
from fairhaul.network.network import resolve
from fairhaul.schema.validation import parse_request
from tests.engine.networks import link, request, site
from tests.terrain.tiles import hgt_bytes

MIDDLE = (50.5, 10.5)
TILE = "N50E010.hgt"
_ROW, _COLUMN = np.ogrid[:1201, :1201]


def write_hills(folder, height_m=18):
    (folder / TILE).write_bytes(hgt_bytes(200 + height_m * (np.sin(_ROW / 7) + np.cos(_COLUMN / 11))))
    return folder


def write_ridge(folder):
    """A plain at 100 m, with a wall of 80 m from north to south through the middle."""
    (folder / TILE).write_bytes(hgt_bytes(100 + 80 * (abs(_COLUMN - 600) < 4) + 0 * _ROW))
    return folder


def at(name, east_m, north_m, **fields):
    return site(name, east_m, north_m, MIDDLE, **fields)


def scattered(seed, hops, reach_m=6000, hop_m=2500, **parameters):
    """Hops that share no site, so that no rule ties them, and that mostly run one way, so that they compete."""
    draw, sites = random.Random(seed).uniform, []
    for n in range(hops):
        east_m, north_m = draw(-reach_m, reach_m), draw(-reach_m, reach_m) / 4
        masts = {"antenna_height_m": round(draw(15, 70))} if n % 3 else {}
        far = east_m + draw(0.4, 1) * hop_m, north_m + draw(-0.2, 0.2) * hop_m
        sites += [at(f"A{n}", east_m, north_m, **masts), at(f"B{n}", *far, **masts)]
    return request(sites, [link(f"A{n}", f"B{n}") for n in range(hops)], **parameters)


def best_level_db(data):
    """Of every legal assignment, each scored by the evaluator alone."""
    problem = problem_of(resolve(parse_request(data)))
    first, levels_db = problem.decisions.first_option, []
    for options in product(*map(range, first[:-1], first[1:])):
        tried = Evaluation(problem, np.array(options, dtype=np.int32))
        if problem.usable[tried.assignment].all() and not any_clash(problem.rivals, problem.channels, tried.channel):
            levels_db.append(tried.scores_db.min())
    return max(levels_db)


def assert_proved(summary, best_db):
    assert summary.optimal
    if np.isinf(best_db):
        assert summary.fair_level_db is None
    else:
        assert best_db - 0.1 < summary.fair_level_db <= best_db + 1e-4
        assert best_db < summary.upper_bound_db
