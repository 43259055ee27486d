"""A driver that does not return is a fault like any other (safety rule 9)."""

import threading
import time
from contextlib import contextmanager

import pytest

from parassist.radio import portaudio, soundcard
from parassist.radio.activity import Segmenter
from parassist.radio.devices import DeviceError
from parassist.radio.receiver import Intake, Receiver
from parassist.radio.soundcard import CardInput, CardOutput
from parassist.radio.transmission import tone
from tests.support.portaudio import ALSA, MAC, Card
from tests.support.processes import until

BEEP = tone(440, 0.05)


def no_calls_are_left():
    return not any(thread.name == "portaudio" for thread in threading.enumerate())


@pytest.fixture
def hold(monkeypatch):
    """Make a function's next call block. Only that wait is cut short, so a slow machine passes."""
    releases, call = [], portaudio.Caller.call

    def impatient(self, work, patience=None):
        is_held = any(not release.is_set() for release in releases)
        return call(self, work, patience or (1.0 if is_held else None))

    def hold(machine, function):
        releases.append(machine.hold(function))
        return releases[-1]

    monkeypatch.setattr(portaudio.Caller, "call", impatient)
    yield hold
    for release in releases:
        release.set()
    until(no_calls_are_left)


@contextmanager
def listening(name):
    problems = []
    intake = Intake(Segmenter("Radio"), time.monotonic, lambda _: None)
    receiver = Receiver(CardInput(name), intake, problems.append)
    receiver.start()
    try:
        yield problems
    finally:
        receiver.stop()


def test_an_input_whose_stream_never_closes_is_a_fault_and_is_heard_again(computer, hold):
    radio = Card("Radio")
    machine = computer(ALSA, radio)
    with listening("Radio") as problems:
        until(lambda: problems)
        hold(machine, "Pa_CloseStream")
        radio.is_dead = True
        until(lambda: "has stopped" in (problems[-1] or ""))
        radio.is_dead = False
        until(lambda: problems[-1] is None)


@pytest.mark.parametrize("function", ["Pa_OpenStream", "Pa_StartStream"])
def test_an_input_that_never_begins_is_a_fault_until_it_does(computer, hold, function):
    release = hold(computer(ALSA, Card("Radio")), function)
    with listening("Radio") as problems:
        assert "does not answer" in until(lambda: problems)[0]
        release.set()
        until(lambda: problems[-1] is None)


@pytest.mark.parametrize("function", ["Pa_OpenStream", "Pa_StartStream", "Pa_CloseStream"])
def test_an_output_that_blocks_fails_and_does_not_play_its_words_late(computer, hold, function):
    radio = Card("Radio")
    release = hold(computer(ALSA, radio), function)
    output = CardOutput("Radio")
    with pytest.raises(DeviceError, match="does not answer"):
        output.play(BEEP, lambda: False)
    radio.peak = 0
    release.set()
    until(no_calls_are_left)
    assert (radio.peak, portaudio.PortAudio.open_streams) == (0, [])
    assert output.play(BEEP, lambda: False)
    assert radio.peak > 0


def test_a_slow_listing_is_not_repeated_before_the_card_is_tried(computer, hold):
    speaker = Card("Speaker")
    machine = computer(ALSA, speaker)
    output = CardOutput("Speaker")
    machine.cards.clear()
    with pytest.raises(DeviceError, match="unavailable"):
        output.check()
    machine.cards.append(speaker)
    release = hold(machine, "Pa_Initialize")
    with pytest.raises(DeviceError, match="does not answer"):
        output.check()
    release.set()
    until(no_calls_are_left)
    hold(machine, "Pa_Initialize")
    assert output.play(BEEP, lambda: False)


def test_looking_for_devices_gives_up_on_a_driver_that_blocks(computer, hold):
    hold(computer(ALSA, Card("Speaker")), "Pa_Initialize")
    with pytest.raises(DeviceError, match="does not answer"):
        soundcard.rescan_devices()


def test_a_card_that_always_sticks_is_left_alone_and_the_others_work(computer, hold):
    machine = computer(ALSA, Card("Headset", 1), Card("Speaker", 2))
    headset = CardOutput("Headset")
    for _ in range(soundcard.MOST_STUCK):
        hold(machine, "Pa_CloseStream")
        with pytest.raises(DeviceError, match="does not answer"):
            headset.check()
    with pytest.raises(DeviceError, match="restart"):
        headset.check()
    assert CardOutput("Speaker").play(BEEP, lambda: False)


def test_a_card_with_a_twin_is_not_trusted_after_it_blocks(computer, hold):
    release = hold(computer(MAC, Card("USB Audio"), Card("USB Audio")), "Pa_CloseStream")
    earpiece = CardOutput("USB Audio #1")
    with pytest.raises(DeviceError, match="does not answer"):
        earpiece.check()
    release.set()
    with pytest.raises(DeviceError, match="cannot be told from the other"):
        earpiece.check()
