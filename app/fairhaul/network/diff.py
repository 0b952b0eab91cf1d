"""What differs between two plans."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal

from pydantic import Field

from fairhaul.network.setting import Key, Setting, key_of, settings_of, turned_round
from fairhaul.network.views import Figures, work_item, work_order
from fairhaul.network.work import Hardware, hardware_of, is_retune, retunes_as_one, work_between
from fairhaul.radio.frequencies import same_mhz
from fairhaul.schema.base import Output
from fairhaul.schema.lasting_ids import match_ids
from fairhaul.schema.plan import LinkResult, Plan, Reception, Summary, TerminalResult
from fairhaul.schema.topology import Topology
from fairhaul.schema.work import WorkItem

_Direction = tuple[str, str, str]


class Tuning(Output):
    """One direction of a hop, or a terminal, in one plan."""

    carrier: int | None
    frequency_mhz: float
    bandwidth_mhz: float
    half: Literal["lower", "upper"] | None
    polarization: Literal["horizontal", "vertical", "dual"] | None
    sinr_db: float
    """Of the worse polarisation, if there are two."""
    rate_mbps: float
    """Of both polarisations together."""


class LinkChange(Output):
    """A direction of a hop whose frequency, width or polarisation differs."""

    link: str
    from_: str = Field(alias="from")
    to: str
    before: Tuning
    after: Tuning


class TerminalChange(Output):
    """A terminal whose frequency or width differs."""

    terminal: str
    site: str
    before: Tuning
    after: Tuning


class PlanDiff(Output):
    """What must be retuned to get from one plan to another, and what that gains."""

    before_id: str | None
    after_id: str | None
    retunes: int
    """One retune is a paired or TDD hop, one direction of an unpaired hop, or a terminal."""
    links: list[LinkChange]
    satellite_links: list[TerminalChange]
    work: list[WorkItem] = []
    """All that it takes, powers and new links included."""
    added_links: list[str]
    """Links with a direction that only the second plan has."""
    removed_links: list[str]
    """Links with a direction that only the first plan has."""
    added_terminals: list[str]
    removed_terminals: list[str]
    before: Summary | None
    after: Summary | None


def diff_plans(
    before: Plan, after: Plan, topology: Topology | None = None, earlier: Topology | None = None
) -> PlanDiff:
    """Compare by ids and frequencies, so the plans may differ in carrier numbering and in topology.

    `topology` is the second plan's. It tells the radios' ranges. With the first plan's too, which is `earlier`,
    unnamed sites and links are matched by position. They go by their later ids, unless they were removed.
    """
    before, former = _under_later_ids(before, earlier, topology) if earlier and topology else (before, {})
    old_links, new_links = _link_tunings(before), _link_tunings(after)
    links = [
        LinkChange.model_validate(
            {"link": key[0], "from": key[1], "to": key[2], "before": old_links[key], "after": new}
        )
        for key, new in new_links.items()
        if key in old_links and _retuned(old_links[key], new)
    ]
    old_dishes, new_dishes = _terminal_rows(before), _terminal_rows(after)
    terminals = [
        TerminalChange(terminal=name, site=row.site, before=old, after=new)
        for name, row in new_dishes.items()
        if name in old_dishes and _retuned(old := _tuning([old_dishes[name]]), new := _tuning([row]))
    ]
    return PlanDiff(
        before_id=before.id,
        after_id=after.id,
        retunes=len({_retune_of(change, new_links) for change in links}) + len(terminals),
        links=links,
        satellite_links=terminals,
        work=work_order(_work(before, after, topology)),
        added_links=_link_ids(key for key in new_links if key not in old_links),
        removed_links=[former.get(name, name) for name in _link_ids(key for key in old_links if key not in new_links)],
        added_terminals=[name for name in new_dishes if name not in old_dishes],
        removed_terminals=[name for name in old_dishes if name not in new_dishes],
        before=before.summary,
        after=after.summary,
    )


def _under_later_ids(plan: Plan, earlier: Topology, later: Topology) -> tuple[Plan, dict[str, str]]:
    """A plan of the earlier topology with its rows named as in the later one, and the id that each link had."""
    matches = match_ids(earlier, later)
    sites, links = ({old: new for new, old in matched.items()} for matched in matches)

    def renamed(name: str, ids: dict[str, str]) -> str:
        return ids.get(name, f"\n{name}")  # no id holds a line break, so what is gone matches nothing

    rows = [
        row.model_copy(
            update={"link": renamed(row.link, links), "from_": renamed(row.from_, sites), "to": renamed(row.to, sites)}
        )
        for row in plan.links
    ]
    former = {new.link: old.link for new, old in zip(rows, plan.links, strict=True)}
    return plan.model_copy(update={"links": rows}), former


def _work(before: Plan, after: Plan, topology: Topology | None) -> Iterator[WorkItem]:
    """A link that one plan has from its other end is still the same link."""
    old_rows, old_settings, rows = _rows_by_member(before), settings_of(before), _rows_by_member(after)
    members = {key_of(link): link for link in topology.links} if topology else {}
    for key, setting in settings_of(after).items():
        first, old = rows[key][0], old_settings.get(key)
        if isinstance(first, LinkResult):
            names: dict[str, str | None] = {"link": first.link, "a": first.from_, "b": first.to}
            link = members.get(key)
            hardware = hardware_of(link, link.carriers or after.parameters.carriers) if link else Hardware()
            if (
                old
                and isinstance(was := old_rows[key][0], LinkResult)
                and (was.from_, was.to) != (first.from_, first.to)
            ):
                old = turned_round(old) if (was.to, was.from_) == (first.from_, first.to) else None
        else:
            names, hardware = {"terminal": first.terminal, "a": None, "b": first.site}, Hardware(is_terminal=True)
        if (found := work_between(old, setting, hardware)).kinds:
            yield work_item(names, found, old and (old, _figures(old_rows[key])), (setting, _figures(rows[key])))


def _rows_by_member(plan: Plan) -> dict[Key, list[LinkResult | TerminalResult]]:
    rows: dict[Key, list[LinkResult | TerminalResult]] = defaultdict(list)
    for row in plan.links:
        rows["link", row.link].append(row)
    for dish in plan.satellite_links:
        rows["terminal", dish.terminal].append(dish)
    return rows


def _figures(rows: Sequence[Reception]) -> Figures:
    return Figures(max(row.degradation_db for row in rows), min(row.fade_margin_db for row in rows))


def _terminal_rows(plan: Plan) -> dict[str, TerminalResult]:
    return {row.terminal: row for row in plan.satellite_links}


def _link_tunings(plan: Plan) -> dict[_Direction, Tuning]:
    rows: dict[_Direction, list[LinkResult]] = defaultdict(list)
    for row in plan.links:
        rows[row.link, row.from_, row.to].append(row)
    return {direction: _tuning(group) for direction, group in rows.items()}


def _tuning(rows: Sequence[Reception]) -> Tuning:
    first = rows[0]
    return Tuning(
        carrier=first.carrier,
        frequency_mhz=first.frequency_mhz,
        bandwidth_mhz=first.bandwidth_mhz,
        half=first.half,
        polarization="dual" if len(rows) > 1 else getattr(first, "polarization", None),
        sinr_db=min(row.sinr_db for row in rows),
        rate_mbps=sum(row.rate_mbps for row in rows),
    )


def _retuned(old: Tuning, new: Tuning) -> bool:
    return is_retune(*(Setting(side.frequency_mhz, None, side.bandwidth_mhz, side.polarization) for side in (old, new)))


def _retune_of(change: LinkChange, tunings: dict[_Direction, Tuning]) -> tuple[str, ...]:
    """Names the retune that a change belongs to."""
    back = tunings.get((change.link, change.to, change.from_))
    tdd = back is not None and same_mhz(back.frequency_mhz, change.after.frequency_mhz)
    return (change.link,) if retunes_as_one(change.after.half is not None, tdd) else (change.link, change.to)


def _link_ids(directions: Iterable[_Direction]) -> list[str]:
    return list(dict.fromkeys(link for link, _, _ in directions))
