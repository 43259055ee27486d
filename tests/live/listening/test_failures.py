"""Safety rule 9, by killing, freezing and flooding the speech engines."""

import os
import signal
from functools import partial

import numpy as np
import pytest

from parassist.live.listening import recognition_queue
from parassist.radio.transmission import Transmission, alarm_tone
from parassist.speech.voices import synthesiser
from parassist.speech.voices.synthesiser import Synthesiser
from parassist.speech.worker import Worker
from parassist.understanding.hearing import recogniser
from tests.support.files import sound
from tests.support.jobs import lose_the_sentence_model
from tests.support.live import Tape, events, wait_for
from tests.support.processes import on_posix, until

DEATHS = ["SIGKILL", "SIGSTOP"]


@on_posix
@pytest.mark.parametrize("death", DEATHS)
def test_safety_rule_9_a_dead_or_hung_recogniser_is_an_alarm_and_is_restarted(
    make_assistant, monkeypatch, death
):
    monkeypatch.setattr(recogniser, "TIME_LIMIT", 4)
    with make_assistant(speech="own") as assistant:
        incident = assistant.open("Fire").incident
        until(lambda: "recogniser" in assistant.runner.health, 60)
        os.kill(assistant.recogniser.worker.pid, getattr(signal, death))
        heard = assistant.recognition.receive(
            Transmission(sound("sector-2-minus-1"), assistant.runner.clock.now()), incident
        )
        assert assistant.enter(incident, "/par").saved
        heard.result(90)
        assert events(assistant, incident, "shortfall", unit="Sector 2")
        assert events(assistant, incident, "fault", part="recogniser")
        wait_for(assistant, incident, "fault_mended", part="recogniser")


@on_posix
@pytest.mark.parametrize("death", DEATHS)
@pytest.mark.parametrize("voice", ["neural", "pyttsx3"])
def test_safety_rule_9_with_one_voice_dead_the_other_speaks_the_alarm(
    make_assistant, monkeypatch, death, voice
):
    monkeypatch.setattr(synthesiser, "RENDER_LIMIT", 3)
    assistant = make_assistant(voice={"local": voice})
    assistant.synthesiser.workers = Synthesiser().workers
    del assistant.synthesiser.close
    tape = Tape(assistant)
    with assistant:
        incident = assistant.open("Fire").incident
        until(lambda: "voice" in assistant.runner.health)
        os.kill(assistant.synthesiser.workers[voice].pid, getattr(signal, death))
        assistant.enter(incident, "/no-par")
        (fault,) = wait_for(assistant, incident, "fault", part="voice")
        assert f"The {voice} voice" in fault.detail
        assert len(until(lambda: tape.sounds, 60)[0]) > 2 * len(alarm_tone())
        wait_for(assistant, incident, "fault_mended", part="voice")


def test_safety_rule_9_with_both_voices_dead_an_alarm_is_still_a_tone(make_assistant):
    assistant = make_assistant()
    assistant.synthesiser.workers = {
        name: Worker(name, partial(os._exit, 1)) for name in assistant.synthesiser.workers
    }
    tape = Tape(assistant)
    with assistant:
        incident = assistant.open("Fire").incident
        assistant.enter(incident, "/no-par")
        wait_for(assistant, incident, "fault", part="voice")
        assert np.array_equal(until(lambda: tape.sounds, 60)[0], alarm_tone())


def test_safety_rule_9_a_sentence_model_that_fails_only_in_the_recogniser_is_a_fault(
    make_assistant,
):
    assistant = make_assistant(speech="own")
    assistant.recogniser.worker.call(lose_the_sentence_model, 60)
    with assistant:
        wait_for(assistant, assistant.open("Fire").incident, "fault", part="sentence model")


def test_safety_rule_9_past_the_backlog_a_transmission_is_logged_with_its_clip(
    make_assistant, monkeypatch
):
    monkeypatch.setattr(recognition_queue, "MAX_BACKLOG_SECONDS", 1)
    with make_assistant(speech="own") as assistant:
        incident = assistant.open("Fire").incident
        said = Transmission(sound("ladder-2-par"), assistant.runner.clock.now())
        waiting = [assistant.recognition.receive(said, incident) for _ in range(3)]
        assert assistant.recognition.delay > 0
        for each in waiting:
            each.result(90)
        logged = events(assistant, incident, "transmission")
        assert [bool(each.note) for each in logged] == [True, True, False]
        assert all(assistant.clips.path(each.clip) for each in logged)
        assert events(assistant, incident, "fault", part="recogniser")
