"""The paper's Table II for any study."""

import csv
import io

from fairhaul.schema.plan import Summary
from fairhaul.schema.study import Study, StudyRow, StudyTable, TableRow

_COPIED = {"sum_rate_mbps", "min_rate_mbps", "fair_level_db", "optimal"}


def study_table(study: Study) -> StudyTable:
    benchmark = study.benchmark.summary if study.benchmark else None
    return StudyTable(rows=[_line(row, benchmark) for row in study.rows])


def table_csv(table: StudyTable) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(TableRow.model_fields)
    writer.writerows([_cell(value) for value in row.model_dump().values()] for row in table.rows)
    return text.getvalue()


def _line(row: StudyRow, benchmark: Summary | None) -> TableRow:
    fields = row.model_dump(include={"algorithm", "carriers", "status"})
    if row.status == "succeeded" and (summary := row.summary):
        fields |= summary.model_dump(include=_COPIED)
        fields |= {f"{name}_bps_hz": value for name, value in summary.spectral_efficiency}
        if benchmark and benchmark.sum_rate_mbps > 0 and benchmark.spectral_efficiency.total > 0:
            fields["total_over_benchmark"] = summary.spectral_efficiency.total / benchmark.spectral_efficiency.total
            fields["sum_rate_over_benchmark"] = summary.sum_rate_mbps / benchmark.sum_rate_mbps
    return TableRow(**fields)


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    return round(value, 4) if isinstance(value, float) else value
