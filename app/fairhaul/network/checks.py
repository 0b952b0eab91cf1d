"""The checks that need the whole network: wishes that cannot be granted, and ranges that cannot be vacated."""

from collections.abc import Iterator

from fairhaul.errors import Fault
from fairhaul.network.allowed import Limits, allowed, vacated_by
from fairhaul.network.network import Network, resolve
from fairhaul.network.setting import Member, Setting, is_complete, is_two_way, key_of
from fairhaul.network.work import band_of_setting, hardware_of, work_between
from fairhaul.radio.bands import Band, band_named, band_of
from fairhaul.radio.frequencies import same_mhz
from fairhaul.schema.link_bands import band_of_carriers
from fairhaul.schema.parameters import FrequencyRange
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.topology import Link
from fairhaul.schema.validation import check_request, refuse
from fairhaul.schema.validation.wording import shown


def check_network(request: PlanRequest) -> None:
    """`check_request`, and then these checks. Raises `InvalidInputError` with every fault."""
    check_request(request)
    assert request.topology is not None
    parameters = request.parameters
    asks = parameters.vacate or parameters.max_visits is not None or any(link.wanted for link in request.topology.links)
    if parameters.algorithm == "as_is" or not asks:
        return
    flat = parameters.model_copy(update={"propagation": parameters.propagation.model_copy(update={"terrain": False})})
    refuse(_faults(resolve(request.model_copy(update={"parameters": flat}))))


def _faults(network: Network) -> Iterator[Fault]:
    for field in ("links", "satellite_terminals"):
        for index, member in enumerate(getattr(network.topology, field)):
            if fault := _wish_fault(network, member) or _no_channel_fault(network, member):
                yield Fault(f"/topology/{field}/{index}{fault.pointer}", fault.detail)


def _name(member: Member) -> str:
    return f"{key_of(member)[0]} {shown(member.id)}"


def _span(stretch: FrequencyRange) -> str:
    return f"{stretch.from_mhz:.10g} to {stretch.to_mhz:.10g} MHz"


def _wish_fault(network: Network, link: Member) -> Fault | None:
    if not isinstance(link, Link) or (wish := network.wishes.get(key_of(link))) is None:
        return None
    name, today, bands = _name(link), network.today.get(key_of(link)), _bands_of(network, link)
    goal = (today or Setting()).overlaid(wish)
    if link.polarization and wish.polarization not in (None, link.polarization):
        detail = f"{name} is wanted on {shown(wish.polarization)}, but its polarization is fixed as"
        return Fault("/wanted/polarization", f"{detail} {shown(link.polarization)}. Leave out one of the two")
    if link.duplex == "tdd" and len(wish.frequencies_mhz) == 2 and not same_mhz(*wish.frequencies_mhz):
        return Fault("/wanted", f"{name} is TDD, so it has one frequency. Give only wanted.a_to_b_mhz")
    for mhz in wish.frequencies_mhz:
        if (
            bands
            and not any(band_of(mhz) is band and band.holds(mhz) for band in bands)
            and not _offers(network, link, mhz)
        ):
            where = " or ".join(f"{band.name} ({band.low_mhz:g}-{band.high_mhz:g} MHz)" for band in bands)
            remedy = "Choose a channel there, or give the link carriers in the other band, which takes new radios"
            return Fault("/wanted", f"{name} is wanted on {mhz:.10g} MHz, outside its band, {where}. {remedy}")
    if today and "out_of_range" in work_between(today, goal, hardware_of(link, network.carriers_of(link))).kinds:
        ends = ((link.a, link.a_end), (link.b, link.b_end))
        ranges = " and ".join(
            f"{end.tx_range_mhz[0]:.10g}-{end.tx_range_mhz[1]:.10g} MHz at {shown(site)}"
            for site, end in ends
            if end and end.tx_range_mhz
        )
        channel = " / ".join(f"{mhz:.10g}" for mhz in goal.frequencies_mhz)
        remedy = "Choose a channel in that range, or change tx_range_mhz to that of a new diplexer"
        return Fault("/wanted", f"{name} is wanted on {channel} MHz, but its radios send only on {ranges}. {remedy}")
    if wish.frequencies_mhz and (stretch := vacated_by(wish, network.parameters.vacate)):
        detail = f"{name} is wanted on a channel that overlaps {_span(stretch)}, which is to be vacated"
        return Fault("/wanted", f"{detail}. Choose another channel")
    return None


