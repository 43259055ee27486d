"""Both voices, as a transmitter is given them and as the recogniser hears them come back."""

from contextlib import closing

import numpy as np
import pytest

from parassist.live.echoes import Echoes
from parassist.radio.transmission import RATE, Transmission
from parassist.speech.voices import for_radio
from parassist.speech.voices.synthesiser import Synthesiser
from parassist.understanding.reading import Context
from tests.support.files import sound
from tests.support.fire import everything_said
from tests.support.live import events

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module", params=["neural", "pyttsx3"])
def voice(request):
    with closing(Synthesiser(request.param, request.param)) as synthesiser:
        yield synthesiser
        assert synthesiser.problem is None


def test_speech_for_the_air_is_in_the_radios_band_at_one_level(voice):
    text = "PAR check, first call for Sector 6."
    sent = voice.render(text, on_air=True)
    power, hertz = np.abs(np.fft.rfft(sent)) ** 2, np.fft.rfftfreq(len(sent), 1 / RATE)
    assert power[(hertz > 200) & (hertz < 3800)].sum() > 0.97 * power.sum()
    assert 0.08 < sent.std() < 0.2
    assert np.abs(sent).max() <= for_radio.PEAK
    assert np.allclose(for_radio.for_radio(voice.render(text) / 50), sent, atol=1e-3)


def test_safety_rule_1_its_calls_account_for_nobody_and_move_nothing(voice, recogniser, scene):
    """Even if they were not known for echoes. A call is a call, of a roll that is open already."""
    for to, text in everything_said():
        if to == "radio":
            context = Context(just_called="Sector 2", before=text)
            heard = recogniser.hear(voice.render(text, on_air=True), scene, context)
            assert {report.kind for report in heard.reports if report.sure} <= {"request"}, heard


def test_its_own_words_coming_back_whole_or_in_part_are_not_logged(voice, make_assistant):
    said = [
        "PAR check for Sector 2. PAR check for Engine 6.",
        "PAR complete, 12 accounted for.",
        "Is Engine 6 in rehab?",
        "Sector 2 minus 1. Last known place: the basement.",
    ]
    with make_assistant() as assistant:
        incident = assistant.open("Fire").incident
        assistant.enter(incident, "/par")
        for text in said:
            sent, now = voice.render(text, on_air=True), assistant.runner.clock.now()
            assistant.traffic.echoes.note(text, sent, now)
            for heard in (sent, sent[len(sent) // 3 :], sent[: len(sent) * 2 // 3]):
                assistant.recognition.receive(Transmission(heard, now), incident).result(60)
        assert events(assistant, incident, "transmission") == []


@pytest.mark.parametrize("gap", [0.4, 0.9])
def test_a_call_that_the_sound_card_breaks_up_is_still_all_its_own(voice, gap):
    text = "All units, PAR check. Hold routine traffic. Calling Sector 1, Sector 2 and Sector 3."
    sent, echoes = voice.render(text, on_air=True), Echoes()
    echoes.note(text, sent, 0)
    head, middle, tail = np.split(sent, [RATE, len(sent) - RATE])
    dry, reply = np.zeros(int(gap * RATE), np.float32), sound("ladder-2-par")
    heard = np.concatenate([head, dry, middle, dry, tail, dry, reply])
    *ours, theirs = echoes.split(Transmission(heard, 0))
    assert [part.is_ours for part in (*ours, theirs)] == [True] * len(ours) + [False]
    assert len(reply) <= len(theirs.sound.samples) <= len(reply) + len(dry)


def test_no_pause_between_sentences_sounds_like_the_end_of_the_call(voice):
    sent = voice.render("All units, PAR check. Hold routine traffic. Calling Sector 1.")
    assert np.diff(np.flatnonzero(np.abs(sent) > 0.005)).max() < 0.5 * RATE
