"""Trouble that is reported just as the loudspeaker speaks of the same trouble."""

import numpy as np
import pytest

from parassist.assistant.sound.echo_filter import EchoFilter
from parassist.assistant.sound.speech_queue import Utterance
from parassist.radio.transmission import Transmission, tone
from parassist.saying.announcements import Announcement, Urgency
from parassist.schedule import VirtualClock
from tests.support.files import sound
from tests.support.processes import until
from tests.support.speech import said

MAYDAY = "mayday-mayday-mayday-engine-6-firefighter-trapped-in-the-basement"
NOISE = np.random.default_rng(1).normal(0, 0.05, 16_000).astype(np.float32)
SPEAKER, EARPIECE = object(), object()


def is_out_of_earshot(*before, now_on=SPEAKER):
    """Each of `before` is an output, whether it finished, and whether the channel had sound."""
    echoes, words = EchoFilter(), sound("ladder-2-is-parked")
    for number, (output, is_finished, had_sound) in enumerate(before):
        echoes.note("", words, 100 * number, loudspeaker=output).is_finished = is_finished
        echoes.split(Transmission(NOISE, 100 * number, "Fire" if had_sound else "Other"))
    echoes.note("", words, 1000, loudspeaker=now_on)
    (part,) = echoes.split(Transmission(NOISE, 1000, "Fire"))
    return part.is_out_of_earshot


def test_a_channel_is_out_of_earshot_once_it_has_missed_an_announcement():
    heard, missed = (SPEAKER, True, True), (SPEAKER, True, False)
    assert not is_out_of_earshot()
    assert not is_out_of_earshot(heard, heard)
    assert is_out_of_earshot(missed)
    assert is_out_of_earshot(missed, heard, heard)  # Crews talked over those two.
    assert not is_out_of_earshot(missed, heard, heard, heard)  # A microphone was switched on.


def test_only_whole_announcements_on_that_loudspeaker_show_it():
    assert not is_out_of_earshot((SPEAKER, False, False))
    assert not is_out_of_earshot((EARPIECE, True, False))
    assert not is_out_of_earshot((None, True, False), now_on=None)


class Loudspeaker:
    def check(self):
        pass

    def play(self, samples, interrupted):
        return True


@pytest.mark.parametrize("is_practice", [True, False])
def test_a_bare_mayday_counts_unless_its_channel_hears_the_room(make_assistant, is_practice):
    with make_assistant(clock=(clock := VirtualClock(1_797_000_000))) as assistant:
        speech = assistant.devices.speech_queue(None, Loudspeaker())
        speech.start()
        news = Announcement("command", "A tone", Urgency.NEWS)
        speech.say(earlier := Utterance(news, None, clock.now(), samples=tone(440, 1)))
        until(lambda: earlier.finished_at is not None)
        speech.stop()
        recognition = assistant.recognition
        recognition.echo_filter.split(Transmission(NOISE, clock.now(), "Room"))

        clock.advance(60)
        words, now = MAYDAY.replace("-", " "), clock.now()
        recognition.echo_filter.note(words, sound(MAYDAY), now, is_practice, speech)
        recognition.receive(Transmission(said("Mayday, mayday, mayday."), now, "Room")).result()
        recognition.receive(Transmission(sound(MAYDAY) / 3, now, "Switched on")).result()
        assert not assistant.runner.real
        recognition.receive(Transmission(said("Mayday, mayday, mayday."), now, "Fire")).result()
        (live,) = assistant.runner.real.values()
        assert [alarm.kind for alarm in live.state.alarms.values()] == ["mayday"]
