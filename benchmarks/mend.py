"""The `mend` profile: the real networks with more and more visits, its time against `live`, and its growth.

python -m benchmarks.mend [networks] [against_live] [growth]
"""

import statistics
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import fairhaul
from benchmarks.support import header, network_file, row
from benchmarks.tiled import POWERED, measure, write_tiled

MEND = {"profile": "mend"}
FILES = {"Gothenburg": POWERED, "Emilia": "emilia-links.csv", "US": "fcc-2015-links.csv"}
VISITS = (0, 2, 10, None)
HOPS = (500, 5000)


def networks():
    """Margins are summed over the receivers: what lower powers took, and what less interference gave back."""
    titles = "Remote", "Visits", "Worst, dB", "Gap, dB", "Widest gap of a band", "Over 1 dB", "Sum above 1 dB"
    header("Network", "Visits allowed", *titles, "Margin given up, dB", "Won back, dB", "Solve, s")
    for name, file in FILES.items():
        today = fairhaul.audit(network_file(file))
        row(name, "Today", "", "", *figures(today.summary, proved=False), "", "", "")
        for visits in VISITS:
            plan = fairhaul.mend(network_file(file), {"max_visits": visits})
            summary, pairs = plan.summary, list(zip(today.links, plan.links, strict=True))
            given_db = sum(old.tx_power_dbw - new.tx_power_dbw for old, new in pairs)
            won_db = sum(old.degradation_db - new.degradation_db for old, new in pairs)
            work = summary.work.remote, summary.work.visit + summary.work.purchase
            margins = f"{given_db:,.0f}", f"{won_db:,.0f}"
            row(
                name,
                "Any" if visits is None else visits,
                *work,
                *figures(summary),
                *margins,
                f"{summary.solve_time_s:.1f}",
            )


def figures(summary, proved=True):
    """A band with no bound could at best be clear."""
    gaps_db = [max(band.worst_degradation_db - (band.bound_db or 1), 0) for band in summary.bands]
    gap_db = 0 if summary.fair_level_db is None or not proved else summary.upper_bound_db - summary.fair_level_db
    gaps = (f"{gap_db:.2f}", f"{max(gaps_db):.2f}") if proved else ("", "")
    return f"{summary.worst_degradation_db:.1f}", *gaps, summary.not_clear, f"{summary.excess_degradation_db:,.0f}"


def against_live():
    """The two take turns, on five seeds."""
    path = network_file(POWERED)
    pairs = [
        [fairhaul.plan(path, {"profile": name, "seed": seed}).summary for name in ("live", "mend")] for seed in range(5)
    ]
    live_s, mend_s = (statistics.median(one.solve_time_s for one in column) for column in zip(*pairs, strict=True))
    print(f"\nGothenburg: live {live_s:.2f} s, mend {mend_s:.2f} s ({mend_s / live_s:.1f} ×). By seed:")
    for _, one in pairs:
        worst, gap, _, _, excess = figures(one)
        print(f"  worst {worst} dB, gap {gap} dB, sum {excess} dB")


def growth():
    print()
    header("Directed links", "Time, s", "Step", "Peak memory, MB", "Worst, dB", "Gap, dB", "Sum above 1 dB")
    before_s = None
    with TemporaryDirectory() as folder:
        for hops in HOPS:
            summary, time_s, memory_mb = measure(write_tiled(hops, Path(folder, "tiled.csv"), POWERED), MEND)
            worst, gap, _, _, excess = figures(summary)
            step = f"{time_s / before_s:.1f} ×" if before_s else ""
            row(f"{2 * hops:,}", f"{time_s:.1f}", step, f"{memory_mb:,.0f}", worst, gap, excess)
            before_s = time_s


if __name__ == "__main__":
    for part in (networks, against_live, growth):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
