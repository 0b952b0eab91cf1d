"""Counts as they read in a sentence."""


def plural(count: int, noun: str) -> str:
    """The noun alone, in the form that suits the count."""
    return noun if count == 1 else f"{noun}s"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {plural(count, noun)}"
