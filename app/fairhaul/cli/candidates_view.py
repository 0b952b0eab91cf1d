"""A link's candidates as text."""

from collections.abc import Iterator

from fairhaul.cli.report_view import WORST_ROWS, assumption_lines, labelled
from fairhaul.cli.terminal import aligned
from fairhaul.formats.writing.work_words import polarization_letter
from fairhaul.schema.assumption import Assumption
from fairhaul.schema.candidates import Candidate, Candidates
from fairhaul.schema.topology import Link
from fairhaul.wording import counted

_HEADERS = ("A to B MHz", "B to A MHz", "Width MHz", "Pol", "Degraded dB", "Harm dB", "Harm to", "Note")
_LEAST_HARM_DB = 0.05
"""Less is printed as 0.0, and its victim is not worth naming."""


def candidate_lines(link: Link, found: Candidates, assumptions: list[Assumption], every_row: bool) -> list[str]:
    """Illegal options are listed when none is legal, and the one in use always is."""
    legal = [item for item in found.items if item.legal]
    best = (legal or found.items)[:WORST_ROWS]
    shown = found.items if every_row else best + [item for item in found.items if item.planned and item not in best]
    counts = f"{counted(len(found.items), 'option')}, {len(legal):,} legal"
    order = "Best first:" if len(shown) == len(found.items) else f"The best {len(best)} (--all lists all):"
    lines = [f"Link {link.id}, from {link.a} (A) to {link.b} (B): {counts}. {order if shown else ''}".rstrip()]
    if shown:
        lines += aligned(_HEADERS, [_cells(item) for item in shown], text_columns=0, also_text=(3, 6, 7))
        lines += ["Degraded: what the link's own worst receiver loses. Harm: the most that it adds to another."]
    return [*lines, "", *assumption_lines(assumptions, with_counts=False), *labelled(_advice(found, legal))]


def _victim(item: Candidate) -> str:
    name = item.harmed_link or item.harmed_terminal or item.harmed_external_station
    return name if name and item.harm_db >= _LEAST_HARM_DB else ""


def _cells(item: Candidate) -> list[str]:
    notes = ["In use."] * item.planned + [f"Not legal: {item.broken_rule}"] * (not item.legal)
    return [
        f"{item.a_to_b_mhz:.10g}",
        "" if item.b_to_a_mhz is None else f"{item.b_to_a_mhz:.10g}",
        f"{item.bandwidth_mhz:g}",
        polarization_letter(item.polarization),
        f"{item.degradation_db:.1f}",
        f"{item.harm_db:.1f}",
        _victim(item),
        " ".join(notes),
    ]


def _advice(found: Candidates, legal: list[Candidate]) -> Iterator[tuple[str, str]]:
    if not legal:
        return
    best, tolerance = legal[0], f"{found.tolerance_db:g} dB"
    back = "" if best.b_to_a_mhz is None else f"{best.b_to_a_mhz:.10g} MHz back"
    parts = (f"{best.a_to_b_mhz:.10g} MHz from A to B", back, best.polarization, "as it is tuned today" * best.planned)
    yield "Best", ", ".join(filter(None, parts))
    if max(best.degradation_db, best.harm_db) <= found.tolerance_db:
        yield "", f"It loses at most {tolerance}, and adds at most {tolerance} to any other receiver."
    else:
        remedy = "Try a whole raster with --preset, larger dishes with --diameter-m, or another band."
        yield "", f"No legal option keeps both its own degradation and its harm within {tolerance}. {remedy}"
