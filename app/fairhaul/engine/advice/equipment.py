"""The changes to antennas and radios, at the ends of the paths that hold a level down."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fairhaul.engine.advice.edits import Address, Edit, Holder
from fairhaul.engine.advice.standing import Standing
from fairhaul.engine.model.paths import Path
from fairhaul.engine.report.evaluate import Evaluation
from fairhaul.engine.scene.mounts import AntennaType
from fairhaul.engine.scene.upgrades import MOST_XPIC_DB, better_class, diameter_m, larger_dish
from fairhaul.network.radios import Equipment
from fairhaul.network.setting import key_of
from fairhaul.radio.arrays import ints
from fairhaul.radio.bands import band_of
from fairhaul.schema.advice import Tried
from fairhaul.schema.ends import Sourced
from fairhaul.schema.topology import Link, Terminal
from fairhaul.wording import counted

_DBM_OVER_DBW = 30.0
_POWER_CUTS_DB, _POWER_RISE_DB = (3.0, 10.0), 3.0
_LEAST_STEP_DB = 1.0
_MOST_OVER_TYPICAL_DB = 6.0
"""About how far a radio's highest power lies over the typical one of its band."""
_KEPT_MARGIN_DB = 30.0
"""The fade margin that less power must leave a hop where its weather is not known: what hops are often built for."""
_XPIC_STEP_DB = 5.0
_SHIELD_STEP_DB, _MOST_SHIELD_DB = 10.0, 20.0
"""What a wall or a mesh fence gives, and what is hard to pass without a pit."""


@dataclass(frozen=True)
class _HopEnd:
    """The antenna and radio at one end of a hop."""

    on_air: Evaluation
    antenna: int
    link: Link

    @property
    def holder(self) -> Holder:
        return "a_end" if self.site == self.link.a else "b_end"

    @property
    def site(self) -> str:
        return self.on_air.problem.scene.mounts[self.antenna].place

    @property
    def name(self) -> str:
        return f"link {self.link.id} at site {self.site}"

    @property
    def type(self) -> AntennaType:
        return self.on_air.problem.scene.mounts[self.antenna].type

    @property
    def far(self) -> "_HopEnd":
        return _HopEnd(self.on_air, self.on_air.problem.scene.mounts[self.antenna].partner, self.link)

    @property
    def equipment(self) -> Equipment:
        return self.on_air.problem.network.radios[key_of(self.link)][self.holder == "b_end"].equipment

    @property
    def power(self) -> Sourced[float]:
        assert self.equipment.tx_power_dbw is not None
        return self.equipment.tx_power_dbw

    @cached_property
    def sent(self) -> list[int]:
        """Its paths. None at the far end of a one-way link."""
        return list(np.flatnonzero(self.on_air.problem.physics.tx_antenna == self.antenna))

    @property
    def frequencies_mhz(self) -> tuple[float, ...]:
        channels = self.on_air.channel[self.sent + self.far.sent]
        return tuple(sorted(set(self.on_air.problem.channels.centre_mhz[channels].tolist())))

    @property
    def power_dbm(self) -> float:
        return self.power[0] + _DBM_OVER_DBW

    @property
    def typical_dbm(self) -> float:
        return band_of(self.frequencies_mhz[0]).power_dbm

    @property
    def sets_power(self) -> bool:
        """Under least power the plan does."""
        return bool(self.sent) and (self.on_air.problem.parameters.power == "stated" or self.link.pinned)

    @property
    def range_down_db(self) -> float:
        return self.power_dbm - (self.typical_dbm - self.on_air.problem.parameters.radio.power_range_db)

    def values(self, **fields: Any) -> dict[Address, Any]:
        return {Address(self.holder, self.link.id, field): value for field, value in fields.items()}

    def power_changed(self, by_db: float) -> dict[Address, Any]:
        return self.values(tx_power_dbw=round(self.power_dbm + by_db - _DBM_OVER_DBW, 2))

    def power_words(self, by_db: float) -> str:
        assumed = " (assumed)" if self.power[1] == "band" else ""
        return f"from {round(self.power_dbm, 2):g} dBm{assumed} to {round(self.power_dbm + by_db, 2):g} dBm"


