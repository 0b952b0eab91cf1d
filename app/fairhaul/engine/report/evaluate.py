"""The evaluator: every reported figure of an assignment, with every interferer counted."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fairhaul.engine.model.interference import interference_w
from fairhaul.engine.model.menus import HORIZONTAL, VERTICAL
from fairhaul.engine.model.objective import LINK, TERMINAL, link_ladder, terminal_ladder
from fairhaul.engine.model.problem import Assignment, Problem
from fairhaul.radio.arrays import Floats, Ints, from_db, ints, to_db
from fairhaul.radio.rain import slant_outage_percent, terrestrial_outage_percent

_LEAST_MARGIN_DB = -99.0


@dataclass(frozen=True)
class Evaluation:
    """Arrays are by path."""

    problem: Problem
    assignment: Assignment

    @cached_property
    def tunings(self) -> Ints:
        return self.problem.tunings(self.assignment)

    @cached_property
    def channel(self) -> Ints:
        return self.problem.decisions.tuning_channel[self.tunings]

    @cached_property
    def interference_w(self) -> Floats:
        return interference_w(self.problem, self.tunings)

    @cached_property
    def sinr_db(self) -> Floats:
        return self.problem.objective.sinr_db(self.tunings, self.interference_w)

    @cached_property
    def degradation_db(self) -> Floats:
        return to_db(1 + self.interference_w / self.problem.objective.floor_w[self.tunings])

    @cached_property
    def rate_mbps(self) -> Floats:
        return self.problem.objective.rate_mbps(self.tunings, self.interference_w)

    @cached_property
    def scores_db(self) -> Floats:
        return self.problem.objective.scores_db(self.tunings, self.interference_w)

    @cached_property
    def fade_margin_db(self) -> Floats:
        """The wanted signal fades and the other beams with it. Terrestrial interference stays as it is."""
        problem, rates, signals = self.problem, self.problem.parameters.rates, self.problem.signals
        outage_db = np.where(
            problem.kind == LINK, link_ladder(rates).outage_sinr_db, terminal_ladder(rates).outage_sinr_db
        )
        bearable_w = signals.signal_w[self.tunings] / from_db(outage_db) - signals.other_beams_w[self.tunings]
        margin_db = to_db(np.maximum(bearable_w, 0.0) / (signals.noise_w[self.tunings] + self.interference_w))
        return np.maximum(margin_db, _LEAST_MARGIN_DB)

    def rain_outage(self, rain_rate_mm_h: float) -> tuple[Floats, Ints]:
        """Percent of a year, and -1 or 1 where the truth lies under or over the rain model's range."""
        problem, signals = self.problem, self.problem.signals
        percent, beyond = np.zeros(len(self.tunings)), np.zeros(len(self.tunings), dtype=np.int32)
        frequency_mhz, margin_db = problem.channels.centre_mhz[self.channel], self.fade_margin_db
        links, dishes = np.flatnonzero(problem.kind == LINK), np.flatnonzero(problem.kind == TERMINAL)
        polarization = problem.decisions.tuning_polarization[self.tunings[links]]
        tilt_deg = np.where(
            polarization == VERTICAL, 90.0, HORIZONTAL
        )  # horizontal fades more, so it stands for unknown
        if len(links):
            path = (frequency_mhz[links], signals.distance_m[links], tilt_deg)
            percent[links], beyond[links] = terrestrial_outage_percent(margin_db[links], *path, rain_rate_mm_h)
        if len(dishes):
            lat_deg, altitude_m = np.array(
                [(end.lat, end.altitude_m) for d in dishes if (end := problem.paths[d].rx)]
            ).T
            path = (frequency_mhz[dishes], signals.elevation_deg[dishes], lat_deg)
            rain = (problem.parameters.propagation.rain_height_m, rain_rate_mm_h)
            percent[dishes], beyond[dishes] = slant_outage_percent(margin_db[dishes], *path, altitude_m, *rain)
        return percent, ints(beyond)
