"""This module keeps each trial in a folder of its own, under `trials` in the data folder.

    trial.json      the plan: what to hear and how, and the fires that were found
    progress.json   how far the work has come
    uploads/        the files that a browser sent, until the trial is done
    sounds/         every transmission, with a list of them for each recording
    heard.jsonl     what the listeners have written down so far

The fires themselves go in the journal, and their clips with every other incident's.
"""

import json
import math
import re
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal

import filelock
from pydantic import BaseModel, TypeAdapter, ValidationError

from parassist.incident import Refused
from parassist.inputs import InputError
from parassist.private import private_folder, write_private
from parassist.radio.activity import PAUSE
from parassist.radio.transmission import CUT_OFF
from parassist.roster import RidingList
from parassist.trial.configuration import Configuration, digest

TRIALS = "trials"
SPARE_BYTES = 10**9  # A trial leaves this much of the disk free, for the record of a real incident.
ABUT = 0.3  # Seconds. A file that begins this near to the end of another continues it.
TRIES = 20


class DiskTrouble(InputError):
    """This error stops a trial: its folder cannot be written, or the disk is nearly full."""


def _write(path: Path, model: BaseModel) -> None:
    """Write a file whole. It retries, since Windows cannot replace one that is being read."""
    for left in reversed(range(TRIES)):
        try:
            write_private(path, model.model_dump_json().encode())
            return
        except InputError as error:
            if not left:
                raise DiskTrouble(str(error)) from error
            time.sleep(0.05)


class Sound(BaseModel, frozen=True):
    """A sound is one transmission that was cut from a recording, and is kept as a file."""

    file: str
    at: float  # When it began, in seconds since 1970.
    seconds: float
    # Sounds are compared in time only if this is the same. It names a file whose time is unknown.
    timeline: str = ""
    channel: str | None = None
    radio_id: str | None = None
    flaw: str | None = None
    emergency: bool = False
    rest: tuple[str, ...] = ()  # The files of its later parts, if it runs on into other recordings.

    def joined_to(self, later: "Sound") -> "Sound | None":
        """Return this sound joined to a later one, unless there is a pause or another radio."""
        radios = {self.radio_id, later.radio_id} - {None}
        if len(radios) > 1 or later.at - self.at - self.seconds >= PAUSE:
            return None
        both = {"rest": (*self.rest, later.file), "seconds": self.seconds + later.seconds}
        # A logger may lose a word as it changes files.
        facts = {"flaw": CUT_OFF, "emergency": self.emergency or later.emergency}
        return self.model_copy(update={**both, **facts, "radio_id": next(iter(radios), None)})


class Cut(BaseModel):
    """A cut is one recording's transmissions, with the times at which it began and ended."""

    began: float = 0.0
    ended: float | None = None  # None for a recorder's folder, whose calls are each whole.
    sounds: list[Sound] = []


class Fire(BaseModel, frozen=True):
    """A fire is a stretch of a trial's radio traffic that is run as one incident."""

    name: str
    start: float  # Its transmissions begin at or after this time, and before `end`.
    end: float
    timeline: str = ""
    channels: tuple[str, ...] = ()  # With none, it has every channel.
    scenario: Path | None = None  # The file that it is, if it is typed and not recorded.

    def has(self, sound: Sound) -> bool:
        is_on_a_channel = not self.channels or sound.channel in self.channels
        is_in_time = sound.timeline == self.timeline and self.start <= sound.at < self.end
        return is_on_a_channel and is_in_time and not self.scenario


class Plan(BaseModel):
    """A plan says what a trial hears and how, and what has come of that so far."""

    name: str
    created: float
    configuration: Configuration
    riding_list: RidingList
    units: list[str] | None = None  # Who is on scene as each fire begins. None means everyone.
    sources: list[Path] = []
    talkgroup: str | None = None
    together: bool = False  # The files with no time in their names began at the same moment.
    is_upload: bool = False
    stage: Literal["uploading", "waiting", "done", "stopped"] = "waiting"
    fires: list[Fire] | None = None  # None until the recordings have been split.
    left_out: list[str] = []  # Why each file or fire that could not be run was not.
    warnings: list[str] = []
    problem: str | None = None  # Why it has stopped.


_CUT = TypeAdapter(Cut)


