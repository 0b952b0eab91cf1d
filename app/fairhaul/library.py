"""Planning as a function call, with no server and no database."""

from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from fairhaul.errors import Fault
from fairhaul.schema.antenna import AntennaPattern
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.plan import Plan, Progress
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.topology import Topology
from fairhaul.schema.validation import check_request, parse_request, refuse

Source = PlanRequest | Topology | Mapping[str, Any] | str | PathLike[str]


def plan(
    source: Source,
    parameters: Parameters | Mapping[str, Any] | None = None,
    *,
    antennas: Iterable[AntennaPattern] = (),
    progress: Callable[[Progress], None] | None = None,
) -> Plan:
    """Plan the carriers of a network.

    `source` is a plan request or a topology, as a model or as plain data, or the path of any file that fairhaul
    imports. Each field of a `parameters` mapping replaces that of the request; a `Parameters` object replaces them all.
    `antennas` are vendor patterns that the topology names.

    Raises `InvalidInputError` with every fault of a bad input. A network with no legal plan is not an error: look at
    the plan's `status` and `error`.
    """
    from fairhaul.engine.solve import solve
    from fairhaul.engine.warm import warm_kernels

    data, file_warnings = _request_data(source)
    if parameters is not None:
        given = data.get("parameters")
        given = given.model_dump(exclude_unset=True) if isinstance(given, BaseModel) else given
        merge = isinstance(parameters, Mapping) and isinstance(given, Mapping)
        data["parameters"] = {**given, **parameters} if merge else parameters  # type: ignore[dict-item]
    if added := list(antennas):
        data["antennas"] = [*data.get("antennas", []), *added]
    request = parse_request(data)
    stored = [field for field in ("topology_id", "base_plan_id") if getattr(request, field) is not None]
    refuse(Fault(f"/{field}", f"{field} {getattr(request, field)!r} needs the service's database") for field in stored)
    check_request(request)
    warm_kernels()
    result = solve(request, progress=progress)
    result.warnings[:0] = file_warnings
    return result


def _request_data(source: Source) -> tuple[dict[str, Any], list[str]]:
    """The fields of a request, and the warnings from reading a file."""
    if isinstance(source, str | PathLike):
        from fairhaul.formats import read_request

        data, report = read_request(Path(source).read_bytes())
        return data, report.warnings
    if isinstance(source, PlanRequest):
        return dict(source), []
    is_request = isinstance(source, Mapping) and not source.keys().isdisjoint(PlanRequest.model_fields)
    return dict(source) if is_request else {"topology": source}, []
