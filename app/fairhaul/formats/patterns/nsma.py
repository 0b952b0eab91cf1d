"""NSMA WG16.99.050 files (`.adf`): tagged records, and for each cut a list of angles and gains."""

import math
import re
from dataclasses import dataclass, field
from typing import Any

from fairhaul.errors import Fault, InvalidInputError
from fairhaul.formats import limits
from fairhaul.formats.patterns.envelope import Cut, envelope
from fairhaul.formats.reading.numbers import plain_number
from fairhaul.formats.text import refusal, tidy
from fairhaul.schema.validation.wording import shown

_RECORD = re.compile(r"([A-Z][A-Z0-9]{4,5}) ?: ?[,;]?(.*)", re.IGNORECASE)
_DIPOLE_GAIN_DBI = 2.15
_PEAK_TOLERANCE_DB = 3.0
_MOST_CUTS = 400


@dataclass
class _Block:
    """One cut, as it stands in the file."""

    line: int
    records: dict[str, str] = field(default_factory=dict)
    angles_deg: list[float] = field(default_factory=list)
    values: list[float] = field(default_factory=list)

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
    gain_dbi = round(gain + _DIPOLE_GAIN_DBI * (gain_unit == "DBD"), 6)
    cuts = [Cut(block.angles_deg, [_relative_db(v, pattern_unit, gain_dbi) for v in block.values]) for block in blocks]
    co_polar = [cut for cut, block in zip(cuts, blocks, strict=True) if not block.is_cross_polar]
    cross_polar = [cut for cut, block in zip(cuts, blocks, strict=True) if block.is_cross_polar]
    if not co_polar:
        raise refusal("the file has no co-polar cut (POLARI H/H or V/V)")
    pattern = envelope(co_polar, cross_polar)
    peak_db, boresight_db = max(max(cut.gains_db) for cut in co_polar), pattern["co_polar_db"][0]
    if peak_db > _PEAK_TOLERANCE_DB or boresight_db < -_PEAK_TOLERANCE_DB:
        raise refusal(
            f"read as {pattern_unit}, the cuts peak at {peak_db:+.1f} dB and have {boresight_db:+.1f} dB on boresight, "
            "where both should be about 0: check GUNITS, MDGAIN and the angles"
        )
    description = " ".join(filter(None, map(header.get, ("ANTMAN", "MODNUM"))))[:200]
    return pattern | {"gain_dbi": gain_dbi, "description": description or None}


def _parse(text: str) -> tuple[dict[str, str], list[_Block]]:
    header: dict[str, str] = {}
    blocks: list[_Block] = []
    faults: list[Fault] = []
    for number, raw in enumerate(text.split("\n"), 1):
        line = tidy(raw.partition("!")[0]).replace('"', "")
        if record := _RECORD.fullmatch(line):
            key, value = record[1].upper(), record[2].strip(" ,;")
            if key == "PATCUT":
                blocks.append(_Block(number))
            (blocks[-1].records if blocks else header)[key] = value
            if key == "ENDFIL":
                break
        elif blocks and line.strip(",; ") and (detail := _add_point(blocks[-1], line)):
            faults.append(Fault("", detail, number))
        if len(blocks) > _MOST_CUTS:
            raise refusal(f"the file has more than {_MOST_CUTS} cuts")
    faults = faults or [Fault("", detail, block.line) for block in blocks if (detail := _incomplete(block))]
    if faults:
        raise InvalidInputError(faults[: limits.MAX_LISTED_FAULTS])
    _check_cut_count(header, blocks)
    return header, blocks


def _add_point(block: _Block, line: str) -> str | None:
    parts = line.split(";") if ";" in line else line.split(",") if "," in line else line.split()
    angle_deg, value = (plain_number(part) for part in [*parts, "", ""][:2])
    if angle_deg is None or value is None:
        return f"{shown(line)} is not an angle and a gain"
    if not -180 <= angle_deg <= 360:
        return f"the angle {shown(angle_deg)} is outside -180 to 360"
    if block.angles_deg and angle_deg <= block.angles_deg[-1]:
        return f"angles must rise, but {shown(angle_deg)} follows {shown(block.angles_deg[-1])}"
    block.angles_deg.append(angle_deg)
    block.values.append(value)
    return None


def _incomplete(block: _Block) -> str | None:
    count, stated = len(block.angles_deg), block.records.get("NUPOIN")
    if stated is not None and plain_number(stated) != count:
        return f"NUPOIN is {shown(stated)}, but this cut has {count} points"
    if count < 2 or block.angles_deg[-1] - block.angles_deg[0] < 1:
        return f"a cut needs at least two points, a degree or more apart; this one has {count}"
    return None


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
    return value + {"DBR": 0, "DBI": -gain_dbi, "DBD": _DIPOLE_GAIN_DBI - gain_dbi}[unit]
