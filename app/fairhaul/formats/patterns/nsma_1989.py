"""NSMA files in the layout of 1989 (`.dat`): ten lines with no tags, then cuts headed like "HH 17"."""

import re
from typing import Any

from fairhaul.errors import Fault, InvalidInputError
from fairhaul.formats import limits
from fairhaul.formats.patterns.cuts import (
    DIPOLE_GAIN_DBI,
    MOST_CUTS,
    Points,
    checked_envelope,
    frequency_range,
    gain_and_unit,
)
from fairhaul.formats.patterns.envelope import Cut
from fairhaul.formats.text import refusal, tidy

CUT_HEADING = re.compile(r'^[ \t"]*(?:EL)?([HV])([HV])[ \t",;]+([0-9]+)[ \t",;]*$', re.IGNORECASE | re.MULTILINE)
_LEAST_HEADER_LINES = 4


def read_nsma_1989(text: str) -> dict[str, Any]:
    """The header starts with maker and model, and ends with frequencies, gain and beamwidth."""
    header, blocks = _parse(text)
    if len(header) < _LEAST_HEADER_LINES:
        raise refusal("the lines before the first cut must end with the frequency range, the gain and the beamwidth")
    gain, unit = gain_and_unit(header[-2], "the last line but one before the first cut")
    cuts = [(is_cross_polar, Cut(points.angles_deg, points.values)) for is_cross_polar, points in blocks]
    co_polar, cross_polar = ([cut for is_cross, cut in cuts if is_cross == wanted] for wanted in (False, True))
    if not co_polar:
        raise refusal("the file has no co-polar cut (HH or VV)")
    return {
        **checked_envelope(co_polar, cross_polar, "the values must be relative to the peak"),
        **frequency_range(header[-3]),
        "gain_dbi": round(gain + DIPOLE_GAIN_DBI * (unit == "dbd"), 6),
        "description": " ".join(header[:2])[:200],
    }


def _parse(text: str) -> tuple[list[str], list[tuple[bool, Points]]]:
    header: list[str] = []
    blocks: list[tuple[bool, Points]] = []
    faults = []
    for number, raw in enumerate(text.split("\n"), 1):
        line = tidy(raw).replace('"', "").strip(",; ")
        if heading := CUT_HEADING.fullmatch(line):
            blocks.append((heading[1].upper() != heading[2].upper(), Points(number, heading[3])))
        elif line and not blocks:
            header.append(line)
        elif line and (detail := blocks[-1][1].add(line)):
            faults.append(Fault("", detail, number))
        if len(blocks) > MOST_CUTS:
            raise refusal(f"the file has more than {MOST_CUTS} cuts")
    faults = faults or [Fault("", detail, each.line) for _, each in blocks if (detail := each.lack("the count"))]
    if faults:
        raise InvalidInputError(faults[: limits.MAX_LISTED_FAULTS])
    return header, blocks
