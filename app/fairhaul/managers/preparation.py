"""From a plan and the radios' live readings to the steps of a rollout, or to the reasons against it."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from fairhaul.managers.aftermath import Aftermath, stock_of
from fairhaul.managers.http import ManagerError
from fairhaul.managers.intent import PlannedRadio, planned_radios, power_changes, terminal_retunes
from fairhaul.managers.ordering import Routes
from fairhaul.managers.reach import hops_from_gateways
from fairhaul.managers.readings import Reading
from fairhaul.managers.refits import Refit, refit
from fairhaul.managers.restconf import RestconfClient, Survey
from fairhaul.managers.tuning import describe, limited_to, satisfies
from fairhaul.radio.frequencies import same_mhz
from fairhaul.schema.plan import Plan
from fairhaul.schema.rollout import RadioChange, RadioMismatch, RadioTuning, RolloutStep
from fairhaul.schema.topology import Topology


@dataclass
class Preparation:
    today: Aftermath
    """The network as the radios were found."""
    routes: Routes
    steps: list[RolloutStep] = field(default_factory=list)
    mismatches: list[RadioMismatch] = field(default_factory=list)
    manual_changes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def prepare(client: RestconfClient, plan: Plan, topology: Topology) -> Preparation:
    """Read every radio, changed or not, since the plan counted on the interference of each."""
    distance, warnings = hops_from_gateways(topology, client.settings.gateways)
    radios = sorted(planned_radios(plan, topology), key=lambda radio: (distance[radio.site], radio.site))
    survey = client.survey(radios)
    result = Preparation(
        today=stock_of(radios, survey, [], {radio.address: radio.assumed for radio in radios}),
        routes=Routes(topology, distance),
        manual_changes=terminal_retunes(plan, topology) + power_changes(plan),
        warnings=warnings,
    )
    for hop in _by_link(radios):
        _prepare_hop(client, hop, survey, result)
    steps = {step.link: step for step in result.steps}
    result.steps = [steps[link] for link in result.routes.deepest_first(steps)]
    if unknown := {radio.link for radio in radios if radio.assumed == RadioTuning()}:
        result.warnings.append(f"{len(unknown)} links have no `current`, so their live frequencies were not checked.")
    return result


def _by_link(radios: Iterable[PlannedRadio]) -> Iterable[list[PlannedRadio]]:
    hops: dict[str, list[PlannedRadio]] = {}
    for radio in radios:
        hops.setdefault(radio.link, []).append(radio)
    return hops.values()


def _prepare_hop(client: RestconfClient, hop: list[PlannedRadio], survey: Survey, result: Preparation) -> None:
    """`hop` holds a link's radios, the near end's first."""
    read = [(radio, reading) for radio in hop if isinstance(reading := survey[radio.address], Reading)]
    is_on_plan = all(satisfies(reading.tuning, _settable(radio.planned, reading)) for radio, reading in read)
    is_meant_to_stay = all(satisfies(radio.assumed, radio.planned) for radio in hop)
    refits = [needed for radio, reading in read if (needed := refit(reading, radio.planned))]
    is_left_to_people = not all(found.can_be_sent for found in refits)
    checked = [] if is_on_plan else read
    mismatches = [found for radio, reading in checked if (found := _mismatch(radio, reading, is_left_to_people))]
    for radio in hop:
        if isinstance(error := survey[radio.address], ManagerError):
            if is_meant_to_stay:
                result.warnings.append(f"The plan leaves {radio.label} alone, and it cannot be read ({error}).")
            else:
                mismatches.append(_against(radio, None, f"cannot be read ({error})"))
    result.mismatches += mismatches
    result.manual_changes += dict.fromkeys(text for pair in read for text in _manual_changes(*pair))
    result.manual_changes += _refit_in_words(hop[0].link, refits)
    if not is_on_plan and not is_left_to_people and len(read) == len(hop):
        changes = [_change(client, radio, reading, hop[0].site) for radio, reading in read]
        result.steps.append(RolloutStep(link=hop[0].link, radios=sorted(changes, key=lambda change: change.end)))


def _settable(tuning: RadioTuning, reading: Reading) -> RadioTuning:
    """A radio that reports no width, as in ONF, takes none either. A TDD radio may have no receive frequency."""
    width_mhz = tuning.bandwidth_mhz if reading.tuning.bandwidth_mhz else None
    has_one_frequency = reading.tuning.rx_mhz is None and same_mhz(tuning.tx_mhz, tuning.rx_mhz)
    return RadioTuning(
        tx_mhz=tuning.tx_mhz, rx_mhz=None if has_one_frequency else tuning.rx_mhz, bandwidth_mhz=width_mhz
    )


def _refit_in_words(link: str, refits: list[Refit]) -> list[str]:
    for found in refits:
        if not found.can_be_sent:
            return [
                f"On link {link!r}, change {found.change}. "
                "Its radios do not say that they can take that, so the rollout leaves this link as it is."
            ]
    for found in refits:
        if found.needs_consent:
            return [
                f"On link {link!r}, the plan changes {found.change}. Its radios say that they can take that, "
                "so the rollout sends it. Check the antennas, the filters and the licence first."
            ]
    return []


def _mismatch(radio: PlannedRadio, reading: Reading, is_left_to_people: bool) -> RadioMismatch | None:
    live, assumed, planned = reading.tuning, _settable(radio.assumed, reading), _settable(radio.planned, reading)
    if not satisfies(live, assumed):
        return _against(radio, live, f"is on {describe(live)}, but the plan assumed {describe(assumed)}")
    if is_left_to_people:
        return None
    if limited_to(planned, live) != planned:
        return _against(radio, live, f"reports only {describe(live)}, so a change could not be undone")
    obstacle = reading.obstacle(planned)
    return _against(radio, live, obstacle) if obstacle else None


def _against(radio: PlannedRadio, live: RadioTuning | None, reason: str) -> RadioMismatch:
    return RadioMismatch(**radio.identity(), expected=radio.assumed, live=live, detail=f"{radio.label} {reason}")


def _manual_changes(radio: PlannedRadio, reading: Reading) -> Iterable[str]:
    today = reading.polarization or radio.known_polarization
    if today and radio.polarization and today != radio.polarization:
        yield f"Turn the feeds of link {radio.link!r} from {today} to {radio.polarization}."
    from_mhz, to_mhz = radio.assumed.bandwidth_mhz, radio.planned.bandwidth_mhz
    if reading.tuning.bandwidth_mhz is None and from_mhz and not same_mhz(from_mhz, to_mhz):
        yield f"Change the width of link {radio.link!r} from {from_mhz:g} to {to_mhz:g} MHz."


def _change(client: RestconfClient, radio: PlannedRadio, reading: Reading, near_site: str) -> RadioChange:
    after = _settable(radio.planned, reading)
    return RadioChange(
        **radio.identity(),
        end="near" if radio.site == near_site else "far",
        before=limited_to(reading.tuning, after),
        after=after,
        merge=client.merge_document(radio, reading.change_to(after)),
    )


def drift(client: RestconfClient, plan: Plan, topology: Topology, steps: list[RolloutStep]) -> list[RadioMismatch]:
    """Before a halted rollout goes on: the radios that are on neither the old channel nor the planned one.

    Silent radios pass, since they may lie behind the very hop that is to be mended.
    """
    in_doubt = {step.link for step in steps if step.sent_to_far_end}
    radios = [radio for radio in planned_radios(plan, topology) if radio.link not in in_doubt]
    survey = client.survey(radios)
    read = [(radio, reading) for radio in radios if isinstance(reading := survey[radio.address], Reading)]
    left_to_people = {radio.link for radio, reading in read if refit(reading, radio.planned)}
    before = {
        radio.address: _settable(radio.assumed, reading) for radio, reading in read if radio.link in left_to_people
    }
    before |= {radio.address: radio.before for step in steps for radio in step.radios}
    return [
        _against(radio, reading.tuning, f"is now on {describe(reading.tuning)}, which somebody else has set")
        for radio, reading in read
        if not satisfies(reading.tuning, _settable(radio.planned, reading))
        and not (radio.address in before and satisfies(reading.tuning, before[radio.address]))
    ]
