"""The workloads of `quality`, `speed`, `operator_profile`, `live` and `scale`, on this code and on the last release.

python -m benchmarks.against_release [WORKLOAD ...]

Each workload runs in a fresh process for each version, so that its peak memory is its own. The two take turns after
every request, since the machine's speed drifts.
"""

import json
import os
import statistics
import subprocess
import sys
from collections import namedtuple
from itertools import groupby
from pathlib import Path

import fairhaul
from benchmarks.regions import region
from benchmarks.support import (
    REAL,
    check_out_release,
    header,
    network_file,
    peak_memory_mb,
    reference_rows,
    request,
    row,
)

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "1.1.0"
SEEDS = range(5)
OPERATOR_CASES = (("emilia", 4), ("gothenburg", 4), ("gothenburg", 6), ("gothenburg", 8))
WORKLOADS = {
    "quality": lambda: [[request(case["network"], case["carriers"])] for case in reference_rows()],
    "speed": lambda: [[request(name, count, seed=seed) for seed in SEEDS] for name in REAL for count in (4, 6, 8)],
    "operator_profile": lambda: [
        [request(*case, seed=seed, profile="operator") for seed in SEEDS] for case in OPERATOR_CASES
    ],
    "live": lambda: [[live(name, cap, seed) for seed in SEEDS] for name in REAL for cap in (10, None)],
    "scale-1000": lambda: [[{"topology": region(1000), "parameters": {"seed": seed}} for seed in SEEDS]],
    "scale-10000": lambda: [[{"topology": region(10_000), "parameters": {"seed": seed}} for seed in SEEDS[:3]]],
    "scale-100000": lambda: [[region(100_000)]],
}
"""Each is a list of cases, and each case a list of requests, or of files with parameters, that differ only in seed."""
Figures = namedtuple("Figures", "case level_db proved seconds peak_mb")


def live(network, max_retunes, seed):
    return network_file(f"{network}-links.csv"), {"profile": "live", "max_retunes": max_retunes, "seed": seed}


def serve(workload):
    """Plans the next request whenever a line comes in, and prints what came of it."""
    for number, case in enumerate(WORKLOADS[workload]()):
        for each in case:
            input()
            summary = (fairhaul.plan(*each) if isinstance(each, tuple) else fairhaul.plan(each)).summary
            figures = Figures(number, summary.fair_level_db, summary.optimal, summary.solve_time_s, peak_memory_mb())
            print(json.dumps(figures), flush=True)


def start(code, script):
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(code / "app"), str(ROOT)])}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", script], env=environment, cwd=ROOT, **pipes)


def in_turns(old, workload):
    """The figures of each request, on the release and on this code. Each goes first every other time."""
    script = f"from benchmarks.against_release import serve; serve({workload!r})"
    with start(old, script) as release, start(ROOT, script) as present:
        results = {release: [], present: []}
        for number in range(sum(map(len, WORKLOADS[workload]()))):
            for process in (present, release) if number % 2 else (release, present):
                print(file=process.stdin, flush=True)
                results[process].append(Figures(*json.loads(process.stdout.readline())))
    return results[release], results[present]


def levels_db(results):
    """The median of each case."""
    return [statistics.median(each.level_db for each in case) for _, case in groupby(results, lambda each: each.case)]


def report(workload, before, now):
    gains_db = [new - old for new, old in zip(levels_db(now), levels_db(before), strict=True)]
    old_s, new_s = (sum(each.seconds for each in results) for results in (before, now))
    old_proved, proved = (sum(each.proved for each in results) for results in (before, now))
    both = [(old.seconds, new.seconds) for old, new in zip(before, now, strict=True) if old.proved]
    row(
        *(workload, f"{min(gains_db):+.2f} to {max(gains_db):+.2f}", f"{proved} of {len(now)} ({old_proved})"),
        *(f"{new_s:.1f}", f"{new_s / old_s:.2f} ×", f"{sum(s for _, s in both) / sum(s for s, _ in both):.2f} ×"),
        *(f"{now[-1].peak_mb:.0f}", f"{now[-1].peak_mb / before[-1].peak_mb:.2f} ×"),
    )


def main(workloads):
    reference_rows()
    old = ROOT / "build" / RELEASE
    if not old.exists():
        old.mkdir(parents=True)
        check_out_release(RELEASE, old)
    for code in (old, ROOT):
        start(code, "from fairhaul.engine.warm import warm_up; warm_up()").communicate()
    header(
        *("Workload", "Level − the release's, dB", "Proved (the release)", "Time, s", "Over the release's"),
        *("On those that it proved", "Memory, MB", "Over the release's"),
    )
    for workload in workloads:
        report(workload, *in_turns(old, workload))


if __name__ == "__main__":
    main(sys.argv[1:] or WORKLOADS)
