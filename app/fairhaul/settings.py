"""The service's settings, read from `FAIRHAUL_*` environment variables."""

from functools import cache
from typing import Literal

from platformdirs import user_data_path
from pydantic import DirectoryPath, Field, ValidationError, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from fairhaul.errors import FairhaulError

MEBIBYTE = 2**20


class SetupError(FairhaulError):
    """The service cannot run as it is set up."""


def _default_database_url() -> str:
    return f"sqlite:///{user_data_path('fairhaul', appauthor=False) / 'fairhaul.sqlite'}"


class Settings(BaseSettings):
    """Each field is the variable `FAIRHAUL_` + its name in capitals."""

    model_config = SettingsConfigDict(env_prefix="FAIRHAUL_", env_ignore_empty=True, allow_inf_nan=False)

    database_url: str = Field(default_factory=_default_database_url, repr=False)
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    log_format: Literal["auto", "json", "text"] = "auto"

    solvers: int = Field(2, ge=0, le=64)
    solver_memory_mb: int = Field(6144, ge=128)
    max_attempts: int = Field(3, ge=1, le=20)
    worker_timeout_s: float = Field(20.0, ge=1)
    drain_s: float = Field(25.0, ge=0)
    keep_deliveries_days: float = Field(30.0, ge=0, le=36_500)

    max_body_mb: float = Field(64.0, gt=0)
    max_unpacked_mb: float = Field(256.0, gt=0)
    max_links: int = Field(200_000, ge=1)
    max_link_carriers: int = Field(6_400_000, ge=1)
    max_study_plans: int = Field(100, ge=1)
    max_time_limit_s: float = Field(3600.0, gt=0)
    max_queued_plans: int = Field(1000, ge=1)

    terrain_dir: DirectoryPath | None = None
    terrain_source: str | None = Field(None, repr=False)

    tile_url: str | None = Field(None, pattern=r"^https?://[A-Za-z0-9.:\-\[\]]+/[^\s]*$")
    tile_attribution: str | None = None

    @field_validator("log_level", "log_format", mode="before")
    @classmethod
    def _any_case(cls, word: str) -> str:
        return word.lower()

    @property
    def max_body_bytes(self) -> int:
        return int(self.max_body_mb * MEBIBYTE)

    @property
    def max_unpacked_bytes(self) -> int:
        return int(self.max_unpacked_mb * MEBIBYTE)


@cache
def get_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        faults = (
            f"FAIRHAUL_{str(fault['loc'][0]).upper()}={fault['input']!r}: {fault['msg']}" for fault in error.errors()
        )
        raise SetupError("\n".join(faults)) from None
