"""Gathers the sites that rows name or stand at."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, product
from typing import Any

from fairhaul.errors import Fault
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.positions import Position, PositionError, checked_position
from fairhaul.formats.reading.rows import Row, Values
from fairhaul.formats.reading.table import Place
from fairhaul.schema.imports import ImportOptions
from fairhaul.schema.validation.wording import Suggester, pointer, shown

_SAME_SITE_M = 50.0
"""Two positions for one name may differ by this much, as two masts on one roof do."""
_SITE_FIELDS = {"ground_m": "ground_m", "site_height_m": "antenna_height_m", "allow_mixed": "allow_mixed"}


@dataclass(eq=False, slots=True)
class Site:
    name: str | None
    place: Place
    position: Position | None
    is_listed: bool = False
    """It has a row of its own, so it stays even if nothing stands on it."""
    fields: Values = field(default_factory=dict)


def name_in(values: Values) -> str | None:
    name: str | None = values.get("site") or values.get("id") or values.get("name")
    return name


def ends_of(row: Row) -> Iterator[tuple[str, Values]]:
    """The ends of a row that stand at a site."""
    if row.content in ("links", "terminals"):
        yield "a", row.a
    if row.content == "links":
        yield "b", row.b


class _Grid:
    """Finds the nearest site within a radius. Cells are twice as wide, so eight of them cover any search."""

    def __init__(self, radius_m: float) -> None:
        self._radius_m = max(radius_m, 0.001)
        self._cells: dict[tuple[int, ...], list[tuple[tuple[float, ...], Site]]] = defaultdict(list)
        self._exact: dict[Position, Site] = {}

    def add(self, site: Site, position: Position) -> None:
        self._exact.setdefault(position, site)
        xyz_m = position.xyz_m()
        cell = self._cells[tuple(math.floor(axis / self._radius_m / 2) for axis in xyz_m)]
        if all(math.dist(xyz_m, other) > self._radius_m / 4 for other, _ in cell):
            cell.append((xyz_m, site))

    def nearest(self, position: Position) -> Site | None:
        if position in self._exact:
            return self._exact[position]
        xyz_m = position.xyz_m()
        lows = [math.floor(axis / self._radius_m / 2 - 0.5) for axis in xyz_m]
        cells = filter(None, map(self._cells.get, product(*((low, low + 1) for low in lows))))
        found = [(math.dist(xyz_m, other), site) for cell in cells for other, site in cell]
        distance_m, site = min(found, key=lambda entry: entry[0], default=(math.inf, None))
        return site if distance_m <= self._radius_m else None


class Sites:
    def __init__(self, options: ImportOptions, journal: Journal) -> None:
        self._options, self._journal = options, journal
        self._all: list[Site] = []
        self._by_name: dict[str, Site] = {}
        self._by_folded_name: dict[str, Site] = {}
        self._grid = _Grid(options.merge_within_m)

    def attach(self, rows: list[Row]) -> list[Row]:
        """Puts its `Site` under `at` in each end, and returns the rows, other than sites, whose ends all have one."""
        ends = [(row, end, values) for row in rows for end, values in ends_of(row)]
        self._list([row for row in rows if row.content == "sites"], {name_in(values) for _, _, values in ends})
        # Ends that bring a position come first, so that a bare name finds it wherever in the file it stands.
        for row, end, values in sorted(ends, key=lambda entry: "position" not in entry[2]):
            if (name := name_in(values)) and (site := self._named(name, row, end, values)):
                values["at"] = site
        self._complete_positions()
        if any(name_in(values) is None for _, _, values in ends):
            self._attach_unnamed(ends)
        return [row for row in rows if row.content != "sites" and all(_is_placed(v) for _, v in ends_of(row))]

    def _list(self, rows: list[Row], referred: set[str | None]) -> None:
        """A site with both a code and a name goes by the one that links use, and else by its name if that is unique."""
        name_counts = Counter(row.own.get("name") for row in rows)
        for row in rows:
            values = row.a | row.own
            if "height_m" in values:
                values.setdefault("site_height_m", values["height_m"])
            name, label = name_in(values), values.get("name")
            if label and name not in referred and name_counts[label] == 1:
                name = label
            if name is None and "position" not in values:
                self._journal.reject(row.place, "the site has neither a name nor a position")
            elif site := self._named(name, row, None, values) if name else self._new(None, row.place, values):
                site.is_listed = True

    def _new(self, name: str | None, place: Place, values: Values) -> Site:
        site = Site(name, place, values.get("position"))
        self._all.append(site)
        self._absorb(site, values, place)
        return site

    def _named(self, name: str, row: Row, end: str | None, values: Values) -> Site | None:
        position = values.get("position")
        site = self._by_name.get(name) or self._in_another_case(name, position)
        if site is None:
            site = self._by_name[name] = self._new(name, row.place, values)
            self._by_folded_name.setdefault(_folded(name), site)
            return site
        apart_m = site.position.distance_m(position) if site.position and position else 0.0
        if apart_m > max(_SAME_SITE_M, self._options.merge_within_m):
            elsewhere = f"{apart_m:,.0f} m away at {site.position} in {site.place}"
            detail = f"site {shown(name)} is at {position} here, but {elsewhere}"
            self._journal.reject(row.place, detail, row.source.header(end, "lat", "position", "easting"))
            return None
        if apart_m > self._options.merge_within_m:
            example = f"{shown(name)} by {apart_m:.0f} m in {row.place}"
            self._journal.warn("Sites with slightly different positions keep their first", example)
        site.position = site.position or position
        self._absorb(site, values, row.place)
        return site

    def _in_another_case(self, name: str, position: Position | None) -> Site | None:
        site = self._by_folded_name.get(_folded(name))
        if site and position and site.position and site.position.distance_m(position) > _SAME_SITE_M:
            return None
        if site:
            example = f"{shown(name)} as {shown(site.name)}"
            self._journal.warn("Names that differ only in case or spacing were read as one site", example)
        return site

    def _absorb(self, site: Site, values: Values, place: Place) -> None:
        for quantity, name in _SITE_FIELDS.items():
            if quantity in values and abs(site.fields.setdefault(name, values[quantity]) - values[quantity]) >= 1:
                self._journal.warn(f"Sites with more than one {name} keep their first", place)

    def _complete_positions(self) -> None:
        supplied = self._options.coordinates
        folded = {_folded(name): position for name, position in supplied.items()}
        placed = Suggester(site.name for site in self._all if site.name and site.position)
        for site in self._all:
            if site.position or site.name is None:
                continue
            place, row = pointer(["coordinates", site.name]), site.place.where
            if given := supplied.get(site.name) or folded.get(_folded(site.name)):
                try:
                    site.position = checked_position(*given)
                except PositionError as error:
                    self._journal.file_faults.append(Fault(place, str(error)))
            else:
                detail = f"site {shown(site.name)} has no position: supply its coordinates{placed.hint(site.name)}"
                self._journal.row_faults.append(Fault(place, detail, row if isinstance(row, int) else None))

    def _attach_unnamed(self, ends: list[tuple[Row, str, Values]]) -> None:
        for site in self._all:
            if site.position:
                self._grid.add(site, site.position)
        for row, end, values in ends:
            if name_in(values) is not None:
                continue
            if (position := values.get("position")) is None:
                header = row.source.header(end, "site", "id", "name", "lat", "position", "easting")
                self._journal.reject(row.place, f"end {end.upper()} has neither a site nor a position", header)
            elif near := self._grid.nearest(position):
                values["at"] = near
                self._absorb(near, values, row.place)
                if near.position != position:
                    self._journal.warn(f"Ends within {self._options.merge_within_m:g} m of a site joined it", row.place)
            else:
                values["at"] = self._new(None, row.place, values)
                self._grid.add(values["at"], position)

    def entries(self, rows: list[Row]) -> list[tuple[Place, dict[str, Any]]]:
        """The listed sites, then the others in the order that these rows use them. Unnamed ones get their ids here."""
        listed = [site for site in self._all if site.is_listed]
        used = [values["at"] for row in rows for _, values in ends_of(row)]
        free_names = (name for number in count(1) if _folded(name := f"S{number}") not in self._by_folded_name)
        entries = []
        for site in dict.fromkeys(listed + used):
            if site.position:
                site.name = site.name or next(free_names)
                entries.append((site.place, {"id": site.name, **site.position._asdict(), **site.fields}))
        return entries


def _is_placed(values: Values) -> bool:
    return "at" in values and values["at"].position is not None


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())
