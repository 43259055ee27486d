"""This module defines the commands with no live incident: `parse`, `hear`, `replay`, `evaluate`."""

import sys
from collections.abc import Iterator
from contextlib import closing
from dataclasses import asdict
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from parassist.cli import options as o
from parassist.cli.models import fetch_missing
from parassist.incident import state_after
from parassist.incident.events import IncidentStarted
from parassist.incident.reports import Kind, Report
from parassist.inputs import InputError, decode, tidy
from parassist.policy import DEFAULT, Policy, load_policy
from parassist.roster import Roster
from parassist.saying import wording
from parassist.understanding.conversation import understand
from parassist.understanding.conversation.context import after_question
from parassist.understanding.reading import Context, Reading, Scene, load_phrasebook
from parassist.understanding.reading.reader import MAX_TEXT
from parassist.understanding.reading.sentence_model import network

if TYPE_CHECKING:
    from parassist.understanding.hearing.recogniser import Recogniser


def _scene(roster: Roster, policy: Policy) -> Scene:
    """Return a scene with the whole roster present. Warn if the sentence model cannot be used."""
    if problem := network.problem():
        o.warn(problem)
    return Scene.of_roster(roster, policy.plus_means_extra)


def _recogniser(
    engine: str | None, model: str | None, phrases: Path | None
) -> closing["Recogniser"]:
    """Return a recogniser for these options, as a context manager that closes it."""
    from parassist.understanding.hearing.recogniser import EngineChoice, Recogniser

    choice = EngineChoice.of(engine or "whisper", model)
    if choice.caveat:
        o.warn(f"warning: {choice.caveat}")
    recogniser = Recogniser(choice, load_phrasebook(phrases), is_live=False)
    recogniser.warn = o.warn
    return closing(recogniser)


@cache
def _load_models(recogniser: "Recogniser") -> None:
    """Download and load the models, once, so that a failure to load is not blamed on a file."""
    fetch_missing(recogniser.choice)
    recogniser.worker.start()
    if isinstance(recogniser.choice.second, Path):
        recogniser.check_second()


class _Recordings:
    """This class recognises a series of audio files, and counts those that fail.

    If the recogniser fails on one file, that file is named and the rest are still heard.
    """

    def __init__(self, roster: Roster, policy: Policy) -> None:
        self.scene, self._failures = _scene(roster, policy), 0
        self._board = state_after([IncidentStarted("Recordings", policy, roster)]).board

    def hear(
        self, recogniser: "Recogniser", path: Path, context: Context | None = None
    ) -> tuple[Reading, str | None]:
        """Return a file's reading, and the radio ID in its sound, if any.

        If it has several IDs, that of a radio that signalled an emergency is preferred.
        """
        from parassist.live.listening.to_action import recognise_recording
        from parassist.radio.files import Recording
        from parassist.radio.signalling import split_by_radio
        from parassist.speech.worker import EngineFailed

        turns = [x for sound in Recording(path).transmissions(0) for x in split_by_radio(sound)]
        radios = [x.radio_id for x in sorted(turns, key=lambda x: not x.emergency) if x.radio_id]
        _load_models(recogniser)
        try:
            reading = recognise_recording(
                recogniser, turns, self.scene, self._board, context or Context()
            )
        except EngineFailed as error:
            o.warn(f"{path} was not recognised. {error}")
            self._failures += 1
            reading = Reading("")
        return reading, next(iter(radios), None)

    def finish(self) -> None:
        """Raise `InputError` if the recogniser failed on any file."""
        if self._failures:
            raise InputError(f"The recogniser failed on {wording.plural(self._failures, 'file')}.")


def _report_fields(report: Report) -> dict[str, object]:
    """Return a report as fields for JSON, leaving out most of those that are empty."""
    fields: dict[str, object] = {"kind": report.kind, "unit": report.unit}
    if report.kind in (Kind.PAR, Kind.SHORT, Kind.EXTRA):
        fields["count"] = report.count
    rest = {key: value for key, value in asdict(report).items() if value and key not in fields}
    return fields | rest | {"sure": report.sure}


def _print_reading(reading: Reading, json: bool, radio_id: str | None = None) -> None:
    if json:
        line = {"text": reading.text, "reports": [_report_fields(r) for r in reading.reports]}
        o.print_json(line | {"radio_id": radio_id} if radio_id else line)
    else:
        print(f"[radio {radio_id}] " * bool(radio_id) + _described(reading))


def _described(reading: Reading) -> str:
    """Return a reading as one line: its words, "=>", and what they mean."""
    meanings = "; ".join(map(wording.report_with_doubt, reading.reports))
    return f"{tidy(reading.text)}  =>  {meanings or 'nothing to act on'}"


