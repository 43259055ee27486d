"""Two channels at once: what may pass a long transmission, and what may not."""

import threading

from parassist.radio.transmission import Transmission
from tests.support import engines
from tests.support.channels import Air
from tests.support.files import sound
from tests.support.live import events
from tests.support.processes import until


def test_a_reply_passes_a_speech_on_another_channel_but_not_on_its_own(serve_here, monkeypatch):
    air = Air(serve_here, monkeypatch)
    incident, recognition = air.server.open(talkgroup=[1201, 1202]), air.assistant.recognition
    until(lambda: air.assistant.recogniser.spare.pid)
    known, may_end = engines._words, threading.Event()
    speech = air.sound("A long speech")

    def slowly(samples):
        return known(samples) if samples is not speech or may_end.wait(60) else ""

    monkeypatch.setattr(engines, "_words", slowly)
    done = [
        recognition.receive(Transmission(samples, air.clock.now(), channel))
        for samples, channel in [
            (speech, "Tac 1"),
            (air.sound("Engine 6 has PAR"), "Tac 1"),
            (air.sound("Ladder 2 has PAR"), "Tac 2"),
        ]
    ]
    done[-1].result(60)
    may_end.set()
    done[1].result(60)
    heard = [each["text"] for each in air.server.events(incident, "transmission")]
    assert heard == ["Ladder 2 has PAR", "A long speech", "Engine 6 has PAR"]


def test_the_second_process_starts_with_a_second_channel_and_hears_while_the_first_cannot(
    make_assistant,
):
    with make_assistant(speech="own", upload_key="secret") as assistant:
        incident, recogniser = (
            assistant.open("Fire", channels=["1", "2"]).incident,
            assistant.recogniser,
        )
        until(lambda: recogniser.spare.pid, 90)
        now = assistant.runner.clock.now()
        with recogniser.worker._lock:
            first = assistant.recognition.receive(Transmission(sound("ladder-2-par"), now, "1"))
            until(recogniser._in_use.locked)
            assistant.recognition.receive(Transmission(sound("sector-2-minus-1"), now, "2")).result(
                90
            )
            assert events(assistant, incident, "shortfall") and not first.done()
        first.result(90)
    assert recogniser.spare.pid is None
