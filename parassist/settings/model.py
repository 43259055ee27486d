"""This module defines and validates the settings. `template.toml` explains each key."""

import ipaddress
import sys
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, model_validator

from parassist.inputs import InputError, did_you_mean
from parassist.policy import DEFAULT
from parassist.radio.origins import Wanted
from parassist.radio.ports import address
from parassist.roster.callsigns import key
from parassist.settings.notify import NotifySettings


def _checked_address(text: str) -> str:
    address(text)
    return text


def _checked_wake_word(text: str) -> str:
    if len("".join(key(text))) < 4:
        raise ValueError("the wake word needs at least four letters")
    return text


Address = Annotated[str, AfterValidator(_checked_address)]
Sender = Annotated[str, AfterValidator(lambda text: str(ipaddress.IPv4Address(text)))]

HIGHEST_MEGAHERTZ = 10_000  # A larger frequency was given in Hz or kHz.

# The keys of a channel that say where its sound comes from.
SOURCE_KEYS = (
    "input",
    "rtp",
    "usrp",
    "simplestream",
    "talkgroup",
    "system",
    "frequency",
    "senders",
)


class _Section(BaseModel):
    """A section is a table of the settings file. It is immutable, and refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True)


class Channel(_Section):
    """A channel is one radio channel: where its sound comes from, and how to transmit on it."""

    name: str = Field(min_length=1)
    input: str | None = None
    rtp: Address | None = None
    usrp: Address | None = None
    simplestream: Address | None = None
    talkgroup: str | None = None
    system: str | None = None  # With `frequency`, it tells apart talkgroups that share a number.
    frequency: float | None = Field(None, ge=0)  # In MHz. Zero says that it is trunked.
    dispatch: bool = False  # It serves every incident.
    senders: tuple[Sender, ...] = ("127.0.0.1",)
    transmit: bool = False
    output: str | None = None
    usrp_to: Address | None = None
    ptt: Literal["vox", "rts", "dtr", "rigctld"] | None = None
    serial_port: str | None = None
    ptt_inverted: bool = False
    rigctld: Address = "127.0.0.1:4532"
    lead_in: float = Field(0.3, ge=0, le=3)
    max_key_seconds: float = Field(20, ge=1, le=60)
    own_radio_id: str | None = None

    @property
    def is_live(self) -> bool:
        """Return whether the channel is heard as it is spoken, and not through uploaded calls."""
        return self.talkgroup is None or self.simplestream is not None

    @property
    def wanted(self) -> Wanted:
        """Return the system and frequency whose calls are this channel's."""
        return Wanted.of(self.system, self.frequency)

    @model_validator(mode="after")
    def _check_keys_agree(self) -> Self:
        """Require exactly one source, and every key that the source and transmitter need."""
        sources = [self.input, self.rtp, self.usrp, self.talkgroup]
        if self.simplestream and not (self.talkgroup or "").isdecimal():
            raise ValueError("simplestream needs talkgroup, the number of the one to hear")
        if sum(source is not None for source in sources) != 1:
            raise ValueError("give exactly one of input, rtp, usrp and talkgroup")
        if self.talkgroup is None and self.wanted != Wanted():
            raise ValueError("system and frequency need talkgroup")
        if not (self.frequency or 0) < HIGHEST_MEGAHERTZ:
            raise ValueError("give frequency in MHz, such as 154.28")
        if self.transmit and not self.is_live:
            raise ValueError("transmit needs a live source, to hear when the channel is clear")
        if self.transmit and not (self.usrp_to or (self.output and self.ptt)):
            raise ValueError("transmit needs usrp_to, or both output and ptt")
        if self.ptt in ("rts", "dtr") and not self.serial_port:
            raise ValueError(f'ptt = "{self.ptt}" needs serial_port')
        return self


class HeadsetSettings(_Section):
    """These settings name the sound devices of Command's headset, and its wake word."""

    input: str | None = None
    output: str | None = None
    wake_word: Annotated[str, AfterValidator(_checked_wake_word)] = "Assistant"

    @model_validator(mode="after")
    def _check_has_output(self) -> Self:
        if self.input and not self.output:
            raise ValueError("a headset input needs an output, for the read-back")
        return self


class VoiceSettings(_Section):
    """These settings choose the synthetic voices for the radio, and for local speech."""

    radio: Literal["neural", "pyttsx3"] = "neural"
    # Windows and macOS have good voices of their own. On Linux, pyttsx3 has eSpeak.
    local: Literal["neural", "pyttsx3"] = "neural" if sys.platform == "linux" else "pyttsx3"


Phrase = Annotated[str, Field(min_length=1)]


class DispatchSettings(_Section):
    """These settings choose which CAD pages open an incident, by words in the type of call."""

    open: tuple[Phrase, ...] | None = None  # None means every call that is not medical.
    ignore: tuple[Phrase, ...] = ()


class Settings(_Section):
    """The settings are this computer's set-up, as settings.toml gives it."""

    roster: Path | None = None
    policy: str = DEFAULT
    phrases: Path | None = None
    engine: str = "whisper"
    model: str | None = None
    gpu: bool = False
    database: str | None = None
    speaker: str | None = None
    upload_key: str | None = Field(None, min_length=1)
    keep_clips_days: float | None = Field(None, gt=0)
    open_by_radio: bool = False
    listen_only: bool = False
    network_port: int | None = Field(None, ge=1, le=65535)
    headset: HeadsetSettings = HeadsetSettings()
    voice: VoiceSettings = VoiceSettings()
    dispatch: DispatchSettings = DispatchSettings()
    notify: NotifySettings = NotifySettings()
    channels: tuple[Channel, ...] = ()

    @model_validator(mode="after")
    def _check_names_differ(self) -> Self:
        if len({channel.name for channel in self.channels}) < len(self.channels):
            raise ValueError("two channels have the same name")
        return self

    def channel_of(self, talkgroup: str) -> str:
        """Return the name of a talkgroup's channel, or the talkgroup itself if it has none."""
        return next((c.name for c in self.channels if c.talkgroup == talkgroup), talkgroup)

    def overridden(self, **flags: Any) -> "Settings":
        """Return a copy with the given keys replaced, ignoring any that are None."""
        given = {name: value for name, value in flags.items() if value is not None}
        return validated(self.model_dump() | given, "The options")


def validated(values: dict[str, Any], source: str) -> Settings:
    """Return the values as settings, or raise an error naming `source` and the first bad key."""
    try:
        return Settings.model_validate(values)
    except ValidationError as error:
        first = error.errors()[0]
        where = ".".join(str(part + 1) if isinstance(part, int) else part for part in first["loc"])
        problem = f"{where}: {first['msg'].removeprefix('Value error, ')}.".removeprefix(": ")
        if first["type"] == "extra_forbidden":
            sections: dict[object, type[BaseModel]] = {
                "channels": Channel,
                "dispatch": DispatchSettings,
                "headset": HeadsetSettings,
                "notify": NotifySettings,
                "voice": VoiceSettings,
            }
            keys = sections.get(first["loc"][0], Settings).model_fields
            problem = f"there is no key {where!r}.{did_you_mean(str(first['loc'][-1]), keys)}"
        raise InputError(f"{source}: {problem}") from error