def equipment(standing: Standing) -> Iterator[Edit | Tried]:
    """It may repeat itself. A stronger wanted signal takes nothing from a degradation, so that objective gets none."""
    on_air = standing.on_air
    paths, signal_counts = on_air.problem.paths, on_air.problem.objective.basis != "degradation"
    for receiver, senders in standing.limiting.items():
        victim = paths[receiver]
        if isinstance(victim.owner, Terminal):
            yield _shield(victim.owner)
            if signal_counts:
                yield _larger_terminal_dish(on_air, receiver)
        elif isinstance(victim.owner, Link):
            near = _HopEnd(on_air, victim.rx_antenna, victim.owner)
            yield _better_class(near)
            yield _larger_dish(near, signal_counts)
            if signal_counts:
                yield _larger_dish(near.far, signal_counts)
                yield from _more_power(near.far)
                yield from _more_xpic(on_air, victim)
        for culprit in (paths[sender] for sender in senders):
            if isinstance(culprit.owner, Link):
                sender = _HopEnd(on_air, culprit.tx_antenna, culprit.owner)
                yield _better_class(sender)
                yield _larger_dish(sender, signal_counts)
                yield from _less_power(sender)


def _better_class(end: _HopEnd) -> Edit | Tried:
    old = end.type
    new = better_class(end.on_air.problem.scene.catalogue, old, end.frequencies_mhz)
    if new is None:
        description = f"A better antenna class: in this band, none is better than {old.pattern} in every direction."
        return Tried(kind="antenna_class", description=description, outcome="unavailable")
    kept = {"antenna_gain_dbi": old.gain_dbi} if end.equipment.gain_dbi[1] == "pattern" else {}
    assumed = " (assumed)" if end.equipment.pattern[1] == "parameters" else ""
    classes = f"{new.pattern} in place of {old.pattern}{assumed}"
    description = f"Replace the antenna of {end.name} with one of the same size and a better class: {classes}."
    return Edit("antenna_class", description, end.values(antenna_pattern=new.pattern, **kept))


def _dish_words(name: str, old: AntennaType, new: AntennaType, frequency_mhz: float, assumed: bool) -> str:
    size = f"{old.diameter_m:g} m" if old.diameter_m else f"about {diameter_m(old, frequency_mhz):.1f} m"
    return (
        f"Replace the dish of {name} with a larger one: {new.diameter_m:g} m ({new.gain_dbi:g} dBi) in place of "
        f"{size} ({old.gain_dbi:g} dBi{', assumed' * assumed})."
    )


def _no_larger_dish(name: str) -> Tried:
    description = f"A larger dish for {name}: it has a vendor's pattern, or the largest size that is usual."
    return Tried(kind="larger_dish", description=description, outcome="unavailable")


def _larger_terminal_dish(on_air: Evaluation, receiver: int) -> Edit | Tried:
    problem, path = on_air.problem, on_air.problem.paths[receiver]
    assert path.rx is not None
    name, frequency_mhz = f"terminal {path.owner.id}", float(problem.channels.centre_mhz[on_air.channel[receiver]])
    if (new := larger_dish(problem.scene.catalogue, path.rx.type, frequency_mhz)) is None:
        return _no_larger_dish(name)
    fields = {"antenna_gain_dbi": new.gain_dbi, "antenna_diameter_m": new.diameter_m}
    values = {Address("terminal", path.owner.id, field): value for field, value in fields.items()}
    return Edit("larger_dish", _dish_words(name, path.rx.type, new, frequency_mhz, assumed=False), values)


def _larger_dish(end: _HopEnd, signal_counts: bool) -> Edit | Tried:
    """Where only interference counts, the added gain is spent on less power, which is how a larger dish helps."""
    old, frequency_mhz = end.type, end.frequencies_mhz[0]
    if (new := larger_dish(end.on_air.problem.scene.catalogue, old, frequency_mhz)) is None:
        return _no_larger_dish(end.name)
    description = _dish_words(end.name, old, new, frequency_mhz, end.equipment.gain_dbi[1] == "band")
    values = end.values(antenna_gain_dbi=new.gain_dbi, antenna_diameter_m=new.diameter_m)
    senders = [] if signal_counts else [one for one in (end, end.far) if one.sets_power]
    cut_db = round(min([new.gain_dbi - old.gain_dbi, *(one.range_down_db for one in senders)]), 1)
    if senders and cut_db >= _LEAST_STEP_DB:
        cuts = " and ".join(f"at {one.site} {one.power_words(-cut_db)}" for one in senders)
        description += f" Then lower its power {cuts}. The hop loses no signal."
        for one in senders:
            values |= one.power_changed(-cut_db)
    return Edit("larger_dish", description, values)


