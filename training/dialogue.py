"""Speak the clips for `benchmarks.dialogue`, through P25.

`answers` records yeses, noes and other short talk after a question. A third lose their first 0.1
to 0.35 s, as when someone speaks before the radio has the channel. `rolls` records each crew of
some roll calls: its reply, two repeats, and its yes or no.
"""

import argparse
import json
import random
from pathlib import Path

import numpy as np
import soundfile

from training import channel, sentences
from training.voices import RATE, VOICES, Voices

YESES = (
    "Affirmative.|{unit}, affirmative.|Affirmative, {unit}.|That's affirmative.|Affirm.|"
    "{unit}, that's affirm.|Yes.|{unit}, yes.|Yes, we can.|Yes sir.|Affirmative, Command.|"
    "Command from {unit}, affirmative.|That's correct.|Affirmative, all {count}.|"
    "{unit}, yes, we have PAR."
)
NOES = (
    "Negative.|Negative.|{unit}, negative.|Negative, {unit}.|That's a negative.|That's negative.|"
    "Negative, Command.|{unit}, that's a negative.|No.|{unit}, no.|No, we can't.|We cannot.|"
    "No sir.|Nope.|Not yet.|Negative, negative.|Negative, stand by.|No, I don't.|Uh, negative.|"
    "Command from {unit}, negative.|That's incorrect.|That's not correct.|"
    "Negative, not all {count}.|No, we do not have PAR.|We don't.|Negative, Chief.|I can't.|"
    "Not all {count}.|No PAR."
)
OTHERS = (
    "Go ahead.|Say again.|Copy.|{unit}.|{unit}, go ahead.|Stand by.|{unit}, stand by.|Command.|"
    "Repeat that.|Ten four.|Checking.|Firefighter.|Attention.|Who's calling?|I think so.|Almost.|"
    "Command from {unit}.|Confirm?|Confirming.|Guess so.|Less one.|We need a fan.|Hold on.|"
    "{unit}, alternative route.|Just a second.|{unit}, tentative.|All {count}?|"
    "Your last was broken."
)
REPLIES = (
    "{unit} has PAR.|{unit}, PAR.|Command from {unit}, we have PAR.|{unit} has PAR with {count}.|"
    "{unit} to Command, PAR of {count}, on the roof.|{unit}, we're all accounted for.|"
    "We have PAR, {unit}.|{unit} has PAR, we could use a fan up here.|"
    "{unit}, I've got my whole crew right here.|{unit} is PAR, second floor, pulling ceiling."
)
REPEATS = "{unit} has PAR.|I say again, {unit} has PAR.|{unit}, we have PAR, all {count}."
SHORTFALLS = "{unit}, minus 1.|{unit} is missing one.|{unit}, PAR of {fewer}.|{unit} is one short."
CREWS_IN_A_ROLL = 6


def any_answer(unit: str, rng: random.Random) -> str:
    """Return a yes, a no, or other short talk that may follow a question."""
    lines = rng.choice([YESES, YESES, NOES, NOES, OTHERS]).split("|")
    return rng.choice(lines).format(unit=unit, count=rng.randint(2, 6))


