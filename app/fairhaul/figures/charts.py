"""The charts of a study. Each algorithm keeps its colour, marker and dashes in all of them."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from fairhaul.figures.canvas import MUTED, PALETTE, label, set_heading
from fairhaul.schema.parameters import Algorithm
from fairhaul.schema.plan import Summary
from fairhaul.schema.study import BENCHMARK, Study
from fairhaul.wording import counted

_LINES: dict[Algorithm, dict[str, Any]] = {
    "fair": {"color": PALETTE[0], "linestyle": "-", "linewidth": 2.2, "zorder": 4},
    "paper": {"color": PALETTE[5], "linestyle": (0, (5, 1.5)), "linewidth": 1.8, "zorder": 3},
    "sum_rate": {"color": PALETTE[2], "linestyle": (0, (4, 1.2, 1, 1.2)), "linewidth": 1.8, "zorder": 3},
    "as_is": {"color": MUTED, "linestyle": (0, (1, 1.5)), "linewidth": 1.8, "zorder": 2},
}
_MARKERS: dict[Algorithm, str] = {"fair": "o", "paper": "s", "sum_rate": "^"}
_MOST_STEPS = 1000


def draw_link_rates(axes: Axes, study: Study, carriers: int, rates_mbps: Mapping[Algorithm, Sequence[float]]) -> None:
    """The paper's Fig. 2, as cumulative distributions: the further right a curve starts, the fairer the plan."""
    for algorithm, rates in rates_mbps.items():
        ranks = np.unique(np.linspace(0, len(rates) - 1, _MOST_STEPS).round().astype(int))
        steps = np.sort(rates)[ranks]
        name = f"{_name(study, algorithm)}: lowest {steps[0]:,.0f}, median {np.median(rates):,.0f}"
        shares = [0, *((ranks + 1) / len(rates))]
        axes.plot([steps[0], *steps], shares, drawstyle="steps-post", label=name, **_LINES[algorithm])
    title = f"Link rates on {counted(carriers, 'carrier')}"
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.set(xlabel="Link rate (Mbit/s)", ylabel="Share of links at or under this rate", ylim=(0, 1.02))
    _finish(axes, study, title, "Each direction of a hop counts", columns=2)


def draw_sum_rate(axes: Axes, study: Study) -> None:
    """The paper's Fig. 3."""
    _draw_against_count(axes, study, lambda summary: summary.sum_rate_mbps / 1000)
    axes.set_ylabel("Sum of rates (Gbit/s)")
    _finish(axes, study, "Sum of rates against carriers", "Links and terminals together")


def draw_fair_level(axes: Axes, study: Study) -> None:
    """A degradation is drawn as a positive figure on an axis that points down, so higher is better in any study."""
    summaries = [(row, row.summary) for row in study.solved if row.summary]
    bases = {summary.level_basis for _, summary in summaries}
    by_degradation = "degradation" in bases
    sign = -1 if by_degradation else 1
    _draw_against_count(axes, study, lambda s: None if s.fair_level_db is None else sign * s.fair_level_db)
    proved = [
        (row.carriers, sign * s.fair_level_db) for row, s in summaries if s.optimal and s.fair_level_db is not None
    ]
    _mark(axes, proved, "proved optimal", marker="o", markersize=13, markerfacecolor="none")
    bounds = [
        (row.carriers, sign * s.upper_bound_db)
        for row, s in summaries
        if not s.optimal and s.upper_bound_db is not None and not s.bound_is_ceiling
    ]
    _mark(axes, bounds, "proved bound" if by_degradation else "upper bound", marker="_", markersize=14)
    axes.yaxis.set_inverted(by_degradation)
    clear = [
        (row.carriers, row.algorithm) for row, s in summaries if s.fair_level_db is None and row.algorithm != BENCHMARK
    ]
    _mark_all_clear(axes, clear)
    name = "Worst degradation" if by_degradation else "Fair level"
    axes.set_ylabel(f"{name} (dB of demand met)" if "demand" in bases else f"{name} (dB)")
    _finish(axes, study, f"{name} against carriers", "The worst receiver that a plan can help")


def _draw_against_count(axes: Axes, study: Study, value: Callable[[Summary], float | None]) -> None:
    """A line for each algorithm, broken where there is no value, and a level line for the benchmark."""
    searched = [row for row in study.rows if row.algorithm != BENCHMARK]
    for algorithm, group in groupby(searched, key=lambda row: row.algorithm):
        rows = sorted(group, key=lambda row: row.carriers)
        values = np.array([value(row.summary) if row.summary else None for row in rows], dtype=float)
        axes.plot(
            [row.carriers for row in rows], values, marker=_MARKERS[algorithm], label=algorithm, **_LINES[algorithm]
        )
    if study.benchmark and study.benchmark.summary and (level := value(study.benchmark.summary)) is not None:
        axes.axhline(level, label=_name(study, BENCHMARK), **_LINES[BENCHMARK])
    counts = sorted({row.carriers for row in searched or study.rows})
    for index, count in enumerate(sorted({row.carriers for row in searched if row.status == "infeasible"})):
        axes.axvspan(
            count - 0.5, count + 0.5, color="#eef0f3", linewidth=0, zorder=0, label=None if index else "infeasible"
        )
    axes.set(xlabel="Carriers, K", xlim=(counts[0] - 0.5, counts[-1] + 0.5))
    axes.xaxis.set_major_locator(MaxNLocator(16, integer=True, min_n_ticks=1))
    axes.margins(y=0.1)


def _mark(axes: Axes, points: Sequence[tuple[int, float]], name: str, **look: Any) -> None:
    if points:
        axes.plot(*zip(*points, strict=True), linestyle="none", color=_LINES["fair"]["color"], label=name, **look)


def _mark_all_clear(axes: Axes, plans: Sequence[tuple[int, Algorithm]]) -> None:
    """Such a plan has no level: it is better than any. Its marker stands above all others."""
    if not plans:
        return
    low, high = axes.get_ylim()
    top = high + 0.05 * (high - low)
    for count, algorithm in plans:
        beside = 0.15 * (list(_MARKERS).index(algorithm) - 1)
        axes.plot(count + beside, top, marker=_MARKERS[algorithm], color=_LINES[algorithm]["color"])
    axes.axhspan(high, 2 * top - high, color="#e6f2ec", linewidth=0, zorder=0, label="every receiver clear")
    axes.set_ylim(low, 2 * top - high)
    has_levels = any(np.isfinite(line.get_ydata()).any() for line in axes.lines[: -len(plans)])
    axes.set_yticks([tick for tick in axes.get_yticks() if min(low, high) <= tick <= max(low, high) and has_levels])


def _name(study: Study, algorithm: Algorithm) -> str:
    if algorithm == BENCHMARK and study.benchmark and study.benchmark.summary:
        return f"current plan ({study.benchmark.summary.spectrum_mhz:,.0f} MHz)"
    return algorithm


def _finish(axes: Axes, study: Study, title: str, note: str, columns: int = 5) -> None:
    set_heading(axes, title, f"{label(study.topology_name, 40)} · {note}" if study.topology_name else note)
    if entries := len(axes.get_legend_handles_labels()[1]):
        rows = math.ceil(entries / columns)
        axes.figure.legend(
            loc="outside lower center", ncols=math.ceil(entries / rows), handlelength=2.8, columnspacing=1.4
        )
