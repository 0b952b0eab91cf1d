"""Advice as text."""

from collections.abc import Iterator

from fairhaul.cli.report_view import assumption_lines, labelled
from fairhaul.cli.work_view import verdict_lines
from fairhaul.network.levels import level_words
from fairhaul.schema.advice import Advice, AdviceOption, Outcome, Tried
from fairhaul.schema.plan import Summary

_HEADINGS: dict[Outcome, str] = {
    "no_gain": "Tried on the whole network, with no gain",
    "no_plan": "Tried, with no legal plan",
    "no_gain_at_bottleneck": "Tried on the limiting links alone, with no gain",
    "not_planned": "May gain, but others promised more",
    "unavailable": "Not to be had",
}
_SHOWN_OF_AN_OUTCOME = 3


def advice_lines(advice: Advice, every_row: bool) -> list[str]:
    """The options last, so that they are what stays on the screen."""
    plan = advice.plan
    assert plan is not None and plan.summary is not None
    bottleneck = [("Bottleneck", plan.bottleneck.explanation)] if plan.bottleneck else []
    lines = [*assumption_lines(plan.assumptions), *_tried_lines(advice.tried, every_row), *verdict_lines(plan)]
    lines += labelled([*bottleneck, ("Advice", advice.explanation or "")])
    for number, option in enumerate(advice.options, 1):
        lines += ["", *labelled(_option(number, option, plan.summary))]
    return lines


def _option(number: int, option: AdviceOption, before: Summary) -> Iterator[tuple[str, str]]:
    plan, after = option.plan, option.summary
    assert plan is not None
    gain = "Clears every receiver" if option.gain_db is None else f"Gains {option.gain_db:.2f} dB"
    together = f", with these {len(option.changes)} changes together" if option.kind == "together" else ""
    yield f"Option {number}", f"{gain}{'' if option.gain_proved else ' (not proved)'}{together}:"
    yield from (("", change.description) for change in option.changes)
    best = ", proved the best with this change" if after.optimal else ", not proved the best with this change"
    yield "  Level", level_words(plan) + best * (plan.parameters.algorithm == "fair" and option.gain_db is not None)
    figures = [
        f"receivers not clear {before.not_clear:,} to {after.not_clear:,}",
        f"sum of rates {before.sum_rate_mbps:,.0f} to {after.sum_rate_mbps:,.0f} Mbit/s",
    ]
    figures += [] if after.retunes is None else [f"retunes {before.retunes or 0:,} to {after.retunes:,}"]
    yield "  Also", "; ".join(figures)


def _tried_lines(tried: list[Tried], every_row: bool) -> Iterator[str]:
    for outcome, heading in _HEADINGS.items():
        if found := [one for one in tried if one.outcome == outcome]:
            shown = found if every_row else found[:_SHOWN_OF_AN_OUTCOME]
            yield f"{heading} ({len(found):,}):"
            yield from labelled((("-", one.description) for one in shown), 2, "  ")
            if len(shown) < len(found):
                yield f"  and {len(found) - len(shown):,} more (--all lists all)"
            yield ""
