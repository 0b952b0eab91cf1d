"""The operator profile against the paper's model, on K carriers or pairs. Figures are medians of five seeds."""

import statistics

from benchmarks.support import header, median, over_seeds, row
from fairhaul.engine.warm import warm_up


def main():
    warm_up()
    header(
        "Network", "K", "Paper's model, s", "Operator, s", "Ratio", "Operator's level, dB", "Gap to bound, dB", "Proved"
    )
    for network, carriers in (("emilia", 4), ("gothenburg", 4), ("gothenburg", 6), ("gothenburg", 8)):
        paper, operator = over_seeds(network, carriers), over_seeds(network, carriers, profile="operator")
        paper_s, operator_s = median(paper, "solve_time_s"), median(operator, "solve_time_s")
        gaps_db = [(plan.upper_bound_db or float("inf")) - (plan.fair_level_db or 0) for plan in operator]
        row(
            *(network, carriers, f"{paper_s:.2f}", f"{operator_s:.2f}", f"{operator_s / paper_s:.1f}"),
            *(f"{median(operator, 'fair_level_db'):.2f}", f"{statistics.median(gaps_db):.2f}"),
            f"{sum(plan.optimal for plan in operator)} of {len(operator)}",
        )


if __name__ == "__main__":
    main()
