"""The states between today's network and the plan: what the engine is asked, and what its answer means."""

from collections.abc import Iterator, Sequence

from fairhaul.errors import FairhaulError
from fairhaul.managers.aftermath import scoring_parameters, scoring_topology
from fairhaul.managers.preparation import Preparation
from fairhaul.network.setting import Setting
from fairhaul.network.way import ScoredStep, Way
from fairhaul.schema.link_bands import tuned_in_full
from fairhaul.schema.plan import Plan
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.rollout import ReceiverScore, RolloutStep
from fairhaul.schema.terrain_choice import with_terrain_decided
from fairhaul.schema.topology import Link


class UnknownStateError(FairhaulError):
    """Neither the topology nor the radios say what some link is tuned to."""


def way_of(found: Preparation, plan: Plan, request: PlanRequest) -> Way:
    """It starts from what the radios say, and holds only what the rollout sends.

    A feed that nobody knows stays unknown, since the plan's choice for it could hide an outage.
    """
    assert request.topology is not None
    terminals = scoring_topology(found.today, plan, request.topology).satellite_terminals
    topology = found.today.recorded_in(request.topology).model_copy(update={"satellite_terminals": terminals})
    if unknown := [link.id for link in topology.links if not tuned_in_full(link)]:
        raise UnknownStateError(f"link {unknown[0]!r} has no complete `current`, and its radios did not give one")
    links, order = {link.id: link for link in topology.links}, [step.link for step in found.steps]
    parameters = with_terrain_decided(scoring_parameters(plan), False)
    return Way(
        today=request.model_copy(update={"topology": topology, "parameters": parameters}),
        retunes={step.link: _sent(step, links[step.link]) for step in found.steps},
        waits_for=found.routes.waits_for(order),
        lifelines=set(found.routes.last_served(order)),
    )


def _sent(step: RolloutStep, link: Link) -> Setting:
    after = {radio.site: radio.after for radio in step.radios}
    a, b = after[link.a], after[link.b]
    return Setting(a_to_b_mhz=a.tx_mhz, b_to_a_mhz=b.tx_mhz, bandwidth_mhz=a.bandwidth_mhz)


def follow(found: Preparation, scored: Sequence[ScoredStep], request: PlanRequest) -> None:
    """Puts the steps in this order, with their scores, and warns of each that takes something down."""
    assert request.topology is not None
    steps = {step.link: step for step in found.steps}
    found.steps = [steps[step.link].model_copy(update=step._asdict()) for step in scored]
    found.warnings += _outages(found)
    if unknown := [terminal.id for terminal in request.topology.satellite_terminals if terminal.current is None]:
        found.warnings.append(
            f"Terminals with no `current`, such as {unknown[0]!r}, are scored on their planned channels at every step."
        )


def _outages(found: Preparation) -> Iterator[str]:
    order = [step.link for step in found.steps]
    last_served = found.routes.last_served(order)
    for position, step in enumerate(found.steps):
        for victim in step.takes_down:
            text = f"Step {position + 1}, link {step.link!r}, would take down {_named(victim, step)}: "
            text += f"no modulation works at {victim.site!r}, with a SINR of {victim.sinr_db:.1f} dB."
            if victim.link is not None and (last := last_served.get(victim.link, -1)) >= position:
                text += f" The controller may then not reach the far end of link {order[last]!r}, in step {last + 1}."
            yield text


def _named(victim: ReceiverScore, step: RolloutStep) -> str:
    if victim.link is None:
        return f"terminal {victim.terminal!r}"
    return "that link itself" if victim.link == step.link else f"link {victim.link!r}"
