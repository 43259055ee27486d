"""RTP and USRP, with real packets on loopback and the real recogniser."""

import io
import socket
import struct
import time

import numpy as np
import pytest
import soundfile

from parassist.radio.packets import read_usrp, write_usrp
from parassist.radio.transmission import RATE, resampled
from parassist.settings import Channel
from tests.support.files import sound
from tests.support.live import events, wait_for
from tests.support.processes import free_port, until

MALFORMED = [
    b"",
    b"\x80",
    b"USRP",
    b"USRP" + b"\0" * 29,
    b"\xbf\0" + b"\xff" * 12,
    b"\x80\xc8" + b"\0" * 26,
    b"x" * 1400,
]


def frames(samples):
    narrow = resampled(samples, RATE, 8000)
    return [narrow[start : start + 160] for start in range(0, len(narrow) - 160, 160)]


def rtp(samples, stream=1):
    def encoded(frame):
        file = io.BytesIO()
        soundfile.write(file, frame, 8000, "ULAW", format="RAW")
        return file.getvalue()

    return [
        struct.pack("!BBHII", 0x80, 0, n, n * 160, stream) + encoded(f)
        for n, f in enumerate(frames(samples))
    ]


def usrp(samples):
    return [write_usrp(number, frame) for number, frame in enumerate([*frames(samples), None])]


def send(port, packets):
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        for packet in packets:
            sender.sendto(packet, ("127.0.0.1", port))
            time.sleep(0.002)


def listening(assistant):
    until(lambda: assistant.runner.health.get("Fireground input", "not yet") is None)
    return assistant.open("Fire").incident


@pytest.mark.parametrize(("link", "packed"), [("rtp", rtp), ("usrp", usrp)])
def test_a_reply_is_heard_among_malformed_repeated_and_swapped_packets(
    make_assistant, link, packed
):
    port = free_port(socket.SOCK_DGRAM)
    with make_assistant(channels=[Channel(name="Fireground", **{link: str(port)})]) as assistant:
        incident = listening(assistant)
        packets = packed(sound("sector-2-minus-1"))
        packets[20:22] = [packets[21], packets[20], packets[20], *MALFORMED]
        send(port, MALFORMED + packets)
        wait_for(assistant, incident, "shortfall", unit="Sector 2", count=1)
        assert events(assistant, incident, "transmission")[0].channel == "Fireground"


def test_a_par_with_packets_missing_is_unsure(make_assistant):
    port = free_port(socket.SOCK_DGRAM)
    with make_assistant(channels=[Channel(name="Fireground", rtp=str(port))]) as assistant:
        incident = listening(assistant)
        assistant.enter(incident, "/par")
        packets = rtp(np.pad(sound("sector-3-has-par"), (2 * RATE, RATE // 2)))
        send(port, packets[:-15] + packets[-5:])
        assert wait_for(assistant, incident, "unsure")[0].report.doubt == "part of it was cut off"


def test_only_listed_senders_are_heard_and_a_mayday_with_no_incident_opens_one(make_assistant):
    closed, open_to_us = free_port(socket.SOCK_DGRAM), free_port(socket.SOCK_DGRAM)
    channels = [
        Channel(name="Closed", usrp=str(closed), senders=["127.0.0.2"]),
        Channel(name="Fireground", usrp=str(open_to_us)),
    ]
    with make_assistant(channels=channels) as assistant:
        until(lambda: {"Closed input", "Fireground input"} <= set(assistant.runner.health))
        for port in (closed, open_to_us):
            send(port, usrp(sound("sector-2-minus-1")))
            send(port, usrp(sound("mayday-engine-6-trapped-in-the-basement")))
        (incident,) = until(lambda: assistant.runner.incidents, 60)
        wait_for(assistant, incident, "mayday", unit="Engine 6")
        assert [each.channel for each in events(assistant, incident, "transmission")] == [
            "Fireground"
        ]


def test_usrp_transmits_the_call_and_a_reply_joined_to_its_echo_is_not_lost(make_assistant):
    ours, far = free_port(socket.SOCK_DGRAM), socket.socket(type=socket.SOCK_DGRAM)
    far.bind(("127.0.0.1", 0))
    far.settimeout(30)
    channel = Channel(
        name="Fireground", usrp=str(ours), transmit=True, usrp_to=str(far.getsockname()[1])
    )
    with far, make_assistant("attempt_gap=2m", channels=[channel]) as assistant:
        incident = listening(assistant)
        assistant.enter(incident, "/par Sector 3")
        heard = []
        while not (packet := read_usrp(far.recv(2048))).unkey:
            heard.append(packet.samples)
        call = resampled(np.concatenate(heard), 8000)
        send(
            ours,
            usrp(
                np.concatenate([call, np.zeros(RATE // 5, np.float32), sound("sector-3-has-par")])
            ),
        )
        wait_for(assistant, incident, "par_complete")
        assert len(events(assistant, incident, "transmission")) == 1
