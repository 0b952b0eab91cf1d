"""What a rollout has really left the network with, taken from the radios and not from what was sent."""

from dataclasses import dataclass

from fairhaul.managers.intent import PlannedRadio, planned_radios
from fairhaul.managers.readings import Reading
from fairhaul.managers.restconf import RestconfClient, Survey
from fairhaul.managers.tuning import describe, satisfies
from fairhaul.network.setting import with_plan_done
from fairhaul.radio.frequencies import same_mhz
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.plan import Plan
from fairhaul.schema.rollout import RadioState, RadioTuning, RolloutOutcome, RolloutStep
from fairhaul.schema.topology import CurrentLink, Link, Topology


@dataclass(frozen=True)
class Aftermath:
    outcome: RolloutOutcome
    steps: list[RolloutStep]
    """With each status put right by what the radios now say."""
    polarizations: dict[str, str]
    """By link, where its radios state one."""

    def recorded_in(self, topology: Topology) -> Topology:
        """`topology` with `current` as the radios are left. A link whose radios are not these stays as it is."""
        by_end: dict[tuple[str, str], RadioTuning] = {}
        for radio in self.outcome.radios:
            by_end.setdefault((radio.link, radio.site), radio.tuning)
        return topology.model_copy(update={"links": [self._link(link, by_end) for link in topology.links]})

    def _link(self, link: Link, by_end: dict[tuple[str, str], RadioTuning]) -> Link:
        a, b = by_end.get((link.id, link.a)), by_end.get((link.id, link.b))
        if a is None or b is None:
            return link
        old = link.current or CurrentLink()
        is_dual = "dual" in (link.polarization, old.polarization)
        live = {
            "a_to_b_mhz": a.tx_mhz,
            "b_to_a_mhz": b.tx_mhz if link.bidirectional else None,
            "bandwidth_mhz": a.bandwidth_mhz,
            "polarization": None if is_dual else self.polarizations.get(link.id),
        }
        current = old.model_copy(update={name: value for name, value in live.items() if value is not None})
        return link.model_copy(update={"current": current})


def take_stock(client: RestconfClient, plan: Plan, topology: Topology, steps: list[RolloutStep]) -> Aftermath:
    radios = planned_radios(plan, topology)
    survey = client.survey(radios)
    steps = [_corrected(step, survey) for step in steps]
    believed = {
        radio.address: radio.tuning(step.sent_to_far_end or ("after" if step.status == "done" else "before"))
        for step in steps
        for radio in step.radios
    }
    return stock_of(radios, survey, steps, believed)


def stock_of(
    radios: list[PlannedRadio], survey: Survey, steps: list[RolloutStep], believed: dict[tuple[str, str], RadioTuning]
) -> Aftermath:
    """A radio that did not answer is taken to be as `believed` says, or else as planned."""
    states = [_state(radio, survey, believed.get(radio.address, radio.planned)) for radio in radios]
    polarizations = {
        radio.link: reading.polarization
        for radio in radios
        if isinstance(reading := survey[radio.address], Reading) and reading.polarization
    }
    return Aftermath(RolloutOutcome(radios=states, broken_links=_broken_links(radios, states)), steps, polarizations)


def _corrected(step: RolloutStep, survey: Survey) -> RolloutStep:
    read = [(radio, live.tuning) for radio in step.radios if isinstance(live := survey[radio.address], Reading)]
    if step.status == "pending":
        return step
    at_after = all(satisfies(tuning, radio.after) for radio, tuning in read)
    at_before = all(satisfies(tuning, radio.before) for radio, tuning in read)
    if len(read) == len(step.radios) and (at_after or at_before):
        return step.model_copy(update={"status": "done" if at_after else "rolled_back", "sent_to_far_end": None})
    if (step.status == "done" and at_after) or (step.status == "rolled_back" and at_before):
        return step
    found = "; ".join(f"{radio.label} is on {describe(tuning)}" for radio, tuning in read)
    return step.model_copy(update={"status": "stranded", "detail": step.detail or found or None})


def _state(radio: PlannedRadio, survey: Survey, believed: RadioTuning) -> RadioState:
    reading = survey[radio.address]
    if isinstance(reading, Reading):
        return RadioState(**radio.identity(), tuning=reading.tuning, confirmed=True)
    return RadioState(**radio.identity(), tuning=believed, confirmed=False)


def _broken_links(radios: list[PlannedRadio], states: list[RadioState]) -> list[str]:
    """Hops on which some receiver is not tuned to the transmitter that faces it."""
    pairs: dict[tuple[str, str | None], list[tuple[PlannedRadio, RadioTuning]]] = {}
    for radio, state in zip(radios, states, strict=True):
        tuning = state.tuning
        if radio.is_tdd and tuning.rx_mhz is None:
            tuning = tuning.model_copy(update={"rx_mhz": tuning.tx_mhz})
        pairs.setdefault((radio.link, radio.polarization), []).append((radio, tuning))
    broken = {
        sender.link: None
        for first, second in pairs.values()
        for (sender, sent), (_, heard) in ((first, second), (second, first))
        if sender.planned.tx_mhz is not None and not _hears(heard, sent)
    }
    return list(broken)


def _hears(receiver: RadioTuning, sender: RadioTuning) -> bool:
    widths_mhz = (receiver.bandwidth_mhz, sender.bandwidth_mhz)
    return same_mhz(receiver.rx_mhz, sender.tx_mhz) and (None in widths_mhz or same_mhz(*widths_mhz))


def scoring_topology(aftermath: Aftermath, plan: Plan, topology: Topology) -> Topology:
    """The network as it is left. Where nothing is known of a terminal or a feed, the plan's choice stands in."""
    left, planned = aftermath.recorded_in(topology), with_plan_done(topology, plan, powers=False)
    terminals = [
        terminal if terminal.current else as_planned
        for terminal, as_planned in zip(left.satellite_terminals, planned.satellite_terminals, strict=True)
    ]
    links = [_with_polarization(*pair) for pair in zip(left.links, planned.links, strict=True)]
    return left.model_copy(update={"links": links, "satellite_terminals": terminals})


def _with_polarization(link: Link, as_planned: Link) -> Link:
    if link.current is None or link.current.polarization or as_planned.current is None:
        return link
    current = link.current.model_copy(update={"polarization": as_planned.current.polarization})
    return link.model_copy(update={"current": current})


def scoring_parameters(plan: Plan) -> Parameters:
    """The plan's own model, with nothing left to optimise. Powers are as stated, since a rollout sends none."""
    polarization = plan.parameters.polarization
    if polarization.mode == "optimize":
        polarization = polarization.model_copy(update={"mode": "fixed"})
    unsearched = {"algorithm": "as_is", "target": None, "max_retunes": None, "fewest_retunes": None}
    return plan.parameters.model_copy(update=unsearched | {"polarization": polarization, "power": "stated"})
