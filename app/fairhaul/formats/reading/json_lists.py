"""JSON lists of records: a bare list of rows, or lists of nodes and of links in one object."""

from typing import Any

from fairhaul.formats.reading.geojson import json_cells
from fairhaul.formats.reading.headers import read_header
from fairhaul.formats.reading.quantities import NAMING
from fairhaul.formats.reading.table import Place, Table, feature_table
from fairhaul.schema.validation.wording import pointer

_NODE_LISTS = ("nodes", "vertices", "sites", "stations", "towers")
_LINK_LISTS = ("links", "edges", "hops")
_SITE_KEYS = ("site_name", "site", "site_id")
_WRAPPERS = ("properties", "attributes", "data", "geometry", "location", "position", "coordinates", "geo")
"""Objects whose members describe the record itself."""


def record_table(records: list[Any], name: str | None = None) -> Table:
    places = (Place(pointer([index] if name is None else [name, index])) for index in range(len(records)))
    features = [(place, (), json_cells(_flat(record))) for place, record in zip(places, records, strict=True)]
    return feature_table(name or "records", (), features, None)


def graph_tables(document: dict[str, Any]) -> list[Table] | None:
    """None for an object with no such lists, or one that is meant as fairhaul's own topology or request."""
    lists = {
        key: value
        for key, value in document.items()
        if key.lower() in _NODE_LISTS + _LINK_LISTS and isinstance(value, list) and value
    }
    links = lists.get("links", [{}])[0]
    has_foreign_links = isinstance(links, dict) and {"a", "b"}.isdisjoint(links) and _has_second_end(links)
    if "topology" in document or not (has_foreign_links or (lists.keys() - {"links"} and "sites" not in document)):
        return None
    return [record_table(records, key) for key, records in _with_nodes_at_sites(lists).items()]


def _with_nodes_at_sites(lists: dict[str, list[Any]]) -> dict[str, list[Any]]:
    """Where each node names the site that it stands at, as in Terragraph, a link's ends are its nodes' sites."""
    nodes = [_flat(node) for node in lists.get("nodes", [])]
    site_key = next((key for key in _SITE_KEYS if all(key in node for node in nodes)), None)
    if "sites" not in lists or not nodes or site_key is None:
        return lists
    sites = {str(node[key]): node[site_key] for node in nodes for key in ("id", "name") if key in node}

    def at_sites(link: object) -> dict[str, object]:
        placed = _flat(link)
        for key, node in list(placed.items()):
            meaning = read_header(key)
            if meaning and meaning.end not in (None, "site") and meaning.quantity in NAMING and str(node) in sites:
                placed |= {key: sites[str(node)], f"{meaning.end} device": node}
        return placed

    others = {key: records for key, records in lists.items() if key != "nodes"}
    return others | {key: list(map(at_sites, records)) for key, records in others.items() if key.lower() in _LINK_LISTS}


def _has_second_end(record: dict[str, Any]) -> bool:
    return any(meaning and meaning.end in ("b", "2") for meaning in map(read_header, record))


def _flat(record: object, prefix: str = "") -> dict[str, object]:
    """Spreads objects into columns: `{"from": {"lat": 1}}` gives "from lat"."""
    flat: dict[str, object] = {}
    for key, value in record.items() if isinstance(record, dict) else ():
        if isinstance(value, dict) and key != "carriers":
            flat = _flat(value, prefix if key.lower() in _WRAPPERS else f"{prefix}{key} ") | flat
        else:
            is_place = isinstance(value, list) and key.lower() in ("location", "loc", "point", "pos")
            flat[f"{prefix}{key} coordinates" if is_place else f"{prefix}{key}"] = value
    return flat
