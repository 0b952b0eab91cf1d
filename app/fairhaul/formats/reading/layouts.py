"""The layouts of known programs and registers. Each is a file in `formats/layouts/`, so adding one needs no code."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from functools import cache, lru_cache
from importlib.resources import files

from fairhaul.formats.reading.headers import BRACKETS, LONGEST_HEADER
from fairhaul.schema.base import Input
from fairhaul.schema.imports import RowMeaning


class Layout(Input):
    """Headers match whatever their case, accents, punctuation and bracketed unit. In lists, `*` and `?` are wild."""

    title: str
    signature: list[str]
    """A table with all these headers has this layout."""
    rows: RowMeaning | None = None
    lacks_ends: bool = False
    """The register lists some links by one end only. They are left out, and are no fault."""
    headers: list[str] = []
    """For a file that has none."""
    cells: dict[str, str] = {}
    """Such a file is recognised by a row whose cells in these columns fit these regular expressions."""
    columns: dict[str, str] = {}
    """From a header to a field. A unit in brackets after the field holds if the header states none.

    Headers that are not listed are read as in any other file.
    """
    unused: list[str] = []
    """Columns that planning has no use for. They are left out with no warning."""
    replaces: dict[str, list[str]] = {}
    """Where the first column is there, the others are not read."""
    unit_columns: dict[str, list[str]] = {}
    """The first of the others that is there holds each cell's unit."""
    further_channels: dict[str, list[str]] = {}
    """The others hold more frequencies of the same path."""
    blanks: dict[str, str] = {}
    """What a column writes for "not known"."""
    words: dict[str, dict[str, str]] = {}
    """What the codes in a column stand for."""
    only_rows: dict[str, str] = {}
    """Rows with something else in this column are not links."""
    cautions: dict[str, str] = {}
    """A warning for rows in which this column is neither blank nor 0."""

    def has_row(self, texts: Sequence[str]) -> bool:
        if not self.headers or len(texts) < len(self.headers):
            return False
        cells = dict(zip(self.headers, texts, strict=False))
        return all(re.fullmatch(pattern, cells[header], re.IGNORECASE) for header, pattern in self.cells.items())

    def field_of(self, header: str) -> str | None:
        key = layout_key(header)
        return next((field for known, field in self.columns.items() if layout_key(known) == key), None)


@lru_cache(maxsize=4096)
def layout_key(header: str, wild: bool = False) -> str:
    """The plain letters and digits of a header, outside brackets."""
    plain = unicodedata.normalize("NFKD", header[:LONGEST_HEADER]).casefold().replace("ł", "l")
    return re.sub(r"[^a-z0-9*?]" if wild else r"[^a-z0-9]", "", BRACKETS.sub("", plain))


def matching(headers: Sequence[str], patterns: Iterable[str]) -> list[int]:
    """The columns that fit any pattern, in the order of the patterns."""
    return [
        index
        for pattern in patterns
        for index, header in enumerate(headers)
        if fnmatchcase(layout_key(header), layout_key(pattern, wild=True))
    ]


@cache
def layouts() -> tuple[Layout, ...]:
    sources = sorted((files("fairhaul.formats") / "layouts").iterdir(), key=lambda source: source.name)
    texts = (source.read_text(encoding="utf-8") for source in sources if source.name.endswith(".toml"))
    return tuple(Layout.model_validate(tomllib.loads(text)) for text in texts)


def layout_of(headers: Iterable[str]) -> Layout | None:
    keys = set(map(layout_key, headers))
    return next((layout for layout in layouts() if keys.issuperset(map(layout_key, layout.signature))), None)
