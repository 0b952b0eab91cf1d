"""Provably fair carrier plans for microwave backhaul links and satellite terminals that share a band.

The names in `__all__` are the public Python interface. Everything else may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fairhaul.errors import FairhaulError, InvalidInputError
    from fairhaul.library import advise, audit, mend, plan
    from fairhaul.schema.advice import Advice
    from fairhaul.schema.antenna import AntennaPattern
    from fairhaul.schema.parameters import Parameters
    from fairhaul.schema.plan import Plan
    from fairhaul.schema.request import PlanRequest
    from fairhaul.schema.topology import Topology

__all__ = [
    "Advice",
    "AntennaPattern",
    "FairhaulError",
    "InvalidInputError",
    "Parameters",
    "Plan",
    "PlanRequest",
    "Topology",
    "advise",
    "audit",
    "mend",
    "plan",
]

# Imported on first use, so that `fairhaul --help` does not wait for pydantic.
_HOMES = {
    "Advice": "schema.advice",
    "AntennaPattern": "schema.antenna",
    "FairhaulError": "errors",
    "InvalidInputError": "errors",
    "Parameters": "schema.parameters",
    "Plan": "schema.plan",
    "PlanRequest": "schema.request",
    "Topology": "schema.topology",
    "advise": "library",
    "audit": "library",
    "mend": "library",
    "plan": "library",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'fairhaul' has no attribute {name!r}")
        return getattr(import_module(f"fairhaul.{_HOMES[name]}"), name)
