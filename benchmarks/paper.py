"""Runs the paper's study on the look-alike network, and rewrites the tables and figures of docs/paper.md.

python benchmarks/paper.py
"""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from fairhaul import examples
from fairhaul.cli.study_view import study_files
from fairhaul.schema.plan import Plan
from fairhaul.schema.study import TableRow
from fairhaul.studies.design import design_study
from fairhaul.studies.local import run_study
from fairhaul.studies.request import parse_study, widest_request
from fairhaul.studies.table import study_table

DOCS = Path(__file__).resolve().parents[1] / "docs"
ALGORITHMS = ("paper", "sum_rate", "fair")
NAMES = [f"`{name}`" for name in ALGORITHMS]
# The paper's Table II, in bit/s/Hz: satellite without links, satellite, terrestrial, total.
PRINTED = {
    8: (0.89, 0.89, 107.44, 108.33),
    7: (1.02, 1.02, 120.26, 121.28),
    6: (1.19, 1.19, 133.72, 134.91),
    5: (1.42, 1.42, 156.52, 157.95),
    4: (1.78, 1.78, 178.97, 180.75),
    3: (2.37, 2.21, 198.07, 200.28),
}
PRINTED_BENCHMARK = 95.67
PRINTED_RATES_MBPS = ("600", "1,200")

Rows = dict[tuple[str, int], TableRow]


def markdown(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def line(cells: Iterable[object]) -> str:
        return "| " + " | ".join(f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in cells) + " |"

    return "\n".join([line(headers), line(["---", *["--:"] * (len(headers) - 1)]), *map(line, rows)])


def ours(rows: Rows, count: int, field: str) -> list[float]:
    return [getattr(rows[name, count], f"{field}_bps_hz") for name in ALGORITHMS]


def satellite_table(rows: Rows) -> str:
    lines = [
        [count, alone, ours(rows, count, "satellite_without_terrestrial")[0], shared, *ours(rows, count, "satellite")]
        for count, (alone, shared, _, _) in PRINTED.items()
    ]
    return markdown(["K", "Links silent: printed", "ours", "Sharing: printed", *NAMES], lines)


def efficiency_table(rows: Rows) -> str:
    lines = [
        [count, terrestrial, *ours(rows, count, "terrestrial"), total, *ours(rows, count, "total")]
        for count, (_, _, terrestrial, total) in PRINTED.items()
    ]
    table = markdown(["K", "Terrestrial: printed", *NAMES, "Total: printed", *NAMES], lines)
    return f"{table}\n\nThe benchmark: printed {PRINTED_BENCHMARK}, ours {rows['as_is', 8].total_bps_hz:.2f}."


def gain_table(rows: Rows) -> str:
    def gains(count: int) -> list[str]:
        printed = PRINTED[count][3] / PRINTED_BENCHMARK
        found = [
            (rows[name, count].total_over_benchmark, rows[name, count].sum_rate_over_benchmark) for name in ALGORITHMS
        ]
        return [f"{efficiency:.2f} ({rates:.2f})" for efficiency, rates in [(printed, printed * count / 8), *found]]

    return markdown(["K", "Printed", *NAMES], ([count, *gains(count)] for count in PRINTED))


def level_table(rows: Rows, plans: dict[tuple[str, int], Plan]) -> str:
    def level(key: tuple[str, int]) -> str:
        level_db = rows[key].fair_level_db
        return ("all clear" if level_db is None else f"{level_db:.1f}") + "\\*" * bool(rows[key].optimal)

    def worst_dish_loss_db(key: tuple[str, int]) -> float:
        return max(row.degradation_db for row in plans[key].satellite_links)

    headers = [f"{part}: {name}" for part in ("Level", "Dish loss") for name in NAMES]
    lines = [
        [count, *(show((name, count)) for show in (level, worst_dish_loss_db) for name in ALGORITHMS)]
        for count in PRINTED
    ]
    return markdown(["K", *headers], lines)


def rate_table(plans: dict[tuple[str, int], Plan]) -> str:
    def extremes(key: tuple[str, int]) -> list[str]:
        return [f"{pick(row.rate_mbps for row in plans[key].links):,.0f}" for pick in (min, max)]

    lines = [["printed, max-min", *PRINTED_RATES_MBPS], *([f"`{name}`", *extremes((name, 4))] for name in ALGORITHMS)]
    return markdown(["Plan", "Lowest", "Highest"], [*lines, ["benchmark, 8 carriers", *extremes(("as_is", 8))]])


def main() -> None:
    request = parse_study(examples.load("paper"))
    design = design_study(request, widest_request(request))
    study, solved = run_study(design, 2, lambda progress: None)
    rows: Rows = {(row.algorithm, row.carriers): row for row in study_table(study).rows}
    plans = dict(zip(rows, solved, strict=True))
    tables = {
        "satellite": satellite_table(rows),
        "efficiency": efficiency_table(rows),
        "gain": gain_table(rows),
        "level": level_table(rows, plans),
        "rates": rate_table(plans),
    }
    page = DOCS / "paper.md"
    marked = re.compile(r"(<!-- table: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)
    page.write_text(
        marked.sub(lambda found: f"{found[1]}\n{tables[found[2]]}\n\n{found[3]}", page.read_text("utf-8")), "utf-8"
    )
    for name, content in study_files(design, study, solved):
        if name.endswith(".svg"):
            (DOCS / "images" / f"paper-{name.replace('_', '-')}").write_bytes(content)


if __name__ == "__main__":
    main()
