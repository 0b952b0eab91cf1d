"""The formats that a plan can be written in."""

from typing import Literal

from fairhaul.schema.base import Input, Name

ExportFormat = Literal["csv", "xlsx", "geojson", "kml", "rfc8561", "onf", "work-order"]


class RetuneOptions(Input):
    """Which radios an `rfc8561` or `onf` export covers, and how it is divided."""

    device: Name | None = None
    """Write the document for this one device, ready to send to it."""
    by_device: bool = False
    """Write an object that holds each device's document under the device's name."""
    changed_only: bool = False
    """Leave out hops that stay on their `current` frequencies."""
