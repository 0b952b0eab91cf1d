"""The hard rules."""

from collections import defaultdict
from functools import lru_cache
from itertools import combinations

from tests.engine.reference import physics
from tests.engine.reference.network import Dish, Hop, signals_of
from tests.engine.reference.powers import station_load, take_turns


@lru_cache(maxsize=8)
def bands(network):
    """For each paired hop, a label that it shares with the others of its band."""
    spans = {}
    for hop in network.hops:
        if hop.paired:
            spans[hop] = min(c.low_mhz for c in hop.offered), max(c.high_mhz for c in hop.offered)
    labels, band, reached_mhz = {}, 0, 0.0
    for hop in sorted(spans, key=spans.get):
        band += spans[hop][0] >= reached_mhz
        labels[hop], reached_mhz = band, max(reached_mhz, spans[hop][1])
    return labels


def site_clash(network, sent, received):
    """Rule 1, and the guard at a mixed site."""
    if sent.tx is None or received.tx is None or sent.tx.place != received.rx.place:
        return False
    if (sent.on_air and received.on_air) or take_turns(network, sent, received):
        return False
    guarded = sent.half and sent.half == received.half and bands(network)[sent.owner] == bands(network)[received.owner]
    least_gap_mhz = network.parameters.duplex.mixed_site_guard_mhz if guarded else 0.0
    return physics.gap_mhz(sent.channel, received.channel) < least_gap_mhz - physics.ROUNDING_MHZ


def beam_clash(first, second):
    """Rule 2."""
    return (
        isinstance(first.owner, Dish)
        and isinstance(second.owner, Dish)
        and first.owner is not second.owner
        and not (first.on_air and second.on_air)
        and first.owner.source.beam == second.owner.source.beam
        and physics.overlaps(first.channel, second.channel)
    )


def high_sides(network, signal):
    """For the sites at its ends, by site and band: whether this signal makes the site one that sends high."""
    if signal.half is None:
        return {}
    band = bands(network)[signal.owner]
    return {(signal.tx.place, band): signal.half == "upper", (signal.rx.place, band): signal.half == "lower"}


def mixed_sites(network, signals):
    sides = defaultdict(set)
    for signal in signals:
        for key, high in high_sides(network, signal).items():
            sides[key].add(high)
    return {site for (site, _), seen in sides.items() if len(seen) == 2}


def waived_sites(network):
    waived = {site.id for site in network.topology.sites if site.allow_mixed}
    parameters = network.parameters
    if (parameters.max_retunes is None and not parameters.current_is_legal) or parameters.duplex.strict:
        return waived
    today = {hop: hop.current for hop in network.hops if hop.current and all(hop.current.channels)}
    return waived | mixed_sites(network, signals_of(today))


def retunes(settings):
    return sum(tunable.retunes(setting) for tunable, setting in settings.items())


def broken_rules(network, settings):
    """A sentence for each breach. The count of mixed sites is left to the brute force."""
    signals, parameters = signals_of(settings), network.parameters
    links = [signal for signal in signals if isinstance(signal.owner, Hop)]
    terminals = [signal for signal in signals if isinstance(signal.owner, Dish)]
    broken = [f"{item.id} may not take {taken}" for item, taken in settings.items() if taken not in item.settings()]
    broken += [f"{a.owner.id} sends on {b.owner.id}" for a in links for b in links if site_clash(network, a, b)]
    broken += [f"{a.owner.id} shares with {b.owner.id}" for a, b in combinations(terminals, 2) if beam_clash(a, b)]
    if parameters.duplex.strict:
        broken += [f"{site} is mixed" for site in mixed_sites(network, signals) - waived_sites(network)]
    for victim in network.victims:
        if station_load(network, victim, signals) > physics.linear(victim.owner.max_interference_to_noise_db + 1e-4):
            broken.append(f"{victim.owner.id} is not protected")
    if parameters.max_retunes is not None and retunes(settings) > parameters.max_retunes:
        broken.append(f"{retunes(settings)} retunes")
    return broken
