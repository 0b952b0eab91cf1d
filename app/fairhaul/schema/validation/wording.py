"""How faults speak of places, values and near misses."""

import math
from collections.abc import Iterable
from dataclasses import replace
from difflib import get_close_matches

from fairhaul.errors import Fault

MAX_FAULTS = 1000
_LONGEST_SHOWN = 80
_COMPARISONS = 100_000


def first_faults(faults: Iterable[Fault]) -> list[Fault]:
    """The distinct ones, up to `MAX_FAULTS`. If there are more, they are not sought, and the last one says so."""
    found: dict[Fault, None] = {}
    for fault in faults:
        found[fault] = None
        if len(found) > MAX_FAULTS:
            *first, last, _ = found
            return [*first, replace(last, detail=f"{last.detail}. Checking stopped here, after {MAX_FAULTS:,} faults")]
    return list(found)


def pointer(path: Iterable[str | int]) -> str:
    """The RFC 6901 pointer to a place in a document."""
    text = "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in path)
    return text.encode(errors="backslashreplace").decode()


def shown(value: object) -> str:
    """A value as a message names it: short, printable, and in JSON's words."""
    match value:
        case None:
            return "null"
        case bool():
            return "true" if value else "false"
        case float() if not math.isfinite(value):
            return "NaN" if math.isnan(value) else f"{'-' * (value < 0)}Infinity"
        case float():
            return f"{value:.15g}"
        case int():
            return str(value) if abs(value) < 10**20 else "a number of over 20 digits"
        case str():
            return repr(value[:_LONGEST_SHOWN]) + "..." * (len(value) > _LONGEST_SHOWN)
        case list():
            return "a list"
        case dict():
            return "an object"
    return f"a Python {type(value).__name__}"


class Suggester:
    """Finds the known name that a wrong one was probably meant to be.

    Likeness costs a comparison with every known name, so it is sought only until an allowance is spent. A name that
    differs just in letter case or outer spaces is always found.
    """

    def __init__(self, known: Iterable[str]) -> None:
        self._known = {name.strip().casefold(): name for name in known}
        self._found: dict[str, str | None] = {}
        self._allowance = _COMPARISONS

    def nearest(self, name: str) -> str | None:
        key = name[:200].strip().casefold()
        if key in self._known:
            return self._known[key]
        if key not in self._found and self._allowance > 0:
            self._allowance -= len(self._known)
            self._found[key] = self._search(key)
        return self._found.get(key)

    def hint(self, name: str) -> str:
        """The end of a sentence that offers the nearest name, or nothing."""
        nearest = self.nearest(name)
        return "" if nearest is None else f"; did you mean {shown(nearest)}?"

    def _search(self, key: str) -> str | None:
        matches = get_close_matches(key, self._known, n=1)
        matches = matches or [name for name in self._known if _abbreviates(name, key) or _abbreviates(key, name)]
        return self._known[matches[0]] if matches else None


def _abbreviates(short: str, long: str) -> bool:
    return len(short) >= 3 and long.startswith(short)
