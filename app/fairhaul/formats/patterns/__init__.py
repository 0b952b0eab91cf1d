"""Vendors' antenna pattern files."""

import re
from typing import Any

from fairhaul.formats import limits
from fairhaul.formats.patterns.nsma import read_nsma
from fairhaul.formats.patterns.nsma_1989 import CUT_HEADING, read_nsma_1989
from fairhaul.formats.patterns.planet import read_planet
from fairhaul.formats.patterns.radio_mobile import read_radio_mobile
from fairhaul.formats.text import decode, refusal
from fairhaul.schema.antenna import AntennaPattern
from fairhaul.schema.validation import load_json, parse_model

_NSMA_RECORD = re.compile(r'^[ \t"]*(REVNUM|PATCUT|MDGAIN)[ \t]*:', re.IGNORECASE | re.MULTILINE)
_PLANET_CUT = re.compile(r'^[ \t"]*HORIZONTAL[ \t",;]*[0-9]*[ \t",;]*$', re.IGNORECASE | re.MULTILINE)


def read_antenna(data: bytes, name: str, *, gain_dbi: float | None = None) -> AntennaPattern:
    """From an NSMA, Planet MSI or Radio Mobile file, or the pattern's own JSON. `gain_dbi` overrides the file's."""
    if len(data) > limits.MAX_PATTERN_BYTES:
        raise refusal(f"the pattern file has {len(data):,} bytes; the limit is {limits.MAX_PATTERN_BYTES:,}")
    text = decode(data).text.replace("\r\n", "\n").replace("\r", "\n")
    fields: Any
    if text.lstrip().startswith("{"):
        fields = load_json(text)
    elif _NSMA_RECORD.search(text):
        fields = read_nsma(text)
    elif _PLANET_CUT.search(text):
        fields = read_planet(text)
    elif CUT_HEADING.search(text):
        fields = read_nsma_1989(text)
    else:
        fields = read_radio_mobile(text)
    return parse_model(AntennaPattern, fields | {"name": name} | ({} if gain_dbi is None else {"gain_dbi": gain_dbi}))
