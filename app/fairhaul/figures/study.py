"""The figures of a study, by name."""

from collections.abc import Callable
from dataclasses import dataclass

from fairhaul.errors import FairhaulError
from fairhaul.figures import charts
from fairhaul.figures.canvas import render
from fairhaul.figures.plan_map import plan_map
from fairhaul.schema.parameters import Algorithm
from fairhaul.schema.plan import Plan
from fairhaul.schema.study import BENCHMARK, FigureName, ImageFormat, Study, StudyRow
from fairhaul.schema.topology import Topology

_PAPER_FIGURE_CARRIERS = 4


class NothingToDrawError(FairhaulError):
    """The study has no plan that the figure could show."""


@dataclass(frozen=True)
class StudyFigures:
    study: Study
    load_plan: Callable[[StudyRow], Plan]
    load_topology: Callable[[StudyRow], Topology]

    def draw(
        self,
        name: FigureName,
        image_format: ImageFormat,
        carriers: int | None = None,
        algorithm: Algorithm | None = None,
    ) -> bytes:
        """`carriers` chooses the plans of `link_rates` and `map`, and `algorithm` that of `map`."""
        if name not in self.study.figures:
            raise NothingToDrawError(f"the study has no plan to draw {name} from; its status is {self.study.status!r}")
        if name == "link_rates":
            return self._link_rates(self._rows(carriers, None), image_format)
        if name == "map":
            row = min(self._rows(carriers, algorithm), key=lambda row: row.algorithm != "fair")
            return plan_map(self.load_plan(row), self.load_topology(row), image_format)
        chart = charts.draw_sum_rate if name == "sum_rate" else charts.draw_fair_level
        return render(lambda axes: chart(axes, self.study), image_format)

    def _rows(self, carriers: int | None, algorithm: Algorithm | None) -> list[StudyRow]:
        """The plans on one count: the one asked for, or the nearest to that of the paper's Fig. 2."""
        rows = [row for row in self.study.solved if algorithm in (None, row.algorithm)]
        rows = [row for row in rows if row.algorithm != BENCHMARK] or rows
        counts = sorted({row.carriers for row in rows})
        if not counts:
            raise NothingToDrawError(f"the study has no plan by the algorithm {algorithm!r}")
        carriers = carriers or min(counts, key=lambda count: abs(count - _PAPER_FIGURE_CARRIERS))
        if carriers not in counts:
            raise NothingToDrawError(
                f"the study has no such plan on {carriers} carriers, only on {', '.join(map(str, counts))}"
            )
        return [row for row in rows if row.carriers == carriers]

    def _link_rates(self, rows: list[StudyRow], image_format: ImageFormat) -> bytes:
        shown = {row.algorithm: row for row in (*rows, self.study.benchmark) if row}
        rates_mbps = {name: [link.rate_mbps for link in self.load_plan(row).links] for name, row in shown.items()}
        return render(lambda axes: charts.draw_link_rates(axes, self.study, rows[0].carriers, rates_mbps), image_format)
