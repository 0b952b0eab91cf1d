"""Runs a process of the service, `serve` or `worker`, until a signal stops it."""

import gc
import logging
import os
import signal
import socket
import threading
from collections.abc import Callable
from typing import NoReturn

import uvicorn
from fastapi import FastAPI
from prometheus_client import start_http_server

from fairhaul.api import waiting
from fairhaul.api.access import is_loopback
from fairhaul.api.app import create_app
from fairhaul.jobs.runtime import Runtime
from fairhaul.logs import configure_logging
from fairhaul.managers.settings import load_integrations
from fairhaul.settings import SetupError, get_settings
from fairhaul.store import keys
from fairhaul.store.database import reading
from fairhaul.store.migrate import open_database

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_ANSWER_GRACE_S = 10


def _prepare() -> None:
    settings = get_settings()
    load_integrations()
    configure_logging(settings)
    open_database(settings.database_url)


def _listen(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
        raise SetupError(
            f"cannot listen on {host} port {port}: {cause}. Choose another with --host or --port"
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def serve(host: str, port: int, on_listening: Callable[[int, bool], None]) -> NoReturn:
    """`on_listening` gets the port, and whether callers need a key."""
    _prepare()
    with reading() as session:
        stored_keys = keys.list_keys(session)
    if not is_loopback(host) and all(key.revoked_at for key in stored_keys):
        raise SetupError(
            f"{host!r} is not loopback, so the service needs an API key: run `fairhaul keys create NAME` first"
        )
    listener = _listen(host, port)
    app = create_app(on_loopback=is_loopback(host))
    _run(app, listener, lambda: on_listening(listener.getsockname()[1], bool(stored_keys)))


def work(metrics_host: str, metrics_port: int | None) -> NoReturn:
    _prepare()
    if get_settings().solvers == 0:
        raise SetupError("FAIRHAUL_SOLVERS=0 leaves a worker nothing to do")
    if metrics_port is not None:
        _listen(metrics_host, metrics_port).close()
        start_http_server(metrics_port, metrics_host)
    _run(None, None, lambda: None)


def _catch_signals(hurry: threading.Event) -> Callable[[], None]:
    """The first signal sets `stopping`, and the second `hurry`. Returns the function that waits for the first."""
    # Waiting for the event would not do: a signal that the system hands to another thread would not end that wait.
    read_end, write_end = os.pipe()
    os.set_blocking(write_end, False)
    signal.set_wakeup_fd(write_end, warn_on_full_buffer=False)
    for number in _STOP_SIGNALS:
        signal.signal(number, lambda *_: (hurry if waiting.stopping.is_set() else waiting.stopping).set())

    def wait() -> None:
        while os.read(read_end, 1)[0] not in _STOP_SIGNALS:
            pass

    return wait


def _run(app: FastAPI | None, listener: socket.socket | None, on_started: Callable[[], None]) -> NoReturn:
    hurry = threading.Event()
    wait_for_a_signal = _catch_signals(hurry)
    runtime = Runtime(get_settings())
    configure_logging(get_settings())
    runtime.start()
    # What is loaded by now lives for ever. Freezing it shortens every later collection, during which no thread runs.
    gc.freeze()
    stop_answering = _answer(app, listener) if app and listener else lambda: None
    on_started()
    wait_for_a_signal()
    runtime.stop_taking_jobs()
    stop_answering()
    runtime.drain(hurry)
    logging.shutdown()
    # A normal exit would wait for the threads of sleeping workflows, which the next process resumes instead.
    os._exit(0)


def _answer(app: FastAPI, listener: socket.socket) -> Callable[[], None]:
    """Starts answering HTTP in a thread. Returns the function that ends it, after the requests under way."""
    config = uvicorn.Config(
        app, log_config=None, access_log=False, server_header=False, timeout_graceful_shutdown=_ANSWER_GRACE_S
    )
    server = uvicorn.Server(config)
    thread = threading.Thread(target=server.run, args=([listener],), name="http")
    thread.start()

    def stop() -> None:
        server.should_exit = True
        thread.join()

    return stop
