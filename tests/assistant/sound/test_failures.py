"""Safety rule 9, by killing, freezing and flooding the speech engines."""

import os
import signal

import numpy as np
import pytest

from parassist.assistant.sound import recognition_queue
from parassist.radio.transmission import Transmission, alarm_tone
from parassist.speech import recogniser, synthesiser
from tests.support.files import sound
from tests.support.live import Tape, events, wait_for
from tests.support.processes import on_posix, until

DEATHS = ["SIGKILL", "SIGSTOP"]


@on_posix
@pytest.mark.parametrize("death", DEATHS)
def test_safety_rule_9_a_dead_or_hung_recogniser_is_an_alarm_and_is_restarted(
    make_assistant, monkeypatch, death
):
    monkeypatch.setattr(recogniser, "TIME_LIMIT", 4)
    with make_assistant(own_recogniser=True) as assistant:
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
def test_safety_rule_9_with_the_voice_dead_an_alarm_is_still_a_tone(
    make_assistant, monkeypatch, death
):
    monkeypatch.setattr(synthesiser, "RENDER_LIMIT", 2)
    assistant = make_assistant()
    tape = Tape(assistant)
    with assistant:
        incident = assistant.open("Fire").incident
        until(lambda: "voice" in assistant.runner.health)
        os.kill(assistant.synthesiser.worker.pid, getattr(signal, death))
        assistant.enter(incident, "/no-par")
        wait_for(assistant, incident, "fault", part="voice")
        assert np.array_equal(until(lambda: tape.sounds)[0], alarm_tone())
        until(lambda: any(len(each) > 2 * len(alarm_tone()) for each in tape.sounds))
        wait_for(assistant, incident, "fault_mended", part="voice")


def test_safety_rule_9_past_the_backlog_a_transmission_is_logged_with_its_clip(
    make_assistant, monkeypatch
):
    monkeypatch.setattr(recognition_queue, "MAX_BACKLOG_SECONDS", 1)
    with make_assistant(own_recogniser=True) as assistant:
        incident = assistant.open("Fire").incident
        said = Transmission(sound("ladder-2-par"), assistant.runner.clock.now())
        waiting = [assistant.recognition.receive(said, incident) for _ in range(3)]
        assert assistant.recognition.delay > 0
        for each in waiting:
            each.result(90)
        logged = events(assistant, incident, "transmission")
        assert [bool(each.note) for each in logged] == [True, True, False]
        assert all(assistant.recognition.clips.path(each.clip) for each in logged)
        assert events(assistant, incident, "fault", part="recogniser")
