"""Rows that are one direction of a hop, though they do not look it."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator

from fairhaul.formats.reading.headers import says_receiver
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.row import FREQUENCY, OF_A_SENDER, Row, Source
from fairhaul.formats.reading.spacings import Spacings
from fairhaul.radio.bands import band_of
from fairhaul.radio.frequencies import same_mhz


def drop_echoes(source: Source, paths: list[list[Row]], journal: Journal) -> None:
    """In a list of directions, "Rx frequency" may be what the far end receives, and so repeat "Tx frequency"."""
    if not says_receiver(source.headers.get(("b", FREQUENCY), "")):
        return
    echoes = [[row for row in path if _is_echo(row)] for path in paths]
    shown_by_opposite = [row for path in echoes for row in _with_opposite(path)]
    has_true_returns = any(row.a.get(FREQUENCY) != row.b.get(FREQUENCY) for path in paths for row in path)
    is_throughout = source.row_meaning == "directions" or bool(shown_by_opposite)
    for row in (
        (row for path in echoes for row in path) if is_throughout and not has_true_returns else shown_by_opposite
    ):
        del row.b[FREQUENCY]
        journal.warn("Rows whose tx and rx frequencies are equal were read as one direction each", row.place)


def _is_echo(row: Row) -> bool:
    if not row.has_both_frequencies or not same_mhz(row.a[FREQUENCY], row.b[FREQUENCY]):
        return False
    return row.own.get("duplex") != "tdd" and not band_of(row.frequency_mhz).tdd


def _with_opposite(path: list[Row]) -> list[Row]:
    """Those for which the other site sends in the same band, and not on the same frequency."""
    sent: dict[tuple[object, str], set[float]] = defaultdict(set)
    for row in path:
        sent[row.a["at"], band_of(row.frequency_mhz).name].add(row.frequency_mhz)
    back = (sent[row.b["at"], band_of(row.frequency_mhz).name] for row in path)
    return [row for row, others in zip(path, back, strict=True) if others and row.frequency_mhz not in others]


def turn_sublinks(source: Source, paths: list[list[Row]], spacings: Spacings, journal: Journal) -> None:
    """Sublinks of one link list its ends in the same order. Turns those that send from the second end.

    Without a column of sublinks, rows count as such only where nothing says that the first end is the sender.
    """
    is_marked = source.header(None, "sublink") is not None
    if not is_marked and (
        source.names_a_sender or any(row.a["at"] is not path[0].a["at"] for path in paths for row in path)
    ):
        return
    for path in paths:
        links: dict[Hashable, list[Row]] = defaultdict(list)
        for row in path:
            links[row.label or (None if is_marked else row.place)].append(row)
        for rows in links.values():
            if len(rows) > 1 and all(row.a["at"] is rows[0].a["at"] and FREQUENCY not in row.b for row in rows):
                rows.sort(key=_sublink_number)
                returns = list(_returns(rows, is_marked, spacings))
                if returns and len(rows) == 2:
                    _drop_crossed_planes(rows[0], rows[1], journal)
                for row in returns:
                    _turn(row)
                    journal.warn("Sublinks were read as the two directions of their link, the first from A to B.")


def _drop_crossed_planes(first: Row, second: Row, journal: Journal) -> None:
    """A hop has one polarisation for both of its directions."""
    if len({row.own["polarization"] for row in (first, second) if "polarization" in row.own}) > 1:
        del first.own["polarization"], second.own["polarization"]
        message = "Where two sublinks differ in polarisation, the hop's was read as not known"
        journal.warn(message, f"{first.place} and {second.place}")


def _sublink_number(row: Row) -> int:
    """Of a name such as "sublink_2". Others keep the order of the file."""
    number = re.fullmatch(r"[a-z_ -]*([0-9]{1,9})", row.own.get("sublink", "").lower())
    return int(number[1]) if number else 0


def _returns(rows: list[Row], is_marked: bool, spacings: Spacings) -> Iterator[Row]:
    if is_marked and len(rows) == 2:
        first, second = rows
        planes = {first.own.get("polarization"), second.own.get("polarization")}
        if not (first.frequency_mhz == second.frequency_mhz and planes == {"horizontal", "vertical"}):
            yield second
        return
    by_band: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        if row.frequency_mhz:
            by_band[band_of(row.frequency_mhz).name].append(row)
    for own in by_band.values():
        frequencies_mhz = {row.frequency_mhz for row in own}
        middle_mhz = (min(frequencies_mhz) + max(frequencies_mhz)) / 2
        out_mhz = {each for each in frequencies_mhz if (each > middle_mhz) == (own[0].frequency_mhz > middle_mhz)}
        back_mhz = set(spacings.partners(out_mhz, frequencies_mhz - out_mhz, guess=is_marked).values())
        yield from (row for row in own if row.frequency_mhz in back_mhz)


def _turn(row: Row) -> None:
    """What was stated for the sender alone stays with the sender."""
    headers = row.source.headers
    sent = {key: row.a.pop(key) for key in OF_A_SENDER if key in row.a and ("b", key) not in headers}
    row.a, row.b, row.is_turned = row.b | sent, row.a, True
    row.assumed += (("current.a_to_b_mhz", "that of the first sublink", "the file does not say which end sends it"),)
