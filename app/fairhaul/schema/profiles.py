"""The profiles: named sets of defaults. `paper` is the defaults of the fields themselves."""

from typing import Any

from fairhaul.schema.base import Input

_OPERATOR: dict[str, Any] = {
    "carriers": {"preset": "18ghz-55", "count": 8},
    "filter_discrimination_db": [30.0, 50.0],
    "radio": {"antenna_pattern": "F.699"},
    "polarization": {"mode": "optimize"},
    "rates": {"links": "acm", "terminals": "dvb-s2x"},
    "propagation": {"gas": True, "earth_curvature": True},
}
_LIVE: dict[str, Any] = _OPERATOR | {
    "objective": "degradation",
    "tolerance_db": 1.0,
    "channels": "held",
    "current_is_legal": True,
    "radio": {"antenna_pattern": "ETSI-3", "antenna_gain_dbi": None, "tx_power_dbw": None, "noise_dbw": None},
    "duplex": {"infer_tdd": True},
    "records": {
        "leave_out_duplicates": True,
        "leave_out_ended": True,
        "leave_out_planned": None,
        "leave_out_unknown_bands": True,
        "join_carriers": True,
        "join_repeaters": True,
        "check_channels": True,
    },
}
_MEND: dict[str, Any] = _LIVE | {"max_visits": 0, "power": "chosen"}
_PROFILES = {"operator": _OPERATOR, "live": _LIVE, "mend": _MEND}


def with_profile(given: dict[str, Any]) -> dict[str, Any]:
    """Parameters as they were sent, with their profile's value for each field that they leave out."""
    name = given.get("profile")
    if not isinstance(name, str) or name not in _PROFILES:
        return given
    profile = _PROFILES[name]
    if "channels" in profile and (given.get("carriers") is not None or given.get("target") is not None):
        profile = profile | {"channels": "in_band"}  # the links of their band get the carriers asked for
    merged = profile | given
    for section, defaults in profile.items():
        values = given.get(section)
        if isinstance(values, Input) and section != "carriers":
            values = values.model_dump(exclude_unset=True)
        if not isinstance(values, dict) or not isinstance(defaults, dict):
            continue
        own_frequencies = section == "carriers" and not values.keys() <= {"count", "duplex_spacing_mhz"}
        merged[section] = values if own_frequencies else defaults | values
    return merged
