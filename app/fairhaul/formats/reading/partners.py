"""Gives a two-way hop that lists one frequency its other one."""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from fairhaul.formats.reading.coordinates import Position
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.row import FREQUENCY, Row
from fairhaul.formats.reading.spacings import Spacings, rounding_mhz
from fairhaul.radio.bands import band_of
from fairhaul.radio.rasters import Raster, rasters, rasters_holding
from fairhaul.radio.wifi import is_channel_at_6_ghz

_NOMINAL_STEP_MHZ = 100.0
"""Off the rasters, a frequency as round as 38.2 GHz only says roughly where the channel is."""
_MOST_LISTED = 12
"""Beyond so many different partners, an assumption states the spacing in place of each frequency."""
_NATIONAL_PLANS: dict[str, Callable[[Position], bool]] = {
    "FCC": lambda at: at.lat > 15 and 180 < at.lon % 360 < 310,
    "New Zealand": lambda at: at.lat < -33 and 165 < at.lon % 360 < 185,
}
"""Roughly where the rasters whose `plan` has these words are in use."""


class _Partner(NamedTuple):
    frequency_mhz: float
    basis: str


def supply_partners(links: list[Row], journal: Journal) -> None:
    lone = [
        link
        for link in links
        if (FREQUENCY in link.a) != (FREQUENCY in link.b) and link.own.get("bidirectional", True)
        if not link.source.is_export
    ]
    if not lone:
        return
    spacings = Spacings((link.a[FREQUENCY], link.b[FREQUENCY]) for link in links if link.has_both_frequencies)
    chooser = _Chooser(spacings, {link.frequency_mhz for link in lone})
    found = {}
    for link in lone:
        band = band_of(link.frequency_mhz)
        is_wifi = "duplex_spacing_mhz" not in link.own and is_channel_at_6_ghz(
            link.frequency_mhz, link.own.get("bandwidth_mhz")
        )
        if link.own.get("duplex", "tdd" if band.tdd or is_wifi else "fdd") == "tdd":
            link.a[FREQUENCY] = link.b[FREQUENCY] = link.frequency_mhz
            if "duplex" not in link.own:
                link.own["duplex"] = "tdd"
                where = "on a Wi-Fi channel" if is_wifi else f"in the {band.name} band"
                link.assumed += (("duplex", "tdd", f"one frequency {where}"),)
                where = where if is_wifi else "in a band without duplex pairs"
                journal.warn(f"Hops with one frequency {where} were read as TDD", link.place)
        elif len(partners := chooser.partners(link)) == 1:
            found[link] = partners[0]
            journal.warn("Two-way hops with one frequency were given its duplex partner", link.place)
        else:
            _warn_of_doubt(link, partners, journal)
    is_many = len(set(found.values())) > _MOST_LISTED
    for link, partner in found.items():
        end, field = (link.b, "current.b_to_a_mhz") if FREQUENCY in link.a else (link.a, "current.a_to_b_mhz")
        spacing = f"{abs(partner.frequency_mhz - link.frequency_mhz):.6g} MHz from the other direction"
        link.assumed += ((field, spacing if is_many else partner.frequency_mhz, partner.basis),)
        end[FREQUENCY] = partner.frequency_mhz


def _warn_of_doubt(link: Row, partners: list[_Partner], journal: Journal) -> None:
    options = " or ".join(f"{partner.frequency_mhz:.9g}" for partner in partners)
    cause = f"pairs with {options}" if partners else "is on no known raster"
    message = (
        "as_is cannot score two-way hops with one frequency whose partner cannot be told (add the other frequency "
        "or a duplex spacing column; rows=directions makes them one-way links)"
    )
    journal.warn(message, f"{link.place}, where {link.frequency_mhz:.9g} MHz {cause}")


