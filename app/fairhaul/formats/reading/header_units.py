"""The unit that a header states, where the header as a whole is not one that `headers` reads."""

from fairhaul.formats.reading.headers import BRACKETS, LONGEST_HEADER, Meaning, header_tokens, read_header, unit_named
from fairhaul.formats.reading.quantities import QUANTITIES, Quantity

_OTHER_UNITS = {
    *("yd", "yds", "yard", "yards", "dm", "nm", "nmi", "thz", "kw", "dbk", "dbuv", "dbuw"),
    *("rad", "radian", "radians", "grad", "grads", "gon", "mil", "mils"),
}
"""Words that are surely units, though no field is read in them."""
_REMARKS = {
    *("min", "max", "typ", "typical", "nominal", "actual", "planned", "design", "old", "new", "optional"),
    *("approx", "est", "calc", "measured", "magnetic", "diversity", "main", "low", "high", "lower", "upper"),
}
_OTHER_MEANINGS = {"ground_m": {"deg", "degrees", "°"}, "bandwidth_mhz": {"kbps", "mbps", "gbps"}}
"""An elevation in degrees is a tilt, and a bandwidth in Mbit/s is a capacity."""


def stated_unit(header: str, quantity: Quantity) -> str | None:
    """Only in brackets does a lone letter name a hemisphere."""
    header = header[:LONGEST_HEADER]
    bracketed = header_tokens(" ".join(f"({text})" for text in BRACKETS.findall(header)))
    words = bracketed if quantity.kind == "angle" else bracketed + header_tokens(header)[1:]
    return next((unit for word in words if word != "in" and (unit := unit_named(quantity, word))), None)


def other_unit(header: str, quantity: Quantity) -> str | None:
    """A unit in the header that the quantity cannot be read in."""
    if not quantity.units or stated_unit(header, quantity):
        return None
    words = set(header_tokens(header[:LONGEST_HEADER])[1:]) & _OTHER_UNITS
    # German writes "Grad" for degrees.
    return min(words - {"grad"} if "Grad" in header else words, default=None)


def in_unknown_unit(header: str) -> tuple[Meaning, str] | None:
    """What "Height A (cubits)" or "height_a_yd" would mean, and the unit that prevents it."""
    if len(header) > LONGEST_HEADER:
        return None
    if bracketed := BRACKETS.findall(header):
        rest, unit = BRACKETS.sub(" ", header), " ".join(bracketed).strip()
    else:
        *words, unit = header_tokens(header) or [""]
        rest = " ".join(words) if unit in _OTHER_UNITS else ""
    meaning, tokens = read_header(rest), header_tokens(unit) or [unit]
    if meaning is None or QUANTITIES[meaning.quantity].kind != "number" or not QUANTITIES[meaning.quantity].units:
        return None
    is_remark = " " in unit or not unit or unit.isdigit() or tokens[0] in _REMARKS or meaning.unit is not None
    return None if is_remark or tokens[0] in _OTHER_MEANINGS.get(meaning.quantity, ()) else (meaning, unit)
