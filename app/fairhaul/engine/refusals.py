"""Says why no legal plan exists."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from fairhaul.engine.model.graphs import odd_ring
from fairhaul.engine.model.menus import NO_OPTION, NO_SIDE
from fairhaul.engine.model.paths import LINK, TERMINAL
from fairhaul.engine.model.problem import Problem
from fairhaul.engine.model.rules import beam_of
from fairhaul.engine.outcome import NoPlanError
from fairhaul.engine.proof.backtrack import REFUTED
from fairhaul.engine.proof.colouring import Colouring
from fairhaul.engine.proof.orientation import Orientation
from fairhaul.engine.proof.prover import Prover, Question
from fairhaul.engine.wording import Cast, caps_of, cast_of, counted_carriers, ids_of, named, natural, spectrum_of
from fairhaul.network.setting import Member, key_of
from fairhaul.radio.arrays import Ints, ints, members
from fairhaul.schema.plan import PlanError
from fairhaul.schema.topology import Terminal
from fairhaul.wording import counted, joined, sentence

_WORK = 2e8
"""For each check of a cause. The subset is refuted already, so they are quick."""


def check_counts(problem: Problem) -> None:
    """Raises for what plain counting rules out."""
    decisions = problem.decisions
    beams = defaultdict(list)
    for path in np.flatnonzero((problem.kind == TERMINAL) & (problem.kept[decisions.path_variable] == NO_OPTION)):
        terminal = problem.paths[path].owner
        assert isinstance(terminal, Terminal)
        beams[beam_of(terminal)].append(path)
    for beam, paths in beams.items():
        channels = len(np.unique(decisions.tuning_channel[members(decisions.first_tuning, paths)]))
        cast = cast_of(problem, decisions.path_variable[paths])
        if len(paths) > channels and not all(terminal.pinned for terminal in cast.terminals):
            where = "one beam" if beam is None else f"beam {beam}"
            detail = f"{cast.names()} are in {where} and need a carrier each, but have only {channels} between them"
            raise _refusal("too_many_terminals", detail, cast, carriers_help=True)
    forced = np.minimum.reduceat(np.where(problem.usable, problem.option_retunes, 2), decisions.first_option[:-1])
    forced *= np.maximum.reduceat(problem.usable, decisions.first_option[:-1])
    if problem.max_retunes is not None and forced.sum() > problem.max_retunes:
        cast = cast_of(problem, ints(np.flatnonzero(forced)))
        detail = (
            f"the current frequencies of {cast.names()} are off their carrier lists, clash, or are to be vacated. "
            f"Moving them takes {counted(int(forced.sum()), 'retune')}, and max_retunes is {problem.max_retunes}"
        )
        raise _refusal("too_few_retunes", detail, cast)


def no_channel(member: Member) -> NoPlanError:
    kind, name = key_of(member)
    detail = f"No channel is left for {kind} {name}. Give it more carriers, vacate less, or allow more work."
    error = PlanError.model_validate({"code": "no_channel", "detail": detail, f"{kind}s": [name]})
    return NoPlanError(error, carriers_help=True)


def check_colouring(problem: Problem, colouring: Colouring) -> None:
    """Raises if the sites need more colours than the carriers give."""
    if not colouring.obstacle:
        return
    sites = [problem.places[place] for place in colouring.obstacle]
    among = np.isin(problem.tx_place, colouring.obstacle) & np.isin(problem.rx_place, colouring.obstacle)
    cast = cast_of(problem, problem.decisions.path_variable[among & (problem.kind == LINK)])
    shape = "are so closely meshed that"
    if problem.parameters.carriers.count == 2:
        shape = f"form a ring of {len(sites)} hops, an odd number, so"
    elif len(sites) == 2:
        shape = "share a two-way hop, so"
    sites = sites if problem.parameters.carriers.count == 2 else sorted(sites, key=natural)
    detail = (
        f"sites {joined(sites)} {shape} on {counted_carriers(problem.parameters.carriers)} one of them would send "
        "and receive on the same carrier"
    )
    raise _refusal("too_few_carriers", detail, cast, carriers_help=True)


def check_strict(problem: Problem, orientation: Orientation) -> None:
    """Raises if a site has to be mixed and the request forbids that."""
    sides = orientation.sides
    mixed = np.flatnonzero(sides.mixed(orientation.side) & ~sides.waived)
    if not problem.parameters.duplex.strict or len(mixed) == 0:
        return
    advice = "Set allow_mixed on such a site, or turn duplex.strict off"
    for node in mixed.tolist():
        if ring := odd_ring(sides.neighbours, node, set(np.flatnonzero(sides.waived).tolist())):
            sites = [problem.places[place] for place in sides.node_place[ring]]
            hops = sides.hops[np.isin(sides.ends[sides.hops], ring).all(axis=1)]
            detail = (
                f"The ring through sites {joined(sites)} has {len(ring)} hops, an odd number, so one of them would "
                f"have to send in both halves of the band. {advice}."
            )
            links = ids_of(cast_of(problem, hops).links)
            raise NoPlanError(PlanError(code="odd_ring", detail=detail, sites=sites, links=links))
    hops = sides.hops[sides.component[sides.ends[sides.hops, 0]] == sides.component[mixed[0]]]
    cast = cast_of(problem, hops[sides.pinned_side[hops] != NO_SIDE])
    site = problem.places[sides.node_place[mixed[0]]]
    detail = f"pinned {cast.names()} force a site, such as {site}, to send in both halves of the band. {advice}"
    raise _refusal("pins_conflict", detail, cast)


def explain_refutation(prover: Prover, core: Ints, question: Question) -> NoPlanError:
    """Finds the fewest kinds of constraint that already rule out a refuted subset, and names them."""
    problem = prover.problem
    unlimited = question.uncapped()
    rules_only = replace(unlimited, budget_w=np.full_like(question.budget_w, np.inf))
    binding = [rules_only] * bool(np.isfinite(question.budget_w).any()) + [unlimited] * question.is_capped
    question = next((q for q in binding if prover.check(core, q, _WORK).status == REFUTED), question)
    cast = cast_of(problem, prover.shrink(core, question, _WORK))
    spectrum, pinned = spectrum_of(problem, cast), [member.id for member in cast.planned if member.pinned]
    movable = any(not member.pinned and member.carriers is None for member in cast.planned)
    pins = f", with {joined(pinned)} pinned" if pinned else ""
    spectrum += " with no visit" * (problem.scope.max_visits == 0)
    if question.is_capped:
        detail = f"{cast.names()} cannot be made legal with {caps_of(problem)}{pins}"
        detail += ". An audit (algorithm as_is) lists the rules that today's frequencies break"
        return _refusal("too_few_visits" if question.max_retunes is None else "too_few_retunes", detail, cast)
    if np.isfinite(question.budget_w).any() and problem.parameters.target is None:
        stations = named("external station", ids_of(cast.stations))
        detail = f"{cast.names()} cannot stay within the protection limit of {stations} on {spectrum}{pins}"
        return _refusal("protection_limit", detail, cast, movable)
    if np.isfinite(question.budget_w).any():
        return _refusal(
            "target_unreachable", f"{cast.names()} cannot meet the target on {spectrum}{pins}", cast, movable
        )
    return _broken_rule(cast, spectrum, pinned, movable)


def _broken_rule(cast: Cast, spectrum: str, pinned: list[str], movable: bool) -> NoPlanError:
    busy = [site for site in cast.sites if cast.site_counts[site] > 1] or cast.sites
    rule = "two terminals of one beam would share a carrier"
    if cast.links:
        where = f"site {busy[0]}" if len(busy) == 1 else f"one of sites {joined(busy)}"
        rule = f"{where} would send and receive on the same or too close a channel"
    if len(pinned) == len(cast.planned):
        return _refusal("pins_conflict", f"the pins of {cast.names()} contradict each other: {rule}", cast)
    if pinned:
        detail = f"with {joined(pinned)} pinned, {cast.names()} have no legal plan on {spectrum}: {rule}"
        return _refusal("pins_conflict", detail, cast, movable)
    code = "too_few_carriers" if cast.links else "too_many_terminals"
    return _refusal(code, f"there is no legal plan on {spectrum} for {cast.names()}: {rule}", cast, movable)


def _refusal(code: str, detail: str, cast: Cast, carriers_help: bool = False) -> NoPlanError:
    return NoPlanError(PlanError(code=code, detail=sentence(detail), **cast.ids()), carriers_help=carriers_help)
