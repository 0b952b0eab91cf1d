"""The changes that give a plan more to choose from: a carrier, a link unpinned, more work, a mixed site."""

from collections import Counter
from collections.abc import Iterator, Sequence

from fairhaul.engine.advice.edits import Address, Edit
from fairhaul.engine.advice.standing import Standing
from fairhaul.engine.wording import counted_carriers, ids_of
from fairhaul.network.setting import Member
from fairhaul.radio.bands import band_of
from fairhaul.schema.advice import Tried
from fairhaul.schema.assumption import MOST_NAMED, Assumption
from fairhaul.schema.carriers import Carriers
from fairhaul.schema.more_carriers import with_one_more
from fairhaul.schema.topology import Link, Terminal
from fairhaul.wording import counted, joined, plural

_MOST_OF_A_KIND = 4
_MORE_RETUNES = (1, 3, 10)
"""One retune often gains nothing, since several receivers are about as bad as the worst."""
_MORE_VISITS = (1, 2, 5)
_NAMED_TAKERS = 3


def freedoms(standing: Standing) -> Iterator[Edit | Tried]:
    topology, parameters, paths = (
        standing.network.topology,
        standing.network.parameters,
        standing.on_air.problem.paths,
    )
    limiting = {
        paths[path].owner.id for receiver, senders in standing.limiting.items() for path in (receiver, *senders)
    }
    everyone: list[Member] = [*topology.links, *topology.satellite_terminals]
    members = sorted((one for one in everyone if one.id in standing.member_ids), key=lambda one: one.id not in limiting)
    if parameters.algorithm == "as_is":
        yield from _first_retunes(standing)
        return
    if parameters.max_retunes is not None:
        yield from _more_retunes(parameters.max_retunes)
    if parameters.max_visits is not None:
        yield from _more_visits(parameters.max_visits)
    if parameters.max_retunes == 0:
        members = [member for member in members if member.current is None]
    pinned = [member for member in members if member.pinned]
    yield from (_unpinned([member]) for member in pinned[:_MOST_OF_A_KIND])
    if len(pinned) > 1:
        yield _unpinned(pinned)
    offers = {_offer(member): member.carriers for member in members if not member.pinned}
    for offer, carriers in list(offers.items())[:_MOST_OF_A_KIND]:
        yield _one_more_carrier(standing, carriers, [member for member in everyone if _offer(member) == offer])
    yield from _waivers(standing, members)


def _first_retunes(standing: Standing) -> Iterator[Edit]:
    """Where today's frequencies may stay, an audit is a plan with no retunes."""
    for count in _MORE_RETUNES if standing.network.parameters.current_is_legal else ():
        description = f"Mend the network with at most {counted(count, 'retune')}."
        yield _retunes(description, count, algorithm="fair", fewest_retunes=None)


def _more_retunes(allowed: int) -> Iterator[Edit]:
    for count in (allowed + more for more in _MORE_RETUNES):
        yield _retunes(f"Allow {counted(count, 'retune')} in place of {allowed:,}.", count)


def _more_visits(allowed: int) -> Iterator[Edit]:
    for count in (allowed + more for more in _MORE_VISITS):
        description = f"Allow {counted(count, 'visit')} in place of {allowed:,}, to turn feeds or swap high and low."
        yield Edit("visits", description, {Address("parameters", "", "max_visits"): count}, step=count)


def _retunes(description: str, count: int, **others: object) -> Edit:
    values = {Address("parameters", "", field): value for field, value in (others | {"max_retunes": count}).items()}
    return Edit("retunes", description, values, step=count)


def _address(member: Member, field: str) -> Address:
    return Address("link" if isinstance(member, Link) else "terminal", member.id, field)


def _unpinned(members: Sequence[Member]) -> Edit:
    description = f"Unpin {_named(members, len(members))}, so that {'they' if members[1:] else 'it'} may be retuned."
    return Edit("unpin", description, {_address(member, "pinned"): False for member in members}, step=len(members))


