"""Connections to PostgreSQL that end when the other side falls silent, as it does in a failover.

TCP's own timers notice a host that has vanished. They do not notice a proxy or a frozen server, whose system still
acknowledges each packet, so `cut_silent_connections` looks for those.
"""

import logging
import socket
import struct
import sys
import threading
from contextlib import suppress
from typing import Any
from weakref import WeakSet

import psycopg
from psycopg.pq import TransactionStatus
from sqlalchemy import URL, Engine, create_engine, event

_SILENCE_S = 25
_CLIENT_LIMITS = {"connect_timeout": 5, "tcp_user_timeout": 20_000, "keepalives_idle": 10, "keepalives_interval": 5}
# With these the server frees the locks of a process that has frozen or been cut off.
_SERVER_LIMITS = """
    SET idle_in_transaction_session_timeout = '30s';
    SET tcp_user_timeout = '20s'; SET tcp_keepalives_idle = '10s'; SET tcp_keepalives_interval = '5s'
"""
_LAST_DATA_MS = struct.Struct("44xI4xI")
"""The time since data was last sent, and since it was last received, in Linux's `tcp_info`."""

_log = logging.getLogger(__name__)
_connections: WeakSet[psycopg.Connection[Any]] = WeakSet()
_connections_lock = threading.Lock()


def postgresql_engine(url: URL, **pool: int) -> Engine:
    limits = {name: value for name, value in _CLIENT_LIMITS.items() if name not in url.query}
    engine = create_engine(url, pool_pre_ping=True, hide_parameters=True, connect_args=limits, **pool)
    event.listen(engine, "connect", _prepare, insert=True)
    return engine


def _prepare(connection: psycopg.Connection[Any], _record: object) -> None:
    with _connections_lock:
        _connections.add(connection)
    connection.execute(_SERVER_LIMITS)
    connection.commit()


def cut_silent_connections(silence_s: float = _SILENCE_S) -> None:
    """Whoever waits on one then gets the error of a lost connection, and its pool replaces all that it holds."""
    if sys.platform != "linux":
        return
    with _connections_lock:
        connections = list(_connections)
    for connection in connections:
        # It may close at any moment, and a Unix socket has no `tcp_info`.
        with suppress(psycopg.Error, OSError):
            if connection.info.transaction_status == TransactionStatus.ACTIVE:
                _cut_if_silent(connection.fileno(), silence_s)


def _cut_if_silent(descriptor: int, silence_s: float) -> None:
    with socket.socket(fileno=socket.dup(descriptor)) as line:
        ages_ms = _LAST_DATA_MS.unpack(line.getsockopt(socket.IPPROTO_TCP, socket.TCP_INFO, _LAST_DATA_MS.size))
        if min(ages_ms) > 1000 * silence_s:
            _log.warning("cutting a connection on which the database has fallen silent")
            line.shutdown(socket.SHUT_RDWR)
