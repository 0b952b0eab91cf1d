"""`fair` with default parameters on every row of the reference results. Exits with 1 if a row misses a target."""

import sys

import fairhaul
from benchmarks.support import REAL, header, reference_rows, request, row


def main():
    header(
        *("Network", "K", "Level, dB", "Reference, dB", "Bound, dB", "Proved"),
        *("Efficiency / paper's", "5th percentile − reference's, dB", "Solve, s"),
    )
    missed = []
    for reference in reference_rows():
        network, carriers, level_db = reference["network"], reference["carriers"], float(reference["level_reached_db"])
        summary = fairhaul.plan(request(network, carriers)).summary
        paper = fairhaul.plan(request(network, carriers, algorithm="paper")).summary
        paper_efficiency = max(float(reference["paper_spectral_efficiency"]), paper.spectral_efficiency.total)
        efficiency = summary.spectral_efficiency.total / paper_efficiency
        p5_db = summary.p5_sinr_db - float(reference["p5_sinr_db"])
        row(
            *(network, carriers, f"{summary.fair_level_db:.2f}", f"{level_db:.2f}", summary.upper_bound_db),
            *("yes" if summary.optimal else "no", f"{efficiency:.1%}", f"{p5_db:+.2f}", f"{summary.solve_time_s:.2f}"),
        )
        proved = summary.optimal and summary.upper_bound_db >= level_db and summary.fair_level_db >= level_db - 0.5
        if not proved or efficiency < (0.99 if network in REAL else 0.95) or (network in REAL and p5_db < -0.5):
            missed.append(f"{network} at K = {carriers}")
    print(f"\nTargets missed on: {', '.join(missed) or 'no row'}")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
