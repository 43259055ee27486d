"""This module takes a trial from its recordings to its fires in the journal.

There are three steps: cut the recordings into transmissions, skim those to find the fires, and run
each fire. Each step saves as it goes, so the same call takes up a trial that was interrupted.
"""

import math
import re
import shutil
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from parassist.exports.history import local
from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.reports import Kind
from parassist.inputs import InputError, tidy
from parassist.journal import Entry, Journal, JournalError
from parassist.live.incidents.opening import MAX_NAME, opening
from parassist.live.listening.clips import Clips
from parassist.live.listening.copies import Copies
from parassist.live.listening.filing import command_name
from parassist.offline.replay import Cue, read_scenario, replay
from parassist.private import private_folder
from parassist.roster import Roster
from parassist.roster.riding_list import local_time
from parassist.speech.worker import EngineFailed
from parassist.trial import recordings, splitting
from parassist.trial.configuration import Cache, TrialRecogniser
from parassist.trial.store import Cut, DiskTrouble, Fire, Plan, Sound, Trial
from parassist.understanding.reading import Context, Scene

A_COPY = "it is a copy of one on another channel"
NO_SECOND = "The second listener's model was not installed, so only the quick listener heard this."
# A fire that begins this many seconds into a recording, or fewer, is timed from the recording.
SOON = 60
MOST_WARNINGS = 200

_TERMINATED = re.compile(
    r"(?i)command (is |has been )?(now )?terminated|terminating (\w+ ){0,2}command"
)
_SHARES = 0.0, 0.05, 0.2, 1.0  # Of the whole time, as each step begins and the last one ends.
_STOPS_IT = (DiskTrouble, EngineFailed, JournalError)  # These are no fault of one file or fire.


class _Skimmed(NamedTuple):
    """This is what one quick hearing of a transmission shows, with no board to hear it against."""

    text: str
    takes_command: str | None  # The unit that does.
    ends_command: bool


