"""Sorts a map's features into tables."""

from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.notations import UNREAD_ALTITUDES
from fairhaul.formats.reading.table import Cell, Feature, Place, Table, feature_table

_Properties = dict[str, Cell]
_STYLING = {"stroke", "stroke-width", "stroke-opacity", "marker-color", "marker-size", "marker-symbol"}


class FeatureTables:
    """A vertex is x, y and perhaps an altitude."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._lines: list[Feature] = []
        self._points: list[Feature] = []
        self._bare: list[Feature] = []
        self._bends: dict[Place, list[list[float]]] = {}

    def add_line(self, place: Place, vertices: list[list[float]], properties: _Properties) -> None:
        if len(vertices) < 2:
            raise ValueError(f"a line needs two positions, and this one has {len(vertices)}")
        if len(vertices) > 2:
            self._bends[place] = vertices[1:-1]
        a, b = vertices[0], vertices[-1]
        self._note_altitude(place, [a, b])
        self._lines.append((place, [a[0], a[1], b[0], b[1]], _unstyled(properties)))

    def add_point(self, place: Place, vertex: list[float], properties: _Properties) -> None:
        self._note_altitude(place, [vertex])
        self._points.append((place, [vertex[0], vertex[1]], _unstyled(properties)))

    def add_bare(self, place: Place, properties: _Properties) -> None:
        """A feature with no geometry, which may still name its sites."""
        self._bare.append((place, (), properties))

    def add_other(self, place: Place) -> None:
        self._journal.warn("Features that are neither points nor lines were left out", place)

    def _note_altitude(self, place: Place, vertices: list[list[float]]) -> None:
        if any(vertex[2:] not in ([], [0]) for vertex in vertices):
            self._journal.warn(UNREAD_ALTITUDES, place)

    def tables(self, crs: str | None = None) -> list[Table]:
        tables = [
            feature_table("points", ("lon", "lat"), self._points, "sites"),
            feature_table("lines", ("a_lon", "a_lat", "b_lon", "b_lat"), self._lines, "links"),
            feature_table("features without geometry", (), self._bare, None),
        ]
        for table in tables:
            table.crs, table.bends = crs, self._bends
        return [table for table in tables if table.rows]


def _unstyled(properties: _Properties) -> _Properties:
    return {key: value for key, value in properties.items() if key not in _STYLING}
