"""The web server under the pages: its listener and its certificate."""

import asyncio
import socket
import ssl
import threading
from contextlib import ExitStack, closing

import pytest
import uvicorn

from parassist.console import certificate, listener
from parassist.console.server import Server
from tests.support.live import wait_for
from tests.support.processes import Client, until


@pytest.fixture
def running(make_assistant):
    with (
        make_assistant() as assistant,
        Server(assistant, "127.0.0.1", 0) as server,
        closing((client := Client(server.url)).http),
    ):
        client.http.headers["connection"] = "close"
        yield assistant, server, client


def test_it_never_takes_the_loop_that_uvicorn_would_choose_on_windows(monkeypatch, request):
    monkeypatch.setattr(uvicorn.Config, "get_loop_factory", lambda self: asyncio.AbstractEventLoop)
    _, _, client = request.getfixturevalue("running")
    assert client.status()


def test_it_listens_on_after_clients_that_hang_up_before_they_are_accepted(running, monkeypatch):
    errors = [ConnectionAbortedError(), OSError(64, "The network name is no longer available")]
    accept = socket.socket.accept

    def fail_first(self):
        if errors:
            raise errors.pop()
        return accept(self)

    monkeypatch.setattr(socket.socket, "accept", fail_first)
    assert (bool(running[2].status()), errors) == (True, [])


def test_safety_rule_9_a_listener_that_dies_is_a_fault_and_is_started_again(running):
    assistant, server, client = running
    incident = client.open()
    server._socket.close()
    wait_for(assistant, incident, "fault", part="web server")
    wait_for(assistant, incident, "fault_mended", part="web server")
    assert client.events(incident, "incident_started")


def test_connections_past_the_limit_are_hung_up_on(running, monkeypatch):
    monkeypatch.setattr(listener, "MAX_CONNECTIONS", 3)
    client = running[2]
    with ExitStack() as stack:
        where = "127.0.0.1", client.http.base_url.port
        links = [stack.enter_context(socket.create_connection(where, 20)) for _ in range(4)]
        assert links[-1].recv(1) == b""
    assert until(client.status)


def is_trusted_as(name, files):
    serving, trusting = (
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER),
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT),
    )
    serving.load_cert_chain(*files)
    trusting.load_verify_locations(files[0])
    ours, theirs = socket.socketpair()
    with serving.wrap_socket(ours, server_side=True, do_handshake_on_connect=False) as server:
        answer = threading.Thread(target=lambda: _shake_hands(server))
        answer.start()
        try:
            with trusting.wrap_socket(theirs, server_hostname=name):
                answer.join()
        except ssl.SSLCertVerificationError:
            answer.join()
            return False
    return True


def _shake_hands(server):
    try:
        server.do_handshake()
    except OSError:
        return


def test_the_certificate_names_the_computers_addresses_and_is_kept_while_it_does(
    tmp_path, monkeypatch
):
    def at(*addresses):
        monkeypatch.setattr(certificate, "own_addresses", lambda: ["127.0.0.1", *addresses])
        return certificate.ensure_self_signed(tmp_path, "0.0.0.0")

    files = at("10.0.0.5")
    names = ("10.0.0.5", socket.gethostname(), "10.0.0.6")
    assert [is_trusted_as(name, files) for name in names] == [True, True, False]
    assert is_trusted_as("10.0.0.6", at("10.0.0.6"))
    kept = certificate.fingerprint(files[0])
    assert certificate.fingerprint(at("10.0.0.5", "169.254.3.3")[0]) == kept
