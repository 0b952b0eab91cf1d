"""A proxy on loopback in front of the tests' PostgreSQL, whose connections can be made to hang as in a failover."""

import ctypes
import socket
import struct
import threading
from contextlib import contextmanager, suppress

from fairhaul.store.database import parse_url

_SO_ATTACH_FILTER = 26
_DROP_EVERY_PACKET = ctypes.create_string_buffer(struct.pack("HBBI", 0x06, 0, 0, 0))
"""A packet filter of one instruction: return 0."""


class _Line:
    def __init__(self, client, server):
        self.ends, self.is_silent = (client, server), False
        for source, sink in (self.ends, self.ends[::-1]):
            source.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            threading.Thread(target=self._carry, args=(source, sink), daemon=True).start()

    def _carry(self, source, sink):
        with suppress(OSError):
            while data := source.recv(65536):
                if not self.is_silent:
                    sink.sendall(data)
        if not self.is_silent or source is self.ends[0]:
            self.close()

    def vanish(self):
        for end in self.ends:
            with suppress(OSError):
                program = struct.pack("HP", 1, ctypes.addressof(_DROP_EVERY_PACKET))
                end.setsockopt(socket.SOL_SOCKET, _SO_ATTACH_FILTER, program)

    def close(self):
        for end in self.ends:
            with suppress(OSError), end:
                end.shutdown(socket.SHUT_RDWR)


class SilentProxy:
    """`url` reaches the database through it. New connections always work."""

    def __init__(self, listener, database_url):
        self._listener, self._lines = listener, []
        self._target = parse_url(database_url)
        self.url = self._target.set(host="127.0.0.1", port=listener.getsockname()[1]).render_as_string(False)
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                self._lines.append(
                    _Line(client, socket.create_connection((self._target.host, self._target.port or 5432)))
                )

    def fall_silent(self, *, acknowledging):
        """The open connections carry nothing more. A stuck proxy still acknowledges packets; a dead host does not."""
        for line in list(self._lines):
            line.is_silent = True
            if not acknowledging:
                line.vanish()

    def close(self):
        self._listener.shutdown(socket.SHUT_RDWR)
        for line in self._lines:
            line.close()


@contextmanager
def silent_proxy(database_url):
    """Needs Linux, and a database that is reached by TCP."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        proxy = SilentProxy(listener, database_url)
        try:
            yield proxy
        finally:
            proxy.close()
