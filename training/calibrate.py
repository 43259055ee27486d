"""Step 6: fit the confidence, on voices and near misses that the recogniser has not heard.

`speak` records the clips, `hear` notes the evidence for each report and whether it was right, and
`fit` writes the weights. The truth is what the reader makes of the true words.
"""

import argparse
import itertools
import json
import random
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import soxr
from scipy import optimize, special

from parassist.radio.files import read_audio
from parassist.speech.ctc import as_said
from parassist.speech.features import RADIO_RATE, RATE
from parassist.speech.hypotheses import Hypothesis
from parassist.speech.models.tuning import RADIO_TUNING
from parassist.speech.whisper import LONGEST, RadioWhisper
from parassist.understanding.conversation.context import after_question
from parassist.understanding.hearing import comparison, confidence, proof
from parassist.understanding.hearing.quick_listener import choose
from parassist.understanding.hearing.readings import Reader, Readings
from parassist.understanding.reading import Context, Kind, Reading, Scene, load_phrasebook
from parassist.understanding.reading.scene import Party
from training import channel, near_misses, sentences

# One clip in so many is by Kokoro itself, and the rest are by its quick stand-in.
EXACT_EVERY = {"par": 4, "other": 16}
CHANNELS = (("fm", "hard"), ("p25", "hard"), ("p25", "p25"))
PAR_CHANNELS = (("fm", "p25", "p25"), ("p25", "hard", "p25"))
SHRINKAGE = 1.0  # The strength of the L2 penalty on the weights.
# The least weight for each sign that an exception, such as "minus 1", was lost. Few clips have one,
# so an unbounded fit would give these too little.
FLOORS = {"par": {"following": 0.39, "written": 0.09}, "answer": {"written": 0.6}}
LESSER = 0.2  # A report's weight in the fit, unless `proof.is_grave` gives it a weight of 1.

Row = dict[str, Any]


def speak(folder: Path, numbers: range, styles: Path, quick: Path, model: str) -> None:
    """Record the numbered clips: PARs and near misses for the "par" model, or else all talk."""
    from training.quick_voice import ManyVoices
    from training.voices import Voices

    many, exact = ManyVoices(styles, quick), Voices(styles)
    lines = near_misses.replies if model == "par" else near_misses.transmissions
    texts = itertools.islice(lines(random.Random(7)), numbers.stop)
    for number, text in list(enumerate(texts))[numbers.start :]:
        rng = random.Random(f"calibration:{number}")
        said = sentences.spoken(text, rng)
        if number % EXACT_EVERY[model]:
            audio = many.speak(said, "calibration", rng)
        else:
            audio = exact.speak(said, exact.pick("calibration", rng), rng.uniform(1, 1.25))
        np.savez(folder / f"{number:05}.npz", audio=audio, text=text)


def hear(folder: Path, numbers: range, delta: Path, model: str) -> Iterator[Row]:
    """Recognise each clip through several radio conditions, and yield its rows of evidence."""
    book, whisper = load_phrasebook(), RadioWhisper(delta)
    channels = PAR_CHANNELS if model == "par" else CHANNELS
    for number in numbers:
        with np.load(folder / f"{number:05}.npz") as stored:
            audio, text = stored["audio"].astype(float), str(stored["text"])
        reader = Reader(near_misses.scene_for(text, random.Random(number)), Context(), book)
        noise, truth = np.random.default_rng(number), reader.read(text)
        for condition in channels[number % len(channels)]:
            sent = channel.standard(audio, condition, noise).astype(np.float32)
            wide = soxr.resample(sent, RADIO_RATE, RATE)[: LONGEST * RATE]
            heard = Readings(whisper, wide, reader)
            chosen = choose(heard)
            proof.add_rivals(chosen, heard)
            for row in _evidence_rows(chosen, heard, truth):
                yield {"clip": number, "condition": condition, "said": text, **row}


def hear_answers(folder: Path, delta: Path) -> Iterator[Row]:
    """Yield rows of evidence for the clips that `training.dialogue answers` recorded.

    Each clip is heard as if its unit had just been asked a question.
    """
    book, whisper = load_phrasebook(), RadioWhisper(delta)
    lines = (folder / "answers.jsonl").read_text(encoding="utf-8").splitlines()
    for number, take in enumerate(map(json.loads, lines)):
        unit, scene = take["unit"], near_misses.scene_for(take["unit"], random.Random(number))
        others = tuple(party for party in scene.parties if party.name != unit)
        scene = Scene((*others, Party(unit, size=take["count"], size_inside=take["count"])))
        reader = Reader(scene, after_question(Context(), unit), book)
        heard = Readings(whisper, read_audio(folder / take["file"]), reader)
        chosen = choose(heard)
        proof.add_rivals(chosen, heard)
        for row in _evidence_rows(chosen, heard, reader.read(take["text"])):
            yield {"clip": number, "said": take["text"], **row}


