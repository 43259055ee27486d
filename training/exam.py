"""Speak an exam in the checking voices, which training never had, and send it through the radio.

A file of templates, or a typed folder for `parassist evaluate`, becomes a folder of clips for that
command. A folder of scenarios is copied with each transmission as a clip, through P25, and
each is also joined into one long file for `parassist trial`.
"""

import argparse
import json
import random
import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import soundfile

from parassist.offline.replay import read_scenario
from parassist.roster import read_roster
from training import channel, sentences
from training.voices import RATE, Voices

ROSTER = Path(__file__).with_name("exams") / "roster.csv"
# Each is one sound away from a call sign on that roster.
STRANGERS = "Engine 40,Engine 44,Ladder 17,Division 3,Squad 5,Rescue 13,Engine 53,Tower 3,2417"

Question = tuple[str, list[dict[str, Any]]]  # The words, and the reports that they should give.


class Speaker:
    """This recorder speaks an exam's lines in the checking voices."""

    def __init__(self, styles: Path, seed: int) -> None:
        self._voices = Voices(styles)
        self.rng, self._noise = random.Random(seed), np.random.default_rng(seed)

    def record(self, text: str, clips: dict[Path, str]) -> str:
        """Speak the text once, and write each file through the radio condition given for it.

        Return the name of the voice.
        """
        voice, said = self._voices.pick("checking", self.rng), sentences.spoken(text, self.rng)
        speech = self._voices.speak(said, voice, self.rng.uniform(1.0, 1.25)).astype(float)
        for path, condition in clips.items():
            soundfile.write(path, channel.standard(speech, condition, self._noise), RATE)
        return next(iter(voice))


def from_templates(path: Path, count: int, rng: random.Random) -> Iterator[Question]:
    """Yield `count` questions, by filling the file's templates with units from the roster."""
    lines = [row for row in path.read_text(encoding="utf-8").splitlines() if "#" not in row]
    units = read_roster(ROSTER).units
    for number in range(count):
        unit = rng.choice(units)
        slots = {
            "unit": unit.name,
            "name": unit.members[0].name.split()[-1],
            "who": rng.choice([unit.name, unit.name, unit.sector or unit.name]),
            "stranger": rng.choice(STRANGERS.split(",")),
            "n": rng.choice("112"),
            "c": rng.choice("234"),
        }
        line = lines[number % len(lines)]
        meaning, text = (part.strip().format(**slots) for part in line.split("|"))
        kind, who, size = [*meaning.split(","), "", ""][:3]
        field = {"name": who} if kind == "benchmark" else {"unit": who or None}
        yield text, [{"kind": kind, **field, "count": int(size) if size else None}] * bool(kind)


def from_labels(path: Path) -> Iterator[Question]:
    """Yield the questions in a typed exam's `labels.jsonl`."""
    for row in map(json.loads, path.read_text(encoding="utf-8").splitlines()):
        yield row["text"], row["reports"]


def speak_questions(questions: Iterator[Question], speaker: Speaker, takes: int, out: Path) -> None:
    """Record each question in every radio condition, and label the clips in `labels.jsonl`."""
    with (out / "labels.jsonl").open("w", encoding="utf-8") as labels:
        for number, (text, reports) in enumerate(questions):
            clips = {
                out / f"{condition}-{number:03}-{take}.flac": condition
                for condition in channel.CONDITIONS
                for take in range(takes)
            }
            said = {"voice": speaker.record(text, clips), "text": text, "reports": reports}
            for path, condition in clips.items():
                print(json.dumps({"file": path.name, "condition": condition, **said}), file=labels)


def speak_fire(path: Path, speaker: Speaker, out: Path) -> None:
    """Copy a scenario to `out`, with each typed transmission replaced by a clip through P25."""
    lines = path.read_text(encoding="utf-8").splitlines()
    for number, line in enumerate(lines):
        if said := re.fullmatch(r"([\d:]+) +([^/@ ].*)", line):
            clip = out / f"{path.stem}-{number:03}.flac"
            speaker.record(said[2], {clip: "p25"})
            lines[number] = f"# {said[2]}\n{said[1]} @{clip.name}"
    (out / path.name).write_text("\n".join(lines) + "\n", encoding="utf-8")


def join(scenario: Path) -> None:
    """Write a spoken scenario as one long file beside it, as a logger would have recorded it."""
    with soundfile.SoundFile(scenario.with_suffix(".wav"), "w", RATE, 1, "PCM_16") as file:
        for cue in (each for each in read_scenario(scenario) if isinstance(each.what, Path)):
            pause = max(int(cue.at * RATE) - file.frames, 2 * RATE)
            file.write(np.pad(soundfile.read(cue.what)[0], (pause, 0)))
        file.write(np.zeros(2 * RATE))


def main() -> None:
    """Speak an exam from the command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("exam", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--styles", type=Path, required=True, help="kokoro-js's voices folder")
    parser.add_argument("--count", type=int, default=200, help="sentences made from templates")
    parser.add_argument("--takes", type=int, default=1, help="noises drawn for each channel")
    parser.add_argument("--seed", type=int, default=2)
    args = parser.parse_args()

    speaker, exam = Speaker(args.styles, args.seed), args.exam
    args.out.mkdir(parents=True, exist_ok=True)
    for roster in exam.glob("*.csv") if exam.is_dir() else [ROSTER]:
        shutil.copyfile(roster, args.out / roster.name)
    if exam.is_file():
        speak_questions(
            from_templates(exam, args.count, speaker.rng), speaker, args.takes, args.out
        )
    elif (exam / "labels.jsonl").exists():
        speak_questions(from_labels(exam / "labels.jsonl"), speaker, args.takes, args.out)
    else:
        for fire in sorted(exam.glob("*.txt")):
            speak_fire(fire, speaker, args.out)
            join(args.out / fire.name)


if __name__ == "__main__":
    main()
