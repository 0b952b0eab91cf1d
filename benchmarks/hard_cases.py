"""Networks in which no small bottleneck stands out. Exits with 1 if a plan ends over 0.5 dB from its bound.

python -m benchmarks.hard_cases [PART OF A NAME]
"""

import sys

import numpy as np

import fairhaul
from benchmarks.crowded import even_grid, hub, untidy_hubs
from benchmarks.support import NETWORKS, header, row
from fairhaul.engine.warm import warm_up

MOST_GAP_DB = 0.5
OPERATOR = {"profile": "operator"}
SHARED_CASES = [
    ("cases/plans/hub-30.json", {}),
    ("cases/plans/hub-60.csv", OPERATOR),
    ("cases/plans/even-grid.json", {}),
    ("cases/plans/no-bound.json", {}),
    ("cases/plans/max-retunes.csv", OPERATOR | {"max_retunes": 40}),
    ("networks/gothenburg.json", OPERATOR | {"carriers": {"count": 17}}),
    ("networks/fcc-2015-links.csv", {"profile": "live"}),
    ("networks/fcc-2015-links.csv", {"profile": "live", "max_retunes": 50}),
]


def cases():
    """Each one's name, network and parameters. Those from the reference data are left out where it is absent."""
    for hops, even in ((20, True), (30, True), (24, False), (40, False)):
        yield f"{'Even' if even else 'Random'} hub of {hops}", hub(hops, even), OPERATOR
    for directed_links, profile in ((1000, "operator"), (10_000, "operator"), (10_000, "paper")):
        parameters = {"profile": profile, "carriers": {"count": 6}}
        yield f"Even grid of {directed_links:,}, {profile}", even_grid(directed_links), parameters
    for profile, retunes in (("operator", 20), ("operator", 80), ("live", 50)):
        parameters = {"profile": profile, "max_retunes": retunes}
        yield f"Untidy hubs, {profile}, {retunes} retunes", untidy_hubs(30), parameters
    for name, parameters in SHARED_CASES:
        if (path := NETWORKS.parent / name).exists():
            cap = f", {parameters['max_retunes']} retunes" if "max_retunes" in parameters else ""
            yield path.name + cap, path, parameters


def main(wanted=""):
    warm_up()
    header("Network", "Directed links", "Level, dB", "Bound, dB", "Gap, dB", "Proved", "Solve, s")
    missed = []
    for name, network, parameters in (case for case in cases() if wanted in case[0]):
        result = fairhaul.plan(network, parameters | {"time_limit_s": 600})
        summary = result.summary
        level_db, bound_db = (np.inf if db is None else db for db in (summary.fair_level_db, summary.upper_bound_db))
        gap_db = 0.0 if level_db == np.inf else bound_db - level_db
        figures = (f"{figure:.2f}" for figure in (level_db, bound_db, gap_db))
        row(name, f"{len(result.links):,}", *figures, "yes" if summary.optimal else "no", f"{summary.solve_time_s:.1f}")
        missed += [name] * (gap_db > MOST_GAP_DB)
    print(f"\nOver {MOST_GAP_DB} dB from the bound: {'; '.join(missed) or 'none'}")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
