"""The Rdio Scanner protocol, as trunk-recorder and SDRTrunk send it."""

import json
import socket
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from parassist.radio.files import encode_audio
from parassist.radio.transmission import RATE
from parassist.schedule import VirtualClock
from tests.support.files import sound
from tests.support.processes import until
from tests.support.senders import encoded, silence, upload


@pytest.fixture
def server(serve_here, request):
    speech = getattr(request, "param", "scripted")
    return serve_here("attempt_gap=2m", upload_key="secret", speech=speech)


really_heard = pytest.mark.parametrize("server", ["shared"], indirect=True)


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
        401,
        "Invalid API key for system 0 talkgroup 1201.",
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


@really_heard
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


def test_an_emergency_flag_is_a_possible_mayday_if_a_sender_should_give_one(server):
    incident = server.open(talkgroup=1201)
    upload(server, sound("ladder-2-is-parked"), sources='[{"pos": 0, "src": 202, "emergency": 1}]')
    report = server.events(incident, "possible_alarm")[0]["report"]
    assert (report["kind"], report["unit"]) == ("mayday", "Ladder 2")


def test_safety_rule_5_each_part_of_a_joined_call_counts_by_its_own_start(server):
    incident, now = server.open(talkgroup=1201), int(time.time())
    server.type(incident, "/par")
    first, second = sound("ladder-2-par"), sound("sector-3-has-par")
    split = round(len(first) / RATE, 2)
    parts = {
        "sources": json.dumps([{"pos": 0, "src": 201}, {"pos": split, "src": -1}]),
        "frequencies": json.dumps([{"time": now - 20, "pos": 0}, {"time": now + 1, "pos": split}]),
    }
    upload(server, np.concatenate([first, second]), dateTime=str(now - 20), system="0", **parts)
    assert [event["unit"] for event in server.events(incident, "accounted")] == ["Sector 3"]
    assert [event["unit"] for event in server.events(incident, "par_noted")] == ["Ladder 2"]


def test_a_backlog_that_comes_all_at_once_is_all_heard_and_the_console_goes_on(server):
    incident = server.open(talkgroup=1201)
    calls = [silence(0.5)] * 69 + [sound("mayday-engine-6-trapped-in-the-basement")]
    with ThreadPoolExecutor(len(calls)) as senders:
        sent = [
            senders.submit(
                upload, server, call, ago=5, source=str(9000 + n), dateTime=str(1000 + n)
            )
            for n, call in enumerate(calls)
        ]
        server.type(incident, "/par")
    assert {each.result()[0] for each in sent} == {200}
    assert len(server.events(incident, "transmission")) == len(calls)
    assert server.events(incident, "mayday", unit="Engine 6")


def test_a_call_of_half_an_hour_is_heard_to_its_end(server):
    incident, last = server.open(talkgroup=1201), sound("sector-2-minus-1")
    wav = encode_audio(np.concatenate([silence(1800), last]), "WAV")
    assert (len(wav) > 50e6, upload(server, wav, ago=1810)[0]) == (True, 200)
    (heard,) = server.events(incident, "transmission")
    assert heard["at"] - heard["spoken_at"] < 90
    assert server.events(incident, "shortfall", unit="Sector 2")


@really_heard
def test_an_mp3_with_a_damaged_tail(server):
    incident = server.open(talkgroup=1201)
    mp3 = encoded(sound("sector-2-minus-1"), "mp3", "mp3", bit_rate=16_000)
    assert upload(server, mp3 + b"\xff\xe3" + bytes(range(256)))[0] == 200
    assert server.events(incident, "shortfall", unit="Sector 2")


