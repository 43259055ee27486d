"""RTP, USRP and simplestream, with real packets on loopback and the real recogniser."""

import socket
import time
from contextlib import ExitStack

import numpy as np
import pytest

from parassist.radio.packets import read_usrp
from parassist.radio.transmission import RATE, resampled
from parassist.schedule import VirtualClock
from parassist.settings import Channel
from tests.support.files import sound
from tests.support.live import events, wait_for
from tests.support.processes import free_port, until
from tests.support.senders import mdc, rtp, send, silence, simplestream, usrp

MALFORMED = [
    b"",
    b"\x80",
    b"USRP",
    b"USRP" + b"\0" * 29,
    b"\xbf\0" + b"\xff" * 12,
    b"\x80\xc8" + b"\0" * 26,
    b"x" * 1400,
]


def call_the_roll(assistant, incident):
    """Sound that comes faster than it was spoken seems to have begun earlier."""
    assistant.enter(incident, "/par")
    time.sleep(1)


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
        call_the_roll(assistant, incident)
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


def test_safety_rule_1_a_usrp_over_with_its_tail_and_unkey_lost_accounts_for_nobody(make_assistant):
    port = free_port(socket.SOCK_DGRAM)
    with make_assistant(channels=[Channel(name="Fireground", usrp=str(port))]) as assistant:
        incident = listening(assistant)
        call_the_roll(assistant, incident)
        reply = sound("sector-3-has-par")
        send(port, usrp(reply, kind=6)[:-1])
        wait_for(assistant, incident, "unsure")
        assert not events(assistant, incident, "accounted")
        send(port, usrp(reply, kind=6))
        wait_for(assistant, incident, "accounted", unit="Sector 3")


@pytest.mark.parametrize("kind", [socket.SOCK_DGRAM, socket.SOCK_STREAM])
def test_two_talkgroups_are_heard_live_on_one_port_with_their_radio_ids(make_assistant, kind):
    port = free_port()
    channels = [
        Channel(name=name, simplestream=str(port), talkgroup=talkgroup, own_radio_id=7000)
        for name, talkgroup in (("Fireground", 1201), ("Tac", 1202))
    ]
    with make_assistant(channels=channels) as assistant:
        first, second = listening(assistant), assistant.open("Other fire").incident
        until(lambda: "Tac input" in assistant.runner.health)
        call_the_roll(assistant, first)
        ours = simplestream(sound("sector-3-has-par"), 1440, src=7000)
        reply = simplestream(sound("ladder-2-par"), 160, src=201)
        other = simplestream(sound("sector-2-minus-1"), 1440, talkgroup=1202)
        send(port, ours + other + reply, kind)
        wait_for(assistant, first, "accounted", unit="Ladder 2")
        wait_for(assistant, second, "shortfall", unit="Sector 2")
        assert [each.radio_id for each in events(assistant, first, "transmission")] == ["201"]


def test_an_emergency_button_is_a_possible_mayday_by_name_and_an_id_says_who_spoke(make_assistant):
    port = free_port(socket.SOCK_DGRAM)
    with make_assistant(channels=[Channel(name="Fireground", rtp=str(port))]) as assistant:
        incident = listening(assistant)
        call_the_roll(assistant, incident)
        crew = assistant.runner.live(incident).state.board.crews["Ladder 2"]
        (member,) = (each for each in crew.members if each.radio_id == "202")
        reply = [sound("sector-3-has-par"), mdc("0101", argument=0), silence(2)]
        buttons = [mdc("0202", opcode=0), silence(0.5), mdc("BEEF", opcode=0), silence(0.1)]
        send(port, rtp(np.concatenate(reply + buttons), 480))
        until(lambda: len(events(assistant, incident, "possible_alarm")) == 2, 60)
        ours, strangers = (x.report for x in events(assistant, incident, "possible_alarm"))
        assert (ours.kind, ours.unit, ours.members) == ("mayday", "Ladder 2", (member.name,))
        assert strangers.stranger == "radio BEEF"
        assert any(member.name in each.text for each in events(assistant, incident, "said"))
        (unsure,) = events(assistant, incident, "unsure")
        assert unsure.report.doubt == "it came from Engine 6's radio"