def _offer(member: Member) -> tuple[object, ...]:
    """Equal for those that share their channels. Empty for the request's."""
    own = member.carriers
    return () if own is None else (tuple(own.centres()), own.width_mhz, own.duplex_spacing_mhz)


def _one_more_carrier(standing: Standing, own: Carriers | None, takers: Sequence[Member]) -> Edit | Tried:
    """`own` is None for the request's carriers. `takers` are all that share them."""
    carriers, plan = own or standing.network.parameters.carriers, standing.plan
    more = with_one_more(
        carriers, {(row.frequency_mhz, row.bandwidth_mhz) for row in (*plan.links, *plan.satellite_links)}
    )
    spacing_mhz, band = carriers.duplex_spacing_mhz, band_of(carriers.centres()[0])
    noun, who = "channel pair" if spacing_mhz else "carrier", _named(takers)
    if more is None:
        spaced = f" with a duplex spacing of {spacing_mhz:g} MHz" if spacing_mhz else ""
        whose = "" if own is None else f" for {who}"
        reason = (
            f"no raster that fairhaul knows in the {band.name} band has another of {carriers.width_mhz:g} MHz{spaced}"
        )
        return Tried(kind="carrier", description=f"One more {noun}{whose}: {reason}.", outcome="unavailable")
    new_mhz = more.centres()[-1]
    channel = " / ".join(f"{new_mhz + shift_mhz:.10g}" for shift_mhz in ((0.0, spacing_mhz) if spacing_mhz else (0.0,)))
    offer = f"{counted_carriers(more)} in place of {carriers.count}"
    description = f"Add the {noun} {channel} MHz, {carriers.width_mhz:g} MHz wide. "
    if own is None:
        return Edit("carrier", f"{description}That makes {offer}.", {Address("parameters", "", "carriers"): more})
    description += f"That makes {offer}, for {who}."
    values = {_address(taker, "carriers"): more for taker in takers}
    return Edit("carrier", description, values, tuple(_assumed_widths(standing, takers, more.width_mhz)))


def _named(members: Sequence[Member], most: int = _NAMED_TAKERS) -> str:
    kinds = {"link": Link, "terminal": Terminal}
    ids = {noun: [member.id for member in members if isinstance(member, kind)] for noun, kind in kinds.items()}
    return " and ".join(f"{plural(len(own), noun)} {joined(own, most)}" for noun, own in ids.items() if own)


def _assumed_widths(standing: Standing, takers: Sequence[Member], width_mhz: float) -> Iterator[Assumption]:
    """A link with carriers of its own takes its width from them, and would no longer say that this is a guess."""
    assert standing.request.topology is not None
    ids, given = set(ids_of(takers)), standing.request.topology.links
    guessed = [k.id for k in given if k.id in ids and k.carriers is None and k.current and not k.current.bandwidth_mhz]
    if guessed:
        field, basis = "current.bandwidth_mhz", "as in the plan that the advice was for"
        yield Assumption(field=field, value=width_mhz, count=len(guessed), links=guessed[:MOST_NAMED], basis=basis)


def _waivers(standing: Standing, members: Sequence[Member]) -> Iterator[Edit]:
    """At the sites where paired hops meet. Those that the bottleneck's supporting links pass come first."""
    topology, parameters, found = standing.network.topology, standing.network.parameters, standing.plan.bottleneck
    links = [member for member in members if isinstance(member, Link) and member.duplex != "tdd"]
    paired = [link for link in links if (link.carriers or parameters.carriers).duplex_spacing_mhz]
    hops = Counter(site for link in paired for site in (link.a, link.b))
    tying = {site for link in paired if found and link.id in found.supporting_links for site in (link.a, link.b)}
    waived = {site.id for site in topology.sites if site.allow_mixed}
    sites = [site for site, count in hops.most_common() if count > 1 and site not in waived]
    for site in sorted(sites, key=lambda site: site not in tying)[:_MOST_OF_A_KIND]:
        description = f"Waive the high/low rule at site {site}, so that it may send in both halves of the band."
        yield Edit("allow_mixed", description, {Address("site", site, "allow_mixed"): True})
