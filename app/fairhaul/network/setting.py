"""How one hop or terminal is tuned, and the ways between that and the public models."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from fairhaul.schema.plan import LinkResult, Plan
from fairhaul.schema.topology import CurrentLink, CurrentTerminal, ExternalStation, Link, LinkEnd, Terminal, Topology

Member = Link | Terminal
"""What a plan tunes."""
Owner = Member | ExternalStation
Key = tuple[Literal["link", "terminal", "station"], str]
"""Ids are unique only within a kind."""


class Setting(NamedTuple):
    """A value is None where it is not known, or not used. A terminal's frequency stands in `a_to_b_mhz`."""

    a_to_b_mhz: float | None = None
    b_to_a_mhz: float | None = None
    bandwidth_mhz: float | None = None
    polarization: Literal["horizontal", "vertical", "dual"] | None = None
    a_tx_power_dbw: float | None = None
    b_tx_power_dbw: float | None = None

    @property
    def frequencies_mhz(self) -> tuple[float, ...]:
        """Those that are known, a to b first."""
        return tuple(filter(None, (self.a_to_b_mhz, self.b_to_a_mhz)))

    @property
    def powers_dbw(self) -> tuple[float | None, float | None]:
        return self.a_tx_power_dbw, self.b_tx_power_dbw

    def overlaid(self, other: "Setting") -> "Setting":
        """With every value that the other knows in place of its own."""
        return Setting._make(own if given is None else given for own, given in zip(self, other, strict=True))

    def without_powers(self) -> "Setting":
        return self._replace(a_tx_power_dbw=None, b_tx_power_dbw=None)

    def one_way(self, reverse: bool) -> "Setting":
        """The channel of one direction, as if that were the whole link."""
        return Setting(self.b_to_a_mhz if reverse else self.a_to_b_mhz, None, self.bandwidth_mhz, self.polarization)


Settings = Mapping[Key, Setting]


def key_of(owner: Owner) -> Key:
    if isinstance(owner, Link):
        return "link", owner.id
    return "terminal" if isinstance(owner, Terminal) else "station", owner.id


def is_two_way(member: Member) -> bool:
    return isinstance(member, Link) and member.bidirectional


def is_complete(setting: Setting, member: Member) -> bool:
    """Whether each direction has a frequency."""
    return len(setting.frequencies_mhz) == 1 + is_two_way(member)


def stated_setting(link: Link, stated: CurrentLink) -> Setting:
    """From a link's `current` or `wanted`."""
    back_mhz = stated.b_to_a_mhz if link.bidirectional else None
    return Setting(stated.a_to_b_mhz, back_mhz, stated.bandwidth_mhz, stated.polarization)


def settings_of(plan: Plan) -> dict[Key, Setting]:
    """What a plan gives each link and terminal. A link's first row is its direction from a to b."""
    rows: dict[str, list[LinkResult]] = defaultdict(list)
    for row in plan.links:
        rows[row.link].append(row)
    settings: dict[Key, Setting] = {("link", link): _setting_of(own) for link, own in rows.items()}
    for dish in plan.satellite_links:
        settings["terminal", dish.terminal] = Setting(dish.frequency_mhz, None, dish.bandwidth_mhz)
    return settings


def _setting_of(rows: list[LinkResult]) -> Setting:
    there = rows[0]
    back = next((row for row in rows if row.from_ != there.from_), None)
    return Setting(
        there.frequency_mhz,
        back.frequency_mhz if back else None,
        there.bandwidth_mhz,
        "dual" if len(rows) > (2 if back else 1) else there.polarization,
        there.tx_power_dbw,
        back.tx_power_dbw if back else None,
    )


def settings_for(topology: Topology, plan: Plan) -> dict[Key, Setting]:
    """`settings_of` a plan of any revision, even one in which a link had other ends, or ran the other way."""
    ends = {row.link: (row.from_, row.to) for row in reversed(plan.links)}
    settings = settings_of(plan)
    for link in topology.links:
        if (key := key_of(link)) not in settings:
            continue
        if ends[link.id] == (link.b, link.a):
            settings[key] = turned_round(settings[key])
        if not link.bidirectional:
            settings[key] = settings[key]._replace(b_to_a_mhz=None, b_tx_power_dbw=None)
        if set(ends[link.id]) != {link.a, link.b} or not settings[key].frequencies_mhz:
            del settings[key]
    return settings


def turned_round(setting: Setting) -> Setting:
    """The same setting, for a link that is written from its other end."""
    a_to_b_mhz, b_to_a_mhz, width_mhz, polarization, a_dbw, b_dbw = setting
    return Setting(b_to_a_mhz, a_to_b_mhz, width_mhz, polarization, b_dbw, a_dbw)


def with_plan_done(topology: Topology, plan: Plan, *, powers: bool = True) -> Topology:
    """The topology once a plan's work is done. What the plan lacks stays, and so does a pin with its own `current`.

    Only the powers that the plan changes are written, so that an assumed one does not pass for a stated one.
    """
    settings = settings_for(topology, plan)
    changed = {item.link for item in plan.work if "power" in item.kinds}
    swapped = {item.link for item in plan.work if "sides" in item.kinds}
    # Once the link that it repeats has moved, nothing else would show that a record is a repeat.
    repeats = {name for each in plan.findings if each.code == "duplicate_record" and plan.work for name in each.links}

    def done(link: Link) -> Link:
        if link.id in repeats:
            return link.model_copy(update={"status": "duplicate"})
        if key_of(link) not in settings or (link.pinned and link.current and not link.wanted):
            return link
        setting = settings[key_of(link)]
        sets_power = powers and (link.id in changed or plan.parameters.power == "least")
        return _link_with(link, setting if sets_power else setting.without_powers(), link.id in swapped)

    def retuned(terminal: Terminal) -> Terminal:
        setting = settings.get(key_of(terminal))
        if setting is None or setting.a_to_b_mhz is None or (terminal.pinned and terminal.current):
            return terminal
        current = CurrentTerminal(frequency_mhz=setting.a_to_b_mhz, bandwidth_mhz=setting.bandwidth_mhz)
        return terminal.model_copy(update={"current": current})

    links, terminals = [*map(done, topology.links)], [*map(retuned, topology.satellite_terminals)]
    return topology.model_copy(update={"links": links, "satellite_terminals": terminals})


def _link_with(link: Link, setting: Setting, swaps_radios: bool) -> Link:
    """High and low change ends with the radios, which take their ranges along."""
    channel = {field: value for field in CurrentLink.model_fields if (value := getattr(setting, field)) is not None}
    update: dict[str, Any] = {"current": (link.current or CurrentLink()).model_copy(update=channel)}
    ends = {"a_end": link.a_end or LinkEnd(), "b_end": link.b_end or LinkEnd()}
    for (name, end), far, power_dbw in zip(ends.items(), reversed(ends.values()), setting.powers_dbw, strict=True):
        changes: dict[str, Any] = {} if power_dbw is None else {"tx_power_dbw": power_dbw}
        if swaps_radios and end.tx_range_mhz != far.tx_range_mhz:
            changes["tx_range_mhz"] = far.tx_range_mhz
        if changes:
            update[name] = end.model_copy(update=changes)
    return link.model_copy(update=update)