def _input_lines() -> Iterator[str]:
    """Yield each line of standard input as it arrives.

    UTF-16 is read in bulk instead, since it cannot be split into lines until it is decoded.
    """
    for raw in iter(lambda: sys.stdin.buffer.readline(10**6), b""):
        if b"\0" in raw:
            raw += sys.stdin.buffer.read(10**7)
        yield from decode(raw, "Standard input")[0].removesuffix("\n").split("\n")


def parse(
    roster: o.RosterFile,
    policy: o.PolicyName = DEFAULT,
    overrides: o.Overrides = None,
    phrases: o.Phrases = None,
    json: o.Json = False,
) -> None:
    """Read typed transmissions, one per line of standard input."""
    scene = _scene(o.roster_from(roster), load_policy(policy, overrides or ()))
    book = load_phrasebook(phrases)
    for number, line in enumerate(_input_lines(), start=1):
        if len(line) > MAX_TEXT:
            raise InputError(f"Line {number} is longer than {MAX_TEXT} characters.")
        _print_reading(understand(line, scene, book=book), json)


def hear(
    audio: list[Path],
    roster: o.RosterFile,
    policy: o.PolicyName = DEFAULT,
    overrides: o.Overrides = None,
    phrases: o.Phrases = None,
    engine: o.Engine = None,
    model: o.Model = None,
    json: o.Json = False,
) -> None:
    """Read recorded transmissions, one per file."""
    recordings = _Recordings(o.roster_from(roster), load_policy(policy, overrides or ()))
    with _recogniser(engine, model, phrases) as recogniser:
        for path in audio:
            reading, radio_id = recordings.hear(recogniser, path)
            _print_reading(reading, json, radio_id)
    recordings.finish()


def replay(
    source: Annotated[
        Path, typer.Argument(help="A scenario, a long recording, or a folder of recorded calls.")
    ],
    roster: o.RosterFile,
    policy: o.PolicyName = DEFAULT,
    overrides: o.Overrides = None,
    units: o.Units = None,
    talkgroup: o.Talkgroups = None,
    phrases: o.Phrases = None,
    engine: o.Engine = None,
    model: o.Model = None,
    json: o.Json = False,
) -> None:
    """Run an incident on a virtual clock, at once, and print its log. Nothing is stored."""
    from parassist.cli.log import print_event
    from parassist.live.incidents.opening import opening
    from parassist.offline import replay as replaying

    start = opening(
        source.stem or "Replay",
        load_policy(policy, overrides or ()),
        o.roster_from(roster),
        o.units_from(units),
    )
    cues = replaying.cues_of(source, talkgroup, start.roster, o.warn)
    with _recogniser(engine, model, phrases) as recogniser:
        get_ready = partial(_load_models, recogniser)
        for event in replaying.replay(start, cues, recogniser, o.warn, get_ready):
            print_event(event, json)


def evaluate(
    folder: Annotated[Path, typer.Argument(help="Recordings, with labels.jsonl and roster.csv.")],
    roster: Annotated[
        Path | None, typer.Option(metavar="FILE", help="In place of the folder's roster.csv.")
    ] = None,
    show: Annotated[
        bool, typer.Option("--show", help="List every miss, and not only false PARs.")
    ] = False,
    policy: o.PolicyName = DEFAULT,
    phrases: o.Phrases = None,
    engine: o.Engine = None,
    model: o.Model = None,
    json: o.Json = False,
) -> None:
    """Measure the hearing on labelled recordings of your own radio."""
    from parassist.offline.evaluation import Tally, read_labels

    labels, tally = read_labels(folder / "labels.jsonl"), Tally()
    recordings = _Recordings(o.roster_from(roster or folder / "roster.csv"), load_policy(policy))
    scene = recordings.scene
    named = {report.unit for label in labels for report in label.reports if report.unit}
    if strangers := sorted(named - {party.name for party in scene.parties}):
        raise InputError(
            f"The labels name {strangers[0]!r}, which is not spelled so on the roster."
        )
    with _recogniser(engine, model, phrases) as recogniser:
        for label in labels:
            context = after_question(Context(), label.asked) if label.asked else Context()
            if label.file:
                reading, _ = recordings.hear(recogniser, folder / label.file, context)
            else:
                reading = understand(label.text or "", scene, context, recogniser.book)
            misses = tally.add(label, reading.reports)
            if misses and (show or "false_par" in misses):
                o.warn(f"{', '.join(misses)}: {label.file or ''} {_described(reading)}")
    for condition in tally.applied:
        _print_scores(condition, tally.scores(condition), json)
    recordings.finish()


def _print_scores(condition: str, scores: dict[str, tuple[int, int]], json: bool) -> None:
    from parassist.offline.evaluation import ERRORS, SHARES

    if json:
        counts = {name: {"count": count, "of": total} for name, (count, total) in scores.items()}
        o.print_json({"condition": condition, **counts})
        return
    print(condition)
    for name, (count, total) in scores.items():
        print(f"  {(SHARES | ERRORS)[name]:<32}{count:>5} of {total:<5}{count / total:>5.0%}")
