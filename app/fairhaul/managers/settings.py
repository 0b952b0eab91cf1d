"""The managers and webhook targets that the administrator allows. Requests can only name these."""

import base64
import binascii
import hashlib
import ssl
from functools import cache
from pathlib import Path
from typing import Annotated, Literal, Self, TypeVar

import httpx
from pydantic import BaseModel, ConfigDict, Field, SecretStr, ValidationError, field_validator, model_validator
from pydantic_settings import BaseSettings, SettingsConfigDict, SettingsError

from fairhaul.errors import Fault, InvalidInputError
from fairhaul.schema.webhook import EventType

_Label = Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$")]
_Seconds = Annotated[float, Field(gt=0, le=3600)]
_SIGNING_KEY_BYTES = range(24, 65)


class Endpoint(BaseModel):
    """A server that fairhaul may call. Its URL counts as a secret, since webhook URLs often hold one."""

    model_config = ConfigDict(extra="forbid", frozen=True, hide_input_in_errors=True, coerce_numbers_to_str=True)

    url: SecretStr
    ca_file: Path | None = None
    timeout_s: _Seconds = 30.0
    max_answer_bytes: Annotated[int, Field(ge=1024)] = 64 * 2**20

    @field_validator("url")
    @classmethod
    def _plain_http_url(cls, secret: SecretStr) -> SecretStr:
        try:
            url = httpx.URL(secret.get_secret_value().strip())
        except httpx.InvalidURL:
            raise ValueError("is not a URL") from None
        if url.scheme not in ("http", "https") or not url.raw_host or not 0 < (url.port or 1) < 2**16:
            raise ValueError("must be http:// or https://, a host and a valid port")
        if url.userinfo:
            raise ValueError("must hold no user name or password")
        return SecretStr(str(url))

    @field_validator("ca_file")
    @classmethod
    def _certificates(cls, path: Path | None) -> Path | None:
        try:
            if path is not None:
                ssl.create_default_context(cafile=path)
        except OSError:
            raise ValueError(f"{path} is not a readable file of PEM certificates") from None
        return path

    def authorization(self) -> str | None:
        return None

    def secrets(self) -> list[str]:
        """Every text that must not be repeated, should the server echo it."""
        return [self.url.get_secret_value()]


class _Manager(Endpoint):
    token: SecretStr | None = None

    @field_validator("token")
    @classmethod
    def _fits_a_header(cls, secret: SecretStr | None) -> SecretStr | None:
        if secret is None:
            return None
        token = secret.get_secret_value().strip()
        if not (token and token.isascii() and token.isprintable()):
            raise ValueError("must be one line of printable ASCII")
        return SecretStr(token)

    @field_validator("url")
    @classmethod
    def _base_url(cls, secret: SecretStr) -> SecretStr:
        if any(mark in secret.get_secret_value() for mark in "?#"):
            raise ValueError("must have no query or fragment")
        return SecretStr(secret.get_secret_value().rstrip("/"))

    def fingerprint(self) -> str:
        """Equal for two names of one server, and safe to store."""
        return hashlib.sha256(self.url.get_secret_value().encode()).hexdigest()

    def secrets(self) -> list[str]:
        header = self.authorization()
        return super().secrets() + ([header.partition(" ")[2]] if header else [])


class RestconfManager(_Manager):
    """An SDN controller. `url` is its RESTCONF root."""

    kind: Literal["restconf"]
    username: str | None = None
    password: SecretStr | None = None
    network: str | None = None
    gateways: tuple[str, ...] = ()
    radio_model: Literal["rfc8561", "onf"] = "rfc8561"
    device_path: str = "network-topology:network-topology/topology=topology-netconf/node={device}/yang-ext:mount"
    settle_s: _Seconds = 60.0
    retry_s: _Seconds = 30.0
    follow_s: _Seconds = 2.0

    @field_validator("device_path")
    @classmethod
    def _names_the_device(cls, path: str) -> str:
        if "{device}" not in path:
            raise ValueError(f"{path!r} must contain {{device}}")
        return path.strip("/")

    @model_validator(mode="after")
    def _one_credential(self) -> Self:
        if (self.username is None) != (self.password is None) or (self.username and self.token):
            raise ValueError("give a token, or both username and password")
        return self

    def authorization(self) -> str | None:
        if self.password is not None:
            return "Basic " + base64.b64encode(f"{self.username}:{self.password.get_secret_value()}".encode()).decode()
        return f"Bearer {self.token.get_secret_value()}" if self.token else None

    def secrets(self) -> list[str]:
        return super().secrets() + ([self.password.get_secret_value()] if self.password else [])


