"""A plan's verdict, its work and what stays stuck, as text. Each section ends with an empty line."""

from collections.abc import Iterator

from fairhaul.cli.report_view import WORST_ROWS, labelled
from fairhaul.cli.terminal import aligned
from fairhaul.formats.writing.comparison import NO_LEVEL, before_and_after
from fairhaul.formats.writing.work_words import change_words, channel_words, name_of, power_words, stuck_words
from fairhaul.schema.plan import Plan
from fairhaul.schema.work import Need, WorkItem

_MOST_ITEMS, _MOST_STUCK = 50, 5
_TITLES: dict[Need, str] = {
    "remote": "Remote changes, from the operations centre",
    "visit": "Visits, by a crew at both ends",
    "purchase": "Purchases",
}
_HEADERS = ("Link", "Site A", "Site B", "Change", "Old MHz", "New MHz", "Old dBm", "New dBm")


def verdict_lines(plan: Plan) -> list[str]:
    assert plan.verdict is not None
    details = labelled((("-", detail) for detail in plan.verdict.details), 2, "  ")
    return [*labelled([("", f"{plan.verdict.headline}.")], 0), *details, ""]


def comparison_lines(plan: Plan) -> list[str]:
    if plan.summary is None or plan.summary.before is None or plan.parameters.algorithm == "as_is":
        return []
    rows = [
        [name, *(NO_LEVEL if value is None else f"{value:,.{decimals}f}" for value in (before, after))]
        for name, before, after, decimals in before_and_after(plan)
    ]
    return [*aligned(["", "Before", "After"], rows, text_columns=1), ""]


def work_lines(plan: Plan, every_row: bool) -> Iterator[str]:
    for need, title in _TITLES.items():
        if items := [item for item in plan.work if item.needs == need]:
            shown = items if every_row or len(items) <= _MOST_ITEMS else items[:WORST_ROWS]
            part = "" if shown is items else f". The first {len(shown)} (--all lists all)"
            yield f"{title} ({len(items):,}), as sent from A / B{part}:"
            yield from aligned([*_HEADERS, "Degraded dB", "Margin dB"], [*map(_cells, shown)], len(_HEADERS))
            yield ""


def _cells(item: WorkItem) -> list[str]:
    sides = [side for side in (item.before, item.after) if side]
    figures_db = [side.degradation_db for side in sides], [side.fade_margin_db for side in sides]
    return [
        *(name_of(item), item.a or "", item.b, change_words(item)),
        *channel_words(item),
        *power_words(item),
        *(" to ".join(f"{db:4.1f}" for db in figure_db if db is not None) for figure_db in figures_db),
    ]


def stuck_lines(plan: Plan, every_row: bool) -> list[str]:
    if not plan.stuck:
        return []
    shown = plan.stuck if every_row else plan.stuck[:_MOST_STUCK]
    items = [("-", stuck_words(each)) for each in shown]
    more = [f"  and {len(plan.stuck) - len(shown):,} more (--all lists all)"] if len(shown) < len(plan.stuck) else []
    return [f"Stuck, and what would help ({len(plan.stuck):,}):", *labelled(items, 2, "  "), *more, ""]
