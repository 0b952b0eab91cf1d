"""The example requests. They hold nothing of the user's, so they need no key."""

from typing import Annotated, Any

from fastapi import APIRouter, Path

from fairhaul import examples
from fairhaul.schema.base import Output
from fairhaul.store.errors import NotFoundError

router = APIRouter(prefix="/v1/examples", tags=["examples"])


class Example(Output):
    """An example, in a few figures."""

    name: str
    description: str | None
    """The name of its topology."""
    site_count: int
    link_count: int
    terminal_count: int


class Examples(Output):
    """Every example."""

    items: list[Example]


def _summarise(name: str) -> Example:
    topology = examples.load(name)["topology"]
    return Example(
        name=name,
        description=topology.get("name"),
        site_count=len(topology["sites"]),
        link_count=len(topology.get("links", ())),
        terminal_count=len(topology.get("satellite_terminals", ())),
    )


@router.get("")
def list_examples() -> Examples:
    """The plan requests that ship with fairhaul."""
    return Examples(items=[_summarise(name) for name in examples.names()])


@router.get("/{name}")
def get_example(name: Annotated[str, Path(examples=["paper"])]) -> dict[str, Any]:
    """A plan request, ready to send to `POST /v1/plans`."""
    try:
        return examples.load(name)
    except LookupError as error:
        raise NotFoundError(str(error)) from None
