"""This module saves changes to the settings, and puts them in force without a restart.

A change to something that an open incident relies on waits until none is open, unless that thing is
already broken. Meanwhile the settings in force are kept in a file of their own, so that a restart
resumes the incident with them.
"""

import logging
import threading
import tomllib
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from parassist.inputs import InputError, read_text
from parassist.live import devices
from parassist.live.assistant import Assistant
from parassist.policy import load_policy
from parassist.private import write_private
from parassist.radio import soundcard
from parassist.settings import FILE_NAME, TEMPLATE, Channel, Settings
from parassist.settings.editing import edited, rewrite
from parassist.settings.files import settings_in
from parassist.settings.model import SOURCE_KEYS
from parassist.settings.paths import requote_paths
from parassist.understanding.reading import load_phrasebook

LOOK_EVERY = 1.0
IN_FORCE = "settings-in-force.json"
NEED_A_RESTART = ("roster", "engine", "model", "gpu", "database")
FLAGS = {"channels": "--input", "upload_key": "--upload-key"}  # Any other key's flag is --KEY.

# These keys cannot change while an incident is open.
_RELIED_ON = ("channels", "speaker", "headset", "voice", "phrases", "listen_only")
_HARMLESS_TO_ADD = ("upload_key", "network_port")  # These can be set then, but not changed.

log = logging.getLogger(__name__)


class Changes:
    """This writes the settings file, and applies each change as soon as that is safe."""

    def __init__(self, assistant: Assistant) -> None:
        self._assistant, self.origin = assistant, assistant.setup.origin
        self.file = self.origin.file or assistant.setup.data / FILE_NAME
        self.lock = threading.RLock()  # Held from reading a file until it is written.
        self.listeners: list[Callable[[], None]] = []
        self._wanted, self._book = assistant.settings, assistant.book
        self._in_force = assistant.setup.data / IN_FORCE
        self._noted: Settings | None = None
        self._resume()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="settings", daemon=True)

    def _resume(self) -> None:
        """Restore the settings that were in force before a restart, if an incident is open."""
        assistant = self._assistant
        with suppress(OSError, ValueError, InputError):
            self._noted = Settings.model_validate_json(self._in_force.read_bytes())
            if assistant.journal.incidents(only_open=True):
                keys = {*_RELIED_ON, *_HARMLESS_TO_ADD} - {"phrases", *self.origin.flags}
                kept = {key: getattr(self._noted, key) for key in keys}
                assistant.use(self._wanted.model_copy(update=kept))

    def _store_settings_in_force(self) -> None:
        """Store the settings in force while a change waits for an incident, or delete that file."""
        now = self._assistant.settings
        differs = any(
            getattr(now, x) != getattr(self._wanted, x) for x in (*_RELIED_ON, *_HARMLESS_TO_ADD)
        )
        if (noted := now if differs else None) != self._noted:
            with suppress(OSError, InputError):  # The journal reports a disk that has failed.
                if noted:
                    text = noted.model_dump_json(exclude={"database", "notify"})
                    write_private(self._in_force, text.encode())
                else:
                    self._in_force.unlink(missing_ok=True)
                self._noted = noted

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join(10)

    def written(self, changes: Mapping[str, Any] | None = None) -> Settings:
        """Return the settings that the file holds, or would hold with the given changes."""
        return self._settings_in(self._edited_text(changes))

    def flag_for(self, key: str) -> str | None:
        """Return the command-line option that overrides a settings key, if it was given."""
        return FLAGS.get(key, f"--{key}") if key in self.origin.flags else None

    def save(self, changes: Mapping[str, Any], files: Mapping[Path, str] | None = None) -> None:
        """Write changes to the settings file, and apply those that can be applied now.

        `files` holds the new text of other files that the settings will name, such as a policy. The
        caller must have checked those.
        """
        if flag := next(filter(None, map(self.flag_for, changes)), None):
            raise InputError(f"parassist was started with {flag}, which overrides this setting.")
        with self.lock:
            text = self._edited_text(changes)
            settings = self._settings_in(text)
            files = files or {}
            # A file that was broken by hand must stop this before anything is written.
            if Path(settings.policy) not in files:
                load_policy(settings.policy, self.origin.policy_overrides)
            if settings.phrases not in files:
                load_phrasebook(settings.phrases)
            for path, content in {**files, self.file: text}.items():
                rewrite(path, content)
            self._adopt(settings)

    @property
    def waiting(self) -> list[str]:
        """Return the keys whose changes are saved, but not yet in force."""
        with self.lock:
            wanted, now = self._wanted, self._assistant.settings
        differ = [key for key in Settings.model_fields if getattr(wanted, key) != getattr(now, key)]
        return [*dict.fromkeys(differ + ["phrases"] * (self._book is not self._assistant.book))]

    def _edited_text(self, changes: Mapping[str, Any] | None) -> str:
        """Return the text of the settings file, or else of the template, with the changes made."""
        text = read_text(self.file if self.file.exists() else TEMPLATE, "settings file")
        if not text.strip():  # A failed save can empty it, and using that would drop every channel.
            raise InputError(f"The settings file {self.file} is empty.")
        return edited(requote_paths(text), changes or {})

    def _settings_in(self, text: str) -> Settings:
        return settings_in(self.file, tomllib.loads(text)).overridden(**self.origin.flags)

    def _adopt(self, settings: Settings) -> None:
        """Make these the wanted settings, load their policy and phrases, and apply what is safe."""
        assistant = self._assistant
        assistant.policy = load_policy(settings.policy, self.origin.policy_overrides)
        book = load_phrasebook(settings.phrases)
        self._book = assistant.book if book.sections == assistant.book.sections else book
        self._wanted = self.origin.with_addresses(settings)
        self._apply_what_is_safe()

    def _apply_what_is_safe(self) -> None:
        """Apply each wanted setting that needs no restart, and disturbs no open incident."""
        assistant, wanted = self._assistant, self._wanted
        now, is_open = assistant.settings, bool(assistant.runner.real)
        kept = {key: getattr(now, key) for key in NEED_A_RESTART}
        if is_open:
            kept |= _kept_during_incident(now, wanted, assistant.runner.faults)
            if not (now.channels or self._hears_the_default_microphone):
                del kept["channels"]
        elif self._book is not assistant.book:
            assistant.recogniser.use(self._book)
        if (allowed := wanted.model_copy(update=kept)) != now:
            assistant.use(allowed)
        self._store_settings_in_force()

    @property
    def _hears_the_default_microphone(self) -> bool:
        part = f"{devices.DEFAULT_CHANNEL} input"
        return part in self._assistant.devices.parts and part not in self._assistant.runner.faults

    def _run(self) -> None:
        while not self._stopping.wait(LOOK_EVERY):
            try:
                self._poll()
            except Exception as error:
                log.exception("Internal error")
                problem = f"Internal error in changing the settings: {error!r}."
                self._assistant.runner.note_health("assistant", problem)

    def _poll(self) -> None:
        """Apply waiting changes, retry any missing sound card, and call the listeners."""
        with self.lock:
            self._apply_what_is_safe()
            if self._assistant.devices.lacks_a_card:
                with suppress(InputError):  # The missing card is already reported as a fault.
                    soundcard.rescan_devices()
                self._assistant.devices.wire(self._assistant.settings)
        for listener in self.listeners:
            listener()