def _evidence_rows(chosen: Hypothesis, heard: Readings, truth: Reading) -> Iterator[Row]:
    """Yield each heard report's evidence, and whether the true words bear the report out."""
    asked = [(r, chosen, comparison.supports) for r in heard.reading(chosen).reports if r.sure]
    near = (each for each in heard.all if chosen.score - each.score < proof.NEAR)
    troubles = [
        (r, each) for each in (chosen, *near) for r in heard.reading(each).reports if r.is_trouble
    ]
    asked += [(report, hypothesis, comparison.also_alarms) for report, hypothesis in troubles[:1]]
    for report, hypothesis, agrees in asked:
        is_weighed = agrees is comparison.supports or not report.is_answer
        if (
            is_weighed
            and report.kind is not Kind.STATUS
            and not confidence.is_beyond_proof(report, hypothesis, heard)
        ):
            # Words that the reader is unsure of may still be the ones that were said.
            is_the_same = comparison.gist(report) in map(comparison.gist, truth.reports)
            is_well_heard = as_said(hypothesis.text) == as_said(truth.text)
            yield {
                "heard": hypothesis.text,
                "kind": "any trouble" if agrees is comparison.also_alarms else report.kind,
                "model": confidence.model_of(report),
                "is_grave": proof.is_grave(report),
                "is_right": agrees(report, truth)
                or is_well_heard
                or (is_the_same and not report.accounts),
                "evidence": confidence.evidence(report, hypothesis, heard, agrees),
            }


def fit(rows: list[Row]) -> dict[str, float]:
    """Fit a logistic regression to the rows, and return its weights by name.

    No weight of evidence may be negative, so worse evidence can never give more confidence.
    """
    names, (x, right) = ["base", *rows[0]["evidence"]], _arrays(rows)

    counts = np.array([1 if row["is_grave"] else LESSER for row in rows])

    def loss(weights: Any) -> tuple[float, Any]:
        odds, shrunk = x @ weights, SHRINKAGE * weights * (np.arange(len(names)) > 0)
        total = counts @ (np.logaddexp(0, odds) - right * odds) + shrunk @ weights / 2
        return total, x.T @ (counts * (special.expit(odds) - right)) + shrunk

    floors = FLOORS.get(rows[0]["model"], {})
    bounds = [(None, None), *((floors.get(name, 0), None) for name in names[1:])]
    best = optimize.minimize(loss, np.zeros(len(names)), jac=True, bounds=bounds).x
    return dict(zip(names, best.round(3).tolist(), strict=True))


def _arrays(rows: list[Row]) -> tuple[Any, Any]:
    """Return the rows' evidence as a matrix, after a column of ones, and which rows were right."""
    x = np.array([[1, *row["evidence"].values()] for row in rows])
    return x, np.array([row["is_right"] for row in rows], dtype=float)


def print_calibration(rows: list[Row]) -> None:
    """Print how many reports were right in each band of confidence.

    Each half of the clips is judged by weights that were fitted on the other.
    """
    halves = [[row for row in rows if row["clip"] // EXACT_EVERY["other"] % 2 == n] for n in (0, 1)]
    judged = []
    for own, other in (halves, halves[::-1]):
        judged += zip(special.expit(_arrays(own)[0] @ [*fit(other).values()]), own, strict=True)
    for low, high in itertools.pairwise((0, 0.15, 0.5, 0.8, 0.9, 0.95, 0.97, 1)):
        band = [row for chance, row in judged if low <= chance < high]
        grave = [row for row in band if row["is_grave"]]
        counts = (f"{sum(r['is_right'] for r in each)} of {len(each)}" for each in (band, grave))
        print(f"{low:.2f} to {high:.2f}:", " right; of the grave ones, ".join(counts))


def main() -> None:
    """Run one of the three steps from the command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("step", choices=["speak", "hear", "fit"])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--styles", type=Path, help="kokoro-js's voices folder")
    parser.add_argument("--quick", type=Path, help="what quick_voice wrote")
    parser.add_argument("--delta", type=Path, default=RADIO_TUNING)
    parser.add_argument("--model", choices=["par", "answer", "other"], default="other")
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--count", type=int, default=800)
    args = parser.parse_args()

    folder, numbers = args.folder, range(args.first, args.first + args.count)
    folder.mkdir(parents=True, exist_ok=True)
    if args.step == "speak":
        speak(folder, numbers, args.styles, args.quick, args.model)
    elif args.step == "hear":
        with (folder / f"{args.first}.jsonl").open("w", encoding="utf-8") as file:
            is_answers = args.model == "answer"
            rows = (
                hear_answers(folder, args.delta)
                if is_answers
                else hear(folder, numbers, args.delta, args.model)
            )
            file.writelines(json.dumps(row) + "\n" for row in rows)
    else:
        lines = (
            path.read_text("utf-8").splitlines() for path in sorted(folder.glob("[0-9]*.jsonl"))
        )
        every = (json.loads(line) for each in lines for line in each)
        own = [row for row in every if row["model"] == args.model]
        print_calibration(own)
        weights = json.loads(confidence.WEIGHTS.read_text("utf-8")) | {args.model: fit(own)}
        confidence.WEIGHTS.write_text(json.dumps(weights, indent=2) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
