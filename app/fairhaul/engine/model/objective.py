"""What fairness means: how interference becomes a level, and how a level becomes an interference budget."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fairhaul.engine.model.channels import Channels
from fairhaul.engine.model.decisions import Decisions
from fairhaul.engine.model.paths import Path
from fairhaul.engine.model.signals import Signals
from fairhaul.radio.arrays import Floats, Ints, from_db, ints, to_db
from fairhaul.radio.modulation import Ladder, acm_ladder, dvb_ladder
from fairhaul.schema.parameters import Parameters, Rates
from fairhaul.schema.topology import ExternalStation, Link, Terminal

LINK, TERMINAL, STATION = 0, 1, 2
_KINDS = {Link: LINK, Terminal: TERMINAL, ExternalStation: STATION}
LEAST_SHARE_DB = -60.0
"""The level of a receiver that carries nothing."""
NEVER_W = -1.0
"""A budget that even silence breaks."""

Tunings = Ints | slice
EVERY = slice(None)


@dataclass(frozen=True)
class Objective:
    """Arrays are by tuning."""

    path: Ints
    kind: Ints
    width_mhz: Floats
    signal_w: Floats
    floor_w: Floats
    """Noise, and the other beams' share for a terminal."""
    clear_w: Floats
    """The most interference that leaves the receiver clear."""
    demand_mbps: Floats | None
    ladders: tuple[Ladder | None, Ladder | None]
    """For links and for terminals. None stands for Shannon's formula."""

    def sinr_db(self, tunings: Tunings, interference_w: ArrayLike) -> Floats:
        return to_db(self.signal_w[tunings] / (self.floor_w[tunings] + np.maximum(interference_w, 0.0)))

    def rate_mbps(self, tunings: Tunings, interference_w: ArrayLike) -> Floats:
        sinr_db, kinds = self.sinr_db(tunings, interference_w), self.kind[tunings]
        efficiency = np.log2(1 + from_db(sinr_db)) * (kinds != STATION)
        for kind, ladder in enumerate(self.ladders):
            if ladder is not None:
                efficiency[kinds == kind] = ladder.efficiency(sinr_db[kinds == kind])
        return np.asarray(efficiency * self.width_mhz[tunings])

    def scores_db(self, tunings: Ints, interference_w: Floats) -> Floats:
        """Each receiver's level: infinite where it is clear. The fair level is the lowest of these."""
        if self.demand_mbps is None:
            score_db = self.sinr_db(tunings, interference_w)
        else:
            share = self.rate_mbps(tunings, interference_w) / self.demand_mbps[tunings]
            score_db = np.maximum(to_db(share), LEAST_SHARE_DB)
        return np.where(interference_w <= self.clear_w[tunings], np.inf, score_db)

    def budgets_w(self, level_db: float | Floats) -> Floats:
        """The most interference with which each tuning scores a level, given for all or for each path."""
        wanted_db = level_db[self.path] if isinstance(level_db, np.ndarray) else level_db
        if self.demand_mbps is None:
            return np.maximum(self.clear_w, self.sinr_budgets_w(from_db(wanted_db)))
        budget_w = self.rate_budgets_w(from_db(wanted_db) * self.demand_mbps)
        return np.where(wanted_db <= LEAST_SHARE_DB, np.inf, np.maximum(self.clear_w, budget_w))

    def sinr_budgets_w(self, sinr: ArrayLike) -> Floats:
        """The most interference with which each tuning has this linear SINR. Negative where noise alone is too much."""
        with np.errstate(divide="ignore"):
            return np.asarray(self.signal_w / np.asarray(sinr, dtype=float) - self.floor_w)

    def rate_budgets_w(self, rate_mbps: float | Floats) -> Floats:
        """Likewise for a rate."""
        efficiency = rate_mbps / self.width_mhz
        sinr = np.expm1(np.minimum(efficiency, 900.0) * np.log(2))
        for kind, ladder in enumerate(self.ladders):
            if ladder is not None:
                sinr[self.kind == kind] = from_db(ladder.required_sinr_db(efficiency[self.kind == kind] * (1 - 1e-12)))
        return self.sinr_budgets_w(sinr)


def link_ladder(rates: Rates) -> Ladder:
    modes = [(m.name, m.snr_db, m.efficiency_bps_hz, m.power_backoff_db) for m in rates.ladder or []]
    return acm_ladder(rates.link_margin_db, modes or None)


def terminal_ladder(rates: Rates) -> Ladder:
    return dvb_ladder("dvb-s2x" if rates.terminals == "dvb-s2x" else "dvb-s2", rates.terminal_margin_db, rates.roll_off)


def build_objective(
    paths: Sequence[Path], signals: Signals, channels: Channels, decisions: Decisions, parameters: Parameters
) -> Objective:
    rates, path = parameters.rates, decisions.tuning_path
    kind = ints([_KINDS[type(p.owner)] for p in paths])[path]
    floor_w = signals.noise_w + signals.other_beams_w
    tolerance_db = parameters.tolerance_db
    clear_w = floor_w * np.expm1(tolerance_db * np.log(10) / 10) if tolerance_db > 0 else np.full(len(path), NEVER_W)
    objective = Objective(
        path=path,
        kind=kind,
        width_mhz=channels.width_mhz[decisions.tuning_channel],
        signal_w=signals.signal_w,
        floor_w=floor_w,
        clear_w=np.where(kind == STATION, np.inf, clear_w),
        demand_mbps=None if parameters.demand_mbps is None else _demands_mbps(paths, parameters.demand_mbps)[path],
        ladders=(
            link_ladder(rates) if rates.links == "acm" else None,
            terminal_ladder(rates) if rates.terminals != "shannon" else None,
        ),
    )
    if objective.demand_mbps is not None and tolerance_db > 0:
        _clear_while_mode_holds(objective)
    return objective


def _demands_mbps(paths: Sequence[Path], default_mbps: float) -> Floats:
    """By path. The two polarisations of a dual hop carry half each."""
    radios = Counter((id(path.owner), path.reverse) for path in paths)
    stated_mbps = [getattr(path.owner, "demand_mbps", None) or default_mbps for path in paths]
    return np.asarray(np.array(stated_mbps) / [radios[id(path.owner), path.reverse] for path in paths])


def _clear_while_mode_holds(objective: Objective) -> None:
    """A receiver that keeps its interference-free mode has all the rate that a plan can give it."""
    best_mbps = objective.rate_mbps(EVERY, 0.0)
    holding_w = np.where(best_mbps > 0, objective.rate_budgets_w(best_mbps), np.inf)
    stepped = np.isin(objective.kind, [kind for kind, ladder in enumerate(objective.ladders) if ladder is not None])
    objective.clear_w[stepped] = np.maximum(objective.clear_w, holding_w)[stepped]
