"""What listed losses cost, and what a second question about one plan costs, at 10,000 directed links."""

import statistics
import tempfile
import time

import fairhaul
from benchmarks.regions import region
from benchmarks.support import header, row
from fairhaul.network.setting import with_plan_done
from tests.service_harness import running_server

DIRECTED_LINKS = 10_000


def with_listed_losses(topology):
    """Every site has one, towards the site listed before it. They are slight, so that the problem stays the same."""
    ids = [site["id"] for site in topology["sites"]]
    return topology | {"path_losses": [{"a": a, "b": ids[n - 1], "loss_db": 0.01} for n, a in enumerate(ids)]}


def seconds(call, times=1):
    found = []
    for _ in range(times):
        started = time.perf_counter()
        call()
        found.append(time.perf_counter() - started)
    return statistics.median(found)


def listed_losses(topology):
    header("Profile", "Algorithm", "No listed loss, s", "One on every receiver, s", "Ratio")
    for profile in ("paper", "operator"):
        planned = fairhaul.plan(topology, {"profile": profile, "algorithm": "sum_rate", "effort": 0.01})
        tuned = fairhaul.Topology.model_validate(topology)
        tuned = with_plan_done(tuned, planned).model_dump(exclude_defaults=True)
        for algorithm, network, times in (("as_is", tuned, 5), ("fair", topology, 1)):
            parameters = {"profile": profile, "algorithm": algorithm}
            plain_s, listed_s = (
                statistics.median(fairhaul.plan(each, parameters).summary.solve_time_s for _ in range(times))
                for each in (network, with_listed_losses(network))
            )
            row(profile, algorithm, f"{plain_s:.2f}", f"{listed_s:.2f}", f"{listed_s / plain_s:.2f}")


def budgets(topology):
    with tempfile.TemporaryDirectory() as folder, running_server(folder) as server:
        plan = server.finished(server.submit({"topology": topology}))
        links = iter(topology["links"][::100])

        def ask():
            server.client.get(f"/v1/plans/{plan['id']}/budget", params={"link": next(links)["id"]}).raise_for_status()

        solve_s, first_s, later_s = plan["summary"]["solve_time_s"], seconds(ask), seconds(ask, times=9)
    print(
        f"\nOver HTTP: solve {solve_s:.2f} s, first link budget {first_s:.2f} s, each later one {later_s:.3f} s", end=""
    )
    print(f" (1/{solve_s / later_s:.0f} of the solve)")


def main():
    topology = region(DIRECTED_LINKS)
    listed_losses(topology)
    budgets(topology)


if __name__ == "__main__":
    main()