class NetBoxManager(_Manager):
    """A NetBox inventory. `url` is its front page, without `/api`."""

    kind: Literal["netbox"]
    link_filter: dict[str, str] = {}

    def authorization(self) -> str | None:
        if self.token is None:
            return None
        token = self.token.get_secret_value()
        return f"Bearer {token}" if token.startswith("nbt_") else f"Token {token}"


class WebhookTarget(Endpoint):
    """A receiver of events. `secret` is one `whsec_` key, or several with spaces between while one is replaced."""

    secret: SecretStr
    events: tuple[EventType, ...] = ("plan.finished", "rollout.finished")
    timeout_s: _Seconds = 15.0
    retry_delays_s: tuple[Annotated[float, Field(ge=0, le=7 * 86_400)], ...] = (
        *(5, 300, 1800),
        *(hours * 3600 for hours in (2, 5, 10, 14, 20, 24)),
    )

    @model_validator(mode="after")
    def _usable_keys(self) -> Self:
        try:
            sizes = [len(key) for key in self.signing_keys()]
        except (binascii.Error, ValueError):
            sizes = []
        if not sizes or any(size not in _SIGNING_KEY_BYTES for size in sizes):
            raise ValueError("secret must be whsec_ and the base64 of 24 to 64 random bytes")
        return self

    def signing_keys(self) -> list[bytes]:
        texts = [word.removeprefix("whsec_").rstrip("=") for word in self.secret.get_secret_value().split()]
        return [base64.b64decode(text + "=" * (-len(text) % 4), validate=True) for text in texts]


M = TypeVar("M", RestconfManager, NetBoxManager)


class Integrations(BaseSettings):
    """`FAIRHAUL_MANAGERS` and `FAIRHAUL_WEBHOOKS`: JSON objects by name, or one variable for each value."""

    model_config = SettingsConfigDict(
        env_prefix="FAIRHAUL_", env_nested_delimiter="__", env_ignore_empty=True, hide_input_in_errors=True
    )

    managers: dict[_Label, Annotated[RestconfManager | NetBoxManager, Field(discriminator="kind")]] = {}
    webhooks: dict[_Label, WebhookTarget] = {}

    def manager(self, kind: type[M], name: str, pointer: str = "/manager") -> M:
        """The manager that a request names at `pointer`."""
        found = self.managers.get(name)
        if isinstance(found, kind):
            return found
        names = ", ".join(repr(other) for other, manager in self.managers.items() if isinstance(manager, kind))
        noun = kind.__name__.removesuffix("Manager").replace("Restconf", "RESTCONF")
        detail = f"there is no {noun} manager {name!r}; FAIRHAUL_MANAGERS has {names or 'none'}"
        raise InvalidInputError([Fault(pointer, detail)])


def load_integrations() -> Integrations:
    """Read the environment. Faults name the variable, and never its value, which may be a secret."""
    try:
        return Integrations()
    except SettingsError as error:
        field = "WEBHOOKS" if "webhooks" in str(error) else "MANAGERS"
        raise InvalidInputError([Fault(f"FAIRHAUL_{field}", "must be a JSON object, by name")]) from None
    except ValidationError as error:
        faults = [Fault(_variable(item["loc"]), item["msg"].removeprefix("Value error, ")) for item in error.errors()]
        raise InvalidInputError(faults) from None


@cache
def get_integrations() -> Integrations:
    return load_integrations()


def _variable(location: tuple[int | str, ...]) -> str:
    section, *inner = map(str, location)
    if section == "managers" and len(inner) > 1:
        del inner[1]  # pydantic puts the manager's kind here
    return "__".join([f"FAIRHAUL_{section}", *inner]).upper()
