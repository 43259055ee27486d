"""A question on a live channel: one that transmits, and one that only listens."""

import socket

from parassist.radio.packets import read_usrp
from parassist.radio.transmission import Transmission
from parassist.settings import Channel
from tests.support.files import sound
from tests.support.live import Tape, events, wait_for
from tests.support.processes import free_port, until

UNCLEAR = "sector-2-has-par-we-could-use-a-fan-up-here"


def transmit(assistant, incident, name):
    heard = Transmission(sound(name), assistant.runner.clock.now())
    assistant.recognition.receive(heard, incident).result()


def test_a_question_is_transmitted_and_its_answer_counts_from_then(make_assistant):
    far = socket.socket(type=socket.SOCK_DGRAM)
    far.bind(("127.0.0.1", 0))
    far.settimeout(60)
    ours, theirs = str(free_port(socket.SOCK_DGRAM)), str(far.getsockname()[1])
    channel = Channel(name="Fireground", usrp=ours, transmit=True, usrp_to=theirs)
    with far, make_assistant("attempt_gap=2m", channels=[channel]) as assistant:
        until(lambda: assistant.runner.health.get("Fireground input", "not yet") is None)
        incident = assistant.open("Fire").incident
        assistant.enter(incident, "/par Sector 2")
        transmit(assistant, incident, UNCLEAR)
        for _ in ("the call", "the question"):
            while not read_usrp(far.recv(2048)).unkey:
                pass
        until(lambda: len(events(assistant, incident, "question_aired")) == 2)
        assert [bool(x.seconds) for x in events(assistant, incident, "question_aired")] == [
            False,
            True,
        ]
        transmit(assistant, incident, "sector-2-affirmative")
        wait_for(assistant, incident, "par_complete")


def test_with_no_transmitter_a_person_is_to_ask_and_then_hears_the_clips(make_assistant):
    assistant = make_assistant("attempt_gap=2m", channels=[Channel(name="Fire", talkgroup="1")])
    tape = Tape(assistant)
    with assistant:
        incident = assistant.open("Fire").incident
        assistant.enter(incident, "/par Sector 2")
        transmit(assistant, incident, UNCLEAR)
        until(lambda: "Ask Sector 2: can you account for all three?" in tape.words)
        for _ in range(2):
            transmit(assistant, incident, UNCLEAR)
        until(lambda: "Clip 3" in tape.words, 60)
        handed_over = tape.words.index("Sector 2 answered, but I could not make it out.")
        assert tape.words[handed_over + 1 :][:3] == ["Clip 1", "Clip 2", "Clip 3"]
        assert not any("confirm" in words for words in tape.words)