@really_heard
def test_a_second_recorders_copy_adds_only_the_alarm_that_the_first_missed(server):
    incident, now = server.open(talkgroup=1201), int(time.time())
    server.type(incident, "/par")
    reply = sound("ladder-2-par")
    copy = encoded(np.concatenate([silence(0.3), reply]) / 2, "ipod", "aac")
    upload(server, reply, dateTime=str(now + 1))
    upload(server, copy, dateTime=str(now + 2), system="8", source="201")
    assert len(server.events(incident, "transmission")) == 1

    whole = sound("ladder-2-has-par-except-for-garrett")
    upload(server, whole[: len(whole) // 2], dateTime=str(now - 30))
    assert not server.events(incident, "shortfall")
    upload(server, whole, dateTime=str(now - 30))
    assert server.events(incident, "shortfall", unit="Ladder 2")


@really_heard
def test_safety_rule_1_a_copy_that_was_cut_short_takes_back_no_shortfall(server):
    incident, now = server.open(talkgroup=1201), int(time.time())
    server.type(incident, "/par")
    reply = sound("sector-3-has-par")
    upload(server, np.concatenate([reply, sound("sector-3-does-not-have-par")]), dateTime=str(now))
    upload(server, reply, dateTime=str(now + 2))
    assert server.events(incident, "shortfall", unit="Sector 3")
    assert (
        server.events(incident, "accounted") == server.events(incident, "shortfall_resolved") == []
    )


@pytest.mark.parametrize(
    ("call", "fields", "cause"),
    [
        ("ladder-2-par", {"key": "wrong"}, "its key"),
        (None, {"key": "wrong", "test": "1", "talkgroup": None, "dateTime": None}, "its key"),
        (b"not sound", {}, "is not audio"),
        ("ladder-2-par", {"dateTime": "soon"}, "no datetime"),
    ],
)
def test_safety_rule_9_a_refused_call_is_a_fault_until_that_sender_is_heard(
    server, call, fields, cause
):
    incident = server.open(talkgroup=1201)
    assert upload(server, None, test="1", talkgroup=None)[0] == 417
    upload(server, sound(call) if isinstance(call, str) else call, **fields)
    (fault,) = until(lambda: server.events(incident, "fault", part="call upload"))
    assert cause in fault["detail"]
    upload(server, silence(1), system="8")
    server.type(incident, "/par")
    assert not server.events(incident, "fault_mended")
    upload(server, silence(2))
    until(lambda: server.events(incident, "fault_mended", part="call upload"))


@pytest.mark.parametrize(("key", "host"), [(None, "127.0.0.1"), ("secret", "comcenter")])
def test_safety_rule_9_calls_that_are_turned_away_at_the_door_are_a_fault(serve_here, key, host):
    server = serve_here(upload_key=key)
    incident = server.open(talkgroup=1201)
    refusal = server.http.post("/api/call-upload", headers={"host": host})
    (fault,) = until(lambda: server.events(incident, "fault", part="call upload"))
    assert fault["detail"].partition("refused: ")[2] in refusal.text


def test_safety_rule_9_a_talkgroup_that_is_silent_through_a_roll_call_is_a_fault(serve_here):
    clock = VirtualClock(time.time())
    server = serve_here(upload_key="secret", clock=clock)
    incident = server.open(talkgroup=1201)
    server.type(incident, "/par")
    until(lambda: clock.advance(10) or server.events(incident, "fault", part="1201 feed"))
    assert server.events(incident, "no_par")
    upload(server, silence(1))
    until(lambda: server.events(incident, "fault_mended", part="1201 feed"))


@really_heard
def test_a_patched_call_from_two_talkgroups_counts_once_and_a_mayday_finds_its_fire(server):
    incident, now = server.open(talkgroup=[1201, 1202]), str(int(time.time()))
    short = sound("sector-2-minus-1")
    for talkgroup, audio in (("1202", short), ("1201", encoded(short, "mp3", "libmp3lame"))):
        assert upload(server, audio, talkgroup=talkgroup, dateTime=now)[0] == 200
    assert [each["channel"] for each in server.events(incident, "transmission")] == ["1202"]
    assert len(server.events(incident, "shortfall")) == 1
    upload(server, sound("mayday-engine-6-trapped-in-the-basement"), talkgroup="1203")
    assert server.events(incident, "mayday", unit="Engine 6", channel="1203")
    assert len(server.http.get("/api/incidents").json()) == 1