def _less_power(end: _HopEnd) -> Iterator[Edit | Tried]:
    """The level may not see what this costs the hop itself, so the hop must keep the margin that it needs."""
    if not end.sets_power:
        return
    problem, paths = end.on_air.problem, ints(end.sent)
    margin_db = float(end.on_air.fade_margin_db[paths].min())
    spare_db = margin_db - _KEPT_MARGIN_DB
    if problem.parameters.propagation.has_weather():
        spare_db = float(problem.needs.spare_db(problem.receivers, paths, end.on_air.interference_w[paths]).min())
    most_db = float(np.floor(min(spare_db, end.range_down_db)))
    if most_db < _LEAST_STEP_DB:
        reason = "the hop has no fade margin to spare" if spare_db < _LEAST_STEP_DB else "the radio is at its lowest"
        yield Tried(kind="less_power", description=f"Less power for {end.name}: {reason}.", outcome="unavailable")
        return
    for cut_db in (min(cut_db, most_db) for cut_db in _POWER_CUTS_DB):
        description = (
            f"Lower the power of {end.name} {end.power_words(-cut_db)}. That takes {cut_db:g} dB from its fade margin "
            f"at {end.far.site}, which is {margin_db:.0f} dB."
        )
        yield Edit("less_power", description, end.power_changed(-cut_db), step=cut_db)


def _more_power(end: _HopEnd) -> Iterator[Edit | Tried]:
    if not end.sets_power:
        return
    rise_db = min(_POWER_RISE_DB, float(np.floor(end.typical_dbm + _MOST_OVER_TYPICAL_DB - end.power_dbm)))
    if rise_db < _LEAST_STEP_DB:
        description = f"More power for {end.name}: few radios in this band give more than it has."
        yield Tried(kind="more_power", description=description, outcome="unavailable")
    else:
        description = f"Raise the power of {end.name} {end.power_words(rise_db)}, if its licence allows that."
        yield Edit("more_power", description, end.power_changed(rise_db))


def _more_xpic(on_air: Evaluation, victim: Path) -> Iterator[Edit | Tried]:
    """The model has one XPIC gain for all radios."""
    if not victim.dual:
        return
    model = on_air.problem.parameters.polarization
    old_db, new_db = model.xpic_gain_db, min(model.xpic_gain_db + _XPIC_STEP_DB, MOST_XPIC_DB)
    if new_db - old_db < _LEAST_STEP_DB:
        description = f"More XPIC: few radios give more than {old_db:g} dB."
        yield Tried(kind="xpic", description=description, outcome="unavailable")
        return
    hops = {path.owner.id for path in on_air.problem.paths if path.dual}
    where = f"link {victim.owner.id}" if len(hops) == 1 else f"all {counted(len(hops), 'dual-polarised hop')}"
    values = {Address("parameters", "", "polarization"): model.model_copy(update={"xpic_gain_db": new_db})}
    yield Edit("xpic", f"Use radios with {new_db:g} dB of XPIC gain in place of {old_db:g} dB, on {where}.", values)


def _shield(terminal: Terminal) -> Edit | Tried:
    old_db = terminal.shielding_db or 0.0
    new_db = min(old_db + _SHIELD_STEP_DB, _MOST_SHIELD_DB)
    if new_db - old_db < _LEAST_STEP_DB:
        description = f"More shielding for terminal {terminal.id}: more than its {old_db:g} dB is hard to build."
        return Tried(kind="shield", description=description, outcome="unavailable")
    description = (
        f"Shield terminal {terminal.id} at site {terminal.site} from the links, with a wall or a fence: {new_db:g} dB "
        f"in place of {old_db:g} dB."
    )
    return Edit("shield", description, {Address("terminal", terminal.id, "shielding_db"): new_db})
