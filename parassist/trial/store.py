"""This module keeps each trial in a folder of its own, under `trials` in the data folder.

    trial.json      the plan: what to hear and how, and the fires that were found
    progress.json   how far the work has come
    uploads/        the files that a browser sent, until the trial is done
    sounds/         every transmission, with a list of them for each recording
    heard.jsonl     what the listeners have written down so far

The fires themselves go in the journal, and their clips with every other incident's.
"""

import json
import re
import shutil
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


class DiskFull(InputError):
    """This error means that a trial has stopped, to leave room on the disk for a real incident."""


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
    rest: str | None = None  # The file of its second part, if it runs on into the next recording.

    def runs_into(self, other: "Sound") -> bool:
        """Return whether another sound follows this one with no pause, on the same channel."""
        is_alike = (self.timeline, self.channel) == (other.timeline, other.channel)
        return is_alike and other.at > self.at and abs(other.at - self.at - self.seconds) < PAUSE


class Cut(BaseModel):
    """A cut is one recording's transmissions, with the time at which the recording began."""

    began: float = 0.0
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
        write_private(self.folder / "trial.json", plan.model_dump_json().encode())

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
        write_private(self.sounds / f"{number}.json", cut.model_dump_json().encode())

    def cuts(self, plan: Plan) -> list[Cut]:
        return [cut for number in range(len(plan.sources)) if (cut := self.cut(number))]

    def transmissions(self, plan: Plan) -> list[Sound]:
        """Return every sound. One that a logger cut in two, between its files, is joined again."""
        cuts = self.cuts(plan)
        sounds = {sound.file: sound for cut in cuts for sound in cut.sounds}
        lasts = (x for cut in cuts for x in {y.channel: y for y in cut.sounds}.values())
        firsts = [x for cut in cuts for x in {y.channel: y for y in cut.sounds[::-1]}.values()]
        for last in (each for each in lasts if each.file in sounds):
            if first := next((x for x in firsts if x.file in sounds and last.runs_into(x)), None):
                # A logger may lose a word as it changes files.
                both = {
                    "rest": first.file,
                    "seconds": last.seconds + first.seconds,
                    "flaw": CUT_OFF,
                }
                both["emergency"] = last.emergency or first.emergency
                sounds[last.file] = last.model_copy(update=both)
                del sounds[first.file]
        return [*sounds.values()]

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
        """Raise `DiskFull` unless that many bytes can be written with plenty left over."""
        free = shutil.disk_usage(self.folder).free
        if free - needed < SPARE_BYTES:
            raise DiskFull(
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
