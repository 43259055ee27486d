"""The Rdio Scanner protocol, as trunk-recorder and SDRTrunk send it."""

import socket
import time

import numpy as np
import pytest

from parassist.radio.files import encode_audio
from parassist.radio.transmission import RATE
from tests.support.files import sound
from tests.support.processes import until


@pytest.fixture
def server(serve_here):
    return serve_here("attempt_gap=2m", upload_key="secret")


def upload(server, samples, ago=0, **fields):
    form = {
        "key": "secret",
        "system": "7",
        "talkgroup": "1201",
        "dateTime": str(int(time.time() - ago)),
    } | fields
    files = (
        {"audio": ("call.flac", encode_audio(samples))}
        if samples is not None
        else {"x": ("x", b"")}
    )
    response = server.http.post(
        "/api/call-upload", data={k: v for k, v in form.items() if v}, files=files
    )
    return response.status_code, response.text


def test_the_exact_replies_in_their_order(serve):
    server = serve("--upload-key", "secret", "--set", "attempt_gap=2m")
    call = sound("ladder-2-par")
    assert upload(server, None, talkgroup=None, key="wrong") == (
        417,
        "Incomplete call data: no talkgroup",
    )
    assert upload(server, None, dateTime=None) == (417, "Incomplete call data: no audio")
    assert upload(server, call, dateTime="soon", system=None) == (
        417,
        "Incomplete call data: no datetime",
    )
    assert upload(server, call, system=None, key="wrong") == (
        417,
        "Incomplete call data: no system",
    )
    assert upload(server, call, key="wröng") == (
        401,
        "Invalid API key for system 7 talkgroup 1201.",
    )
    assert upload(server, call, dateTime="2026-01-01T00:00:00Z") == (
        200,
        "Call imported successfully.",
    )
    broken = server.http.post(
        "/api/call-upload",
        content=b"--x\r\nnonsense",
        headers={"content-type": "multipart/form-data; boundary=x"},
    )
    assert 400 <= broken.status_code < 500


def test_sdrtrunks_own_way_of_asking(server):
    incident, boundary = server.open(talkgroup=1201), b"--sdrtrunk-sdrtrunk-sdrtrunk"
    fields = {
        b'name="key"': b"secret",
        b'name="system"': b"7",
        b'name="talkgroup"': b"1201",
        b'name="source"': b"301",
    }
    fields |= {
        b'name="dateTime"': b"%d" % time.time(),
        b'filename="call.mp3"; name="audio"': encode_audio(sound("sector-2-minus-1"), "FLAC"),
    }
    parts = (
        b"--%s\r\nContent-Disposition: form-data; %s\r\n\r\n%s\r\n" % (boundary, *pair)
        for pair in fields.items()
    )
    body = b"".join(parts) + b"--%s--\r\n" % boundary
    head = (
        b"POST /api/call-upload HTTP/1.1\r\nHost: 127.0.0.1\r\nConnection: Upgrade,"
        b" HTTP2-Settings\r\nUpgrade: h2c\r\nHTTP2-Settings: AAEAAEAA\r\nContent-Length:"
        b" %d\r\nContent-Type: multipart/form-data; boundary=%s\r\n\r\n" % (len(body), boundary)
    )
    with socket.create_connection(("127.0.0.1", server.http.base_url.port), timeout=60) as link:
        link.sendall(head + body)
        assert link.recv(4096).startswith(b"HTTP/1.1 200")
    assert server.events(incident, "shortfall", unit="Sector 2")


def test_a_joined_call_is_split_by_speaker_and_a_repeat_is_dropped(server):
    incident = server.open(talkgroup=1201)
    server.type(incident, "/par")
    first, second = sound("ladder-2-par"), sound("sector-3-has-par")
    # The second is keyed from Engine 6's radio, and its tag breaks the JSON.
    sources = (
        f'[{{"pos": 0.00, "src": 201, "tag": ""}}, {{"pos": {len(first) / RATE:.2f}, "src": 101,'
        ' "tag": "the "A" radio"}]'
    )
    stamp = str(int(time.time()))
    for _ in range(2):
        assert (
            upload(server, np.concatenate([first, second]), sources=sources, dateTime=stamp)[0]
            == 200
        )
    assert [event["radio_id"] for event in server.events(incident, "transmission")] == [
        "201",
        "101",
    ]
    assert [event["unit"] for event in server.events(incident, "accounted")] == ["Ladder 2"]
    assert (
        server.events(incident, "unsure")[0]["report"]["doubt"] == "it came from Engine 6's radio"
    )


def test_safety_rule_5_a_late_par_counts_for_nothing_and_a_late_mayday_alarms(server):
    incident, other = server.open(talkgroup=1201), server.open("Other", talkgroup="1202")
    server.type(incident, "/par")
    upload(server, sound("ladder-2-par"), ago=240)
    upload(server, sound("sector-3-has-par"), ago=-600)
    assert server.events(incident, "accounted") == []
    until(lambda: server.events(incident, "fault", part="call upload"))
    upload(
        server,
        sound("mayday-engine-6-trapped-in-the-basement"),
        ago=240,
        talkgroup="9",
        patches="[1201]",
    )
    assert (len(server.events(incident, "mayday")), server.events(other, "transmission")) == (1, [])


def test_an_emergency_button_is_a_possible_mayday(server):
    incident = server.open(talkgroup=1201)
    upload(server, sound("ladder-2-is-parked"), sources='[{"pos": 0, "src": 202, "emergency": 1}]')
    report = server.events(incident, "possible_alarm")[0]["report"]
    assert (report["kind"], report["unit"]) == ("mayday", "Ladder 2")
