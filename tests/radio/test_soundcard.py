"""Choosing cards and finding them again, with the real sounddevice over each system's ways."""

from contextlib import suppress

import pytest

from parassist.radio import devices, soundcard
from parassist.radio.devices import DeviceError
from parassist.radio.soundcard import CardOutput
from parassist.radio.transmission import tone
from tests.support.portaudio import ALSA, MAC, WINDOWS, Card
from tests.support.processes import until


def heard_on(output, *cards):
    """Which cards it plays on, given three tries, as a speech queue would."""
    for card in cards:
        card.peak = 0
    for _ in range(3):
        with suppress(DeviceError):
            output.play(tone(440, 0.05), lambda: False)
        # Real tries are seconds apart. A thread that has yet to end would count as stuck.
        until(lambda: all(caller.is_done for caller in output.card._callers))
    return [card for card in cards if card.peak]


@pytest.mark.parametrize(
    "name", ["usb audio", "Speakers (USB Audio CODEC for R", "CODEC for Radio"]
)
def test_windows_lists_a_card_once_and_its_cut_off_name_still_finds_it(computer, name):
    room, radio = Card("Speakers (Realtek)"), Card("Speakers (USB Audio CODEC for Radio)")
    computer(WINDOWS, room, radio)
    assert soundcard.names("output") == [room.name, radio.name]
    assert heard_on(CardOutput(name), room, radio) == [radio]


@pytest.mark.parametrize("system", [WINDOWS, MAC, ALSA])
@pytest.mark.parametrize("name", ["Headset", None])
def test_after_an_unplug_private_audio_never_goes_to_the_radios_card(computer, system, name):
    headset, radio = Card("Headset", 1), Card("Radio", 2)
    machine = computer(system, headset, radio)
    earpiece = CardOutput(name)
    assert heard_on(earpiece, headset, radio) == [headset]
    machine.cards.remove(headset)
    assert heard_on(earpiece, headset, radio) == []
    machine.cards.append(headset)
    headset.number = 3
    assert heard_on(earpiece, headset, radio) == [headset]


def test_windows_tells_like_cards_apart_and_finds_a_lone_one_in_another_socket(computer):
    headset, radio = Card("Speakers (USB Audio Device)"), Card("Speakers (2- USB Audio Device)")
    room = Card("Speakers (Jabra)")
    machine = computer(WINDOWS, headset, radio, room)
    with pytest.raises(DeviceError, match="Several"):
        CardOutput("USB Audio")
    earpiece, speaker = CardOutput("(USB Audio"), CardOutput("Jabra")
    moved = Card("Speakers (2- Jabra)")
    machine.cards[:] = radio, moved
    assert heard_on(earpiece, radio, moved) == []
    assert heard_on(speaker, radio, moved) == [moved]


def test_macos_twins_are_numbered_and_not_trusted_after_one_is_unplugged(computer):
    first, second = Card("USB Audio"), Card("USB Audio")
    machine = computer(MAC, first, second)
    assert soundcard.names("output") == ["USB Audio #1", "USB Audio #2"]
    earpiece, transmitter = CardOutput("USB Audio #1"), CardOutput("USB Audio #2")
    machine.cards.remove(first)
    assert heard_on(earpiece, first, second) == []
    machine.cards.append(first)
    assert heard_on(earpiece, first, second) == []
    assert heard_on(transmitter, first, second) == [second]
    with pytest.raises(DeviceError, match="cannot be told from the other"):
        earpiece.check()


def test_alsa_twins_that_swap_numbers_are_known_by_their_sockets(computer, tmp_path, monkeypatch):
    def plug(**sockets):
        for socket, card in sockets.items():
            link = tmp_path / f"card{card.number}" / "device"
            for folder in (link.parent, tmp_path / socket):
                folder.mkdir(exist_ok=True)
            link.unlink(missing_ok=True)
            link.symlink_to(tmp_path / socket)

    monkeypatch.setattr(devices, "ALSA_CARDS", tmp_path)
    headset, radio = Card("USB Audio", 1), Card("USB Audio", 2)
    plug(front=headset, back=radio)
    computer(ALSA, headset, radio)
    earpiece = CardOutput("hw:1")
    headset.number, radio.number = 2, 1
    plug(front=headset, back=radio)
    assert heard_on(earpiece, headset, radio) == [headset]


def test_an_alsa_name_from_before_a_renumbering_still_finds_its_card(computer):
    radio = Card("USB Audio", 3)
    computer(ALSA, Card("HDA Intel"), radio)
    assert heard_on(CardOutput("USB Audio: - (hw:1,0)"), radio) == [radio]


def test_a_default_speaker_that_is_the_transmitters_card_stays_silent(computer):
    radio = Card("Speakers (USB Audio)")
    computer(WINDOWS, radio, Card("Speakers (Realtek)"))
    transmitting = [CardOutput("USB").card]
    speaker = CardOutput(None, avoiding=lambda: transmitting)
    assert heard_on(speaker, radio) == []
    with pytest.raises(DeviceError, match="feeds a transmitter"):
        speaker.check()
