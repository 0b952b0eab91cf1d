"""Why the store refuses something."""

from fairhaul.errors import FairhaulError


class NotFoundError(FairhaulError, LookupError):
    """Nothing is stored under that id or name."""


class ConflictError(FairhaulError):
    """What is stored does not allow this now."""
