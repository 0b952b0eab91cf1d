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
from fairhaul.network.setting import with_plan_done
from fairhaul.schema.plan import LinkResult, Plan, Reception
from fairhaul.schema.topology import ExternalStation, Link, Site, Terminal, Topology

Record = dict[str, Any]
"""Text, numbers and flags. A field with no value is absent."""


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
    return Records(
        planned.name,
        {site.id: _site(site) for site in planned.sites},
        [_link(link, directions[link.id, link.a], directions[link.id, link.b]) for link in planned.links],
        [_terminal(terminal, dishes.get(terminal.id, [])) for terminal in planned.satellite_terminals],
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


def _station(station: ExternalStation) -> Record:
    return _flat(station, elevation_deg="boresight_elevation_deg")


def _results(rows: list[Any]) -> Record:
    """Of a dual-polarised direction: the worse polarisation's figures, and the rate of both."""
    if not rows:
        return {}
    worst: Reception = min(rows, key=lambda row: row.sinr_db)
    figures = {name: getattr(worst, name) for name in PLAIN_RESULTS} | _interference(worst)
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
    """Programs may count the columns of release 1.0, so those of interference come after all others."""
    later = [f"{prefix}{name}" for prefix in ("a_to_b_", "b_to_a_", "") for name in INTERFERENCE_RESULTS]
    fields = {name for record in records for name in record}
    shapes = dict.fromkeys(tuple(record) for record in records)
    earlier = _in_order([name for name in shape if name not in later] for shape in shapes)
    return earlier + [name for name in later if name in fields]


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
