import itertools
import logging
import socket
import ssl
import subprocess
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from shutil import which

import httpx
import pytest

from fairhaul.managers.http import ManagerError, NoAnswerError, RefusedError, _trust, call
from fairhaul.managers.settings import RestconfManager
from fairhaul.managers.simulator.controller import failure
from fairhaul.managers.simulator.loopback import Reply, serving
from tests.managers.support import Gate

IS_CA, SIGNS = "basicConstraints=critical,CA:TRUE", "keyUsage=keyCertSign"
OWN_ADDRESS = "subjectAltName=IP:127.0.0.1"
needs_openssl = pytest.mark.skipif(not which("openssl"), reason="openssl is not installed")


def get(url, **settings):
    return call(RestconfManager(kind="restconf", url=url, **settings), "GET", httpx.URL(url), "application/json")


@pytest.mark.parametrize("status", [301, 302, 307, 308])
def test_a_redirect_is_not_followed(bystander, status):
    redirect = Reply(status, headers={"Location": bystander.url})
    with serving(lambda request: redirect) as url, pytest.raises(RefusedError, match="redirect"):
        get(url, token="secret")
    assert bystander.requests == []


def test_proxy_variables_do_not_divert_a_request(bystander, monkeypatch):
    monkeypatch.delenv("NO_PROXY", raising=False)
    monkeypatch.delenv("no_proxy", raising=False)
    monkeypatch.setenv("http_proxy", bystander.url)
    with serving(lambda request: Reply(200, [b"direct"])) as url:
        assert get(url) == b"direct"
    assert bystander.requests == []


def test_an_endless_answer_is_cut_off():
    endless = Reply(200, itertools.repeat(b" " * 4096))
    with serving(lambda request: endless) as url, pytest.raises(ManagerError, match=r"max_answer_bytes \(50000\)"):
        get(url, max_answer_bytes=50_000)


def test_a_stalled_server_is_given_up():
    gate = Gate()
    with serving(lambda request: gate.hold() or Reply(200)) as url:
        with pytest.raises(NoAnswerError, match=r"no answer within 0\.1 s"):
            get(url, timeout_s=0.1)
        gate.opened.set()


def test_a_dripping_answer_does_not_outlast_the_timeout():
    drip = Reply(200, (time.sleep(0.01) or b" " for _ in itertools.count()))
    with serving(lambda request: drip) as url, pytest.raises(NoAnswerError, match="no answer within"):
        get(url, timeout_s=0.2)


def test_a_closed_port_is_named_as_the_cause():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        with pytest.raises(NoAnswerError, match="Connection refused"):
            get(f"http://127.0.0.1:{reserved.getsockname()[1]}")


@pytest.mark.parametrize("credential", [{"token": "hunter2"}, {"username": "planner", "password": "hunter2"}])
def test_a_credential_that_the_server_echoes_reaches_no_message_or_log(credential, caplog):
    caplog.set_level(logging.DEBUG)
    sent = []

    def echo(request):
        sent.append(request.headers["authorization"].split()[1])
        return failure(401, "access-denied", f"bad\x1b[2J login {sent[0]} (hunter2)")

    with serving(echo) as url, pytest.raises(RefusedError) as raised:
        get(url + "/private-path", **credential)
    assert str(raised.value) == "HTTP 401: bad [2J login [hidden] ([hidden])"
    assert not any(secret in caplog.text for secret in ("hunter2", sent[0], "private-path"))


def make_certificate(path, *extensions, issuer=None):
    """Its key goes beside it. Only these extensions are set, and the identifiers that OpenSSL adds itself."""
    request = (
        f"openssl req -x509 -config /dev/null -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN={path.stem}"
    )
    arguments = [word for extension in extensions for word in ("-addext", extension)]
    arguments += ["-CA", issuer, "-CAkey", issuer.with_suffix(".key")] if issuer else []
    arguments += ["-keyout", path.with_suffix(".key"), "-out", path]
    subprocess.run([*request.split(), *arguments], check=True, capture_output=True)
    return path


@contextmanager
def serving_tls(certificate):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, certificate.with_suffix(".key"))
    with HTTPServer(("127.0.0.1", 0), BaseHTTPRequestHandler) as server:
        server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield f"https://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


@needs_openssl
def test_a_private_certificate_is_trusted_only_through_ca_file(tmp_path):
    certificate = make_certificate(tmp_path / "server.pem", OWN_ADDRESS)
    with serving_tls(certificate) as url:
        with pytest.raises(NoAnswerError, match=r"certificate is not trusted \(self.signed.*set ca_file"):
            get(url)
        with pytest.raises(NoAnswerError, match="HTTP 501"):
            get(url, ca_file=certificate)


@needs_openssl
@pytest.mark.parametrize(
    ("of_the_ca", "address", "words"),
    [
        ([IS_CA, SIGNS], OWN_ADDRESS, "HTTP 501"),
        ([IS_CA], OWN_ADDRESS, r"does not include key usage extension\).*Python 3.13.*keyUsage"),
        (["basicConstraints=CA:TRUE", SIGNS], OWN_ADDRESS, r"not marked critical\).*Python 3.13.*critical basic"),
        ([IS_CA, SIGNS], "subjectAltName=DNS:other.example", r"mismatch.*lists under subjectAltName"),
    ],
)
def test_a_failed_check_is_named_with_its_remedy_under_the_rules_of_python_3_13(tmp_path, of_the_ca, address, words):
    authority = make_certificate(tmp_path / "ca.pem", *of_the_ca)
    _trust(authority).verify_flags |= ssl.VERIFY_X509_STRICT
    certificate = make_certificate(tmp_path / "server.pem", address, issuer=authority)
    with serving_tls(certificate) as url, pytest.raises(NoAnswerError, match=words):
        get(url, ca_file=authority)


@pytest.mark.parametrize(
    ("body", "text"),
    [
        ({"ietf-restconf:errors": {"error": {"error-tag": "bad-element", "error-message": "too high"}}}, "too high"),
        ({"errors": {"error": [{"error-tag": "bad-element"}, {"error-message": "too high"}]}}, "bad-element; too high"),
        ({"tag": ["No such tag."], "__all__": ["Check it."]}, "tag: No such tag.; Check it."),
        ([{}, {"tx_power": ["Too high."]}], "tx_power: Too high."),
        ({"detail": "1 failed.", "errors": [{"id": 7, "errors": {"mtu": ["Low."]}}]}, "1 failed. object 7: mtu: Low."),
    ],
)
def test_the_servers_own_reasons_are_passed_on(body, text):
    with serving(lambda request: Reply.of(412, body)) as url, pytest.raises(RefusedError) as raised:
        get(url)
    assert str(raised.value) == f"HTTP 412: {text}"
