"""Options that an algorithm cannot take."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from fairhaul.errors import Fault
from fairhaul.schema.parameters import Algorithm, Parameters
from fairhaul.schema.topology import Topology
from fairhaul.schema.validation.partial import entries, guarded, readable


class _Option(NamedTuple):
    refused_by: tuple[Algorithm, ...]
    name: str
    pointer: str
    is_on: Callable[[Any], Any]


_PAIRED = "paired carriers (duplex_spacing_mhz)"
_DUAL = "a dual-polarised hop (polarization 'dual')"
_OF_PARAMETERS = (
    _Option(("paper",), _PAIRED, "/carriers/duplex_spacing_mhz", lambda given: given.carriers.duplex_spacing_mhz),
    _Option(
        ("paper",),
        "polarization.mode 'optimize'",
        "/polarization/mode",
        lambda given: given.polarization.mode == "optimize",
    ),
    _Option(("paper",), "channels other than 'offered'", "/channels", lambda given: given.channels != "offered"),
    _Option(("paper",), "current_is_legal", "/current_is_legal", lambda given: given.current_is_legal),
    _Option(("paper",), "duplex.infer_tdd", "/duplex/infer_tdd", lambda given: given.duplex.infer_tdd),
    _Option(("paper", "sum_rate", "as_is"), "a target", "/target", lambda given: given.target),
    _Option(("paper",), "max_retunes", "/max_retunes", lambda given: given.max_retunes is not None),
    _Option(("paper", "sum_rate"), "fewest_retunes", "/fewest_retunes", lambda given: given.fewest_retunes),
    _Option(("paper",), "max_visits", "/max_visits", lambda given: given.max_visits is not None),
    _Option(("paper",), "ranges to vacate", "/vacate", lambda given: given.vacate),
    _Option(("paper", "sum_rate"), "power 'chosen'", "/power", lambda given: given.power == "chosen"),
)
_OF_TOPOLOGY = {
    "links": (
        _Option(
            ("paper",),
            _PAIRED,
            "/carriers/duplex_spacing_mhz",
            lambda link: link.carriers and link.carriers.duplex_spacing_mhz,
        ),
        _Option(("paper",), "a wish (wanted)", "/wanted", lambda link: link.wanted),
        _Option(("paper",), "a TDD link", "/duplex", lambda link: link.duplex == "tdd"),
        _Option(("paper",), "a link's band", "/band", lambda link: link.band),
        _Option(("paper",), _DUAL, "/polarization", lambda link: link.polarization == "dual"),
        _Option(
            ("paper",),
            _DUAL,
            "/current/polarization",
            lambda link: link.polarization != "dual" and link.current and link.current.polarization == "dual",
        ),
    ),
    "external_stations": (
        _Option(
            ("paper",),
            "a station to protect (rx_frequency_mhz)",
            "/rx_frequency_mhz",
            lambda station: station.rx_frequency_mhz,
        ),
    ),
}


def option_faults(algorithm: Algorithm, topology: Topology | None, parameters: Parameters) -> Iterator[Fault]:
    yield from _refused(algorithm, _OF_PARAMETERS, "/parameters", parameters)
    yield from guarded(_power_faults(algorithm, parameters), "/parameters")
    if topology is None or algorithm != "paper":
        return
    for field, options in _OF_TOPOLOGY.items():
        for index, entry in enumerate(entries(topology, field)):
            yield from _refused(algorithm, options, f"/topology/{field}/{index}", entry)


def _power_faults(algorithm: Algorithm, parameters: Parameters) -> Iterator[Fault]:
    if (
        algorithm == "fair"
        and parameters.power == "chosen"
        and (parameters.objective != "degradation" or parameters.target)
    ):
        detail = "power 'chosen' lowers degradation, so it needs that objective and no target"
        yield Fault("/power", f"{detail}. Otherwise set power to 'stated'")
    if algorithm != "as_is" and parameters.max_power_changes is not None and parameters.power != "chosen":
        yield Fault("/max_power_changes", "max_power_changes needs power 'chosen', as in the mend profile")


def _refused(algorithm: Algorithm, options: tuple[_Option, ...], place: str, owner: object) -> Iterator[Fault]:
    for option in options:
        if algorithm in option.refused_by and readable(partial(option.is_on, owner)):
            yield Fault(place + option.pointer, f"the {algorithm!r} algorithm cannot take {option.name}; 'fair' can")