class Recorder:
    """A recorder synthesises one line at a time, and sends it through P25 to a file."""

    def __init__(self, styles: Path, folder: Path, voices: str, seed: int) -> None:
        self._voices, self._group, self.folder = Voices(styles), voices, folder
        self.rng, self._noise = random.Random(seed), np.random.default_rng(seed)
        self._last: tuple[object, np.ndarray] = None, np.zeros(0)

    def voice(self) -> dict[str, float]:
        """Pick a random voice from the recorder's set."""
        return self._voices.pick(self._group, self.rng)

    def crew(self) -> tuple[str, int]:
        """Return a random call sign and crew size."""
        kind = self.rng.choice(["Engine", "Engine", "Ladder", "Truck", "Rescue", "Squad"])
        return f"{kind} {self.rng.randint(1, 79)}", self.rng.choice([3, 4, 4])

    def line(self, lines: str, unit: str, count: int) -> str:
        """Pick one of the templates that "|" separates, and fill it in."""
        return self.rng.choice(lines.split("|")).format(unit=unit, count=count, fewer=count - 1)

    def record(
        self, name: str, text: str, voice: dict[str, float], lost: float = 0.0
    ) -> dict[str, object]:
        """Record one take, without its first `lost` seconds, and return its label.

        Synthesis is slow, so a repeat of the last line gets only new noise.
        """
        if self._last[0] != (text, voice):
            said, pace = sentences.spoken(text, self.rng), self.rng.uniform(1.0, 1.25)
            self._last = (text, voice), self._voices.speak(said, voice, pace).astype(float)
        speech = self._last[1]
        start = min(int(lost * RATE), len(speech) // 2)
        sent = channel.standard(speech[start:], "p25", self._noise)
        soundfile.write(self.folder / f"{name}.flac", sent, RATE)
        return {"file": f"{name}.flac", "text": text, "seconds": round(len(sent) / RATE, 1)}


def answers(recorder: Recorder, totals: dict[str, int], takes: int) -> None:
    """Record yeses, noes and other short talk, and label them in `answers.jsonl`."""
    with (recorder.folder / "answers.jsonl").open("w", encoding="utf-8", buffering=1) as labels:
        for answer, lines in (("yes", YESES), ("no", NOES), ("other", OTHERS)):
            for number in range(totals[answer]):
                if number % takes == 0:
                    unit, count = recorder.crew()
                    text, voice = recorder.line(lines, unit, count), recorder.voice()
                lost = recorder.rng.uniform(0.1, 0.35) * (number % 3 == 0)
                take = recorder.record(f"{answer}-{number:04}", text, voice, lost)
                truth = {"answer": answer, "unit": unit, "count": count, "lost": round(lost, 2)}
                print(json.dumps(take | truth), file=labels)


def rolls(recorder: Recorder, total: int) -> None:
    """Record each crew's takes for some roll calls, and write `rolls.json` and a roster.

    In every six roll calls, one has a crew that is short, and one a crew that never answers.
    """
    sizes = dict(recorder.crew() for _ in range(60))
    rows = "".join(f"{unit},{count}\n" for unit, count in sizes.items())
    (recorder.folder / "roster.csv").write_text(f"unit,count\n{rows}", encoding="utf-8")
    made = []
    for number in range(total):
        truth = {4: "short", 5: "silent"}.get(number % 6, "calm")
        units = recorder.rng.sample(sorted(sizes), CREWS_IN_A_ROLL)
        odd, crews = None if truth == "calm" else recorder.rng.choice(units), {}
        for unit in units:
            lines = {"first": REPLIES, "again": REPEATS, "once_more": REPEATS, "answer": YESES}
            if unit == odd:
                lines = dict.fromkeys(lines, SHORTFALLS) | {"answer": NOES}
            voice = recorder.voice()
            crews[unit] = {
                take: recorder.record(
                    f"{number:02}-{unit}-{take}", recorder.line(each, unit, sizes[unit]), voice
                )
                for take, each in lines.items()
                if (unit, truth) != (odd, "silent")
            }
        made.append({"truth": truth, "odd": odd, "crews": crews})
    (recorder.folder / "rolls.json").write_text(json.dumps(made, indent=1), encoding="utf-8")


def main() -> None:
    """Record answers or roll calls from the command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["answers", "rolls"])
    parser.add_argument("out", type=Path)
    parser.add_argument("--styles", type=Path, required=True, help="kokoro-js's voices folder")
    parser.add_argument("--voices", choices=[*VOICES], default="checking")
    parser.add_argument("--yeses", type=int, default=200)
    parser.add_argument("--noes", type=int, default=1000)
    parser.add_argument("--others", type=int, default=150)
    parser.add_argument("--takes", type=int, default=1, help="of each answer, within those totals")
    parser.add_argument("--rolls", type=int, default=12)
    parser.add_argument("--seed", type=int, default=2)
    args = parser.parse_args()

    args.out.mkdir(parents=True, exist_ok=True)
    recorder = Recorder(args.styles, args.out, args.voices, args.seed)
    if args.what == "answers":
        answers(recorder, {"yes": args.yeses, "no": args.noes, "other": args.others}, args.takes)
    else:
        rolls(recorder, args.rolls)


if __name__ == "__main__":
    main()
