"""What a header means: a quantity, the end that it belongs to, and a unit."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from fairhaul.formats.reading.quantities import QUANTITIES, TUNING_RANGE, Quantity


class Meaning(NamedTuple):
    quantity: str
    end: str | None = None
    """`a`, `b`, or a digit: whether 1 is the first end or the second depends on the other headers. `site` marks
    a site's id or name, at no stated end."""
    unit: str | None = None

    @property
    def field(self) -> str:
        if self.quantity == "frequency_mhz" and self.end:
            return "a_to_b_mhz" if self.end == "a" else "b_to_a_mhz"
        return f"{self.end}_{self.quantity}" if self.end else self.quantity


def _words(text: str) -> set[str]:
    return set(text.split())


_ENDS = {
    **dict.fromkeys(_words("a from source src near local start origin ab go forward"), "a"),
    **dict.fromkeys(_words("b z to dest dst destination target sink far remote ba return reverse"), "b"),
    **{digit: digit for digit in "012"},
}
_SENDING = _words("tx transmit transmitter transmitting")
_RECEIVING = _words("rx receive receiver receiving")
_SITE_WORDS = _words("site node station location loc point end endpoint side")
_LINK_WORDS = _words("link hop path cml")
_ANTENNA_WORDS = _words("antenna ant dish radio")
_CHANNEL_WORDS = _words("channel ch carrier")
_FILLERS = _words("current centre center in of at wgs 84 decimal dd dms")
_SKIPPED = _SITE_WORDS | _LINK_WORDS | _ANTENNA_WORDS | _CHANNEL_WORDS | _FILLERS
_UNIT_SPELLINGS = {
    **dict.fromkeys(_words("meter meters metre metres"), "m"),
    **dict.fromkeys(_words("feet foot"), "ft"),
    **dict.fromkeys(_words("inch inches"), "in"),
    **dict.fromkeys(_words("miles mile"), "mi"),
    **dict.fromkeys(_words("degree degrees"), "deg"),
    **dict.fromkeys(_words("watt watts"), "w"),
}
_HEMISPHERES = {"lat": {"n": "deg", "s": "deg south"}, "lon": {"e": "deg", "w": "deg west", "west": "deg west"}}
_UNIT_IN_ANY_CASE = re.compile(r"(?<![a-z])(?:[MG]Hz|kHz|dB[mWid]?|mW)(?![a-z])|(?<=[a-z])(?:[MG]Hz|kHz|dB[mWid])$")
LONGEST_HEADER = 80
BRACKETS = re.compile(r"[(\[\uff08]([^()\[\]\uff08\uff09]*)[)\]\uff09]")
LATITUDE_FIRST, LONGITUDE_FIRST = "lat, lon", "lon, lat"
_INCHES = re.compile(r"""[(\[] ?(?:in\.?|"|″|'') ?[)\]]|[ _]in\.?$|[ _]in(?=[ _][ab12]$)""", re.IGNORECASE)
"""Elsewhere in a header, "in" is the word of "Height in m"."""
_NUMBERED_SITE = re.compile(r"(?<=[ _)\]])s([12])(?![a-z0-9])|^s([12])(?=[ _])", re.IGNORECASE)
"""In "Latitude S1" the S is for site, not south."""


def _plain(header: str) -> str:
    return "".join(char for char in unicodedata.normalize("NFKD", header) if not unicodedata.combining(char))


def header_key(header: str) -> str:
    """Equal for headers that differ only in case or spacing."""
    return " ".join(unicodedata.normalize("NFKC", header).casefold().split())


def header_tokens(header: str) -> list[str]:
    text = _NUMBERED_SITE.sub(r" site \1\2 ", _INCHES.sub(" inch ", header))
    text = re.sub(r"(?i)(?<=[(\[])d b(?=[mwid]?[)\]])", "dB", text)
    text = _UNIT_IN_ANY_CASE.sub(lambda unit: f" {unit[0].lower()} ", _plain(text))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", text).lower()
    text = re.sub(r"\b([kmg])(?:bit|b)/s\b", r"\1bps", text.replace("a.s.l", "asl").replace("a.g.l", "agl"))
    return [part for token in re.findall(r"[^\W\d_]+|\d+", text) for part in _split_run(token)]


