"""The flags that say what work a plan may order, and what it must."""

import re
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

from fairhaul.cli.flag_groups import flag
from fairhaul.cli.terminal import bad_input

_flag = partial(flag, "The work")
_NUMBER = r"[0-9]+(?:\.[0-9]+)?"
_WISH_USAGE = "LINK=17755, LINK=17755/18765, LINK=H or LINK=width:56, or several of them, as in LINK=17755,H"


@dataclass(frozen=True, kw_only=True)
class WorkFlags:
    max_visits: Annotated[
        str | None,
        _flag("The most links that a crew may visit: 0 in a mend. 'any' allows purchases too.", metavar="N|any"),
    ] = None
    max_retunes: Annotated[int | None, _flag("The most links whose channel or polarisation changes.")] = None
    max_power_changes: Annotated[int | None, _flag("The most links that are turned down.")] = None
    min_fade_margin_db: Annotated[
        float | None, _flag("What a link that is turned down keeps, where no climate is given. The default is 30.")
    ] = None
    vacate: Annotated[
        list[str] | None, _flag("Move every link out of this range, in MHz. Repeatable.", metavar="FROM-TO")
    ] = None
    want: Annotated[
        list[str] | None, _flag(f"What a link must get: {_WISH_USAGE}. Repeatable.", metavar="LINK=WISH")
    ] = None

    def limits(self, parameters: dict[str, Any]) -> dict[str, Any]:
        """The parameters that these flags replace."""
        names = ("max_retunes", "max_power_changes")
        given = {name: value for name in names if (value := getattr(self, name)) is not None}
        if self.max_visits is not None:
            given["max_visits"] = _visits(self.max_visits)
        if self.vacate:
            given["vacate"] = [*map(_range, self.vacate)]
        if self.min_fade_margin_db is not None and isinstance(radio := parameters.get("radio", {}), dict):
            given["radio"] = radio | {"min_fade_margin_db": self.min_fade_margin_db}
        return given

    def with_wishes(self, request: dict[str, Any]) -> dict[str, Any]:
        from fairhaul.schema.validation.wording import Suggester, shown

        topology = request.get("topology")
        if not self.want or not isinstance(topology, dict) or not isinstance(topology.get("links", []), list):
            return request
        links = [dict(link) if isinstance(link, dict) else link for link in topology.get("links", [])]
        by_id = {str(link.get("id")): link for link in links if isinstance(link, dict)}
        wishes: dict[str, dict[str, Any]] = {}
        for name, wish in map(_wish, self.want):
            if name not in by_id:
                raise bad_input(f"--want: the file has no link {shown(name)}{Suggester(by_id).hint(name)}")
            wishes[name] = by_id[name]["wanted"] = wishes.get(name, {}) | wish
        return request | {"topology": topology | {"links": links}}


def _visits(text: str) -> int | None:
    if not re.fullmatch("[0-9]{1,7}|any", text.lower()):
        raise bad_input(f"--max-visits must be a whole number or 'any', not {text!r}")
    return int(text) if text.isdigit() else None


def _range(text: str) -> dict[str, float]:
    if not (found := re.fullmatch(rf"({_NUMBER}) *[-:] *({_NUMBER})", text.strip())):
        raise bad_input(f"{text!r} does not fit --vacate FROM-TO, in MHz, such as 17700-17810")
    return {"from_mhz": float(found[1]), "to_mhz": float(found[2])}


def _wish(text: str) -> tuple[str, dict[str, Any]]:
    """A lone frequency is that from A to B."""
    name, _, values = text.rpartition("=")
    wish: dict[str, Any] = {}
    for value in values.lower().replace(" ", "").split(","):
        if found := re.fullmatch(rf"({_NUMBER})(?:/({_NUMBER}))?", value):
            wish |= {"a_to_b_mhz": float(found[1])} | ({"b_to_a_mhz": float(found[2])} if found[2] else {})
        elif found := re.fullmatch(rf"width:({_NUMBER})", value):
            wish["bandwidth_mhz"] = float(found[1])
        elif value in ("h", "v", "horizontal", "vertical", "dual"):
            wish["polarization"] = value
        else:
            name = ""
    if not name:
        raise bad_input(f"{text!r} does not fit --want {_WISH_USAGE}")
    return name, wish