class Trial:
    """This class reads and writes one trial's folder."""

    def __init__(self, data: Path, id: str) -> None:
        if not re.fullmatch(r"trial-[0-9a-f]{8}", id):
            raise InputError(f"There is no trial {id!r}.")
        self.id, self.folder = id, data / TRIALS / id
        self.uploads, self.sounds = self.folder / "uploads", self.folder / "sounds"
        self.cache = self.folder / "heard.jsonl"

    @classmethod
    def all_in(cls, data: Path) -> list["Trial"]:
        plans = (data / TRIALS).glob(f"trial-{'[0-9a-f]' * 8}/trial.json")
        return [cls(data, each.parent.name) for each in sorted(plans)]

    @property
    def exists(self) -> bool:
        return (self.folder / "trial.json").is_file()

    def plan(self) -> Plan:
        try:
            return Plan.model_validate_json((self.folder / "trial.json").read_bytes())
        except FileNotFoundError as error:
            raise InputError(f"There is no trial {self.id!r}.") from error
        except (OSError, ValidationError, InputError) as error:
            raise InputError(f"The plan of {self.id} is damaged. Delete that trial.") from error

    @property
    def written_at(self) -> int:
        return (self.folder / "trial.json").stat().st_mtime_ns

    def note_stop(self, problem: str) -> None:
        """Record that the work has stopped, until a person has it tried again."""
        self.save(self.plan().model_copy(update={"stage": "stopped", "problem": problem}))

    def save(self, plan: Plan) -> None:
        private_folder(self.folder.parent)
        _write(self.folder / "trial.json", plan)

    def incident_of(self, fire: Fire) -> str:
        """Return the ID that a fire has in the journal. Any change to the fire gives it another."""
        ending = digest(self.id, fire.model_dump(), length=6)
        return f"{datetime.fromtimestamp(fire.start, UTC):%Y%m%d}-trial-{ending}"

    def version_of(self, plan: Plan) -> str:
        """Return a hash of the plan's fires, by which a page can tell that they have changed."""
        return digest([*map(self.incident_of, plan.fires or ())])

    def cut(self, number: int) -> Cut | None:
        """Return the transmissions of the plan's source of this number, if it has been cut."""
        with suppress(FileNotFoundError, ValidationError):
            return _CUT.validate_json((self.sounds / f"{number}.json").read_bytes())
        return None

    def keep_cut(self, number: int, cut: Cut) -> None:
        _write(self.sounds / f"{number}.json", cut)

    def cuts(self, plan: Plan) -> list[Cut]:
        return [cut for number in range(len(plan.sources)) if (cut := self.cut(number))]

    def transmissions(self, plan: Plan) -> list[Sound]:
        """Return every sound. One that a logger cut in two, between its files, is joined again."""
        sounds: list[Sound] = []
        # For each timeline and channel: the index of its last sound, and when that file ended.
        ends: dict[tuple[str, str | None], tuple[int, float]] = {}
        for cut in sorted(self.cuts(plan), key=lambda each: each.began):
            for sound in cut.sounds:
                place, ended = ends.get((sound.timeline, sound.channel), (0, math.inf))
                is_next = cut.ended is not None and abs(cut.began - ended) <= ABUT
                if is_next and (joined := sounds[place].joined_to(sound)):
                    sounds[place] = joined
                else:
                    sounds.append(sound)
                    place = len(sounds) - 1
                ends[sound.timeline, sound.channel] = place, cut.ended or math.inf
        return sounds

    @property
    def progress(self) -> tuple[str, float]:
        """Return what is being done, and the share of the whole that has been done."""
        with suppress(OSError, ValueError):
            text, share = json.loads((self.folder / "progress.json").read_bytes())
            return text, share
        return "Waiting to begin", 0.0

    def note_progress(self, text: str, share: float) -> None:
        with suppress(InputError):  # On Windows, a file cannot be replaced while it is being read.
            write_private(self.folder / "progress.json", json.dumps([text, share]).encode())

    def check_room(self, needed: int = 0) -> None:
        """Raise `DiskTrouble` unless that many bytes can be written with plenty left over."""
        free = shutil.disk_usage(self.folder).free
        if free - needed < SPARE_BYTES:
            raise DiskTrouble(
                f"The disk has only {free / 10**6:,.0f} MB free, and a trial leaves"
                f" {SPARE_BYTES / 10**6:,.0f} MB for real incidents. Make room, and try again."
            )

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep every other process from working on the trial, or refuse if one is at it."""
        private_folder(self.folder.parent)
        lock = filelock.FileLock(self.folder.with_suffix(".lock"), thread_local=False)
        try:
            lock.acquire(timeout=0)
        except filelock.Timeout as error:
            raise Refused(f"Another parassist is working on {self.id}. Wait for it.") from error
        try:
            yield
        finally:
            lock.release()
            if not self.exists:
                with suppress(OSError):
                    Path(lock.lock_file).unlink()
