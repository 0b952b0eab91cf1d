"""What the engine's benchmarks share."""

import csv
import json
import resource
import statistics
import subprocess
import sys
from pathlib import Path

import fairhaul

NETWORKS = Path(__file__).resolve().parents[2] / "shared" / "networks"
RELEASES = {"1.0.0": "686b793", "1.1.0": "19d3d72"}
REAL = ("emilia", "gothenburg")


def network_file(name):
    if not (NETWORKS / name).exists():
        print(f"Skipped: the reference file ../shared/networks/{name} is absent.")
        sys.exit(0)
    return NETWORKS / name


def reference_rows():
    with network_file("reference.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def request(network, carriers, **parameters):
    topology = json.loads(network_file(f"{network}.json").read_text())
    parameters |= {"carriers": {"count": int(carriers)}}
    return fairhaul.PlanRequest.model_validate({"topology": topology, "parameters": parameters})


def over_seeds(network, carriers, **parameters):
    """The summaries of five seeds, since one may be lucky."""
    return [fairhaul.plan(request(network, carriers, seed=seed, **parameters)).summary for seed in range(5)]


def median(summaries, field):
    """A plan that was never proved counts as infinitely slow."""
    return statistics.median(getattr(summary, field) or float("inf") for summary in summaries)


def peak_memory_mb():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def check_out_release(version, folder):
    repository = Path(__file__).resolve().parents[1]
    archive = subprocess.run(["git", "archive", RELEASES[version]], cwd=repository, capture_output=True, check=True)
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)


def header(*titles):
    row(*titles)
    print("|" + "---|" * len(titles))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
