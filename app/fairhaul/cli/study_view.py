"""A study as text, and as files."""

from collections.abc import Iterator, Sequence
from typing import get_args

from fairhaul.cli.terminal import aligned
from fairhaul.schema.plan import Plan
from fairhaul.schema.study import ImageFormat, Study, StudyRow, TableRow
from fairhaul.schema.topology import Topology
from fairhaul.studies.design import Design
from fairhaul.studies.table import study_table, table_csv

_COLUMNS = {
    "Sat. alone": ("satellite_without_terrestrial_bps_hz", "{:.2f}"),
    "Satellite": ("satellite_bps_hz", "{:.2f}"),
    "Terrestrial": ("terrestrial_bps_hz", "{:.2f}"),
    "Total": ("total_bps_hz", "{:.2f}"),
    "× as_is": ("total_over_benchmark", "{:.2f}"),
    "Sum Mbit/s": ("sum_rate_mbps", "{:,.0f}"),
    "Sum × as_is": ("sum_rate_over_benchmark", "{:.2f}"),
}


def study_lines(study: Study) -> list[str]:
    rows = study_table(study).rows
    by_degradation = any(row.summary and row.summary.level_basis == "degradation" for row in study.rows)
    level = "Worst degradation dB" if by_degradation else "Fair level dB"
    table = aligned(["Algorithm", "K", *_COLUMNS, level], [_cells(row, by_degradation) for row in rows], 1)
    notes = ["Satellite to Total are spectral efficiencies in bit/s/Hz. Sat. alone is with every link silent."]
    if study.benchmark and study.benchmark.summary:
        notes.append(f"as_is is the current plan, on {study.benchmark.summary.spectrum_mhz:,.0f} MHz.")
        notes.append("A smaller K raises the efficiency even while the sum of rates falls.")
    if any(row.optimal for row in rows):
        notes.append("* proved optimal.")
    return [*table, "", *notes] if study.solved else table


def study_notes(study: Study) -> Iterator[str]:
    """Warnings, and why plans are missing: once for each count."""
    yield from (f"warning: {warning}" for warning in study.warnings)
    causes: dict[str, str] = {}
    for row in study.rows:
        if row.warnings:
            more = f" (and {len(row.warnings) - 1:,} more)" * (len(row.warnings) > 1)
            yield f"warning: K = {row.carriers}, {row.algorithm}: {row.warnings[0]}{more}"
        if row.error:
            whose = "" if row.status == "infeasible" else f"{row.algorithm} "
            causes.setdefault(f"K = {row.carriers}, {whose}{row.status}", row.error.detail)
    yield from (f"{place}: {detail}" for place, detail in causes.items())


def study_files(design: Design, study: Study, plans: Sequence[Plan]) -> Iterator[tuple[str, bytes]]:
    """Names and contents."""
    from fairhaul.figures.study import StudyFigures

    def topology_of(row: StudyRow) -> Topology:
        topology = design.requests[study.rows.index(row)].topology
        assert topology is not None
        return topology

    table = study_table(study)
    yield "study.json", study.model_dump_json(indent=2).encode()
    yield "table.json", table.model_dump_json(indent=2).encode()
    yield "table.csv", table_csv(table).encode()
    figures = StudyFigures(study, lambda row: plans[study.rows.index(row)], topology_of)
    for name in study.figures:
        for image_format in get_args(ImageFormat):
            yield f"{name}.{image_format}", figures.draw(name, image_format)


def _cells(row: TableRow, by_degradation: bool) -> list[str]:
    figures = [
        "" if (value := getattr(row, field)) is None else form.format(value) for field, form in _COLUMNS.values()
    ]
    sign = -1 if by_degradation else 1
    level = "all clear" if row.fair_level_db is None else f"{sign * row.fair_level_db:.2f}"
    verdict = f"{level} {'*' if row.optimal else ' '}" if row.status == "succeeded" else f"{row.status}  "
    return [row.algorithm, str(row.carriers), *figures, verdict]
