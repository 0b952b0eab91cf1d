"""The mend against every choice of channels and powers on tiny networks, with visits, ranges and ranges to vacate."""

import random
from itertools import islice

import numpy as np
import pytest

from fairhaul import InvalidInputError, plan
from fairhaul.engine.search import search
from fairhaul.engine.steps.exact import Exact
from tests.engine import networks
from tests.engine.reference import rules
from tests.engine.reference.mends import Mends, is_allowed, needs
from tests.engine.reference.network import Network

ENOUGH = 3
FIRST_MHZ, WIDTH_MHZ, SPACING_MHZ = 17_727.5, 55.0, 1010.0
MIXES = [
    (),
    ("demand",),
    ("visits",),
    ("visits", "retunes", "ranges"),
    ("any_visits", "ranges"),
    ("vacate", "ranges", "visits"),
    ("power_cap", "retunes"),
    ("pins", "dual", "one_way"),
]


def tiny(seed, options):
    rng = random.Random(f"{seed} {options}")
    visits = "visits" in options or "any_visits" in options
    data = networks.grown(rng, 3 if visits else rng.randint(3, 4), 0, count := rng.choice([2, 2, 3]))
    data["parameters"] |= {
        "objective": "degradation",
        "current_is_legal": True,
        "tolerance_db": 1,
        "power": "chosen",
        "max_visits": None if "any_visits" in options else rng.randint(1, 2) * visits,
        "carriers": {
            "count": count,
            "first_centre_mhz": FIRST_MHZ,
            "step_mhz": WIDTH_MHZ,
            "duplex_spacing_mhz": SPACING_MHZ,
        },
        "filter_discrimination_db": [30, 50],
        "polarization": {"mode": "optimize"},
        "rates": {"links": "acm"},
        "radio": {"power_range_db": 3, "min_fade_margin_db": rng.choice([10, 30, 45])},
    }
    extras = {
        "demand": {"demand_mbps": rng.choice([100, 300])},
        "retunes": {"max_retunes": rng.randint(0, 2)},
        "power_cap": {"max_power_changes": rng.randint(1, 2)},
        "vacate": {"vacate": [{"from_mhz": FIRST_MHZ + SPACING_MHZ, "to_mhz": FIRST_MHZ + SPACING_MHZ + 5}]},
    }
    for option in set(options) & extras.keys():
        data["parameters"] |= extras[option]
    for number, link in enumerate(data["topology"]["links"]):
        low_mhz = FIRST_MHZ + WIDTH_MHZ * rng.randrange(count)
        sent_mhz = [low_mhz, low_mhz + SPACING_MHZ][:: 1 if link["a"] < link["b"] or rng.random() < 0.1 else -1]
        dual = "dual" in options and number == 0
        link["current"] = networks.tuned(
            *sent_mhz, polarization="dual" if dual else rng.choice(["horizontal", "vertical"])
        )
        link["pinned"] = "pins" in options and rng.random() < 0.25
        link["bidirectional"] = "one_way" not in options or number != 1
        for end, mhz in zip(("a_end", "b_end"), sent_mhz, strict=True):
            link[end] = {"tx_power_dbw": rng.randint(-28, -12)} if number < 3 and rng.random() < 0.9 else {}
            if "ranges" in options and rng.random() < 0.4:
                link[end]["tx_range_mhz"] = [mhz - rng.choice([0, 60]), mhz + rng.choice([0, 60])]
    return data


def check(data):
    """Whether a receiver stayed degraded."""
    network = Network(data)
    mends = Mends(network)
    best_db = mends.least_worst_db()
    try:
        result = plan(data)
    except InvalidInputError:
        assert best_db is None
        return False
    assert result.status == ("infeasible" if best_db is None else "succeeded"), result.error
    if best_db is None:
        return False
    summary, settings, cuts_db = result.summary, network.settings_of(result), mends.cuts_of(result)
    assert not rules.broken_rules(network, settings) and is_allowed(network, settings)
    assert cuts_db in mends.cuts_db.tolist()
    scored = mends.scored(settings, [cuts_db])
    assert scored.legal.all()
    assert [row.degradation_db for row in result.links] == pytest.approx(scored.degradation_db[0], abs=0.01)
    check_work(network, mends, result, settings, cuts_db)

    assert summary.optimal
    assert max(summary.worst_degradation_db, 1) == pytest.approx(max(best_db, 1), abs=0.1)
    if summary.upper_bound_db is not None:
        assert -summary.upper_bound_db < best_db
        assert summary.bands[0].bound_db == max(-summary.upper_bound_db, 1)
    return summary.fair_level_db is not None


def check_work(network, mends, result, settings, cuts_db):
    """Each link that changes is listed with what it needs, and its change earns its price."""
    turned_down = {one.owner for one, cut_db in zip(mends.senders, cuts_db, strict=True) if cut_db}
    changed = [hop for hop in network.hops if settings[hop] != hop.current or hop in turned_down]
    assert {item.link: item.needs for item in result.work} == {hop.id: needs(hop, settings[hop]) for hop in changed}
    planned_db = np.maximum(mends.scored(settings, [cuts_db]).degradation_db, 1)
    for hop in changed:
        undone = settings | {hop: hop.current}
        without_db = [cut_db * (one.owner is not hop) for one, cut_db in zip(mends.senders, cuts_db, strict=True)]
        scored = mends.scored(undone, [without_db])
        if scored.legal.all() and undone in mends.channel_plans():
            lost_db = np.maximum(scored.degradation_db, 1)
            assert lost_db.sum() - planned_db.sum() > 0.49 or lost_db.max() > planned_db.max()


@pytest.mark.parametrize("shortcuts", [True, False], ids=["as_small", "as_large"])
@pytest.mark.parametrize("options", MIXES, ids="+".join)
def test_the_level_is_the_best_there_is_and_its_bound_holds(options, shortcuts, monkeypatch):
    """Networks with no plan, or with every receiver clear, are checked too but do not count."""
    if not shortcuts:
        monkeypatch.setattr(search, "_SMALL_NETWORK_PATHS", 0)
        monkeypatch.setattr(Exact, "if_small", lambda *_: None)
    contended = (seed for seed in range(40) if check(tiny(seed, options)))
    assert len(list(islice(contended, ENOUGH))) == ENOUGH
