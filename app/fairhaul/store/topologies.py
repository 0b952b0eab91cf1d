"""Stored topologies. A revision never changes once it is written."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Self

from sqlalchemy import ForeignKey, and_, delete, select, update
from sqlalchemy.orm import Mapped, Session, mapped_column

from fairhaul.schema.topology import Topology
from fairhaul.store.base import Base, new_id, newest_first, now
from fairhaul.store.errors import NotFoundError

_LISTS = ("sites", "links", "satellite_terminals", "external_stations", "path_losses")


class TopologyRow(Base):
    __tablename__ = "topologies"

    id: Mapped[str] = mapped_column(primary_key=True)
    latest_revision: Mapped[int]


class RevisionRow(Base):
    __tablename__ = "topology_revisions"

    topology_id: Mapped[str] = mapped_column(ForeignKey("topologies.id", ondelete="CASCADE"), primary_key=True)
    revision: Mapped[int] = mapped_column(primary_key=True)
    created_at: Mapped[datetime]
    name: Mapped[str | None]
    site_count: Mapped[int]
    link_count: Mapped[int]
    terminal_count: Mapped[int]
    document: Mapped[str] = mapped_column(deferred=True)


def topology_json(topology: Topology) -> str:
    """The topology as it was given, with no defaults filled in but its empty lists."""
    listed = topology.model_copy(update={field: getattr(topology, field) for field in _LISTS})
    return listed.model_dump_json(exclude_unset=True, exclude_none=True)


@dataclass(frozen=True)
class Draft:
    """A topology made ready to store. Making it is the slow part, so it can be done before the transaction."""

    topology: Topology
    document: str

    @classmethod
    def of(cls, topology: Topology | Self) -> Self:
        return cls(topology, topology_json(topology)) if isinstance(topology, Topology) else topology


def _missing(topology_id: str) -> NotFoundError:
    return NotFoundError(f"there is no topology {topology_id!r}")


def _write_revision(session: Session, topology_id: str, revision: int, draft: Draft) -> RevisionRow:
    row = RevisionRow(
        topology_id=topology_id,
        revision=revision,
        created_at=now(),
        name=draft.topology.name,
        site_count=len(draft.topology.sites),
        link_count=len(draft.topology.links),
        terminal_count=len(draft.topology.satellite_terminals),
        document=draft.document,
    )
    session.add(row)
    session.flush()
    return row


def add_topology(session: Session, topology: Topology | Draft) -> RevisionRow:
    row = TopologyRow(id=new_id(), latest_revision=1)
    session.add(row)
    session.flush()
    return _write_revision(session, row.id, 1, Draft.of(topology))


def add_revision(session: Session, topology_id: str, topology: Topology | Draft) -> RevisionRow:
    advance = update(TopologyRow).where(TopologyRow.id == topology_id)
    advance = advance.values(latest_revision=TopologyRow.latest_revision + 1)
    revision = session.scalar(advance.returning(TopologyRow.latest_revision))
    if revision is None:
        raise _missing(topology_id)
    return _write_revision(session, topology_id, revision, Draft.of(topology))


def get_revision(session: Session, topology_id: str, revision: int | None = None) -> RevisionRow:
    """The revision asked for, or the latest."""
    topology = session.get(TopologyRow, topology_id)
    if topology is None:
        raise _missing(topology_id)
    row = session.get(RevisionRow, (topology_id, revision or topology.latest_revision))
    if row is None:
        raise NotFoundError(
            f"topology {topology_id!r} has no revision {revision}; its latest is {topology.latest_revision}"
        )
    return row


def load_topology(session: Session, topology_id: str, revision: int | None = None) -> Topology:
    return Topology.model_validate_json(get_revision(session, topology_id, revision).document)


def list_topologies(session: Session, cursor: str | None, limit: int) -> tuple[Sequence[RevisionRow], str | None]:
    """The latest revision of each topology."""
    latest = and_(TopologyRow.id == RevisionRow.topology_id, TopologyRow.latest_revision == RevisionRow.revision)
    return newest_first(session, select(RevisionRow).join(TopologyRow, latest), RevisionRow.topology_id, cursor, limit)


def delete_topology(session: Session, topology_id: str) -> None:
    if not session.scalar(delete(TopologyRow).where(TopologyRow.id == topology_id).returning(TopologyRow.id)):
        raise _missing(topology_id)
