"""The real networks under the operator profile, on 4 to 17 pairs and five seeds. Exits with 1 if any is not proved."""

import sys

from benchmarks.support import REAL, header, median, over_seeds, row
from fairhaul.engine.warm import warm_up

PAIRS = range(4, 18)


def main():
    warm_up()
    header("Network", "Pairs", "Proved", "Median level, dB", "Widest gap, dB", "Median solve, s", "Longest, s")
    proved = []
    for network, pairs in ((network, pairs) for network in REAL for pairs in PAIRS):
        plans = over_seeds(network, pairs, profile="operator")
        gaps_db = [plan.upper_bound_db - plan.fair_level_db for plan in plans if plan.fair_level_db is not None]
        proved += [plan.optimal for plan in plans]
        row(
            *(network, pairs, f"{sum(plan.optimal for plan in plans)} of {len(plans)}"),
            *((f"{median(plans, 'fair_level_db'):.2f}", f"{max(gaps_db):.2f}") if gaps_db else ("all clear", "")),
            *(f"{median(plans, 'solve_time_s'):.1f}", f"{max(plan.solve_time_s for plan in plans):.1f}"),
        )
    print(f"\nProved: {sum(proved)} of {len(proved)}")
    return not all(proved)


if __name__ == "__main__":
    sys.exit(main())
