"""Planning as a function call, with no server and no database."""

from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from fairhaul.errors import Fault
from fairhaul.network.checks import check_network
from fairhaul.network.on_air import OnAir, mend_request, own_topology
from fairhaul.schema.advice import Advice, why_no_advice
from fairhaul.schema.antenna import AntennaPattern
from fairhaul.schema.imports import ImportOptions
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.plan import Plan, Progress
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.terrain_choice import with_terrain_decided
from fairhaul.schema.topology import Topology
from fairhaul.schema.validation import parse_model, parse_request, refuse
from fairhaul.terrain.setting import using_folder

FilePath = str | PathLike[str]
Source = PlanRequest | Topology | Mapping[str, Any] | FilePath


def plan(
    source: Source,
    parameters: Parameters | Mapping[str, Any] | None = None,
    *,
    antennas: Iterable[AntennaPattern] = (),
    progress: Callable[[Progress], None] | None = None,
    terrain: FilePath | None = None,
    sites: FilePath | None = None,
    mapping: FilePath | Mapping[str, Any] | None = None,
    **import_options: Any,
) -> Plan:
    """Plan the carriers of a network.

    `source` is a plan request or a topology, as a model or as plain data, or the path of any file that fairhaul
    imports. Each field of a `parameters` mapping replaces that of the request; a `Parameters` object replaces them all.
    `antennas` are vendor patterns that the topology names. `terrain` is a folder of elevation tiles, in place of
    `FAIRHAUL_TERRAIN_DIR`. Naming it turns `propagation.terrain` on, unless the parameters set that.

    The other arguments say how to read a file, as the command's flags do. `sites` is the path of a second file, with
    the sites' positions. `mapping` is a saved mapping, or its path. `import_options` are the fields of `ImportOptions`,
    such as `columns={"von": "a_site"}`, `crs="EPSG:3006"` or `held_channels=True`.

    Raises `InvalidInputError` with every fault of a bad input. A network with no legal plan is not an error: look at
    the plan's `status` and `error`.
    """
    with using_folder(terrain):
        data, file_warnings = _data(source, parameters, antennas, sites, mapping, import_options)
        return _solved(_checked(data, terrain), progress, file_warnings)


def audit(
    source: Source,
    parameters: Parameters | Mapping[str, Any] | None = None,
    *,
    antennas: Iterable[AntennaPattern] = (),
    progress: Callable[[Progress], None] | None = None,
    terrain: FilePath | None = None,
    sites: FilePath | None = None,
    mapping: FilePath | Mapping[str, Any] | None = None,
    **import_options: Any,
) -> Plan:
    """Score a network as it is tuned today, under the `live` profile. The arguments are those of `plan`.

    Links that have no frequencies yet are left out, and a warning names them.
    """
    with using_folder(terrain):
        data, file_warnings = _data(source, parameters, antennas, sites, mapping, import_options)
        network = OnAir.of(data)
        return _solved(network.checked(), progress, [*file_warnings, *network.left_out()])


def mend(
    source: Source,
    parameters: Parameters | Mapping[str, Any] | None = None,
    *,
    antennas: Iterable[AntennaPattern] = (),
    progress: Callable[[Progress], None] | None = None,
    terrain: FilePath | None = None,
    sites: FilePath | None = None,
    mapping: FilePath | Mapping[str, Any] | None = None,
    **import_options: Any,
) -> Plan:
    """Mend a network that is on the air, under the `mend` profile. The arguments are those of `plan`.

    The plan's `work` needs no visit, unless `parameters` allow some, as in `{"max_visits": 2}`.
    """
    with using_folder(terrain):
        data, file_warnings = _data(source, parameters, antennas, sites, mapping, import_options)
        return _solved(mend_request(data), progress, file_warnings)


