"""Roll calls with spoken crews that answer back, and yeses and noes to the assistant's question.

`training.dialogue` makes the clips. The rolls run on a virtual clock, with nobody typing. Given
what `training.exam --takes 2` made of some near misses, it hears each twice in a roll call.
"""

import argparse
import json
from collections import Counter
from contextlib import closing
from pathlib import Path
from typing import Any

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.live.incidents.machine import IncidentMachine, Outcome
from parassist.live.incidents.opening import opening
from parassist.offline.replay import hear
from parassist.policy import load_policy
from parassist.radio.files import read_audio
from parassist.radio.transmission import Transmission
from parassist.roster import Roster, Unit, read_roster
from parassist.understanding.conversation.context import after_question
from parassist.understanding.hearing.recogniser import EngineChoice, Recogniser
from parassist.understanding.reading import Context, Scene, load_phrasebook

WORDS_A_SECOND, GAP = 2.6, 1.0
ENDS = (e.ParComplete, e.NoPar, e.Mayday)

Roll = dict[str, Any]


class SpokenRoll:
    """One roll call. Each crew answers in turn, and one that the assistant names speaks next."""

    def __init__(self, folder: Path, roll: Roll, recogniser: Recogniser) -> None:
        self._folder, self._recogniser = folder, recogniser
        self._takes = {unit: dict(takes) for unit, takes in roll["crews"].items()}
        self._turns = [(unit, False) for unit in self._takes]  # With whether it was asked.
        self._last: str | None = None
        roster = read_roster(folder / "roster.csv")
        self.log: list[e.Event] = [opening("Roll", load_policy(), roster, [*self._takes])]
        self._machine, self.now, self.keyings = IncidentMachine(self.log), 0.0, 0

    def run(self) -> "SpokenRoll":
        self._do(a.CallPar())
        while not any(isinstance(event, ENDS) for event in self.log):
            due = self._machine.due
            if self._turns and (due is None or due > self.now):
                self._speak(*self._turns.pop(0))
            else:
                self.now = max(self.now, due or 0.0)
                self._do(a.Tick())
        return self

    def _speak(self, unit: str, is_asked: bool) -> None:
        order, takes = ["answer"] * is_asked + ["first", "again", "once_more"], self._takes[unit]
        if take := next((takes.pop(name) for name in order if name in takes), None):
            sound = Transmission(read_audio(self._folder / take["file"]), self.now)
            self.now, self._last, self.keyings = self.now + sound.seconds, unit, self.keyings + 1
            for outcome in [*hear(sound, self._machine, self.now, self._recogniser)]:
                self._follow(outcome)
            self.now += GAP

    def _do(self, action: a.Action) -> None:
        self._follow(self._machine.do(action, self.now))

    def _follow(self, outcome: Outcome) -> None:
        self.log += outcome.events
        for said in (each for each in outcome.announcements if each.to == "radio"):
            self.now += len(said.text.split()) / WORDS_A_SECOND + GAP
            is_question = isinstance(said.cause, e.QuestionAsked)
            named = said.units or [self._last] * (is_question and self._last is not None)
            first = [(unit or "", is_question and bool(said.units)) for unit in named]
            self._turns = first + [turn for turn in self._turns if turn[0] not in named]

    def has(self, kind: type[e.Event], unit: str | None = None) -> bool:
        return any(
            isinstance(x, kind) and unit in (None, getattr(x, "unit", None)) for x in self.log
        )


def rolls(folder: Path, recogniser: Recogniser) -> None:
    counts = Counter[str]()
    for roll in json.loads((folder / "rolls.json").read_text(encoding="utf-8")):
        done, truth, odd = SpokenRoll(folder, roll, recogniser).run(), roll["truth"], roll["odd"]
        counts[truth] += 1
        if truth == "calm":
            counts["finished"] += done.has(e.ParComplete)
            counts.update(crews=len(roll["crews"]), keyings=done.keyings)
        else:
            counts[f"{truth} caught"] += (
                done.has(e.Shortfall, odd) if truth == "short" else done.has(e.NoPar)
            )
            counts["false PARs"] += done.has(e.Accounted, odd)
    print(f"Calm rolls that finished: {counts['finished']} of {counts['calm']}")
    print(f"Keyings for each of their crews: {counts['keyings'] / counts['crews']:.2f}")
    print(f"Short crews that were named: {counts['short caught']} of {counts['short']}")
    print(f"Silent crews that were No-PAR: {counts['silent caught']} of {counts['silent']}")
    print(f"False PARs: {counts['false PARs']}")


def answers(folder: Path, recogniser: Recogniser) -> None:
    results: dict[str, Counter[str]] = {}
    for take in map(json.loads, (folder / "answers.jsonl").read_text("utf-8").splitlines()):
        scene = Scene.of_roster(Roster((Unit(take["unit"], unnamed=take["count"]),)))
        context = after_question(Context(), take["unit"])
        reports = recogniser.hear(read_audio(folder / take["file"]), scene, context).reports
        name = f"{take['answer']}, {'clipped' if take['lost'] else 'whole'}"
        results.setdefault(name, Counter()).update(
            {
                "said": 1,
                "counted as a PAR": int(any(r.accounts and r.sure for r in reports)),
                "sure trouble": int(any(r.is_trouble and r.sure for r in reports)),
                "any trouble": int(any(r.is_trouble for r in reports)),
            }
        )
    for name, counts in results.items():
        print(f"{name}:", ", ".join(f"{count} {what}" for what, count in counts.items()))


def near_misses(folder: Path, recogniser: Recogniser) -> None:
    roster, takes = read_roster(folder / "roster.csv"), dict[str, list[Roll]]()
    for take in map(json.loads, (folder / "labels.jsonl").read_text("utf-8").splitlines()):
        if all(report["kind"] not in ("par", "extra") for report in take["reports"]):
            takes.setdefault(take["file"].rpartition("-")[0], []).append(take)
    false = 0
    for pair in takes.values():
        units = [unit.name for unit in roster.units]
        machine = IncidentMachine([opening("Roll", load_policy(), roster, units)])
        machine.do(a.CallPar(), 0)
        for now, take in zip((5, 15), pair, strict=True):
            sound = Transmission(read_audio(folder / take["file"]), now)
            events = [x for each in hear(sound, machine, now, recogniser) for x in each.events]
            if any(isinstance(event, e.Accounted) for event in events):
                false += 1
                print(f"False PAR: {take['file']}, {take['text']}")
                break
    print(f"Near misses that accounted for a unit, heard twice: {false} of {len(takes)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="what `training.dialogue` or `.exam` wrote")
    parser.add_argument("--model", help="the second listener, or off")
    args = parser.parse_args()
    folder, choice = args.folder, EngineChoice.of(model=args.model)
    with closing(Recogniser(choice, load_phrasebook(), is_live=False)) as recogniser:
        measures = {"rolls.json": rolls, "answers.jsonl": answers, "labels.jsonl": near_misses}
        measure = next((each for name, each in measures.items() if (folder / name).exists()), None)
        if measure is None:
            parser.error(f"{folder} has none of {', '.join(measures)}.")
        measure(folder, recogniser)


if __name__ == "__main__":
    main()
