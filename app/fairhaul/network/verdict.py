"""What a plan comes to, in a planner's words. The API, the command, the workbook and the page all show these."""

from collections import Counter
from collections.abc import Iterator

from fairhaul.network.levels import level_words
from fairhaul.network.proof_words import proof_sentences
from fairhaul.network.views import work_of
from fairhaul.schema.plan import LinkResult, Plan, Summary, TerminalResult, Verdict
from fairhaul.schema.work import Need
from fairhaul.wording import counted, counted_with, joined, sentence

NEED_NOUNS: dict[Need, str] = {"remote": "remote change", "visit": "visit", "purchase": "purchase"}
_SEVERE_DB = 3.0


def with_verdict(plan: Plan) -> Plan:
    """Call it when all else is filled in. A plan with no summary has none."""
    if plan.summary is not None:
        plan.verdict = _verdict(plan, plan.summary)
    return plan


def _verdict(plan: Plan, summary: Summary) -> Verdict:
    """What is gained, what it takes, what is still wrong, and what is proved."""
    down = sum(row.rate_mbps == 0 for row in _receivers(plan))
    by_degradation = summary.level_basis == "degradation"
    headline, *gains = _degradation(plan, summary) if by_degradation else _level(plan, summary, down)
    if down:
        headline += f". {counted_with(down, 'receiver', 'is', 'are')} down: no modulation works"
    details = [*gains, *_effort(plan, summary), *_stuck(plan), *_fixed_powers(plan), *proof_sentences(plan, summary)]
    if summary.time_limit_hit:
        details.append("the time limit cut the search short")
    if plan.findings:
        details.append(f"{counted_with(len(plan.findings), 'finding', 'needs', 'need')} attention")
    return Verdict(headline=sentence(headline).removesuffix("."), details=[*map(sentence, details)])


def _receivers(plan: Plan) -> list[LinkResult | TerminalResult]:
    return [*plan.links, *plan.satellite_links]


def _degradation(plan: Plan, summary: Summary) -> Iterator[str]:
    """The headline first."""
    state, before = _state(plan, summary), summary.before
    if plan.parameters.algorithm == "as_is" or before is None:
        yield state
    elif not work_of(plan):
        found = "no allowed work helps the worst" if summary.optimal else "no work was found that helps"
        yield f"{state}. {found.capitalize()}" if summary.not_clear else state
    else:
        yield from _gain(plan, summary)
    if summary.degraded_over_3_db:
        yield f"{counted_with(summary.degraded_over_3_db, 'receiver', 'loses', 'lose')} more than {_SEVERE_DB:g} dB"


def _state(plan: Plan, summary: Summary, still: str = "") -> str:
    limit, count = f"degraded by more than {plan.parameters.tolerance_db:g} dB", summary.not_clear
    if not count:
        return f"no receiver is {limit}"
    share = f"{count:,} of {counted(len(_receivers(plan)), 'receiver')} {'is' if count == 1 else 'are'}"
    return f"{share} {still}{limit}, the worst by {summary.worst_degradation_db:.1f} dB"


def _gain(plan: Plan, summary: Summary) -> Iterator[str]:
    """A wish or a range to vacate can make things worse, and that is said as plainly."""
    before = summary.before
    assert before is not None and summary.not_clear is not None
    fewer = before.not_clear - summary.not_clear
    worsts = f"{before.worst_degradation_db:.1f}", f"{summary.worst_degradation_db:.1f}"
    sums = f"{before.excess_degradation_db:,.1f}", f"{summary.excess_degradation_db:,.1f}"
    total = f"the sum of degradation above {plan.parameters.tolerance_db:g} dB goes from {sums[0]} to {sums[1]} dB"
    gains = []
    if fewer:
        noun = "fewer receiver" if fewer > 0 else "more receiver"
        gains.append(f"{counted_with(abs(fewer), noun, 'is', 'are')} degraded")
    if worsts[0] != worsts[1] and (before.not_clear or summary.not_clear):
        gains.append(f"the worst degradation goes from {worsts[0]} to {worsts[1]} dB")
    totals = [total] if sums[0] != sums[1] else []
    if gains or totals:
        yield ", and ".join(gains or totals)
    yield _state(plan, summary, "still " if fewer >= 0 else "")
    yield from totals if gains and summary.not_clear else ()


def _level(plan: Plan, summary: Summary, down: int) -> Iterator[str]:
    """The headline first."""
    if summary.fair_level_db is not None:
        yield f"the fair level is {level_words(plan)}"
    else:
        yield level_words(plan) if down else "every receiver is clear of interference"
    before = summary.before
    if before and before.fair_level_db is not None and work_of(plan):
        yield f"today's fair level is {before.fair_level_db:.2f} dB"
    if plan.least_spectrum:
        yield plan.least_spectrum.explanation.removesuffix(".")
    if severe := sum(row.degradation_db > _SEVERE_DB for row in _receivers(plan)):
        yield f"{counted_with(severe, 'receiver', 'loses', 'lose')} more than {_SEVERE_DB:g} dB to interference"


def _effort(plan: Plan, summary: Summary) -> Iterator[str]:
    work = work_of(plan)
    if not work:
        yield from [f"it takes {counted(summary.retunes, 'retune')}"] if summary.retunes else []
        return
    needs = Counter(item.needs for item in work)
    parts = [counted(needs[need], noun) for need, noun in NEED_NOUNS.items() if needs[need]]
    yield f"it takes {joined(parts)}{', and no visit' if needs.keys() == {'remote'} else ''}"
    if licences := sum(item.needs_licence for item in work):
        rest = ". The rest is lower power, which needs none" if licences < len(work) else ""
        yield f"{counted_with(licences, 'licence', 'needs', 'need')} a change{rest}"
    else:
        yield "no licence changes, since only powers go down"
    if summary.retunes and summary.retunes_minimal:
        yield f"no plan reaches this level with fewer than {counted(summary.retunes, 'retune')}"


def _stuck(plan: Plan) -> Iterator[str]:
    if not plan.stuck:
        return
    worst = plan.stuck[0]
    name = f"link {worst.link}" if worst.link else f"terminal {worst.terminal}"
    receiver = f"{name} at {worst.to}, which loses {worst.degradation_db:.1f} dB"
    if len(plan.stuck) > 1:
        receiver = f"{len(plan.stuck):,} of the worst receivers. The first is {receiver}"
    yield f"no allowed work was found that helps {receiver}. {worst.remedy.removesuffix('.')}"


def _fixed_powers(plan: Plan) -> Iterator[str]:
    if plan.parameters.power != "chosen" or plan.parameters.algorithm == "as_is":
        return
    assumed = [each for each in plan.assumptions if each.field == "tx_power_dbw" and each.links]
    remedy = "To have them chosen, add each end's power to the file, as a_tx_power_dbm and b_tx_power_dbm"
    if count := sum(each.count - len(each.external_stations) for each in assumed):
        yield f"the powers of {counted(count, 'link')} were only assumed, so none of them is turned down. {remedy}"
    elif plan.parameters.radio.tx_power_dbw is not None:
        yield f"powers that come from radio.tx_power_dbw are not turned down. {remedy}"
