"""Counts and lists as they read in a sentence."""

from collections.abc import Sequence

_MOST_NAMES = 12


def plural(count: int, noun: str) -> str:
    """The noun alone, in the form that suits the count."""
    return noun if count == 1 else f"{noun}s"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {plural(count, noun)}"


def counted_with(count: int, noun: str, verb_for_one: str, verb_for_many: str) -> str:
    return f"{counted(count, noun)} {verb_for_one if count == 1 else verb_for_many}"


def joined(names: Sequence[str], most: int = _MOST_NAMES) -> str:
    if len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}."
