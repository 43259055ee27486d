"""Trouble that is reported just as the loudspeaker speaks of the same trouble."""

import pytest

from parassist.live.echoes import LATEST, Echoes
from parassist.live.speech_queue import Utterance
from parassist.radio.transmission import Transmission
from parassist.saying.announcements import Announcement, Urgency
from parassist.schedule import VirtualClock
from tests.support.files import sound
from tests.support.processes import until
from tests.support.speech import said

MAYDAY = "mayday-mayday-mayday-engine-6-firefighter-trapped-in-the-basement"
OURS, TALK = "sector-1-to-command-we-have-par", "ladder-2-is-parked"
SPEAKER, EARPIECE = object(), object()


def is_out_of_earshot(*before, now_on=SPEAKER):
    """Each of `before` is an output, whether it finished, and what the channel carried then."""
    echoes = Echoes()
    for number, (output, is_finished, carried) in enumerate(before):
        echoes.note("", sound(OURS), 100 * number, loudspeaker=output).is_finished = is_finished
        echoes.split(Transmission(sound(carried), 100 * number, "Fire"))
        echoes.split(Transmission(sound(OURS), 100 * number, "Room"))
    echoes.note("", sound(OURS), 1000, loudspeaker=now_on)
    (part,) = echoes.split(Transmission(sound(TALK), 1000, "Fire"))
    return echoes.is_out_of_earshot(part)


def test_a_channel_is_out_of_earshot_however_busy_unless_it_has_echoed_lately():
    echoed, talked_over = (SPEAKER, True, OURS), (SPEAKER, True, TALK)
    assert not is_out_of_earshot()
    assert is_out_of_earshot(talked_over)
    assert not is_out_of_earshot(echoed, *[talked_over] * (LATEST - 1))
    assert is_out_of_earshot(echoed, *[talked_over] * LATEST)


def test_only_whole_announcements_on_that_loudspeaker_show_it():
    assert not is_out_of_earshot((SPEAKER, False, TALK))
    assert not is_out_of_earshot((EARPIECE, True, TALK))
    assert not is_out_of_earshot((None, True, TALK), now_on=None)


class Loudspeaker:
    def check(self):
        pass

    def play(self, samples, interrupted):
        return True


@pytest.mark.parametrize("is_exercise", [True, False])
def test_a_bare_mayday_counts_unless_its_channel_hears_the_room(make_assistant, is_exercise):
    with make_assistant(clock=(clock := VirtualClock(1_797_000_000))) as assistant:
        speech = assistant.devices.speech_queue(None, Loudspeaker())
        speech.start()
        news = Announcement("command", OURS.replace("-", " "), Urgency.NEWS)
        speech.say(earlier := Utterance(news, None, clock.now(), samples=sound(OURS)))
        until(lambda: earlier.finished_at is not None)
        speech.stop()
        recognition = assistant.recognition
        # In "Hall" the sound is past matching, and the words show the echo.
        blurred = said("Sector 1 to Command, we have PAR.")
        for channel, samples in (("Room", sound(OURS)), ("Hall", blurred), ("Fire", sound(TALK))):
            recognition.receive(Transmission(samples, clock.now(), channel)).result()

        clock.advance(60)
        words, now = MAYDAY.replace("-", " "), clock.now()
        recognition.traffic.echoes.note(words, sound(MAYDAY), now, is_exercise, speech)
        bare = said("Mayday, mayday, mayday.")
        for channel in ("Room", "Hall"):
            recognition.receive(Transmission(bare, now, channel)).result()
        recognition.receive(Transmission(sound(MAYDAY) / 3, now, "Switched on")).result()
        assert not assistant.runner.real
        recognition.receive(Transmission(bare, now, "Fire")).result()
        (live,) = assistant.runner.real.values()
        assert [alarm.kind for alarm in live.state.alarms.values()] == ["mayday"]


def test_what_is_transmitted_is_not_in_another_channels_sound_until_that_has_echoed_it():
    echoes, theirs = Echoes(), sound("ladder-2-par")

    def is_over(at, channel):
        echoes.note("", sound(OURS), at, channel="Tac 1")
        return any(part.over for part in echoes.split(Transmission(theirs, at, channel)))

    assert (is_over(100, "Tac 1"), is_over(200, "Tac 2")) == (True, False)
    assert echoes.split(Transmission(sound(OURS), 200, "Tac 2"))[0].is_ours
    assert is_over(300, "Tac 2")
