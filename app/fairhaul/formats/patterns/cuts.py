"""What the pattern formats share: lines of an angle and a value, a gain, and a range of frequencies."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Any, TypeVar

from fairhaul.errors import Fault, InvalidInputError
from fairhaul.formats import limits
from fairhaul.formats.patterns.envelope import Cut, envelope
from fairhaul.formats.reading.numbers import plain_number
from fairhaul.formats.text import refusal, tidy
from fairhaul.schema.validation.wording import shown

DIPOLE_GAIN_DBI = 2.15
PEAK_TOLERANCE_DB = 3.0
_MOST_CUTS = 400
_HIGHEST_GHZ = 200.0
_NUMBER = r"[0-9]{1,9}(?:[.,][0-9]{1,9})?"
_GAIN = re.compile(rf"([+-]?{_NUMBER})[ ,;(]*(dbi|dbd)?(?:db)?\)?", re.IGNORECASE)

Kind = TypeVar("Kind", bound="Points")


@dataclass
class Points:
    """One cut, as it stands in the file."""

    line: int
    count_name: str
    """The format's word for the count of points."""
    stated_count: str | None = None
    angles_deg: list[float] = field(default_factory=list)
    values: list[float] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)

    def add(self, line: str, number: int) -> None:
        """Takes the point on a line, or notes what is wrong with it."""
        if detail := self._take(line):
            self.faults.append(Fault("", detail, number))

    def _take(self, line: str) -> str | None:
        """Two values at one angle are a step."""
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

    def lack(self) -> str | None:
        """What the cut lacks, if anything."""
        count = len(self.angles_deg)
        if self.stated_count is not None and plain_number(self.stated_count) != count:
            return f"{self.count_name} is {shown(self.stated_count)}, but this cut has {count} points"
        if count < 2 or self.angles_deg[-1] - self.angles_deg[0] < 1:
            return f"a cut needs at least two points, a degree or more apart; this one has {count}"
        return None


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that hold something, without the quotes and empty cells that a spreadsheet leaves."""
    for number, raw in enumerate(text.split("\n"), 1):
        if line := tidy(raw).replace('"', "").strip(",; "):
            yield number, line


def add_cut(cuts: list[Kind], cut: Kind) -> None:
    if len(cuts) == _MOST_CUTS:
        raise refusal(f"the file has more than {_MOST_CUTS} cuts")
    cuts.append(cut)


def check_cuts(cuts: Collection[Points]) -> None:
    """Refuses the faulty lines, or where there are none, the cuts that lack points."""
    faults = [fault for cut in cuts for fault in cut.faults]
    faults = faults or [Fault("", detail, cut.line) for cut in cuts if (detail := cut.lack())]
    if faults:
        raise InvalidInputError(faults[: limits.MAX_LISTED_FAULTS])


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
