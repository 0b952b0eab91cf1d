"""What a plan asks of each radio, and what it asks that no controller can do."""

from collections import Counter

from fairhaul.errors import Fault, InvalidInputError
from fairhaul.formats.radio_settings import radio_settings
from fairhaul.radio.frequencies import same_mhz
from fairhaul.schema.plan import Plan
from fairhaul.schema.rollout import HopRadio, RadioTuning
from fairhaul.schema.topology import CurrentLink, Topology


class PlannedRadio(HopRadio):
    """One radio, with what the plan found it on and what the plan gives it."""

    assumed: RadioTuning
    planned: RadioTuning
    polarization: str | None
    """As planned."""
    known_polarization: str | None
    """What the topology says of today. None on a dual hop, whose feeds stay as they are."""

    @property
    def is_tdd(self) -> bool:
        return same_mhz(self.planned.tx_mhz, self.planned.rx_mhz)

    def identity(self) -> dict[str, str]:
        return self.model_dump(include=set(HopRadio.model_fields))


def planned_radios(plan: Plan, topology: Topology) -> list[PlannedRadio]:
    """Every radio of the plan. `topology` is the one that the plan started from."""
    links = {link.id: link for link in topology.links}
    radios = []
    for setting in radio_settings(plan, topology):
        link = links[setting.link]
        current = link.current or CurrentLink()
        both_mhz = (current.a_to_b_mhz, current.b_to_a_mhz if link.bidirectional else None)
        if link.bidirectional and (link.duplex == "tdd" or same_mhz(setting.tx_mhz, setting.rx_mhz)):
            both_mhz = (current.a_to_b_mhz or current.b_to_a_mhz, current.b_to_a_mhz or current.a_to_b_mhz)
        tx_mhz, rx_mhz = both_mhz if setting.end == "a" else reversed(both_mhz)
        width_mhz = current.bandwidth_mhz or (setting.bandwidth_mhz if any(both_mhz) else None)
        radios.append(
            PlannedRadio(
                link=link.id,
                site=link.a if setting.end == "a" else link.b,
                device=setting.device,
                interface=setting.interface,
                assumed=RadioTuning(tx_mhz=tx_mhz, rx_mhz=rx_mhz, bandwidth_mhz=width_mhz),
                planned=RadioTuning(tx_mhz=setting.tx_mhz, rx_mhz=setting.rx_mhz, bandwidth_mhz=setting.bandwidth_mhz),
                polarization=setting.polarization,
                known_polarization=None
                if "dual" in (link.polarization, current.polarization)
                else current.polarization,
            )
        )
    _refuse_shared_radios(radios)
    return radios


def _refuse_shared_radios(radios: list[PlannedRadio]) -> None:
    uses = Counter(radio.address for radio in radios)
    shared = [radio for radio in radios if uses[radio.address] > 1]
    if shared:
        raise InvalidInputError(
            Fault("/plan_id", f"link {radio.link!r} uses {radio.label}, as another link end does") for radio in shared
        )


def terminal_retunes(plan: Plan, topology: Topology) -> list[str]:
    """Satellite terminals are not on the controller."""
    today = {terminal.id: terminal.current for terminal in topology.satellite_terminals}
    return [
        f"Retune terminal {row.terminal!r} from {current.frequency_mhz:.10g} to {row.frequency_mhz:.10g} MHz."
        for row in plan.satellite_links
        if (current := today[row.terminal]) and not same_mhz(current.frequency_mhz, row.frequency_mhz)
    ]


def power_changes(plan: Plan) -> list[str]:
    """A rollout sends no powers."""
    if plan.parameters.power == "least":
        return ["Set each transmitter to its `tx_power_dbw` in the plan. A rollout sends no powers."]
    return [
        f"Set the power of link {item.link!r} at {site!r} from {old_dbw + 30:.4g} to {new_dbw + 30:.4g} dBm."
        for item in plan.work
        if item.before and "power" in item.kinds
        for site, old_dbw, new_dbw in (
            (item.a, item.before.a_tx_power_dbw, item.after.a_tx_power_dbw),
            (item.b, item.before.b_tx_power_dbw, item.after.b_tx_power_dbw),
        )
        if old_dbw is not None and new_dbw is not None and round(new_dbw - old_dbw)
    ]
