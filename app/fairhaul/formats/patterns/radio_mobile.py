"""Radio Mobile `.ant` files: a gain for each degree of azimuth, then for each degree of elevation."""

from typing import Any

from fairhaul.errors import Fault, InvalidInputError
from fairhaul.formats.patterns.cuts import PEAK_TOLERANCE_DB
from fairhaul.formats.patterns.envelope import Cut, envelope
from fairhaul.formats.reading.numbers import plain_number
from fairhaul.formats.text import refusal, tidy
from fairhaul.schema.validation.wording import shown

_STEPS = 360
_ELEVATION_BORESIGHT = 90
"""The elevation cut starts at the zenith."""
_LISTED_FAULTS = 20


def read_radio_mobile(text: str) -> dict[str, Any]:
    gains_db = _gains(text)
    if len(gains_db) not in (_STEPS, 2 * _STEPS):
        raise refusal(f"a .ant file has 720 gains, or 360 of azimuth alone; this one has {len(gains_db)}")
    peak_db = max(gains_db)
    cuts = [_cut("azimuth", gains_db[:_STEPS], 0, peak_db, 1)]
    elevation_db = gains_db[_STEPS:]
    if len(set(elevation_db)) > 1:  # Files with no elevation cut fill its place with one value.
        cuts.append(_cut("elevation", elevation_db, _ELEVATION_BORESIGHT, peak_db, _STEPS + 1))
    return envelope(cuts, []) | ({"gain_dbi": peak_db} if peak_db > PEAK_TOLERANCE_DB else {})


def _gains(text: str) -> list[float]:
    lines = [(number, line) for number, raw in enumerate(text.split("\n"), 1) if (line := tidy(raw).strip('",;'))]
    gains_db = [(number, line, plain_number(line)) for number, line in lines]
    faults = [
        Fault("", f"{shown(line)} is not a gain in dB", number) for number, line, gain in gains_db if gain is None
    ]
    if len(faults) > min(_LISTED_FAULTS, len(lines) / 2):
        raise refusal(
            f"the file is neither an NSMA, a Planet MSI nor a Radio Mobile .ant pattern; it starts {shown(lines[0][1])}"
        )
    if faults:
        raise InvalidInputError(faults)
    return [gain_db for _, _, gain_db in gains_db if gain_db is not None]


def _cut(name: str, gains_db: list[float], boresight: int, peak_db: float, first_line: int) -> Cut:
    best = gains_db.index(max(gains_db))
    if gains_db[boresight] < gains_db[best] - PEAK_TOLERANCE_DB:
        raise refusal(
            f"the {name} cut peaks at value {first_line + best}, but its boresight is value {first_line + boresight}"
        )
    return Cut([float(step - boresight) for step in range(_STEPS)], [gain_db - peak_db for gain_db in gains_db])
