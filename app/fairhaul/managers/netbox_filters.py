"""Finding the filters that NetBox does not know. It ignores such a filter in silence, and lists everything."""

from http import HTTPStatus

from fairhaul.managers.http import RefusedError
from fairhaul.managers.netbox_client import NetBoxClient, WirelessLink

_TRIAL_VALUES = ("fairhaul-matches-nothing", "true", "false")
"""A filter that works refuses one of these, or leaves something out. A yes-or-no filter ignores the first."""
_AFFIRMATIVE_LOOKUPS = {"n": "", "nic": "__ic", "nie": "__ie", "nisw": "__isw", "niew": "__iew"}


def ignored_filters(client: NetBoxClient) -> list[str]:
    """The names in `link_filter` that no value can make NetBox act on."""
    filters = client.settings.link_filter
    everything = client.sample(WirelessLink, {}) if filters else None
    if everything is None or not everything.results:
        return []

    def acts(name: str, value: str) -> bool:
        try:
            return client.sample(WirelessLink, {name: value}) != everything
        except RefusedError as error:
            if error.status != HTTPStatus.BAD_REQUEST:
                raise
            return True

    return [
        name
        for name, value in filters.items()
        if not acts(name, value) and not any(acts(_affirmative(name), trial) for trial in _TRIAL_VALUES)
    ]


def _affirmative(name: str) -> str:
    """A negation such as `ssid__n` rightly passes everything for a trial value, so its opposite is tried."""
    field, _, lookup = name.rpartition("__")
    return field + _AFFIRMATIVE_LOOKUPS[lookup] if field and lookup in _AFFIRMATIVE_LOOKUPS else name
