"""What the pattern formats share: lines of an angle and a value, a gain, and a range of frequencies."""

import re
from dataclasses import dataclass, field
from typing import Any

from fairhaul.formats.patterns.envelope import Cut, envelope
from fairhaul.formats.reading.numbers import plain_number
from fairhaul.formats.text import refusal
from fairhaul.schema.validation.wording import shown

DIPOLE_GAIN_DBI = 2.15
PEAK_TOLERANCE_DB = 3.0
MOST_CUTS = 400
_HIGHEST_GHZ = 200.0
_NUMBER = r"[0-9]{1,9}(?:[.,][0-9]{1,9})?"
_GAIN = re.compile(rf"([+-]?{_NUMBER})[ ,;(]*(dbi|dbd)?(?:db)?\)?", re.IGNORECASE)


@dataclass
class Points:
    """One cut, as it stands in the file."""

    line: int
    stated_count: str | None = None
    angles_deg: list[float] = field(default_factory=list)
    values: list[float] = field(default_factory=list)

    def add(self, line: str) -> str | None:
        """Returns what is wrong with the line, if anything. Two values at one angle are a step."""
        parts = line.split(";") if ";" in line else line.split()
        if ";" not in line and (len(parts) != 2 or parts[0].endswith(",") or parts[1].startswith(",")):
            parts = line.split(",") if "," in line else parts
        angle_deg, value = (plain_number(part) for part in [*parts, "", ""][:2])
        if angle_deg is None or value is None:
            return f"{shown(line)} is not an angle and a gain"
        if not -180 <= angle_deg <= 360:
            return f"the angle {shown(angle_deg)} is outside -180 to 360"
        if self.angles_deg and angle_deg < self.angles_deg[-1]:
            return f"angles must rise, but {shown(angle_deg)} follows {shown(self.angles_deg[-1])}"
        self.angles_deg.append(angle_deg)
        self.values.append(value)
        return None

    def lack(self, count_name: str) -> str | None:
        """What the cut lacks, if anything. `count_name` is the format's word for the count of points."""
        count = len(self.angles_deg)
        if self.stated_count is not None and plain_number(self.stated_count) != count:
            return f"{count_name} is {shown(self.stated_count)}, but this cut has {count} points"
        if count < 2 or self.angles_deg[-1] - self.angles_deg[0] < 1:
            return f"a cut needs at least two points, a degree or more apart; this one has {count}"
        return None


def checked_envelope(co_polar: list[Cut], cross_polar: list[Cut], advice: str) -> dict[str, Any]:
    pattern = envelope(co_polar, cross_polar)
    peak_db, boresight_db = max(max(cut.gains_db) for cut in co_polar), pattern["co_polar_db"][0]
    if peak_db > PEAK_TOLERANCE_DB or boresight_db < -PEAK_TOLERANCE_DB:
        raise refusal(
            f"the cuts peak at {peak_db:+.1f} dB and have {boresight_db:+.1f} dB on boresight, "
            f"where both should be about 0: {advice}"
        )
    return pattern


def gain_and_unit(text: str, where: str) -> tuple[float, str | None]:
    """The unit is `dbi` or `dbd`, where the text states one."""
    if not (match := _GAIN.fullmatch(text)):
        raise refusal(f"{where} must give the gain, such as 38.7 dBi, and is {shown(text)}")
    return float(match[1].replace(",", ".")), match[2] and match[2].lower()


def frequency_range(text: str) -> dict[str, float]:
    """The lowest and highest frequency that a text names, in MHz or GHz, as the fields of an `AntennaPattern`."""
    numbers = [float(number.replace(",", ".")) for number in re.findall(_NUMBER, text)]
    found_mhz = [round(number * 1000, 6) if number < _HIGHEST_GHZ else number for number in numbers if number]
    if not found_mhz or max(found_mhz) > _HIGHEST_GHZ * 1000:
        return {}
    return {"low_frequency_mhz": min(found_mhz), "high_frequency_mhz": max(found_mhz)}
