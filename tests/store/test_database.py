from datetime import datetime, timedelta, timezone

import pytest
from sqlalchemy import func, select

from fairhaul.store.assignments import LINKS, TERMINALS
from fairhaul.store.base import id_prefix, new_id, now
from fairhaul.store.database import after_commit, reading, writing
from fairhaul.store.keys import KeyRow, create_key


def count_keys(session):
    return session.scalar(select(func.count()).select_from(KeyRow))


def test_a_failed_transaction_writes_nothing_and_tells_nobody(migrated):
    told = []
    with pytest.raises(ZeroDivisionError), writing() as session:
        create_key(session, "half written", [])
        session.flush()
        after_commit(session, lambda: told.append("committed"))
        raise ZeroDivisionError
    with reading() as session:
        assert (count_keys(session), told) == (0, [])


def test_a_reader_sees_one_state_while_another_writes(migrated):
    with reading() as reader:
        assert count_keys(reader) == 0
        with writing() as writer:
            create_key(writer, "later", [])
        assert count_keys(reader) == 0


def test_a_moment_reads_back_in_utc(migrated):
    moment = datetime(2026, 3, 29, 2, 30, 0, 123456, timezone(timedelta(hours=5, minutes=45)))
    with writing() as session:
        session.add(KeyRow(name="dated", digest="", scopes=[], created_at=moment))
    with reading() as session:
        stored = session.get(KeyRow, "dated").created_at
    assert (stored, stored.utcoffset()) == (moment, timedelta(0))


def test_ids_sort_by_their_time():
    moment, tick = now(), timedelta(microseconds=1)
    assert new_id(moment - tick) < id_prefix(moment) < new_id(moment) < new_id(moment + tick)


@pytest.mark.parametrize("results", [LINKS, TERMINALS])
def test_every_column_of_a_result_table_holds_a_field_of_the_plan(results):
    assert {column.name for column in results.columns} == set(results.table.c.keys()) - {"plan_id", "position"}
