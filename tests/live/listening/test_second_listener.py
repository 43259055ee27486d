"""The second listener in a live incident. Where its words must be known, they are scripted."""

import os
import signal
import threading
from dataclasses import replace

import numpy as np
import pytest

from parassist.live.listening.second_queue import MOST_WAITING, PART, SKIPPED
from parassist.radio.transmission import Transmission
from parassist.speech.models.catalogue import QUICK
from parassist.speech.transcript import Transcript
from parassist.speech.worker import EngineFailed
from parassist.understanding.hearing.quick_listener import FirstHearing
from parassist.understanding.reading import Doubt, Kind, Reading, Report
from tests.support.files import sound
from tests.support.live import events, wait_for
from tests.support.processes import on_posix, until

STRANGE = (np.sin(np.arange(8000) ** 1.3) / 4).astype(np.float32)


class Scripted:
    """It stands in for the second listener, and says nothing until it is let go."""

    def __init__(self, assistant, words):
        self.words, self.go, self.asked = words, threading.Event(), []
        recogniser = assistant.recogniser
        recogniser.second_transcript, recogniser.check_second = (
            self._second_transcript,
            lambda: True,
        )

    def _second_transcript(self, samples, scene, is_of_the_fire):
        self.asked.append(len(samples))
        assert self.go.wait(60)
        if self.words is None:
            raise EngineFailed("The second listener stopped.")
        return Transcript(self.words, True)


def mishear(assistant, *reports):
    """Have the quick listener make nonsense of everything."""
    nonsense = Reading("The bread is on a rack", reports)
    assistant.recogniser.hear_first = lambda samples, scene, context: FirstHearing(
        nonsense, scene, context, is_familiar=False, may_be_trouble=bool(reports)
    )


def send(assistant, samples, incident=None):
    heard = Transmission(samples, assistant.runner.clock.now(), "Radio")
    return assistant.recognition.receive(heard, incident).result(60)


@pytest.fixture
def assistant(make_assistant):
    return make_assistant(model=QUICK.name)


@on_posix
def test_a_real_one_raises_a_missed_mayday_and_its_death_is_a_fault(assistant):
    with assistant:
        incident = assistant.open("Fire").incident
        hear_first = assistant.recogniser.hear_first
        mishear(assistant)
        send(assistant, sound("mayday-engine-6-trapped-in-the-basement"), incident)
        assert "basement" in wait_for(assistant, incident, "heard_again", is_better=True)[0].text
        wait_for(assistant, incident, "mayday")

        assistant.recogniser.hear_first = hear_first
        os.kill(assistant.recogniser.second.pid, signal.SIGKILL)
        send(assistant, sound("sector-2-minus-1"), incident)
        assert events(assistant, incident, "shortfall")
        wait_for(assistant, incident, "fault", part=PART)


def test_while_it_is_stuck_nothing_waits_and_trouble_goes_to_the_front(assistant):
    second = Scripted(assistant, "Responding to the address")
    hear_first = assistant.recogniser.hear_first
    with assistant:
        incident = assistant.open("Fire").incident
        assistant.enter(incident, "/par")
        mishear(assistant)
        for _ in range(MOST_WAITING + 3):
            send(assistant, STRANGE, incident)
        assistant.recogniser.hear_first = hear_first
        plain, mayday = sound("ladder-2-par"), sound("mayday-engine-6-trapped-in-the-basement")
        for samples, event in ((plain, "accounted"), (mayday, "mayday")):
            send(assistant, samples, incident)
            assert events(assistant, incident, event)
        assert len(wait_for(assistant, incident, "note_added", text=SKIPPED)) == 1
        assert assistant.traffic.second.status["skipping"]

        second.go.set()
        until(lambda: not assistant.traffic.second.status["skipping"])
        assert (len(second.asked), len(plain) in second.asked) == (MOST_WAITING + 1, False)
        assert [length > len(STRANGE) for length in second.asked[:3]] == [False, True, False]


@pytest.mark.parametrize(("words", "alarms"), [("Responding to the address", 0), (None, 1)])
def test_a_guess_at_trouble_waits_for_it_and_sounds_if_it_fails(assistant, words, alarms):
    second = Scripted(assistant, words)
    with assistant:
        incident = assistant.open("Fire").incident
        until(lambda: assistant.traffic.second.status["ready"])
        mishear(assistant, Report(Kind.MAYDAY).doubted(Doubt.GUESS))
        send(assistant, STRANGE, incident)
        assert not events(assistant, incident, "possible_alarm")
        second.go.set()
        wait_for(assistant, incident, "heard_again")
        assert len(events(assistant, incident, "possible_alarm")) == alarms


def test_trouble_that_it_hears_takes_back_a_par(assistant):
    second, hear_first = Scripted(assistant, "Ladder 2 has no PAR"), assistant.recogniser.hear_first
    assistant.recogniser.hear_first = lambda *given: replace(
        hear_first(*given), may_be_trouble=True
    )
    with assistant:
        incident = assistant.open("Fire").incident
        assistant.enter(incident, "/par")
        send(assistant, sound("ladder-2-par"), incident)
        assert events(assistant, incident, "accounted", unit="Ladder 2")
        second.go.set()
        wait_for(assistant, incident, "answer_withdrawn", unit="Ladder 2")
        wait_for(assistant, incident, "possible_alarm")


def test_it_hears_a_command_again_that_the_quick_one_garbled(assistant, scene, monkeypatch):
    recogniser = assistant.recogniser
    with assistant:
        until(lambda: assistant.traffic.second.status["ready"], 90)
        for quick, expected in (("Assistant, stag dust.", "status"), ("Nice day.", "nice day")):
            monkeypatch.setattr(recogniser.worker, "call", lambda job, limit, quick=quick: quick)
            heard = recogniser.transcribe(sound("headset/assistant-status"), scene, "Assistant")
            assert expected in heard.lower()


def test_its_mayday_on_a_channel_with_no_incident_opens_one(assistant):
    Scripted(assistant, "Mayday, mayday, mayday").go.set()
    with assistant:
        mishear(assistant)
        assert send(assistant, STRANGE) == []
        (incident,) = until(lambda: assistant.runner.incidents)
        wait_for(assistant, incident, "mayday")
        assert events(assistant, incident, "transmission")[0].clip
