"""A plan's work as tables: one for the report, and those of the work order."""

from collections.abc import Iterator, Sequence

from fairhaul.formats.writing.report_sheets import Heading, ReportTable, Value
from fairhaul.formats.writing.work_words import change_words, in_dbm, name_of
from fairhaul.schema.work import WorkItem, WorkSetting

_NAMES = [Heading(text) for text in ("Link or terminal", "Site A", "Site B", "Change")]
CHANNEL_HEADINGS = ("A to B (MHz)", "B to A (MHz)", "width (MHz)", "polarisation")
_VALUES = (*CHANNEL_HEADINGS, "power at A (dBm)", "power at B (dBm)")
_CHANGES = [Heading(f"{when} {text}") for text in _VALUES for when in ("Old", "New")]
_FIGURES = [
    Heading(f"{text} {when} (dB)", 1) for text in ("Fade margin", "Degradation") for when in ("before", "after")
]
_DONE, _BOX = Heading("Done"), "☐"
_BLANKS = "A blank cell means that the value stays."


def all_work(work: Sequence[WorkItem]) -> ReportTable:
    headings = [*_NAMES, Heading("Needs"), Heading("Licence change"), *_CHANGES, *_FIGURES]
    rows = [
        [*_names(item), item.needs, "yes" if item.needs_licence else "no", *_changes(item), *_figures(item)]
        for item in work
    ]
    return ReportTable("Work", f"Remote work first, with the largest gain at the top. {_BLANKS}", headings, rows)


def remote_steps(work: Sequence[WorkItem]) -> ReportTable:
    items = [item for item in work if item.needs == "remote"]
    rows = [[step, *_names(item), *_changes(item), _BOX] for step, item in enumerate(items, 1)]
    note = (
        f"From the operations centre, the largest gain first. {_BLANKS} Retune the far end of a link first. "
        "A receiver may be worse than today until all steps are done."
    )
    return ReportTable("Remote steps", note, [Heading("Step"), *_NAMES, *_CHANGES, _DONE], rows)


def visits(work: Sequence[WorkItem]) -> ReportTable:
    texts = ["Site", "Link or terminal", "Far end", "Needs", "Change", "Sends on (MHz)", "Receives on (MHz)"]
    texts += ["Width (MHz)", "Old polarisation", "New polarisation", "New power (dBm)"]
    rows = [row for item in work if item.needs != "remote" for row in _at_each_end(item)]
    note = "What a crew sets at each site. A link is down until both of its ends are done."
    return ReportTable("Visits by site", note, [*map(Heading, texts), _DONE], sorted(rows, key=lambda row: str(row[0])))


def licence_changes(work: Sequence[WorkItem]) -> ReportTable:
    rows = [[*_names(item), *_changes(item, in_full=True)] for item in work if item.needs_licence]
    note = "Have these approved before the work starts. A lower power alone needs no change."
    return ReportTable("Licence changes", note, [*_NAMES, *_CHANGES], rows)


def margins(work: Sequence[WorkItem]) -> ReportTable:
    note = "Of each touched link's worst receiver, for the most robust mode, once all work is done."
    return ReportTable("Margins", note, [*_NAMES, *_FIGURES], [[*_names(item), *_figures(item)] for item in work])


def _names(item: WorkItem) -> list[Value]:
    return [name_of(item), item.a, item.b, change_words(item)]


def _values(side: WorkSetting | None) -> list[Value]:
    if side is None:
        return [None] * len(_VALUES)
    powers_dbm = in_dbm(side.a_tx_power_dbw), in_dbm(side.b_tx_power_dbw)
    return [side.a_to_b_mhz, side.b_to_a_mhz, side.bandwidth_mhz, side.polarization, *powers_dbm]


def _changes(item: WorkItem, in_full: bool = False) -> Iterator[Value]:
    """Old and new by turns. `in_full` keeps the values of the channel that stay; a power may be only assumed."""
    for text, old, new in zip(_VALUES, _values(item.before), _values(item.after), strict=True):
        yield from (old, new) if old != new or (in_full and text in CHANNEL_HEADINGS) else (None, None)


def _figures(item: WorkItem) -> Iterator[Value]:
    for name in ("fade_margin_db", "degradation_db"):
        yield from (getattr(side, name, None) for side in (item.before, item.after))


def _at_each_end(item: WorkItem) -> Iterator[list[Value]]:
    after, old_polarization = item.after, item.before.polarization if item.before else None
    *_, a_dbm, _, b_dbm = _changes(item)
    ends = [
        (item.a, item.b, after.a_to_b_mhz, after.b_to_a_mhz, a_dbm),
        (item.b, item.a, after.b_to_a_mhz, after.a_to_b_mhz, b_dbm),
    ]
    for site, far, sent_mhz, received_mhz, power_dbm in ends:
        if site is not None:
            setting = sent_mhz, received_mhz, after.bandwidth_mhz, old_polarization, after.polarization, power_dbm
            yield [site, name_of(item), far, item.needs, change_words(item), *setting, _BOX]
