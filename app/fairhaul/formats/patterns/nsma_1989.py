"""NSMA files in the layout of 1989 (`.dat`): ten lines with no tags, then cuts headed like "HH 17"."""

import re
from dataclasses import dataclass
from typing import Any

from fairhaul.formats.patterns.cuts import (
    DIPOLE_GAIN_DBI,
    Points,
    add_cut,
    check_cuts,
    checked_envelope,
    frequency_range,
    gain_and_unit,
    numbered_lines,
)
from fairhaul.formats.patterns.envelope import Cut
from fairhaul.formats.text import refusal

CUT_HEADING = re.compile(r'^[ \t"]*(?:EL)?([HV])([HV])[ \t",;]+([0-9]+)[ \t",;]*$', re.IGNORECASE | re.MULTILINE)
_LEAST_HEADER_LINES = 4


@dataclass
class _Block(Points):
    is_cross_polar: bool = False


def read_nsma_1989(text: str) -> dict[str, Any]:
    """The header starts with maker and model, and ends with frequencies, gain and beamwidth."""
    header, blocks = _parse(text)
    if len(header) < _LEAST_HEADER_LINES:
        raise refusal("the lines before the first cut must end with the frequency range, the gain and the beamwidth")
    gain, unit = gain_and_unit(header[-2], "the last line but one before the first cut")
    cuts = [(block.is_cross_polar, Cut(block.angles_deg, block.values)) for block in blocks]
    co_polar, cross_polar = ([cut for is_cross, cut in cuts if is_cross == wanted] for wanted in (False, True))
    if not co_polar:
        raise refusal("the file has no co-polar cut (HH or VV)")
    return {
        **checked_envelope(co_polar, cross_polar, "the values must be relative to the peak"),
        **frequency_range(header[-3]),
        "gain_dbi": round(gain + DIPOLE_GAIN_DBI * (unit == "dbd"), 6),
        "description": " ".join(header[:2])[:200],
    }


def _parse(text: str) -> tuple[list[str], list[_Block]]:
    header: list[str] = []
    blocks: list[_Block] = []
    for number, line in numbered_lines(text):
        if heading := CUT_HEADING.fullmatch(line):
            is_cross_polar = heading[1].upper() != heading[2].upper()
            add_cut(blocks, _Block(number, "the count", heading[3], is_cross_polar=is_cross_polar))
        elif blocks:
            blocks[-1].add(line, number)
        else:
            header.append(line)
    check_cuts(blocks)
    return header, blocks
