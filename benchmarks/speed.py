"""`fair` against CP-SAT on the whole network, on the real networks. fairhaul's times are medians of five seeds."""

import statistics

from benchmarks.baseline import bisect_level
from benchmarks.support import REAL, header, median, over_seeds, reference_rows, request, row
from fairhaul.engine.warm import warm_up


def main():
    warm_up()
    header(
        *("Network", "K", "Baseline, s", "of which CP-SAT, s", "Baseline's level, dB"),
        *("Level proved, s", "Times faster", "Whole solve, s", "Times faster"),
    )
    cases = sorted({(r["network"], int(r["carriers"])) for r in reference_rows() if r["network"] in REAL})
    ratios = []
    for network, carriers in sorted([*cases, ("gothenburg", 7)]):
        baseline, summaries = bisect_level(request(network, carriers)), over_seeds(network, carriers)
        proof_s, solve_s = median(summaries, "proof_time_s"), median(summaries, "solve_time_s")
        row(
            *(network, carriers, f"{baseline.seconds:.2f}", f"{baseline.solver_seconds:.2f}"),
            *(f"{baseline.level_db:.2f}", f"{proof_s:.3f}", f"{baseline.seconds / proof_s:.0f}"),
            *(f"{solve_s:.2f}", f"{baseline.seconds / solve_s:.1f}"),
        )
        if (network, carriers) in cases:
            ratios.append((baseline.seconds / proof_s, baseline.solver_seconds / proof_s))
    whole, solver_only = (statistics.geometric_mean(column) for column in zip(*ratios, strict=True))
    print(f"\nTime to the proof, geometric mean of the reference rows: {whole:.0f} times faster", end="")
    print(f" ({solver_only:.0f} times against CP-SAT's own time)")


if __name__ == "__main__":
    main()
