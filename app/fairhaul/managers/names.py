"""Keeping the device and interface names that a planner has corrected, when a pull brings other ones.

A topology does not record who wrote a name, so each kind of manager has its own way to tell a correction from a name
that is out of date.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from fairhaul.formats.radio_settings import End, radio_address
from fairhaul.managers.readings import Reading
from fairhaul.managers.restconf import RestconfClient
from fairhaul.radio.frequencies import same_mhz
from fairhaul.schema.rollout import HopRadio
from fairhaul.schema.topology import CurrentLink, Link, LinkEnd, Topology


class Disagreement(NamedTuple):
    """One link end, as the previous revision names it and as the manager does."""

    ours: HopRadio
    theirs: HopRadio
    tx_mhz: float | None
    """What the manager says that this end sends on."""


Judge = Callable[[list[Disagreement]], list[bool]]
"""Says of each whether our name stays."""


def keep_corrected_names(previous: Topology, pulled: Topology, judge: Judge) -> tuple[Topology, list[str]]:
    """`pulled`, whose links already have their earlier ids, with the corrected names, and a warning for each."""
    disagreements = list(_disagreements(previous, pulled))
    links, warnings = {link.id: link for link in pulled.links}, []
    for (ours, theirs, _), stays in zip(disagreements, judge(disagreements), strict=True):
        place = f"Link {ours.link!r} at {ours.site!r}"
        if stays:
            links[ours.link] = _with_name(links[ours.link], ours)
            warnings.append(f"{place} keeps {ours.label}. The manager says {theirs.label}; clear yours to take that.")
        else:
            warnings.append(f"{place} is now {theirs.label}, as the manager says. It was {ours.label}.")
    return pulled.model_copy(update={"links": list(links.values())}), warnings


def by_asking_the_radios(client: RestconfClient) -> Judge:
    """Our name stays, unless only the controller's leads to a radio that sends on the link's frequency."""

    def judge(disagreements: list[Disagreement]) -> list[bool]:
        survey = client.survey(radio for ours, theirs, _ in disagreements for radio in (ours, theirs))

        def fits(radio: HopRadio, tx_mhz: float | None) -> bool:
            reading = survey[radio.address]
            return isinstance(reading, Reading) and (tx_mhz is None or same_mhz(reading.tuning.tx_mhz, tx_mhz))

        return [fits(ours, tx_mhz) or not fits(theirs, tx_mhz) for ours, theirs, tx_mhz in disagreements]

    return judge


def by_history(revisions: Iterable[Topology]) -> Judge:
    """Our name stays if it has replaced the manager's. A name that no revision has held is news from the manager."""

    def judge(disagreements: list[Disagreement]) -> list[bool]:
        unseen = {(theirs.link, theirs.address) for _, theirs, _ in disagreements}
        remaining = iter(revisions)
        while unseen and (revision := next(remaining, None)):
            unseen -= {(link.id, radio_address(link, end)) for link in revision.links for end, _, _ in _ends(link)}
        return [(theirs.link, theirs.address) not in unseen for _, theirs, _ in disagreements]

    return judge


def _ends(link: Link) -> list[tuple[End, str, LinkEnd]]:
    return [("a", link.a, link.a_end or LinkEnd()), ("b", link.b, link.b_end or LinkEnd())]


def _disagreements(previous: Topology, pulled: Topology) -> Iterator[Disagreement]:
    earlier = {(link.id, site): stated for link in previous.links for _, site, stated in _ends(link)}
    for link in pulled.links:
        for end, site, _ in _ends(link):
            device, interface = radio_address(link, end)
            theirs = HopRadio(link=link.id, site=site, device=device, interface=interface)
            stated = earlier.get((link.id, site)) or LinkEnd()
            ours = theirs.model_copy(update=stated.model_dump(include={"device", "interface"}, exclude_none=True))
            if ours != theirs:
                current = link.current or CurrentLink()
                yield Disagreement(ours, theirs, current.a_to_b_mhz if end == "a" else current.b_to_a_mhz)


def _with_name(link: Link, radio: HopRadio) -> Link:
    end, stated = next((end, stated) for end, site, stated in _ends(link) if site == radio.site)
    named = stated.model_copy(update={"device": radio.device, "interface": radio.interface})
    return link.model_copy(update={f"{end}_end": named})
