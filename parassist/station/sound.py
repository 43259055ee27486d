"""This module lets the Settings page choose channels and sound devices, and test the voice."""

import secrets
import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from serial.tools import list_ports

from parassist.incident import Refused
from parassist.inputs import InputError, tidy
from parassist.live import devices, wiring
from parassist.live.assistant import Assistant
from parassist.live.speech_queue import SpeechQueue
from parassist.radio import soundcard
from parassist.radio.devices import Direction
from parassist.radio.receiver import Receiver
from parassist.saying.announcements import Announcement, Urgency
from parassist.settings import Channel, Settings
from parassist.settings.model import HeadsetSettings, validated
from parassist.station.changes import Changes

KEYS = ("channels", "speaker", "headset", "voice", "open_by_radio", "listen_only")
NEEDED = {
    "name": "a name",
    "talkgroup": "a talkgroup",
    **dict.fromkeys(("rtp", "usrp", "simplestream"), "an address to listen on"),
    "usrp_to": "an address to send to",
    "rigctld": "the address of rigctld",
    "output": "an output to the radio",
    "serial_port": "a serial port",
}
ON_AIR = "This is a test of the accountability assistant. No answer is needed. Test over."
IN_PRIVATE = "This is a test of the assistant's voice. It is not on the air."
TEST_WAITS = 3.0  # Seconds for a clear channel, so that a test never keys up long after its click.
TEST_LASTS = 13.0  # Seconds allowed for a test to be spoken to its end.


def cards(assistant: Assistant, direction: Direction) -> list[str]:
    """Return the names of this computer's sound inputs or outputs."""
    has_any = assistant.setup.hardware.audio and soundcard.exists(direction)
    return soundcard.names(direction) if has_any else []


def serial_ports() -> list[str]:
    return sorted(port.device for port in list_ports.comports())


def rescan_devices(assistant: Assistant) -> None:
    """Rescan the sound devices. Refuse during an incident, since the radio goes briefly unheard."""
    if assistant.runner.real:
        raise Refused(
            "An incident is open, and looking for devices would interrupt listening to the radio."
        )
    if assistant.setup.hardware.audio:
        soundcard.rescan_devices()


def keep(assistant: Assistant, changes: Changes, values: Mapping[str, Any]) -> None:
    """Check the sound settings that the page sent, and save those that have changed."""
    if others := values.keys() - {*KEYS}:
        raise InputError(f"{min(others)!r} cannot be changed here.")
    with changes.lock:
        old = changes.written()
        _check_filled_in(values.get("channels"))
        new = validated(old.model_dump() | dict(values), "The settings")
        _check_channels(old, new.channels)
        if assistant.setup.hardware.audio:
            _check_cards(old, new)
        changed = [key for key in KEYS if getattr(new, key) != getattr(old, key)]
        written = new.model_dump(mode="json", include={*changed})
        if "channels" in written:
            written["channels"] = [
                each.model_dump(mode="json", exclude_defaults=True) for each in new.channels
            ]
        changes.save(written)


def _check_filled_in(channels: object) -> None:
    """Refuse a channel with a field left blank or not chosen, and name it as the page does."""
    for number, channel in enumerate(channels if isinstance(channels, list) else [], start=1):
        if not isinstance(channel, dict):
            continue
        name = tidy(str(channel.get("name") or "")) or f"Channel {number}"
        blank = [key for key in NEEDED if key in channel and not tidy(str(channel[key]))]
        if channel.get("transmit") and not (channel.get("usrp_to") or channel.get("output")):
            blank.append("output")
        if channel.get("ptt") in ("rts", "dtr") and not channel.get("serial_port"):
            blank.append("serial_port")
        if blank:
            raise InputError(f"{name} needs {NEEDED[blank[0]]}.")


def _check_channels(old: Settings, channels: Sequence[Channel]) -> None:
    """Refuse a new channel with a duplicate or untidy name, or any unknown serial port."""
    # pyserial opens any path, and some of its URLs write to a file.
    ports = {None, *serial_ports(), *(each.serial_port for each in old.channels)}
    names = {each.name for each in old.channels}
    folded = [each.name.casefold() for each in channels]
    for each in channels:
        if each.name not in names and folded.count(each.name.casefold()) > 1:
            raise InputError(f"There is a channel {each.name!r} already.")
        if each.serial_port not in ports:
            raise InputError(f"{each.serial_port!r} is not one of this computer's serial ports.")
        if each.name not in names and (each.name != tidy(each.name) or len(each.name) > 60):
            raise InputError("A channel's name is up to 60 characters, with single spaces.")


def _check_cards(old: Settings, new: Settings) -> None:
    """Raise if a sound card that the new settings add is not on this computer."""
    for name, direction in _cards_in(new) - _cards_in(old):
        if name and name != wiring.DEFAULT_DEVICE:
            soundcard.Card(name, direction)


def _cards_in(settings: Settings) -> set[tuple[str | None, Direction]]:
    both: list[Channel | HeadsetSettings] = [*settings.channels, settings.headset]
    named: set[tuple[str | None, Direction]] = {(settings.speaker, "output")}
    return named | {(x.input, "input") for x in both} | {(x.output, "output") for x in both}


def new_upload_key(changes: Changes) -> str:
    """Generate, save and return a new secret for call uploads."""
    changes.save({"upload_key": (key := secrets.token_urlsafe(24))})
    return key


def level_of(part: devices.Part | None) -> int | None:
    """Return the sound level that a device is receiving, or None if it is not an input."""
    return round(part.intake.level) if isinstance(part, Receiver) else None


def try_voice(assistant: Assistant, part: str, may_transmit: bool) -> None:
    """Speak a test message through a device, and wait for it to finish. Raise if it does not."""
    if part.endswith(" transmitter"):
        channel = part.removesuffix(" transmitter")
        if not may_transmit:
            raise Refused(f"That test transmits on {channel}, and must be confirmed.")
        spoken = [assistant.devices.transmit(channel, ON_AIR, TEST_WAITS)]
    elif assistant.runner.real:
        raise Refused("The voice is not tested while an incident is open.")
    else:
        words = Announcement("command", IN_PRIVATE, Urgency.NEWS)
        spoken = [each.say_once(words, TEST_LASTS) for each in _off_air_queues(assistant, part)]
    if not _wait_until(lambda: any(each.finished_at is not None for each in spoken)):
        health = assistant.runner.health
        cause = health.get(part) or health.get("voice") or "The channel was not clear in time."
        raise InputError(f"The test message was cut off. {cause}")


def _off_air_queues(assistant: Assistant, part: str) -> list[SpeechQueue]:
    """Return the speech queues of the headset or speaker. The speaker includes each browser's."""
    own = assistant.devices.parts.get(part)
    queues = list(assistant.devices.loudspeakers) if part == devices.SPEAKER else [own]
    if found := [each for each in queues if isinstance(each, SpeechQueue)]:
        return found
    raise InputError(f"No {part} is in use.")


def _wait_until(condition: Callable[[], bool]) -> bool:
    """Wait up to `TEST_LASTS` seconds for a condition, and return whether it came true."""
    ends = time.monotonic() + TEST_LASTS
    while not condition() and time.monotonic() < ends:
        time.sleep(0.05)
    return condition()