def _bands_of(network: Network, link: Link) -> list[Band]:
    """That of its radios today, and that of the carriers that it is offered."""
    today, named = network.today.get(key_of(link)), band_named(link.band) if link.band else None
    found = [band_of_setting(today)] if today else []
    return [*dict.fromkeys([*found, named or band_of_carriers(network.carriers_of(link))])]


def _offers(network: Network, member: Member, frequency_mhz: float) -> bool:
    offered = (mhz for setting in _offered(network, member) for mhz in setting.frequencies_mhz)
    return any(same_mhz(frequency_mhz, mhz) for mhz in offered)


def _offered(network: Network, member: Member) -> list[Setting]:
    """Its channels, each on the one polarisation that needs no further work."""
    carriers, goal = network.carriers_of(member), network.asked_of(member) or Setting()
    spacing_mhz, centres_mhz = carriers.duplex_spacing_mhz, carriers.centres()
    upper_mhz = [round(mhz + spacing_mhz, 6) for mhz in centres_mhz] if spacing_mhz else []
    pairs: list[tuple[float, float | None]]
    if not is_two_way(member):
        pairs = [(mhz, None) for mhz in centres_mhz + upper_mhz]
    elif isinstance(member, Link) and member.duplex == "tdd":
        pairs = [(mhz, mhz) for mhz in centres_mhz + upper_mhz]
    elif spacing_mhz:
        pairs = [*zip(centres_mhz + upper_mhz, upper_mhz + centres_mhz, strict=True)]
    else:
        pairs = [(there_mhz, back_mhz) for there_mhz in centres_mhz for back_mhz in centres_mhz]
    wished = network.wishes.get(key_of(member), Setting()).polarization
    return [Setting(*pair, carriers.width_mhz, wished or goal.polarization) for pair in pairs]


def _no_channel_fault(network: Network, member: Member) -> Fault | None:
    parameters, key, name = network.parameters, key_of(member), _name(member)
    goal, wish = network.goals.get(key), network.wishes.get(key)
    stretch = vacated_by(goal, parameters.vacate) if goal else None
    if member.pinned:
        detail = f"{name} is pinned on a channel that overlaps {stretch and _span(stretch)}, which is to be vacated"
        return Fault("/pinned", f"{detail}. Unpin it, so that it may move") if stretch else None
    may_stay = parameters.current_is_legal or bool(wish and wish.frequencies_mhz)
    if goal and is_complete(goal, member) and may_stay and not stretch:
        return None
    capped, hardware = parameters.max_visits is not None, hardware_of(member, network.carriers_of(member))
    limits = Limits(wish, network.asked_of(member), hardware, capped, parameters.max_visits == 0)
    offered = _offered(network, member)
    if allowed(offered, limits, parameters.vacate):
        return None
    if allowed(offered, limits._replace(bars_purchases=False, bars_visits=False), parameters.vacate):
        cause = f"{name} has to move, and every channel left to it needs a visit or is outside its tx_range_mhz"
        return Fault("", f"{cause}. Give it carriers that its radios reach, or set max_visits to null")
    if not allowed(offered, limits._replace(goal=None), ()):
        return Fault("/wanted", f"no channel on offer fits what {name} is wanted on. Give it carriers that do")
    ranges = " and ".join(_span(each) for each in parameters.vacate if any(vacated_by(one, [each]) for one in offered))
    return Fault("", f"vacating {ranges} leaves {name} no channel. Give it carriers outside that range, or vacate less")
