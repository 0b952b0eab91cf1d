"""NSMA WG16.99.050 files (`.adf`): tagged records, and for each cut a list of angles and gains."""

import math
import re
from dataclasses import dataclass, field
from typing import Any

from fairhaul.formats.patterns.cuts import (
    DIPOLE_GAIN_DBI,
    Points,
    add_cut,
    check_cuts,
    checked_envelope,
    frequency_range,
    numbered_lines,
)
from fairhaul.formats.patterns.envelope import Cut
from fairhaul.formats.reading.numbers import plain_number
from fairhaul.formats.text import refusal
from fairhaul.schema.validation.wording import shown

_COMMENT = re.compile("!.*")
_RECORD = re.compile(r"([A-Z][A-Z0-9]{4,5}) ?: ?[,;]?(.*)", re.IGNORECASE)


@dataclass
class _Block(Points):
    records: dict[str, str] = field(default_factory=dict)

    @property
    def is_cross_polar(self) -> bool:
        return len({part.strip() for part in self.records.get("POLARI", "").upper().split("/")}) > 1


def read_nsma(text: str) -> dict[str, Any]:
    """All frequencies, planes and polarisations go into one envelope."""
    header, blocks = _parse(text)
    gain_unit, pattern_unit = _units(header)
    gain = plain_number(header.get("MDGAIN", ""))
    if gain is None:
        raise refusal(f"MDGAIN must give the mid-band gain, and is {shown(header.get('MDGAIN'))}")
    gain_dbi = round(gain + DIPOLE_GAIN_DBI * (gain_unit == "DBD"), 6)
    cuts = [Cut(block.angles_deg, [_relative_db(v, pattern_unit, gain_dbi) for v in block.values]) for block in blocks]
    co_polar = [cut for cut, block in zip(cuts, blocks, strict=True) if not block.is_cross_polar]
    cross_polar = [cut for cut, block in zip(cuts, blocks, strict=True) if block.is_cross_polar]
    if not co_polar:
        raise refusal("the file has no co-polar cut (POLARI H/H or V/V)")
    pattern = checked_envelope(
        co_polar, cross_polar, f"they were read as {pattern_unit}; check GUNITS, MDGAIN and the angles"
    )
    description = " ".join(filter(None, map(header.get, ("ANTMAN", "MODNUM"))))[:200]
    stated = [header.get("LOWFRQ", ""), header.get("HGHFRQ", "")]
    measured = [records.get("PATFRE", "") for records in (header, *(block.records for block in blocks))]
    frequencies = frequency_range(" ".join(stated)) or frequency_range(" ".join(measured))
    return pattern | frequencies | {"gain_dbi": gain_dbi, "description": description or None}


def _parse(text: str) -> tuple[dict[str, str], list[_Block]]:
    header: dict[str, str] = {}
    blocks: list[_Block] = []
    for number, line in numbered_lines(_COMMENT.sub("", text)):
        if record := _RECORD.fullmatch(line):
            key, value = record[1].upper(), record[2].strip(" ,;")
            if key == "PATCUT":
                add_cut(blocks, _Block(number, "NUPOIN"))
            (blocks[-1].records if blocks else header)[key] = value
            if key == "NUPOIN" and blocks:
                blocks[-1].stated_count = value
            if key == "ENDFIL":
                break
        elif blocks:
            blocks[-1].add(line, number)
    check_cuts(blocks)
    _check_cut_count(header, blocks)
    return header, blocks


def _check_cut_count(header: dict[str, str], blocks: list[_Block]) -> None:
    """A file cut short between two cuts would give an envelope that is too kind."""
    counts = [plain_number(each["NUMCUT"]) or 0 for each in (header, *(b.records for b in blocks)) if "NUMCUT" in each]
    if sum(counts) > len(blocks):
        raise refusal(f"NUMCUT promises {sum(counts):g} cuts, but the file has {len(blocks)}: is it cut short?")
    if counts and (frequencies := plain_number(header.get("NOFREQ", "")) or 0) > len(counts):
        raise refusal(f"NOFREQ promises {frequencies:g} frequencies, but the file has {len(counts)}: is it cut short?")


def _units(header: dict[str, str]) -> tuple[str, str]:
    gain_unit, _, pattern_unit = header.get("GUNITS", "").upper().replace(" ", "").partition("/")
    if gain_unit not in ("DBI", "DBD") or pattern_unit not in ("DBR", "DBI", "DBD", "LIN"):
        raise refusal(
            f"GUNITS must be DBI or DBD, a slash, and DBR, DBI, DBD or LIN; it is {shown(header.get('GUNITS'))}"
        )
    return gain_unit, pattern_unit


def _relative_db(value: float, unit: str, gain_dbi: float) -> float:
    if unit == "LIN":
        return 20 * math.log10(max(abs(value), 1e-10))
    return value + {"DBR": 0, "DBI": -gain_dbi, "DBD": DIPOLE_GAIN_DBI - gain_dbi}[unit]
