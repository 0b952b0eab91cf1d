"""Comparing what radios are tuned to."""

from fairhaul.radio.frequencies import same_mhz
from fairhaul.schema.rollout import RadioTuning

_WORDS = {"tx_mhz": "tx", "rx_mhz": "rx", "bandwidth_mhz": "width"}


def difference(live: RadioTuning, wanted: RadioTuning) -> RadioTuning:
    """The values of `wanted` that `live` does not have."""
    return RadioTuning(**{name: mhz for name, mhz in wanted if not same_mhz(mhz, getattr(live, name))})


def satisfies(live: RadioTuning, wanted: RadioTuning) -> bool:
    """Whether `live` has every value that `wanted` states."""
    return difference(live, wanted) == RadioTuning()


def limited_to(tuning: RadioTuning, pattern: RadioTuning) -> RadioTuning:
    """`tuning` without the values that `pattern` leaves open."""
    return RadioTuning(**{name: mhz for name, mhz in tuning if getattr(pattern, name) is not None})


def describe(tuning: RadioTuning) -> str:
    return ", ".join(f"{_WORDS[name]} {mhz:.10g} MHz" for name, mhz in tuning if mhz is not None) or "no channel"
