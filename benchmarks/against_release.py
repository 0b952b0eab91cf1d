"""The workloads of `quality`, `speed`, `operator_profile` and `scale`, on this code and on release 1.0.0, turn about.

python -m benchmarks.against_release [WORKLOAD ...]

Each workload runs in a fresh process for each version, so that its peak memory is its own.
"""

import json
import os
import statistics
import subprocess
import sys
from pathlib import Path

import fairhaul
from benchmarks.regions import region
from benchmarks.support import REAL, RELEASE, check_out_release, header, peak_memory_mb, reference_rows, request, row

ROOT = Path(__file__).resolve().parents[1]
SEEDS = range(5)
OPERATOR_CASES = (("emilia", 4), ("gothenburg", 4), ("gothenburg", 6), ("gothenburg", 8))
WORKLOADS = {
    "quality": lambda: [[request(case["network"], case["carriers"])] for case in reference_rows()],
    "speed": lambda: [[request(name, count, seed=seed) for seed in SEEDS] for name in REAL for count in (4, 6, 8)],
    "operator_profile": lambda: [
        [request(*case, seed=seed, profile="operator") for seed in SEEDS] for case in OPERATOR_CASES
    ],
    "scale-1000": lambda: [[{"topology": region(1000), "parameters": {"seed": seed}} for seed in SEEDS]],
    "scale-10000": lambda: [[{"topology": region(10_000), "parameters": {"seed": seed}} for seed in SEEDS[:3]]],
    "scale-100000": lambda: [[region(100_000)]],
}
"""Each is a list of cases, and each case a list of requests that differ only in their seed."""


def measure(workload):
    """Prints the median level of each case, the count of proved plans, the seconds of all, and the peak memory."""
    cases = [[fairhaul.plan(each).summary for each in case] for case in WORKLOADS[workload]()]
    levels_db = [statistics.median(summary.fair_level_db for summary in case) for case in cases]
    summaries = [summary for case in cases for summary in case]
    seconds = sum(summary.solve_time_s for summary in summaries)
    print(
        json.dumps(
            [levels_db, sum(summary.optimal for summary in summaries), len(summaries), seconds, peak_memory_mb()]
        )
    )


def run(code, *arguments):
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(code / "app"), str(ROOT)])}
    return subprocess.run(
        [sys.executable, *arguments], env=environment, cwd=ROOT, stdout=subprocess.PIPE, check=True
    ).stdout


def main(workloads):
    reference_rows()
    old = ROOT / "build" / RELEASE
    if not old.exists():
        old.mkdir(parents=True)
        check_out_release(old)
    for code in (old, ROOT):
        run(code, "-c", "from fairhaul.engine.warm import warm_up; warm_up()")
    header("Workload", "Level − 1.0.0's, dB", "Proved (1.0.0)", "Time, s", "Over 1.0.0's", "Memory, MB", "Over 1.0.0's")
    for workload in workloads:
        script = f"from benchmarks.against_release import measure; measure({workload!r})"
        (old_db, old_proved, _, old_s, old_mb), (new_db, proved, plans, new_s, new_mb) = (
            json.loads(run(code, "-c", script)) for code in (old, ROOT)
        )
        gains_db = [new - before for new, before in zip(new_db, old_db, strict=True)]
        row(
            *(workload, f"{min(gains_db):+.2f} to {max(gains_db):+.2f}", f"{proved} of {plans} ({old_proved})"),
            *(f"{new_s:.1f}", f"{new_s / old_s:.2f} ×", f"{new_mb:.0f}", f"{new_mb / old_mb:.2f} ×"),
        )


if __name__ == "__main__":
    main(sys.argv[1:] or WORKLOADS)
