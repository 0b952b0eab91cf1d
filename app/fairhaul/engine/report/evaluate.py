"""The evaluator: every reported figure of an assignment, with every interferer counted."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fairhaul.engine.model.downlinks import downlinks
from fairhaul.engine.model.interference import Heard
from fairhaul.engine.model.options import VERTICAL
from fairhaul.engine.model.paths import LINK, STATION, TERMINAL
from fairhaul.engine.model.problem import Assignment, Problem
from fairhaul.engine.model.receivers import link_ladder, terminal_ladder
from fairhaul.engine.scene.antennas import POSITION
from fairhaul.radio.arrays import Bools, Floats, Ints, from_db, ints, to_db
from fairhaul.radio.rain import slant_outage_percent, terrestrial_outage_percent

DECIMALS = 4
_LEAST_MARGIN_DB = -99.0
_VERTICAL_TILT_DEG, _HORIZONTAL_TILT_DEG = 90.0, 0.0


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
    def heard(self) -> Heard:
        return self.problem.heard(self.tunings, self.tunings)

    @property
    def interference_w(self) -> Floats:
        return self.heard.total_w

    @cached_property
    def ours(self) -> Bools:
        """The paths of links and terminals."""
        return np.asarray(self.problem.kind != STATION)

    @cached_property
    def sinr_db(self) -> Floats:
        return self.problem.receivers.sinr_db(self.tunings, self.interference_w)

    @cached_property
    def degradation_db(self) -> Floats:
        return self.problem.receivers.degradation_db(self.tunings, self.interference_w)

    @cached_property
    def rate_mbps(self) -> Floats:
        return self.problem.receivers.rate_mbps(self.tunings, self.interference_w)

    @cached_property
    def scores_db(self) -> Floats:
        return self.problem.objective.scores_db(self.tunings, self.interference_w)

    @cached_property
    def fade_margin_db(self) -> Floats:
        """The wanted signal fades and the other beams with it. Terrestrial interference stays as it is."""
        problem, rates, receivers = self.problem, self.problem.parameters.rates, self.problem.receivers
        outage_db = np.where(
            problem.kind == LINK, link_ladder(rates).outage_sinr_db, terminal_ladder(rates).outage_sinr_db
        )
        fading_w = receivers.other_beams_w[self.tunings] + receivers.twin_w[self.tunings]
        bearable_w = receivers.signal_w[self.tunings] / from_db(outage_db) - fading_w
        margin_db = to_db(np.maximum(bearable_w, 0.0) / (receivers.noise_w[self.tunings] + self.interference_w))
        return np.maximum(margin_db, _LEAST_MARGIN_DB)

    def rain_outage(self, rain_rate_mm_h: float) -> tuple[Floats, Ints]:
        """Percent of a year, and -1 or 1 where the truth lies under or over the rain model's range."""
        problem = self.problem
        percent, beyond = np.zeros(len(self.tunings)), np.zeros(len(self.tunings), dtype=np.int32)
        frequency_mhz, margin_db = problem.channels.centre_mhz[self.channel], self.fade_margin_db
        links, dishes = np.flatnonzero(problem.kind == LINK), np.flatnonzero(problem.kind == TERMINAL)
        polarization = problem.decisions.tuning_polarization[self.tunings[links]]
        # Horizontal fades more, so it stands for unknown.
        tilt_deg = np.where(polarization == VERTICAL, _VERTICAL_TILT_DEG, _HORIZONTAL_TILT_DEG)
        if len(links):
            physics, position_m = problem.physics, problem.scene.antennas.rows[:, POSITION]
            span_m = position_m[physics.rx_antenna[links]] - position_m[physics.tx_antenna[links]]
            path = (frequency_mhz[links], np.linalg.norm(span_m, axis=1), tilt_deg)
            percent[links], beyond[links] = terrestrial_outage_percent(margin_db[links], *path, rain_rate_mm_h)
        if len(dishes):
            paths = [problem.paths[dish] for dish in dishes]
            lat_deg, altitude_m = np.array([(dish.rx.lat, dish.rx.altitude_m) for dish in paths if dish.rx]).T
            elevation_deg = downlinks(paths, list(frequency_mhz[dishes, None]), problem.parameters).elevation_deg
            path = (frequency_mhz[dishes], elevation_deg, lat_deg)
            rain = (problem.parameters.propagation.rain_height_m, rain_rate_mm_h)
            percent[dishes], beyond[dishes] = slant_outage_percent(margin_db[dishes], *path, altitude_m, *rain)
        return percent, ints(beyond)