_SYNONYMS = {
    tuple(sorted(synonym.split())): quantity
    for quantity in QUANTITIES.values()
    for synonym in filter(None, quantity.synonyms.split(","))
}
_UNIT_WORDS = {unit.lower() for quantity in QUANTITIES.values() for unit in quantity.units} | set(_UNIT_SPELLINGS)
_VOCABULARY = {word for words in _SYNONYMS for word in words}.union(_SKIPPED, _ENDS, _SENDING, _RECEIVING, _UNIT_WORDS)


def header_words(header: str) -> str:
    """In lower case, with one space between them."""
    return " ".join(header_tokens(header[:LONGEST_HEADER]))


def _split_run(token: str) -> list[str]:
    """Parts words that are run together, as in `sitealat` or `xstart`, into the fewest that are known."""
    if token in _VOCABULARY or len(token) > LONGEST_HEADER:
        return [token]
    splits: dict[int, list[str]] = {0: []}
    for stop in range(1, len(token) + 1):
        options = [[*parts, word] for start, parts in splits.items() if (word := token[start:stop]) in _VOCABULARY]
        if options:
            splits[stop] = min(options, key=len)
    parts = splits.get(len(token), [token])
    # Almost any short word can be spelt from single letters.
    is_chance = all(len(part) <= 2 and part not in ("tx", "rx", "id", "to") for part in parts)
    return [token] if is_chance and not {"a", "b", "ab", "ba"}.issuperset(parts) else parts


def _own_unit(quantity: Quantity) -> str | None:
    unit = next(iter(quantity.units), None)
    return unit if unit and quantity.name.endswith(f"_{unit.lower()}") else None


FIELDS = {
    meaning.field: meaning
    for quantity in QUANTITIES.values()
    for end in ((None, "a", "b") if quantity.per_end else (None,))
    if (meaning := Meaning(quantity.name, end, _own_unit(quantity)))
}
"""Fields by their own names, which exports use and a column mapping refers to."""


@lru_cache(maxsize=4096)
def read_header(header: str) -> Meaning | None:
    if len(header) > LONGEST_HEADER:
        return None
    exact = FIELDS.get("_".join(re.findall(r"[^\W_]+", header.lower())))
    # Capitals help to part words, but may also stand where no word starts.
    return exact or _read_words(header) or _read_words(header.lower())


def _read_words(header: str) -> Meaning | None:
    return _read_tokens(header_tokens(header)) or _without_remark(header)


def _without_remark(header: str) -> Meaning | None:
    """As in "Polarisation (H/V)". Beside a number, the brackets could hold a unit that is not known."""
    meaning = _read_tokens(header_tokens(re.sub(r"[(\[].*[)\]]", "", header)))
    return meaning if meaning and QUANTITIES[meaning.quantity].kind in ("polarization", "flag", "angle") else None


def meaning_as(quantity: str, header: str) -> Meaning | None:
    """A quantity, at the end that a header names."""
    return _with_end(QUANTITIES[quantity], None, header_tokens(header[:LONGEST_HEADER]))


def says_sender(header: str) -> bool:
    return bool(_SENDING.intersection(header_tokens(header[:LONGEST_HEADER])))


def says_receiver(header: str) -> bool:
    return bool(_RECEIVING.intersection(header_tokens(header[:LONGEST_HEADER])))


def says_link(header: str) -> bool:
    return bool(_LINK_WORDS.intersection(header_tokens(header[:LONGEST_HEADER])))


def says_direction(header: str) -> bool:
    return says_sender(header) or says_receiver(header)


def says_one_direction(header: str) -> bool:
    """Not "Tx/Rx frequency", which names both."""
    return says_sender(header) != says_receiver(header) or not _ENDS.keys().isdisjoint(header_tokens(header))


def _read_tokens(tokens: list[str]) -> Meaning | None:
    words = [token for token in tokens if token not in _SKIPPED and not _marks_end(token)]
    if not words:
        return _bare_meaning(tokens)
    readings = [(words, None)] + [([*words[:at], *words[at + 1 :]], word) for at, word in enumerate(words)]
    for rest, unit_word in readings:
        quantity = _SYNONYMS.get(tuple(sorted(rest)))
        unit = unit_named(quantity, unit_word) if quantity and unit_word else None
        if quantity and (unit or not unit_word):
            return _with_end(quantity, unit, tokens)
    return _by_unit(words[0], tokens) if len(words) == 1 else None


