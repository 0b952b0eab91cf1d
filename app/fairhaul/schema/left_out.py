"""Which links are left out for what their own record says. Validation and the network both ask here."""

from fairhaul.radio.bands import band_of
from fairhaul.schema.finding import FindingCode
from fairhaul.schema.link_bands import tuned_mhz
from fairhaul.schema.parameters import Parameters, Records
from fairhaul.schema.topology import Link


def outside_bands_mhz(link: Link) -> float | None:
    """A frequency in no known band. A link with carriers of its own may lie anywhere."""
    tuned = tuned_mhz(link) if link.carriers is None else ()
    return next((mhz for mhz in tuned if not band_of(mhz).holds(mhz)), None)


def why_left_out(link: Link, parameters: Parameters) -> FindingCode | None:
    rules = parameters.records
    if link.status == "duplicate" and rules.leave_out_duplicates:
        code: FindingCode = "duplicate_record"
    elif (link.status == "ended" and rules.leave_out_ended) or (link.status == "planned" and _waits(link, parameters)):
        code = "not_in_service"
    elif rules.leave_out_unknown_bands and outside_bands_mhz(link):
        code = "unknown_band"
    else:
        return None
    return None if link.id in rules.keep else code


def decided_records(parameters: Parameters) -> Records:
    """With the rule for planned links settled, so that whatever scores a plan again keeps the same links."""
    return parameters.records.model_copy(update={"leave_out_planned": _leaves_out_planned(parameters)})


def _leaves_out_planned(parameters: Parameters) -> bool:
    stated = parameters.records.leave_out_planned
    return parameters.algorithm == "as_is" or parameters.profile == "mend" if stated is None else stated


def _waits(planned: Link, parameters: Parameters) -> bool:
    """A wish asks for the link to be planned."""
    return _leaves_out_planned(parameters) and (planned.wanted is None or parameters.algorithm == "as_is")
