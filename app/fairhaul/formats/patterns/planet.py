"""Planet MSI files (`.msi`, `.pln`): keywords, then a horizontal and a vertical cut of losses from the peak."""

import re
from typing import Any

from fairhaul.formats.patterns.cuts import (
    DIPOLE_GAIN_DBI,
    Points,
    check_cuts,
    checked_envelope,
    frequency_range,
    gain_and_unit,
    numbered_lines,
)
from fairhaul.formats.patterns.envelope import Cut
from fairhaul.formats.text import refusal

_KEYWORD = re.compile(r"([A-Za-z][A-Za-z_]+)[ :=;,]*(.*)")
_PLANES = ("HORIZONTAL", "VERTICAL")


def read_planet(text: str) -> dict[str, Any]:
    header, planes = _parse(text)
    # The format states losses as positive numbers, but some makers write them as negative gains.
    sign = -1 if sum(value for points in planes for value in points.values) > 0 else 1
    cuts = [Cut(points.angles_deg, [sign * value for value in points.values]) for points in planes]
    cuts = cuts[:1] + [cut for cut in cuts[1:] if len(set(cut.gains_db)) > 1]  # One value fills a missing cut.
    pattern = checked_envelope(cuts, [], "check that the angles count from boresight")
    words = [header.get("MAKE", ""), header.get("NAME", "")]
    if header.get("GAIN"):
        gain, unit = gain_and_unit(header["GAIN"], "GAIN")
        pattern["gain_dbi"] = round(gain + DIPOLE_GAIN_DBI * (unit != "dbi"), 6)
        words = [*(word[:70] for word in words), "" if unit else "(gain read as dBd, the format's default)"]
    description = " ".join(filter(None, words))[:200]
    return pattern | frequency_range(header.get("FREQUENCY", "")) | {"description": description or None}


def _parse(text: str) -> tuple[dict[str, str], list[Points]]:
    header: dict[str, str] = {}
    planes: dict[str, Points] = {}
    points: Points | None = None
    for number, line in numbered_lines(text):
        if keyword := _KEYWORD.fullmatch(line):
            key, value = keyword[1].upper(), keyword[2]
            if key in planes:
                raise refusal(f"the file has a second {key} cut, on line {number}: save each pattern on its own")
            if key in _PLANES:
                points = planes[key] = Points(number, key, value or None)
            header[key] = value
        elif points:
            points.add(line, number)
    check_cuts(planes.values())
    return header, list(planes.values())
