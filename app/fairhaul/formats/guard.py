"""Keeps names intact through a spreadsheet, which would run `=A1`, and through the reader, which trims cells."""

from fairhaul.formats.text import tidy

_FORMULA_STARTS = ("=", "+", "-", "@", "'")


def guard(name: str) -> str:
    """Puts an apostrophe before a name that needs one, and after it too if its end would be lost."""
    if not name.startswith(_FORMULA_STARTS) and tidy(name) == name:
        return name
    return f"'{name}'" if name[-1].isspace() or name.endswith("'") else f"'{name}"


def unguard(cell: str) -> str:
    """The name in a cell. An apostrophe that `guard` would not have written, as in 't Zand, stays."""
    cell = cell.strip()
    if cell.startswith("'"):
        for name in (cell[1:-1], cell[1:]):
            if name and guard(name) == cell:
                return name
    return tidy(cell)


def guard_text_cell(name: str) -> str:
    """For a file that marks text as text, where only the reader could alter a name."""
    return name if tidy(name) == name and not name.startswith("'") else guard(name)