class Work:
    """This class does whatever is left of one trial. The caller must hold the trial's lock.

    `tell` is given each warning, and `show` is given what is being done and the share that is done.
    """

    def __init__(
        self,
        trial: Trial,
        journal: Journal,
        tell: Callable[[str], object] = bool,
        show: Callable[[str, float], object] = lambda text, share: None,
    ) -> None:
        self._trial, self._journal, self._tell, self._show = trial, journal, tell, show
        self._plan = trial.plan()
        self._recogniser = TrialRecogniser(self._plan.configuration)
        self._recogniser.cache, self._recogniser.warn = Cache(trial.cache), self._warn

    def finish(self) -> Plan:
        """Do the rest of the trial, and return its plan. Raise if it has to stop."""
        plan = self._plan
        plan.stage, plan.problem = "waiting", None
        with closing(self._recogniser):
            if plan.fires is None:
                plan.fires = [*self._cut(), *self._split()]
                self._trial.save(plan)
            self._run_fires(plan.fires)
        plan.stage = "done"
        self._trial.save(plan)
        shutil.rmtree(self._trial.uploads, ignore_errors=True)
        return plan

    def _progress(self, step: int, text: str, share: float) -> None:
        whole = _SHARES[step] + share * (_SHARES[step + 1] - _SHARES[step])
        self._trial.note_progress(text, whole)
        self._show(text, whole)

    def _note(self, notes: list[str], text: str) -> None:
        """Add a message to the plan, without the folder that uploads are kept in."""
        text = tidy(text.replace(str(self._trial.uploads.absolute() / "_")[:-1], ""))
        if text not in notes and len(notes) < MOST_WARNINGS:
            notes.append(text)
            self._trial.save(self._plan)
            self._tell(text)

    def _warn(self, text: str) -> None:
        self._note(self._plan.warnings, text)

    def _leave_out(self, error: InputError) -> None:
        """Record why a file or a fire cannot be run, or raise if the fault is the computer's."""
        for each in (error, error.__cause__):
            if isinstance(each, _STOPS_IT):
                raise each
        self._note(self._plan.left_out, str(error))

    def _cut(self) -> Iterator[Fire]:
        """Cut each recording that has not been cut, and yield a fire for each typed scenario."""
        sources = self._plan.sources

        def show(number: int, share: float) -> None:
            self._progress(0, f"Reading {sources[number].name}", (number + share) / len(sources))

        for number, source in enumerate(sources):
            show(number, 0)
            try:
                if recordings.is_scenario(source):
                    seconds = self._scenario(source)[-1].at
                    start, name = recordings.written_at(source, seconds), _named(source.stem)
                    yield Fire(name=name, start=start, end=start + seconds, scenario=source)
                elif not self._trial.cut(number):
                    leave_out = partial(self._note, self._plan.left_out)
                    tell = recordings.Callbacks(self._warn, leave_out, partial(show, number))
                    self._trial.keep_cut(
                        number, recordings.cut(self._trial, self._plan, number, tell)
                    )
            except InputError as error:
                self._leave_out(error)

    def _scenario(self, file: Path) -> list[Cue]:
        """Read a scenario. One that was uploaded may name only the clips that came with it."""
        cues, own = read_scenario(file), self._trial.uploads.resolve()
        for cue in cues if self._plan.is_upload else ():
            if isinstance(cue.what, Path) and not cue.what.resolve().is_relative_to(own):
                raise InputError(f"{cue.where} names a clip that was not uploaded.")
        return cues

    def _split(self) -> list[Fire]:
        """Skim every transmission with the quick listener, and return the fires that this shows."""
        cuts = self._trial.cuts(self._plan)
        sounds = sorted(self._trial.transmissions(self._plan), key=attrgetter("timeline", "at"))
        scene = Scene.of_roster(Roster(self._plan.riding_list.units))
        heard: dict[Sound, _Skimmed] = {}
        for sound in sounds:
            self._progress(1, "Finding the fires", len(heard) / len(sounds))
            skimmed = self._recogniser.cache.get(sound.file, partial(self._skim, sound, scene))
            heard[sound] = _Skimmed(*skimmed)
        fires = [
            fire
            for _, group in groupby(sounds, attrgetter("timeline"))
            for fire in _fires_in({sound: heard[sound] for sound in group}, cuts)
        ]
        if sounds and not fires:
            self._note(self._plan.left_out, "No words were heard in the recordings.")
        return fires

    def _skim(self, sound: Sound, scene: Scene) -> _Skimmed:
        samples = recordings.transmission(self._trial, sound).samples
        reading = self._recogniser.hear_first(samples, scene, Context()).reading
        moves = (x for x in reading.reports if x.kind is Kind.MOVE and x.move)
        takers = (x.unit or x.stranger for x in moves if x.move and x.move.role == "command")
        # With no board, the reader cannot tell that a unit which terminates Command held it.
        ends = any(x.kind is Kind.TERMINATION for x in reading.reports)
        ends = ends or bool(_TERMINATED.search(reading.text))
        return _Skimmed(reading.text, None if ends else next(takers, None), ends)

    def _run_fires(self, fires: list[Fire]) -> None:
        """Run each fire that is not in the journal yet, and move its clips to the clip store."""
        sounds = self._trial.transmissions(self._plan)
        sizes = [max(1, sum(map(fire.has, sounds))) for fire in fires]
        kept, staged = self._journal.last_entry_numbers(), Clips(self._trial.folder)
        choice = self._recogniser.choice
        if sounds and choice.second and not choice.folder:
            self._warn(NO_SECOND)

        def show(number: int, share: float) -> None:
            done = (sum(sizes[:number]) + share * sizes[number]) / sum(sizes)
            self._progress(2, f"Hearing fire {number + 1} of {len(sizes)}", done)

        for number, fire in enumerate([*fires]):
            incident, on = self._trial.incident_of(fire), partial(show, number)
            if incident not in kept:
                shutil.rmtree(staged.folder / incident, ignore_errors=True)
                try:
                    self._journal.keep_trial(self._run(fire, [*filter(fire.has, sounds)], on))
                except InputError as error:
                    self._leave_out(error)
                    fires.remove(fire)
                    continue
            # Until now `journal verify` would have found clips that belong to no incident.
            store = Clips(self._journal.database.folder).folder
            with suppress(FileNotFoundError):
                private_folder(store)
                shutil.move(staged.folder / incident, store / incident)
        shutil.rmtree(staged.folder, ignore_errors=True)

    def _run(self, fire: Fire, sounds: list[Sound], on: Callable[[float], None]) -> list[Entry]:
        """Run one fire on a virtual clock, and return its entries.

        A scenario runs just as in `replay`, since its crews are written as if they heard the
        assistant. The crews on a recording did not.
        """
        plan, incident = self._plan, self._trial.incident_of(fire)
        day = local_time(plan.created if fire.scenario else fire.start)
        for warning in plan.riding_list.warnings_at(day):
            self._warn(warning)
        start = opening(fire.name, plan.configuration.policy, plan.riding_list.at(day), plan.units)
        start = replace(start, trial=self._trial.id, listen_only=not fire.scenario)
        typed = self._scenario(fire.scenario) if fire.scenario else []
        clips, log = Clips(self._trial.folder), list[e.Event]()

        def cues() -> Iterator[Cue]:
            for number, cue in enumerate(typed or self._cues(fire, sounds)):
                self._trial.check_room()
                on(number / len(typed or sounds))
                yield cue
            if not any(isinstance(event, e.IncidentEnded) for event in log):
                yield Cue(0, "/end because the recording ends", fire.name)

        save = partial(clips.save, incident)
        for event in replay(start, cues(), self._recogniser, self._warn, save_clip=save):
            log.append(event)
        return [Entry(incident, n, round(fire.start + x.at, 3), x) for n, x in enumerate(log)]

    def _cues(self, fire: Fire, sounds: Iterable[Sound]) -> Iterator[Cue]:
        """Yield a fire's transmissions as they end. A copy from another channel proves no PAR."""
        copies = Copies()
        for each in sorted(sounds, key=lambda sound: sound.at + sound.seconds):
            sound = recordings.transmission(self._trial, each, fire.start)
            compared = copies.compare(sound, None)
            if compared.same:
                sound = replace(sound, flaw=A_COPY)
            else:
                copies.note(compared, "", 0, a.Hear("", (), sound.spoken_at))
            yield Cue(round(sound.spoken_at + sound.seconds, 3), sound, fire.name)