@pytest.mark.parametrize(
    ("senders", "kind", "cause"),
    [(["127.0.0.1"], 18, "G.729"), (["127.0.0.2"], 0, "127.0.0.1 is sending, and is not one of")],
)
def test_safety_rule_9_a_feed_that_cannot_be_heard_is_a_fault_with_its_cause(
    make_assistant, senders, kind, cause
):
    port = free_port(socket.SOCK_DGRAM)
    channel = Channel(name="Fireground", rtp=str(port), senders=senders)
    with make_assistant(channels=[channel]) as assistant:
        incident = listening(assistant)
        send(port, rtp(sound("ladder-2-par"), kind=kind))
        assert cause in wait_for(assistant, incident, "fault", part="Fireground input")[0].detail
        if kind:
            send(port, rtp(sound("ladder-2-par")))
            wait_for(assistant, incident, "fault_mended", part="Fireground input")


def test_safety_rule_9_a_feed_that_is_silent_through_a_roll_call_is_a_fault(make_assistant):
    port, clock = free_port(socket.SOCK_DGRAM), VirtualClock(time.time())
    channel = Channel(name="Fireground", simplestream=str(port), talkgroup=1201)
    with make_assistant(clock=clock, channels=[channel]) as assistant:
        incident = listening(assistant)

        def wait_for_no_par(count):
            until(lambda: clock.advance(10) or events(assistant, incident, "no_par")[count - 1 :])

        assistant.enter(incident, "/par")
        send(port, simplestream(sound("ladder-2-par"), talkgroup=1300))
        wait_for_no_par(1)
        (fault,) = wait_for(assistant, incident, "fault", part="Fireground feed")
        assert "whole roll call. 127.0.0.1 sends talkgroup 1300, and not 1201" in fault.detail

        assistant.enter(incident, "/clear")
        send(port, simplestream(sound("ladder-2-is-parked")))
        wait_for(assistant, incident, "fault_mended", part="Fireground feed")
        wait_for_no_par(len(events(assistant, incident, "no_par")) + 1)
        assistant.enter(incident, "/note The channel was heard, so this No-PAR is no fault of it.")
        assert len(events(assistant, incident, "fault", part="Fireground feed")) == 1


def test_a_par_goes_out_on_two_usrp_channels_and_is_answered_on_both(make_assistant):
    with ExitStack() as stack:
        links = {}
        for name in ("Fireground", "Tac 2"):
            far = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
            far.bind(("127.0.0.1", 0))
            far.settimeout(60)
            links[name] = far, free_port(socket.SOCK_DGRAM)
        channels = [
            Channel(
                name=name,
                usrp=str(ours),
                transmit=True,
                usrp_to=f"127.0.0.1:{far.getsockname()[1]}",
            )
            for name, (far, ours) in links.items()
        ]
        assistant = stack.enter_context(make_assistant("attempt_gap=2m", channels=channels))
        until(lambda: {"Fireground input", "Tac 2 input"} <= assistant.runner.health.keys())
        incident = assistant.open("Fire", channels=[*links]).incident
        assistant.enter(incident, "/par Sector 3, Ladder 2")
        for far, _ in links.values():
            assert read_usrp(far.recv(2048)).samples.size
        until(lambda: all(x.is_idle for x in assistant.devices.transmitters.values()), 60)
        for (_, ours), reply in zip(
            links.values(), ("sector-3-has-par", "ladder-2-par"), strict=True
        ):
            send(ours, usrp(sound(reply)))
        wait_for(assistant, incident, "par_complete")
        heard_on = assistant.runner.live(incident).state.heard_on
        assert heard_on == {"Sector 3": "Fireground", "Ladder 2": "Tac 2"}