class _Chooser:
    def __init__(self, spacings: Spacings, lone_mhz: set[float]) -> None:
        self._spacings = spacings
        self._held: dict[tuple[str, float], set[float]] = defaultdict(set)
        """The file's lone frequencies that lie on a raster, by its band and spacing."""
        for frequency_mhz in lone_mhz:
            for raster in rasters_holding(frequency_mhz):
                self._held[raster.band.name, raster.spacing_mhz].add(frequency_mhz)
        self._known: dict[tuple[object, ...], list[_Partner]] = {}

    def partners(self, link: Row) -> list[_Partner]:
        """All that remain possible."""
        nation = next((name for name, covers in _NATIONAL_PLANS.items() if covers(link.a["at"].position)), None)
        key = (link.frequency_mhz, link.own.get("bandwidth_mhz"), link.own.get("duplex_spacing_mhz"), nation)
        if key not in self._known:
            self._known[key] = self._partners(*key)
        return self._known[key]

    def _partners(
        self, frequency_mhz: float, width_mhz: float | None, stated_mhz: float | None, nation: str | None
    ) -> list[_Partner]:
        if stated_mhz:
            return _at_spacing(frequency_mhz, abs(stated_mhz), "the duplex spacing in its row")
        band = band_of(frequency_mhz)
        used_mhz = [spacing_mhz for spacing_mhz, _ in self._spacings.used(band)]
        options = list(rasters_holding(frequency_mhz))
        is_at_home = any(_nation(raster) in (None, nation) for raster in options)
        if not is_at_home and frequency_mhz % _NOMINAL_STEP_MHZ == 0:
            return []
        options = options or [raster for raster in rasters().values() if _side(raster, frequency_mhz)]
        if not options:
            basis = "the duplex spacing of other hops in the file"
            return [partner for each in used_mhz for partner in _at_spacing(frequency_mhz, each, basis)]
        tests: tuple[Callable[[Raster], float], ...] = (
            lambda raster: any(abs(raster.spacing_mhz - each) <= rounding_mhz(frequency_mhz) for each in used_mhz),
            lambda raster: 1 if (own := _nation(raster)) is None else 2 * (own == nation),
            lambda raster: width_mhz is not None and abs(raster.width_mhz - width_mhz) <= width_mhz / 20,
            lambda raster: len(self._held[band.name, raster.spacing_mhz]),
        )
        for merit in tests:
            best = max(map(merit, options))
            options = [raster for raster in options if merit(raster) == best]
        found = {round(frequency_mhz + _side(each, frequency_mhz) * each.spacing_mhz, 6): each for each in options}
        return [
            _Partner(partner_mhz, f"the {raster.spacing_mhz:g} MHz duplex spacing of the {band.name} band's raster")
            for partner_mhz, raster in sorted(found.items(), key=lambda item: item[0])
        ]


def _nation(raster: Raster) -> str | None:
    return next((name for name in _NATIONAL_PLANS if name in raster.plan), None)


def _side(raster: Raster, frequency_mhz: float) -> int:
    """1 within the raster's lower half, -1 within its upper half, and otherwise 0."""
    low_mhz = raster.first_centre_mhz - raster.width_mhz / 2
    span_mhz = raster.step_mhz * (raster.pairs - 1) + raster.width_mhz
    if 0 <= frequency_mhz - low_mhz <= span_mhz:
        return 1
    return -1 if 0 <= frequency_mhz - raster.spacing_mhz - low_mhz <= span_mhz else 0


def _at_spacing(frequency_mhz: float, spacing_mhz: float, basis: str) -> list[_Partner]:
    """Above or below: as a raster with that spacing has it, or else wherever the band has room."""
    alike = (each for each in rasters().values() if abs(each.spacing_mhz - spacing_mhz) <= rounding_mhz(frequency_mhz))
    sides = {_side(raster, frequency_mhz) for raster in alike} - {0} or {
        side for side in (-1, 1) if band_of(frequency_mhz).holds(frequency_mhz + side * spacing_mhz)
    }
    return [_Partner(round(frequency_mhz + side * spacing_mhz, 6), basis) for side in sorted(sides)]
