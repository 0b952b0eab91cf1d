"""The flags that say how to plan."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from fairhaul.cli.file_flags import read_file
from fairhaul.cli.flag_groups import flag
from fairhaul.cli.surroundings_flags import SurroundingsFlags
from fairhaul.cli.terminal import bad_input
from fairhaul.cli.work_flags import WorkFlags
from fairhaul.errors import Fault, InvalidInputError

_WHOLE_SECTIONS = ("carriers", "target")
"""Their fields exclude each other, so a later section replaces an earlier one."""


_planning = partial(flag, "Planning")
_model = partial(flag, "The model")
_ToleranceDb = Annotated[
    float | None, _model("A receiver that loses no more than this is clear. The default is 1 under live, else 0.25.")
]
_TddSynchronised = Annotated[bool, _model("The TDD radios of a site send at the same moments.", "--tdd-synchronised")]
_Seed = Annotated[int | None, _planning("The same seed gives the same plan.")]
_TimeLimitS = Annotated[float | None, _planning("A ceiling, in seconds.", "--time-limit-s", "--time-limit")]
_ParametersFile = Annotated[
    Path | None, _model("JSON parameters. They override the request's, and flags override them.", metavar="FILE")
]
_Antennas = Annotated[
    list[str] | None, _model("An NSMA or .ant pattern for antenna_pattern. Repeatable.", metavar="NAME=FILE")
]


@dataclass(frozen=True)
class ModelFlags(SurroundingsFlags):
    """Those that matter where nothing is searched for."""

    tolerance_db: _ToleranceDb = None
    tdd_synchronised: _TddSynchronised = False
    parameters: _ParametersFile = None
    antenna: _Antennas = None

    def plan_flags(self) -> "PlanFlags":
        return PlanFlags(**vars(self))


@dataclass(frozen=True)
class MendFlags(ModelFlags, WorkFlags):
    seed: _Seed = None
    time_limit_s: _TimeLimitS = None


@dataclass(frozen=True)
class PlanFlags(SurroundingsFlags, WorkFlags):
    """A flag that is not given adds nothing to the request, so the profile's value holds."""

    carriers: Annotated[
        int | None,
        _planning(
            "How many carriers. The default is 8, or under live the channels in use.", "--carriers", "-k", metavar="K"
        ),
    ] = None
    algorithm: Annotated[str | None, _planning("fair (the default), paper, sum_rate or as_is.", metavar="A")] = None
    profile: Annotated[
        str | None,
        _planning(
            "paper (the default), operator for real radios, live for a network on the air, or mend for live with "
            "lower powers and no visit."
        ),
    ] = None
    objective: Annotated[str | None, _planning("sinr, degradation (the default under live) or availability.")] = None
    channels: Annotated[
        str | None,
        _planning(
            "What a link may use: offered (the carriers), held (those in use in its band; the default under live), or "
            "in_band (the carriers if they lie in its band, else those held)."
        ),
    ] = None
    seed: _Seed = None
    time_limit_s: _TimeLimitS = None
    target_sinr_db: Annotated[float | None, _planning("Find the fewest carriers that give this SINR.")] = None
    target_rate_mbps: Annotated[float | None, _planning("Find the fewest carriers that give this rate.")] = None
    tolerance_db: _ToleranceDb = None
    tdd_synchronised: _TddSynchronised = False
    parameters: _ParametersFile = None
    antenna: _Antennas = None

    def applied_to(self, request: dict[str, Any]) -> dict[str, Any]:
        """Anything malformed in the request is left as it is, for validation to name."""
        parameters = _merged(request.get("parameters", {}), self._from_file())
        if isinstance(parameters, dict):
            parameters = parameters | self._scalars() | self._carriers(parameters) | self._target(parameters)
            parameters |= self._duplex(parameters) | self.surroundings(parameters) | self.limits(parameters)
        antennas, own = self._antennas(), request.get("antennas", [])
        if isinstance(own, list):
            names = [antenna["name"] for antenna in antennas]
            own = [each for each in own if not (isinstance(each, dict) and each.get("name") in names)] + antennas
        return self.with_wishes(request) | {"parameters": parameters, "antennas": own}

    def _from_file(self) -> object:
        from fairhaul.schema.validation import load_json

        if self.parameters is None:
            return {}
        data = read_file(self.parameters)
        with _naming(self.parameters):
            document = load_json(data)
        return document.get("parameters", document) if isinstance(document, dict) else document

    def _scalars(self) -> dict[str, Any]:
        names = ("algorithm", "profile", "objective", "channels", "seed", "time_limit_s", "tolerance_db")
        return {name: value for name in names if (value := getattr(self, name)) is not None}

    def _carriers(self, parameters: dict[str, Any]) -> dict[str, Any]:
        section = parameters.get("carriers", {})
        if self.carriers is None or not isinstance(section, dict):
            return {}
        centres_mhz = section.get("centres_mhz")
        first = {"centres_mhz": centres_mhz[: max(self.carriers, 1)]} if isinstance(centres_mhz, list) else {}
        return {"carriers": section | first | {"count": self.carriers}}

    def _target(self, parameters: dict[str, Any]) -> dict[str, Any]:
        wanted = {"sinr_db": self.target_sinr_db, "rate_mbps": self.target_rate_mbps}
        section = parameters.get("target") or {}
        is_given = any(value is not None for value in wanted.values())
        return {"target": section | wanted} if is_given and isinstance(section, dict) else {}

    def _duplex(self, parameters: dict[str, Any]) -> dict[str, Any]:
        section = parameters.get("duplex", {})
        is_given = self.tdd_synchronised and isinstance(section, dict)
        return {"duplex": section | {"tdd_synchronised": True}} if is_given else {}

    def _antennas(self) -> list[dict[str, Any]]:
        from fairhaul.formats import read_antenna

        patterns = []
        for text in self.antenna or ():
            name, _, path = text.partition("=")
            if not name or not path:
                raise bad_input(f"{text!r} does not fit --antenna NAME=FILE")
            data = read_file(Path(path))
            with _naming(Path(path)):
                patterns.append(read_antenna(data, name).model_dump())
        return patterns


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    """Faults in a second file say which file that is."""
    try:
        yield
    except InvalidInputError as error:
        raise InvalidInputError(Fault("", f"{path}: {fault}") for fault in error.faults) from None


def _merged(earlier: object, later: object) -> object:
    if not isinstance(earlier, dict) or not isinstance(later, dict):
        return earlier if later == {} else later
    return earlier | {
        name: value if name in _WHOLE_SECTIONS or name not in earlier else _merged(earlier[name], value)
        for name, value in later.items()
    }