def advise(
    source: Source,
    parameters: Parameters | Mapping[str, Any] | None = None,
    *,
    antennas: Iterable[AntennaPattern] = (),
    progress: Callable[[Progress], None] | None = None,
    terrain: FilePath | None = None,
    sites: FilePath | None = None,
    mapping: FilePath | Mapping[str, Any] | None = None,
    **import_options: Any,
) -> Advice:
    """Plan a network as `plan` does, and try the changes that might raise its level.

    The advice holds that `plan`. Each of its `options` holds the `plan` of the changed network, and the `request` for
    it: pass that to `advise` for the next step. With no legal plan to begin with, the advice has `failed`.
    """
    from fairhaul.engine.advice.advise import advise as advise_on

    with using_folder(terrain):
        data, file_warnings = _data(source, parameters, antennas, sites, mapping, import_options)
        request = _checked(data, terrain)
        refuse([Fault("/parameters", reason)] if (reason := why_no_advice(request.parameters)) else [])
        planned = _solved(request, progress, [])
        advice = Advice(status="failed", error=planned.error)
        if planned.status == "succeeded":
            advice = advise_on(request, planned, progress=progress)
    planned.warnings[:0] = file_warnings
    advice.plan = planned
    return advice


def _solved(request: PlanRequest, progress: Callable[[Progress], None] | None, warnings: list[str]) -> Plan:
    from fairhaul.engine.solve import solve

    result = solve(request, progress=progress)
    result.warnings[:0] = warnings
    return result


def _checked(data: dict[str, Any], terrain: FilePath | None) -> PlanRequest:
    request = parse_request(data)
    own_topology(request)
    parameters = with_terrain_decided(request.parameters, bool(terrain) or None)
    request = request.model_copy(update={"parameters": parameters})
    check_network(request)
    return request


def _data(
    source: Source,
    parameters: Parameters | Mapping[str, Any] | None,
    antennas: Iterable[AntennaPattern],
    sites: FilePath | None,
    mapping: FilePath | Mapping[str, Any] | None,
    import_options: dict[str, Any],
) -> tuple[dict[str, Any], list[str]]:
    """The fields of a request, not yet checked, and the warnings from reading its file."""
    if isinstance(source, str | PathLike):
        data, file_warnings = _read(source, sites, mapping, import_options)
    else:
        unused = [name for name, value in {"sites": sites, "mapping": mapping, **import_options}.items() if value]
        refuse(Fault(f"/{name}", f"{name} is for reading a file, but the source is not a path") for name in unused)
        data, file_warnings = _request_data(source), []
    if parameters is not None:
        given = data.get("parameters")
        given = given.model_dump(exclude_unset=True) if isinstance(given, BaseModel) else given
        merge = isinstance(parameters, Mapping) and isinstance(given, Mapping)
        data["parameters"] = {**given, **parameters} if merge else parameters  # type: ignore[dict-item]
    if added := list(antennas):
        data["antennas"] = [*data.get("antennas", []), *added]
    return data, file_warnings


def _read(
    path: FilePath, sites: FilePath | None, mapping: FilePath | Mapping[str, Any] | None, given: dict[str, Any]
) -> tuple[dict[str, Any], list[str]]:
    """The fields of a request, and the warnings from reading the file."""
    from fairhaul.formats import read_request
    from fairhaul.formats.saved_mapping import with_saved_mapping

    if isinstance(positions := given.get("coordinates"), Mapping):
        given["coordinates"] = {site: list(at) if isinstance(at, tuple) else at for site, at in positions.items()}
    options = parse_model(ImportOptions, {name: value for name, value in given.items() if value is not None})
    saved = Path(mapping).read_bytes() if isinstance(mapping, str | PathLike) else mapping
    site_list = None if sites is None else Path(sites).read_bytes()
    data, report = read_request(Path(path).read_bytes(), with_saved_mapping(options, saved), sites=site_list)
    return data, report.warnings


def _request_data(source: PlanRequest | Topology | Mapping[str, Any]) -> dict[str, Any]:
    if isinstance(source, PlanRequest):
        return dict(source)
    is_request = isinstance(source, Mapping) and not source.keys().isdisjoint(PlanRequest.model_fields)
    return dict(source) if is_request else {"topology": source}