def _by_unit(word: str, tokens: list[str]) -> Meaning | None:
    """As in "A-B (MHz)", "Dish (m)" and "Antenna A (dBi)"."""
    fits = {
        "frequency_mhz": any(map(_marks_end, tokens)),
        "antenna_diameter_m": "dish" in tokens,
        "antenna_gain_dbi": word != "db",
    }
    for quantity in (QUANTITIES[name] for name in fits if fits[name]):
        if unit := unit_named(quantity, word):
            return _with_end(quantity, unit, tokens)
    return None


def _marks_end(token: str) -> bool:
    return token in _ENDS or token in _SENDING or token in _RECEIVING


def unit_named(quantity: Quantity, word: str) -> str | None:
    spelt = _UNIT_SPELLINGS.get(word, word)
    by_spelling = {unit.lower(): unit for unit in quantity.units} | _HEMISPHERES.get(quantity.name, {})
    return by_spelling.get(spelt)


def _bare_meaning(tokens: list[str]) -> Meaning | None:
    """A header such as "From", "Site B" or "Link", which names no quantity."""
    others = {token for token in tokens if not _marks_end(token)}
    if tokens and others <= _SITE_WORDS and len(tokens) - len(others) <= 1:
        return _with_end(QUANTITIES["site"], None, tokens)
    return Meaning("name") if tokens and set(tokens) <= _LINK_WORDS else None


def _fits_skipped_words(quantity: str, words: set[str]) -> bool:
    """An antenna's name is not a site's, its elevation is not the ground's, and only a channel's spacing is a width."""
    if quantity in ("id", "name"):
        is_counter = not words.isdisjoint(("no", "nr", "number")) and words.isdisjoint(_SITE_WORDS | _LINK_WORDS)
        return words.isdisjoint(_ANTENNA_WORDS | _CHANNEL_WORDS) and not is_counter
    if quantity == "ground_m":
        return words.isdisjoint(_ANTENNA_WORDS)
    if quantity == "duplex_spacing_mhz":
        return True
    if quantity in TUNING_RANGE:
        is_of_a_sender = not words.isdisjoint({*_SENDING, "tuning", "diplexer"}) and words.isdisjoint(_RECEIVING)
        return is_of_a_sender and not words.isdisjoint({"mhz", "ghz", "frequency", "freq", "tuning", "diplexer"})
    if quantity == "sublink":
        return "sublink" in words or "link" in words
    if "size" in words:
        return not words.isdisjoint(_ANTENNA_WORDS)
    return words.isdisjoint(("spacing", "separation")) or not words.isdisjoint(_CHANNEL_WORDS)


def _with_end(quantity: Quantity, unit: str | None, tokens: list[str]) -> Meaning | None:
    if not _fits_skipped_words(quantity.name, set(tokens)):
        return None
    if quantity.name == "position" and (axes := [token for token in tokens if token.startswith(("lat", "lon", "lng"))]):
        unit = LATITUDE_FIRST if axes[0].startswith("lat") else LONGITUDE_FIRST
    marks = [token for token in tokens if token in _ENDS]
    end = _ENDS[marks[0]] if marks else None
    sends, receives = bool(_SENDING.intersection(tokens)), bool(_RECEIVING.intersection(tokens))
    if quantity.name in ("tx_power_dbw", "eirp_dbw"):
        return None if receives else Meaning(quantity.name, end, unit)
    if quantity.name == "frequency_mhz" and end and receives:
        end = {"a": "b", "b": "a"}.get(end, f"not {end}")  # What one end receives, the other sends.
    end = end or ("a" if sends else "b" if receives or "end" in tokens else None)
    if not quantity.per_end:
        return None if end in ("b", "2") else Meaning(quantity.name, None, unit)
    if end is None and quantity.name in ("id", "name") and _SITE_WORDS.intersection(tokens):
        return Meaning(quantity.name, "site")
    return Meaning(quantity.name, end, unit)


def settle_ends(meanings: list[Meaning | None]) -> list[Meaning | None]:
    """Turns numbered ends into `a` and `b`: 0 and 1 if any header has a 0, else 1 and 2."""
    first, second = "01" if any(meaning and meaning.end == "0" for meaning in meanings) else "12"
    ends = {first: "a", second: "b", f"not {first}": "b", f"not {second}": "a", "a": "a", "b": "b", "site": "site"}
    return [
        meaning
        if not meaning or not meaning.end
        else meaning._replace(end=ends[meaning.end])
        if meaning.end in ends
        else None
        for meaning in meanings
    ]
