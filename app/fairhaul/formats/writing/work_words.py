"""Work in a planner's words and units, for the command's tables and the workbooks."""

from fairhaul.schema.work import HopSetting, StuckReceiver, WorkItem, WorkKind

DBM_PER_DBW = 30.0
_KINDS: dict[WorkKind, str] = {
    "power": "power",
    "channel": "channel",
    "width": "width",
    "terminal_channel": "channel",
    "polarization": "turn both feeds",
    "sides": "swap high and low",
    "out_of_range": "other diplexers",
    "spacing": "other duplex spacing",
    "band": "other band",
    "second_polarization": "second polarisation",
    "new_link": "new radios",
}
_LETTERS = {"horizontal": "H", "vertical": "V", "dual": "H+V", None: ""}


def polarization_letter(polarization: str | None) -> str:
    return _LETTERS[polarization]


def in_dbm(power_dbw: float | None) -> float | None:
    return None if power_dbw is None else round(power_dbw + DBM_PER_DBW, 2)


def name_of(item: WorkItem) -> str:
    return item.link or item.terminal or ""


def change_words(item: WorkItem) -> str:
    return ", ".join(_KINDS[kind] for kind in item.kinds) + (" (wanted)" if item.wanted else "")


def stuck_words(stuck: StuckReceiver) -> str:
    return f"{stuck.link or stuck.terminal} at {stuck.to} loses {stuck.degradation_db:.1f} dB. {stuck.remedy}"


def channel_words(item: WorkItem) -> tuple[str, str]:
    """Before and after, as A to B / B to A. Both are empty if only a power changes."""
    if item.kinds == ["power"]:
        return "", ""
    with_width = item.before is None or item.before.bandwidth_mhz != item.after.bandwidth_mhz
    return _channel(item.before, with_width) if item.before else "", _channel(item.after, with_width)


def _channel(setting: HopSetting, with_width: bool) -> str:
    frequencies = " / ".join(f"{mhz:.10g}" for mhz in (setting.a_to_b_mhz, setting.b_to_a_mhz) if mhz is not None)
    width = f"({setting.bandwidth_mhz:g} wide)" if with_width else ""
    return " ".join(filter(None, (frequencies, polarization_letter(setting.polarization), width)))


def power_words(item: WorkItem) -> tuple[str, str]:
    """Before and after, in dBm, as A / B. Both are empty if no power changes."""
    if item.before is None or "power" not in item.kinds:
        return "", ""
    before, after = (
        " / ".join(f"{in_dbm(dbw):g}" for dbw in (side.a_tx_power_dbw, side.b_tx_power_dbw) if dbw is not None)
        for side in (item.before, item.after)
    )
    return before, after
