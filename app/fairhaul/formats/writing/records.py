"""A planned network as flat records, under the field names that the reader knows."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from fairhaul.formats.reading.quantities import INTERFERENCE_RESULTS, PLAIN_RESULTS
from fairhaul.formats.reading.values import WHOLE_NUMBER
from fairhaul.network.setting import Setting, with_plan_done
from fairhaul.schema.plan import LinkResult, Plan, Reception
from fairhaul.schema.topology import ExternalStation, Link, Site, Terminal, Topology
from fairhaul.schema.work import WorkItem

Record = dict[str, Any]
"""Text, numbers and flags. A field with no value is absent."""

_WORK = ("kinds", "needs", "needs_licence", *(f"before_{name}" for name in Setting._fields))
_DIRECTIONS = ("a_to_b_", "b_to_a_", "")
_LATER_COLUMNS = [
    *(f"{prefix}{name}" for prefix in _DIRECTIONS for name in INTERFERENCE_RESULTS),
    *(f"{prefix}availability_mode" for prefix in _DIRECTIONS),
    *(f"work_{name}" for name in _WORK),
]
"""Programs may count the columns of a release, so those of later releases follow all others."""


class Verbatim(str):
    """Text that is not a name, and is written as it stands."""


@dataclass(frozen=True)
class Records:
    name: str | None
    sites: dict[str, Record]
    links: list[Record]
    terminals: list[Record]
    external_stations: list[Record]
    path_losses: list[Record]


def plan_records(plan: Plan, topology: Topology) -> Records:
    planned = with_plan_done(topology, plan)
    directions: dict[tuple[str, str], list[LinkResult]] = defaultdict(list)
    for row in plan.links:
        directions[row.link, row.from_].append(row)
    dishes = {row.terminal: [row] for row in plan.satellite_links}
    work = {(item.link, item.terminal): _work(item) for item in plan.work}
    return Records(
        planned.name,
        {site.id: _site(site) for site in planned.sites},
        [
            _link(link, directions[link.id, link.a], directions[link.id, link.b]) | work.get((link.id, None), {})
            for link in planned.links
        ],
        [
            _terminal(terminal, dishes.get(terminal.id, [])) | work.get((None, terminal.id), {})
            for terminal in planned.satellite_terminals
        ],
        [_station(station) for station in planned.external_stations],
        [_flat(loss, a="a_site", b="b_site") | {"loss_db": loss.loss_db} for loss in planned.path_losses],
    )


def prefixed(prefix: str, record: Record) -> Record:
    return {f"{prefix}_{name}": value for name, value in record.items()}


def _flat(model: BaseModel | None, *left_out: str, **renamed: str) -> Record:
    fields = model.model_dump(exclude_defaults=True, exclude=set(left_out)) if model else {}
    return {
        renamed.get(name, name): Verbatim(json.dumps(value)) if isinstance(value, dict | list) else value
        for name, value in fields.items()
    }


def _site(site: Site) -> Record:
    return _flat(site, id="site", antenna_height_m="site_height_m")


def _link(link: Link, forward: list[LinkResult], backward: list[LinkResult]) -> Record:
    return {
        "id": link.id,
        "a_site": link.a,
        "b_site": link.b,
        "bidirectional": link.bidirectional,
        **_flat(link.current),
        **prefixed("a_to_b", _results(forward)),
        **prefixed("b_to_a", _results(backward)),
        **_flat(link, "a", "b", "a_end", "b_end", "current", polarization="fixed_polarization"),
        **prefixed("a", _flat(link.a_end)),
        **prefixed("b", _flat(link.b_end)),
    }


def _terminal(terminal: Terminal, rows: list[Any]) -> Record:
    record = {"id": terminal.id, "site": terminal.site, **_flat(terminal.current), **_results(rows)}
    record |= _flat(terminal, "current")
    if isinstance(terminal.beam, str) and re.fullmatch(WHOLE_NUMBER, terminal.beam):
        record["beam"] = Verbatim(f"'{terminal.beam}")  # Beam "3" is not beam 3.
    return record


def _work(item: WorkItem) -> Record:
    """What it is set to afterwards stands in the record's own fields."""
    before = item.before.model_dump(include=set(Setting._fields), exclude_none=True) if item.before else {}
    fields = {"kinds": " ".join(item.kinds), "needs": item.needs, "needs_licence": item.needs_licence}
    return prefixed("work", fields | prefixed("before", before))


def _station(station: ExternalStation) -> Record:
    return _flat(station, elevation_deg="boresight_elevation_deg")


def _results(rows: list[Any]) -> Record:
    """Of a dual-polarised direction: the worse polarisation's figures, and the rate of both."""
    if not rows:
        return {}
    worst: Reception = min(rows, key=lambda row: row.sinr_db)
    figures = {name: getattr(worst, name) for name in PLAIN_RESULTS} | _interference(worst)
    figures["availability_mode"] = worst.availability_mode
    figures["rate_mbps"] = sum(row.rate_mbps for row in rows)
    return {
        name: round(value, 5 if name == "availability_percent" else 2) if isinstance(value, float) else value
        for name, value in figures.items()
        if value is not None
    }


def _interference(row: Reception) -> Record:
    """The power has a name of its own, since the reader takes `tx_power_dbw` for what the network states."""
    interferer = row.worst_interferer.model_dump(by_alias=True) if row.worst_interferer else {}
    return {
        "degradation_db": row.degradation_db,
        **prefixed("worst_interferer", interferer),
        "used_power_dbw": getattr(row, "tx_power_dbw", None),
    }


def columns_of(records: list[Record]) -> list[str]:
    fields = {name for record in records for name in record}
    shapes = dict.fromkeys(tuple(record) for record in records)
    earlier = _in_order([name for name in shape if name not in _LATER_COLUMNS] for shape in shapes)
    return earlier + [name for name in _LATER_COLUMNS if name in fields]


def _in_order(shapes: Iterable[list[str]]) -> list[str]:
    """Every field that a record has, each placed after the field that it first followed."""
    columns: list[str] = []
    for fields in shapes:
        at = len(columns)
        for name in reversed(fields):
            if name not in columns:
                columns.insert(at, name)
            at = min(at, columns.index(name))
    return columns