def _fires_in(heard: dict[Sound, _Skimmed], cuts: Sequence[Cut]) -> Iterator[Fire]:
    """Yield the fires of one timeline, whose sounds are in order. One with no words is no fire."""
    sounds = [*heard]
    traffic = [
        splitting.Heard(sound.at, sound.at + sound.seconds, bool(x.takes_command), x.ends_command)
        for sound, x in heard.items()
    ]
    parts = [sounds[each.start : each.stop] for each in splitting.split(traffic)]
    starts = [_start(part[0], cuts) for part in parts]
    for part, start, following in zip(parts, starts, [*starts[1:], math.inf], strict=True):
        timeline, end = part[0].timeline, min(round(part[-1].at + 1, 2), following)
        taken = (heard[sound] for sound in part if heard[sound].takes_command)
        names = (command_name(x.text) or f"{x.takes_command} in Command" for x in taken)
        where = timeline or part[0].channel
        name = next(names, f"Traffic at {local(start):%H:%M}" + f" ({where})" * bool(where))
        if any(heard[sound].text or sound.emergency for sound in part):
            yield Fire(name=_named(name), start=start, end=end, timeline=timeline)


def _start(first: Sound, cuts: Sequence[Cut]) -> float:
    """Return when a fire begins: with its first transmission, or the recording that opens so."""
    opened = (cut.began for cut in cuts if cut.sounds and cut.sounds[0].file == first.file)
    began = round(next(opened, first.at), 2)
    return began if 0 <= first.at - began <= SOON else first.at


def _named(name: str) -> str:
    return tidy(name)[:MAX_NAME] or "Trial"
