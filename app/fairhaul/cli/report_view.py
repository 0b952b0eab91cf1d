"""The sections that an audit and a plan have in common, as text. Each ends with an empty line."""

import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence

from fairhaul.cli.terminal import aligned
from fairhaul.formats.writing.assumed import merged
from fairhaul.formats.writing.troubles import Receiver, degraded, findings_by_kind, names_of, receivers
from fairhaul.formats.writing.work_words import polarization_letter
from fairhaul.schema.assumption import Assumption
from fairhaul.schema.plan import Plan
from fairhaul.wording import counted

WORST_ROWS = 20
"""Of a table that would not fit a screen."""
_FINDINGS_OF_A_KIND = 3
_NARROWEST = 40


def labelled(items: Iterable[tuple[str, str]], label_width: int = 12, indent: str = "") -> list[str]:
    """On a terminal the text wraps beside its label. In a pipe each item stays one line."""
    width = max(shutil.get_terminal_size().columns, label_width + _NARROWEST) if sys.stdout.isatty() else sys.maxsize
    hanging = indent + " " * label_width
    return [
        line
        for label, text in items
        for line in textwrap.wrap(
            text, width, initial_indent=indent + label.ljust(label_width), subsequent_indent=hanging
        )
    ]


def degraded_lines(plan: Plan, every_row: bool) -> list[str]:
    rows, total, tolerance_db = degraded(plan), len(receivers(plan)), plan.parameters.tolerance_db
    if not rows:
        return [f"No receiver of {total:,} is degraded by more than {tolerance_db:g} dB.", ""]
    shown = rows if every_row else rows[:WORST_ROWS]
    order = "Worst first:" if len(shown) == len(rows) else f"The {len(shown)} worst (--all lists all):"
    count = f"{len(rows):,} of {counted(total, 'receiver')} {'is' if len(rows) == 1 else 'are'}"
    headers = ["Link", "From", "To", "MHz", "Pol", "Degraded dB", "Margin dB", "Worst interferer", "Alone dB"]
    table = aligned(headers, [_degraded_cells(row) for row in shown], text_columns=3, also_text=(4, 7))
    return [f"{count} degraded by more than {tolerance_db:g} dB. {order}", *table, ""]


def _degraded_cells(row: Receiver) -> list[str]:
    worst = row.worst_interferer
    return [
        *names_of(row),
        f"{row.frequency_mhz:.10g}",
        polarization_letter(getattr(row, "polarization", None)),
        f"{row.degradation_db:.1f}",
        f"{row.fade_margin_db:.1f}",
        "" if worst is None else f"{worst.link} from {worst.from_}" if worst.link else f"station {worst.from_}",
        "" if worst is None else f"{worst.degradation_db:.1f}",
    ]


def finding_lines(plan: Plan, every_row: bool) -> list[str]:
    lines = []
    for title, findings in findings_by_kind(plan).items():
        is_short = every_row or len(findings) <= _FINDINGS_OF_A_KIND + 1  # "and 1 more" would save no line
        shown = findings if is_short else findings[:_FINDINGS_OF_A_KIND]
        lines += [f"{title} ({len(findings):,}):", *labelled((("-", one.detail) for one in shown), 2, "  ")]
        lines += [] if is_short else [f"  and {len(findings) - len(shown):,} more (--all lists all)"]
    return [*lines, ""] if lines else []


def assumption_lines(assumptions: Sequence[Assumption], *, with_counts: bool = True) -> list[str]:
    items = merged(assumptions, with_counts=with_counts)
    if not items:
        return []
    label_width = max(len(title) for title, _ in items) + 2
    return ["Assumed, where the input does not say:", *labelled(items, label_width, "  "), ""]
