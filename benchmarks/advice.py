"""Advice on a real network against one solve of it, in one run. Medians of three seeds."""

import statistics
import sys

import fairhaul
from benchmarks.support import header, network_file, request, row

MOST_TIMES = 10
SEEDS = range(3)


def on_pairs(count):
    return lambda seed: fairhaul.advise(request("gothenburg", count, profile="operator", seed=seed))


def live(**parameters):
    given = {"profile": "live"} | parameters
    return lambda seed: fairhaul.advise(network_file("gothenburg-links.csv"), given | {"seed": seed})


CASES = {f"operator, {count} pairs": on_pairs(count) for count in (4, 6, 8)}
CASES |= {"live": live(), "live, at most 10 retunes": live(max_retunes=10)}


def main():
    header("Gothenburg", "Solve, s", "Advice, s", "Times one solve", "At worst", "Options", "Best gain, dB")
    ratios = []
    for name, advise in CASES.items():
        runs = [advise(seed) for seed in SEEDS]
        times = [advice.time_s / advice.summary.solve_time_s for advice in runs]
        ratios.append(statistics.median(times))
        row(
            name,
            f"{statistics.median(advice.summary.solve_time_s for advice in runs):.2f}",
            f"{statistics.median(advice.time_s for advice in runs):.1f}",
            f"{ratios[-1]:.1f}",
            f"{max(times):.1f}",
            statistics.median(len(advice.options) for advice in runs),
            f"{statistics.median(advice.options[0].gain_db if advice.options else 0 for advice in runs):.2f}",
        )
    if max(ratios) > MOST_TIMES:
        sys.exit(f"Advice took more than {MOST_TIMES} times one solve.")


if __name__ == "__main__":
    main()