def _kept_during_incident(now: Settings, wanted: Settings, faults: list[str]) -> dict[str, object]:
    """Return the values that must hold while an incident is open. A broken device may change."""
    kept = {key: getattr(now, key) for key in _RELIED_ON}
    kept |= {key: getattr(now, key) for key in _HARMLESS_TO_ADD if getattr(now, key)}
    # A fire may need one more channel. One that transmits by a sound card could take the speaker's.
    names = {each.name for each in now.channels}
    new = (each for each in wanted.channels if names and not (each.name in names or each.output))
    kept["channels"] = (*(_with_broken_half_updated(x, wanted, faults) for x in now.channels), *new)
    if devices.SPEAKER in faults:
        del kept["speaker"]
    parts = {"input": devices.HEADSET_MICROPHONE, "output": devices.HEADSET}
    broken = {key: getattr(wanted.headset, key) for key, part in parts.items() if part in faults}
    return kept | {"headset": now.headset.model_copy(update=broken)}


def _with_broken_half_updated(channel: Channel, wanted: Settings, faults: list[str]) -> Channel:
    """Return a channel with the wanted settings for its input or transmitter, if that is broken."""
    values = channel.model_dump()
    is_deaf = any(f"{channel.name} {part}" in faults for part in ("input", "feed"))
    is_mute = f"{channel.name} transmitter" in faults
    for new in (each.model_dump() for each in wanted.channels if each.name == channel.name):
        values |= {key: new[key] for key in new if (is_deaf if key in SOURCE_KEYS else is_mute)}
    with suppress(ValueError):  # One half may not fit without the other.
        return Channel.model_validate(values)
    return channel
