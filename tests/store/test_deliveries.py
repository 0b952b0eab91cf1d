from datetime import timedelta

from sqlalchemy import select

from fairhaul.jobs.webhooks import prune_deliveries
from fairhaul.store import deliveries
from fairhaul.store.base import new_id, now
from fairhaul.store.database import reading, writing
from fairhaul.store.deliveries import DeliveryRow


def add(*ages_and_statuses):
    with writing() as session:
        for days, status in ages_and_statuses:
            made = now() - timedelta(days=days)
            fixed = {"webhook": "desk", "type": "plan.finished", "attempts": [], "body": "{}"}
            session.add(DeliveryRow(id=new_id(made), subject_id=str(days), status=status, created_at=made, **fixed))


def ages_left():
    prune_deliveries()
    with reading() as session:
        return sorted(map(int, session.scalars(select(DeliveryRow.subject_id))))


def test_old_deliveries_are_pruned_unless_they_are_the_newest_or_still_matter(migrated, monkeypatch):
    monkeypatch.setattr(deliveries, "ALWAYS_KEPT", 2)
    monkeypatch.setattr(deliveries, "_DELETED_AT_ONCE", 1)
    add((31, "delivered"), (32, "failed"), (33, "delivered"), (34, "failed"), (35, "gone"), (36, "pending"))
    assert ages_left() == [31, 32, 35, 36]
    add((1, "delivered"), (2, "failed"), (29, "delivered"))
    assert ages_left() == [1, 2, 29, 35, 36]
