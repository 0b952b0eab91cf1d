"""Gathers the sites that rows name or stand at."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from fairhaul.errors import Fault
from fairhaul.formats.reading.coordinates import Position, PositionError, checked_position
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.nearby import Grid, crowded
from fairhaul.formats.reading.row import Row, Values
from fairhaul.formats.reading.table import Place
from fairhaul.formats.reading.values import LONGEST_NAME
from fairhaul.schema.imports import ImportOptions
from fairhaul.schema.validation.wording import Suggester, pointer, shown

_SAME_SITE_M = 50.0
"""Two positions for one name may differ by this much, as two masts on one roof do."""
_SITE_FIELDS = {
    "ground_m": "ground_m",
    "site_height_m": "antenna_height_m",
    **{name: name for name in ("allow_mixed", "passive_repeater", "reflector_gain_db")},
}


@dataclass(eq=False, slots=True)
class Site:
    name: str | None
    place: Place
    position: Position | None
    is_listed: bool = False
    """It has a row of its own, so it stays even if nothing stands on it."""
    fields: Values = field(default_factory=dict)
    place_name: str | None = None
    """A town or an address, which other sites may share."""


def name_in(values: Values) -> str | None:
    name: str | None = values.get("site") or values.get("id") or values.get("name")
    return name


def ends_of(row: Row) -> tuple[tuple[str, Values], ...]:
    """The ends of a row that stand at a site."""
    if row.content == "links":
        return ("a", row.a), ("b", row.b)
    return (("a", row.a),) if row.content in ("terminals", "ends") else ()


class Sites:
    def __init__(self, options: ImportOptions, journal: Journal) -> None:
        self._options, self._journal = options, journal
        self._all: list[Site] = []
        self._by_name: dict[str, Site] = {}
        self._by_folded_name: dict[str, Site] = {}

    def attach(self, rows: list[Row]) -> list[Row]:
        """Puts its `Site` under `at` in each end, and returns the rows, other than sites, whose ends all have one."""
        ends = [(row, end, values) for row in rows for end, values in ends_of(row)]
        names = [name_in(values) for _, _, values in ends]
        self._list([row for row in rows if row.content == "sites"], set(names))
        named = [(name, *entry) for name, entry in zip(names, ends, strict=True) if name]
        # Ends that bring a position come first, so that a bare name finds it wherever in the file it stands.
        for name, row, end, values in sorted(named, key=lambda entry: "position" not in entry[3]):
            if site := self._named(name, row, end, values):
                values["at"] = site
        self._complete_positions()
        if len(named) < len(ends):
            self._attach_unnamed([entry for name, entry in zip(names, ends, strict=True) if not name])
        homeless = set()
        for row, _, values in ends:
            if "at" in values and values["at"].position is None and row not in homeless:
                detail = f"its site {shown(values['at'].name)} has no position"
                self._journal.leave_out(row, "Left out for a site with no position", detail)
            if "at" not in values or values["at"].position is None:
                homeless.add(row)
        return [row for row in rows if row.content != "sites" and row not in homeless]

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
        site.place_name = site.place_name or values.get("place_name")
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
        radius_m = self._options.merge_within_m
        exact = {site.position: site for site in reversed(self._all) if site.position}
        positions = dict.fromkeys([*exact, *(values["position"] for _, _, values in ends if "position" in values)])
        near_another, grid = crowded(list(positions), radius_m), Grid[Site](radius_m)
        for site in self._all:
            if site.position in near_another:
                grid.add(site, site.position)
        for row, end, values in ends:
            if (position := values.get("position")) is None:
                header = row.source.header(end, "site", "id", "name", "lat", "position", "easting")
                self._journal.reject(row.place, f"end {end.upper()} has neither a site nor a position", header)
            elif near := exact.get(position) or (position in near_another and grid.nearest(position)):
                values["at"] = near
                self._absorb(near, values, row.place)
                if near.position != position:
                    self._journal.warn(f"Ends within {radius_m:g} m of a site joined it", row.place)
            else:
                values["at"] = exact[position] = self._new(None, row.place, values)
                if position in near_another:
                    grid.add(values["at"], position)

    def entries(self, rows: list[Row]) -> list[tuple[Place, dict[str, Any]]]:
        """The listed sites, then the others in the order that these rows use them. Unnamed ones get their ids here."""
        listed = [site for site in self._all if site.is_listed]
        used = [values["at"] for row in rows for _, values in ends_of(row)]
        sites = {site: site.position for site in listed + used if site.position}
        unnamed = {site for site in sites if site.name is None}
        self._name([site for site in sites if site in unnamed])
        self._warn_of_close_sites(sites, unnamed, rows)
        return [
            (site.place, {"id": site.name, "lat": at.lat, "lon": at.lon, **site.fields}) for site, at in sites.items()
        ]

    def _name(self, sites: list[Site]) -> None:
        """After its place if the file names that, with a number where a place has several sites."""
        taken = set(self._by_folded_name)
        numbers: dict[str | None, Iterator[int]] = defaultdict(lambda: count(1))
        for site in sites:
            stem = site.place_name and site.place_name[: LONGEST_NAME - 10]
            while site.name is None or _folded(site.name) in taken:
                number = next(numbers[stem])
                site.name = f"S{number}" if stem is None else stem if number == 1 else f"{stem} {number}"
            taken.add(_folded(site.name))

    def _warn_of_close_sites(self, sites: dict[Site, Position], unnamed: set[Site], rows: list[Row]) -> None:
        """Two sites that are really one mast hide a high/low clash. The ends of one short hop are meant to be two."""
        near_another, grid = crowded(list(sites.values()), _SAME_SITE_M), Grid[Site](_SAME_SITE_M)
        hops = {row.path for row in rows if row.content == "links"} if near_another else set()
        for site, position in sites.items():
            if position not in near_another:
                continue
            if (other := grid.nearest(position)) and frozenset((site, other)) not in hops:
                cure = "raise merge_within_m (--merge-within-m)" if {site, other} & unnamed else "give them one name"
                apart_m = position.distance_m(sites[other])
                self._journal.warn(
                    f"Sites this close may be one mast, and would then hide a high/low clash; to join them, {cure}",
                    f"{shown(other.name)} and {shown(site.name)} are {apart_m:.0f} m apart",
                )
            grid.add(site, position)


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())
