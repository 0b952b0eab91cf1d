"""A study: one network planned over several carrier counts and algorithms."""

from datetime import datetime
from typing import Annotated, Literal, get_args

from pydantic import Field, computed_field

from fairhaul.schema.base import MAX_CARRIERS, Output
from fairhaul.schema.parameters import Algorithm
from fairhaul.schema.plan import FINAL_STATUSES, PlanError, Progress, Summary
from fairhaul.schema.plan import Status as PlanStatus
from fairhaul.schema.request import PlanRequest

BENCHMARK: Algorithm = "as_is"
FigureName = Literal["link_rates", "sum_rate", "fair_level", "map"]
ImageFormat = Literal["png", "svg"]
MapColor = Literal["carrier", "sinr", "rate", "degradation"]
_Count = Annotated[int, Field(ge=1, le=MAX_CARRIERS)]


class StudyRequest(PlanRequest):
    """A plan request, and what to vary. The network's current plan is scored too, if it has one."""

    carrier_counts: Annotated[list[_Count], Field(min_length=1, max_length=MAX_CARRIERS)] | None = None
    """Each count takes the first carriers of `parameters.carriers`. The default is 3 to 8, as far as those go."""
    algorithms: Annotated[list[Algorithm], Field(min_length=1, max_length=len(get_args(Algorithm)))] | None = None
    """The default is `parameters.algorithm` if that is given, and otherwise every algorithm that can take the request.
    `as_is` makes it an error if there is no current plan."""


class StudyRow(Output):
    """One plan of a study. The row whose algorithm is `as_is` is the benchmark."""

    carriers: int
    algorithm: Algorithm
    plan_id: str | None
    status: PlanStatus
    summary: Summary | None
    error: PlanError | None = None
    warnings: list[str] = Field(default_factory=list)
    """The plan's own, such as rules that the current plan breaks."""


class Study(Output):
    """Ids and times are null for a study that was made without the service."""

    id: str | None = None
    topology_id: str | None = None
    topology_revision: int | None = None
    topology_name: str | None = None
    created_at: datetime | None = None
    rows: list[StudyRow]
    warnings: list[str] = Field(default_factory=list)

    @computed_field  # type: ignore[prop-decorator]
    @property
    def status(self) -> Literal["queued", "running", "succeeded", "failed", "cancelled"]:
        """`succeeded` when every plan has an answer. `infeasible` is an answer."""
        statuses = {row.status for row in self.rows}
        if not statuses.issubset(FINAL_STATUSES):
            return "queued" if statuses == {"queued"} else "running"
        return "cancelled" if "cancelled" in statuses else "failed" if "failed" in statuses else "succeeded"

    @computed_field  # type: ignore[prop-decorator]
    @property
    def progress(self) -> Progress | None:
        """Null once every plan has ended."""
        ended, total = sum(row.status in FINAL_STATUSES for row in self.rows), len(self.rows)
        return Progress(stage=f"{ended} of {total} plans", fraction=ended / total) if ended < total else None

    @computed_field  # type: ignore[prop-decorator]
    @property
    def figures(self) -> list[FigureName]:
        """The figures that can be drawn from the plans so far."""
        summaries = [row.summary for row in self.solved if row.summary]
        has_links = any(summary.p5_sinr_db is not None for summary in summaries)
        return [name for name in get_args(FigureName) if summaries and (has_links or name != "link_rates")]

    @property
    def solved(self) -> list[StudyRow]:
        return [row for row in self.rows if row.status == "succeeded"]

    @property
    def benchmark(self) -> StudyRow | None:
        return next((row for row in self.solved if row.algorithm == BENCHMARK), None)


class TableRow(Output):
    """A line of the paper's Table II. The figures are null where there is no plan."""

    algorithm: Algorithm
    carriers: int
    status: PlanStatus
    satellite_without_terrestrial_bps_hz: float | None = None
    satellite_bps_hz: float | None = None
    terrestrial_bps_hz: float | None = None
    total_bps_hz: float | None = None
    total_over_benchmark: float | None = None
    """Spectral efficiency over the benchmark's. Fewer carriers raise it even while the sum of rates falls."""
    sum_rate_mbps: float | None = None
    sum_rate_over_benchmark: float | None = None
    min_rate_mbps: float | None = None
    fair_level_db: float | None = None
    """Also null when every receiver is clear."""
    optimal: bool | None = None


class StudyTable(Output):
    """Spectral efficiency, rates and fair level of each plan, with the benchmark last."""

    rows: list[TableRow]
