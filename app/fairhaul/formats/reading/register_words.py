"""What registers write about a record: its status and expiry, a cable or a reflector, and the emission's width."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta

from fairhaul.schema.validation.wording import shown


def _meaning(meaning: str, phrases: str) -> dict[str, str]:
    return dict.fromkeys(phrases.split(", "), meaning)


IN_SERVICE = "in_service"
_STATUSES = {
    "duplicate": "duplicate",
    **_meaning(
        IN_SERVICE,
        "a, active, live, in service, on air, in use, in operation, operational, operating, granted, licensed, issued, "
        "authorised, authorized, valid, current, renewed, existing, installed, built, commissioned, connected, up, ok, "
        "aktiv, in betrieb, actif, en service, activo",
    ),
    **_meaning(
        "planned",
        "planned, planning, plan, proposed, proposal, pending, applied, applied for, application, requested, draft, "
        "design, designed, future, reserved, ordered, not built, under construction, in construction, in planning, "
        "geplant, planifie, planifié, planificado",
    ),
    **_meaning(
        "ended",
        "c, e, t, ended, cancelled, canceled, expired, terminated, dead, revoked, surrendered, withdrawn, lapsed, "
        "dismissed, rejected, refused, superseded, deleted, removed, dismantled, decommissioned, deinstalled, retired, "
        "ceased, closed, abandoned, inactive, deactivated, not active, not in service, not in use, out of service, "
        "off air, abgebaut, abgelaufen, inaktiv, annulé, expiré, cancelado",
    ),
}
_STATUS_FILLERS = {"licence", "license", "link", "the"}
_CABLE = re.compile(r"\b(fib(er|re)s?|cable|wired|copper|vpn|tunnel|leased|[avx]?dsl|[cd]wdm|gpon|ofc|ethernet)\b")
_RADIO = re.compile(r"\b(radio|wireless|microwave|mw|wi ?fi)\b|ghz")
_REFLECTOR = re.compile(r"\b(passive?|reflector|billboard|back to back)\b")
_DESIGNATOR = re.compile(r"(?<![0-9A-Z.])(?=[0-9KMG]{4})([0-9]{1,3})([KMG])([0-9]{0,2})(?![0-9])")
"""The first four signs of an ITU emission designator are its width. The letter stands for the decimal point."""
_DESIGNATOR_MHZ = {"K": 1e-3, "M": 1.0, "G": 1e3}
_DATE_ORDERS = (
    *("%Y %m %d", "%Y%m%d", "%d %m %Y", "%m %d %Y", "%d %m %y", "%m %d %y"),
    *("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y"),
)
_SPREADSHEET_EPOCH = date(1899, 12, 30)


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.lower())


def status_in(text: str) -> str | None:
    """A link's `status`, or None if the words are not known.

    "Cancelled in 2019" goes by its first word. "Planned upgrade" and "Expired, renewal filed" may be on the air.
    """
    words = [word for word in _words(text) if word not in _STATUS_FILLERS]
    if (status := _STATUSES.get(" ".join(words))) or not words or len(words[0]) == 1:
        return status
    status = _STATUSES.get(words[0])
    return None if status == "planned" or (status == "ended" and "renew" in text.lower()) else status


def says_radio(text: str) -> bool:
    return bool(_RADIO.search(" ".join(_words(text))))


def says_cable(text: str) -> bool:
    return bool(_CABLE.search(" ".join(_words(text)))) and not says_radio(text)


def says_reflector(text: str) -> bool:
    words = _words(text)
    return bool(_REFLECTOR.search(" ".join(words))) and {"no", "non", "not", "parabolic"}.isdisjoint(words)


def emission_width_mhz(text: str) -> float | None:
    """27.5 for 27M5D7W. Of several designators, the widest."""
    found = _DESIGNATOR.findall(text.upper())
    widths_mhz = (float(f"{whole}.{part}") * _DESIGNATOR_MHZ[letter] for whole, letter, part in found)
    return round(max(widths_mhz, default=0.0), 6) or None


def latest_date(text: str) -> date:
    """03/04/2020 is 3 April or 4 March. The later reading never ends a licence too early."""
    if re.fullmatch(r"[0-9]{5}(\.[0-9]+)?", text):
        return _SPREADSHEET_EPOCH + timedelta(days=int(text[:5]))
    plain = " ".join(re.findall(r"[0-9]+|[^\W\d_]+", text)[:3])
    found = []
    for order in _DATE_ORDERS:
        with suppress(ValueError):
            found.append(datetime.strptime(plain, order).date())
    if not found:
        raise ValueError(f"{shown(text)} is not a date such as 2030-12-31")
    return max(found)
