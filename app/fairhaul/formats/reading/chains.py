"""Splits a line on a map into hops, at each bend that lies on a site."""

from collections.abc import Iterator
from itertools import pairwise

from fairhaul.formats.reading.coordinates import Position
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.nearby import Grid
from fairhaul.formats.reading.row import FREQUENCY, Row, Values

_OF_THE_WHOLE_LINE = ("id", "name", "length_m")


def split_chains(rows: list[Row], radius_m: float, journal: Journal) -> list[Row]:
    if not any("bends" in row.own for row in rows):
        return rows
    sites = Grid[Position](radius_m)
    for row in rows:
        for values in (row.own, row.a, row.b):
            if "position" in values:
                sites.add(values["position"], values["position"])
    return [hop for row in rows for hop in _hops(row, sites, radius_m, journal)]


def _hops(row: Row, sites: Grid[Position], radius_m: float, journal: Journal) -> Iterator[Row]:
    bends: list[Position] = row.own.pop("bends", [])
    stops = [row.a["position"]] if bends else []
    for bend in bends:
        if (site := sites.nearest(bend)) is None:
            journal.warn("Lines with bends away from any site were read as straight there", row.place)
        elif site.distance_m(stops[-1]) > 2 * radius_m:
            stops.append(site)
    if len(stops) > 1 and stops[-1].distance_m(row.b["position"]) <= 2 * radius_m:
        stops.pop()
    if len(stops) < 2:
        yield row
        return
    journal.warn("Lines through several sites were split into hops, each with the line's values", row.place)
    own = {key: value for key, value in row.own.items() if key not in _OF_THE_WHOLE_LINE}
    ends = [row.a, *({"position": stop} for stop in stops[1:]), row.b]
    for a, b in pairwise(ends):
        yield Row(row.place, row.source, row.content, dict(own), a | _tuning(row.a), b | _tuning(row.b))


def _tuning(end: Values) -> Values:
    return {FREQUENCY: end[FREQUENCY]} if FREQUENCY in end else {}
