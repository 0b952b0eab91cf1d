"""What is proved of a plan, and what the proof covers."""

import math
from collections.abc import Iterator

from fairhaul.network.levels import bound_db
from fairhaul.schema.parameters import Algorithm, Parameters
from fairhaul.schema.plan import BandResult, Plan, Summary
from fairhaul.wording import counted, joined, plural

_NO_BETTER = "lowers the worst degradation by 0.1 dB or more"
_WITHOUT_BOUND: dict[Algorithm, list[str]] = {
    "fair": ["no bound was found, so a better plan may exist"],
    "paper": ["the paper's algorithm proves nothing. The fair algorithm finds the best level"],
    "sum_rate": ["this plan favours the sum of rates, and proves nothing. The fair algorithm finds the best level"],
    "as_is": ["these are today's frequencies, scored as they are"],
}


def proof_sentences(plan: Plan, summary: Summary) -> Iterator[str]:
    """None where every receiver is clear."""
    limit_db, parameters = bound_db(plan), plan.parameters
    if summary.fair_level_db is None:
        return
    if len(summary.bands) > 1 and any(band.bound_db is not None for band in summary.bands):
        yield from _by_band(summary.bands)
        yield f"the proof covers the worst receiver of each band, {_scope(parameters)}"
    elif limit_db is None:
        yield from _WITHOUT_BOUND[parameters.algorithm]
    elif summary.bound_is_ceiling:
        yield "nothing is proved: a plan in which every receiver is clear was not ruled out"
    else:
        by_degradation = summary.level_basis == "degradation"
        if not by_degradation:
            claim = f"reaches {limit_db:.2f} dB"
        else:
            claim = _NO_BETTER if summary.optimal else _keeps_within(-limit_db)
        subject = "the worst receiver's level" if by_degradation else "this"
        yield f"{subject} is {'proved optimal:' if summary.optimal else 'not proved optimal, but'} no plan {claim}"
        if by_degradation or summary.retunes is not None:
            yield f"the proof covers the worst receiver, {_scope(parameters)}"


def _by_band(bands: list[BandResult]) -> Iterator[str]:
    def in_the(chosen: list[BandResult]) -> str:
        return f"in the {joined([band.band for band in chosen])} {plural(len(chosen), 'band')}"

    if proved := [band for band in bands if band.optimal and band.bound_db is not None]:
        yield f"{in_the(proved)}, it is proved that no plan {_NO_BETTER}"
    for band in bands:
        if not band.optimal and band.bound_db is not None:
            gap = f"A better plan may exist, but none {_keeps_within(band.bound_db)}"
            yield f"{in_the([band])}, the worst loses {band.worst_degradation_db:.1f} dB. {gap}"
    if unproved := [band for band in bands if not band.optimal and band.bound_db is None]:
        yield f"{in_the(unproved)}, nothing is proved"


def _keeps_within(degradation_db: float) -> str:
    """Rounded down, the bound stays true, and stays apart from a level that is over 0.1 dB away."""
    return f"keeps every receiver within {math.floor(round(degradation_db * 10, 6)) / 10:.1f} dB"


def _scope(parameters: Parameters) -> str:
    caps = {"visit": parameters.max_visits, "retune": parameters.max_retunes}
    caps |= {"power change": parameters.max_power_changes} if parameters.power == "chosen" else {}
    limits = [f"at most {counted(cap, noun)}" if cap else f"no {noun}" for noun, cap in caps.items() if cap is not None]
    powers = {"stated": "the powers as they are", "least": "the least powers", "chosen": "any allowed lower power"}
    channels = "the channels in use" if parameters.channels == "held" else "the channels on offer"
    limits += [powers[parameters.power]] if caps.get("power change") != 0 else []
    return f"on {channels}{' that are not vacated' if parameters.vacate else ''}, with {joined(limits)}"
