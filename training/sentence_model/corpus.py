"""This module reads the labelled lines: written ones, stock phrases and real routine talk."""

import random
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from parassist.policy import Benchmark
from parassist.understanding.reading import load_phrasebook
from parassist.understanding.reading.phrasebook.templates import sample
from parassist.understanding.reading.sentence_model.labels import LABELS, Label
from parassist.understanding.reading.sentence_model.model_words import preceding_text

LINES = Path(__file__).with_name("lines")
KEPT_OUT = Path(__file__).with_name("exams") / "every-label.txt"
REAL_FOR_TRAINING = 3000  # The first lines of the file. The rest are kept to measure on.

RESCUE = frozenset(
    {Label.NEW_TROUBLE, Label.OF_VICTIM, Label.RIT_LAUNCH, Label.VICTIM_FOUND, Label.VICTIM_OUT}
)
ALL = frozenset(LABELS) - RESCUE  # Every label that applies outside a rescue.
TROUBLE = frozenset({Label.MISSING, Label.MAYDAY})
ROLL = TROUBLE | {Label.PAR}
HAZARDS = frozenset(name for name in Benchmark if name.is_hazard)


@dataclass(frozen=True)
class Line:
    """A line is one transmission's words, with its true labels and the talk that came before."""

    text: str
    labels: frozenset[str]
    known: frozenset[str] = ALL  # The labels known to be true or false. The loss skips the rest.
    before: str = ""


def read_lines(path: Path) -> Iterator[Line]:
    """Yield the labelled lines of a file, in the format that `labels.md` describes."""
    known, in_rescue = ALL, False
    for number, row in enumerate(path.read_text(encoding="utf-8").splitlines(), start=1):
        if row.startswith("# Only:"):
            known = frozenset(row.split()[2:])
        in_rescue |= row == "# During a rescue"
        if not row.strip() or row.startswith("#"):
            continue
        written, _, words = row.partition(" | ")
        earlier, before, text = ["", "", *words.split(" >> ")][-3:]
        labels = frozenset(written.split()) - {"-"}
        if not (labels <= (known | RESCUE if in_rescue else known) and text.strip()):
            raise ValueError(f"{path}, line {number}: unknown labels, or no words.")
        line = Line(
            text, labels, _without_the_other_trouble(known, labels), preceding_text(earlier, before)
        )
        yield _from_a_rescue(line) if in_rescue else line


def _from_a_rescue(line: Line) -> Line:
    """Return a line from a rescue with its trouble also labelled as new trouble.

    Talk of the victim is not taught as harmless, because with no rescue on it might well be an
    alarm.
    """
    is_new = {Label.NEW_TROUBLE} if line.labels & TROUBLE else set()
    unknown = TROUBLE - line.labels if line.labels & RESCUE else frozenset()
    return replace(line, labels=line.labels | is_new, known=(ALL | RESCUE) - unknown)


_OWN = re.compile(r"(?i)\b(i|i'm|my|me|mine|our|us|we're|minus|no par)\b")
_MAY_BE_OF_A_VICTIM = re.compile(
    r"(?i)\b(he|him|his|she|her|rit|ric|fast|pass|mayday|firefighter|member|seen?|found|search)\b"
)


def as_in_a_rescue(line: Line) -> Line:
    """Add what a line would mean in a rescue, if it is a crew's own trouble or is routine."""
    if line.known & RESCUE or _MAY_BE_OF_A_VICTIM.search(line.text):
        return line
    if line.labels & TROUBLE and _OWN.search(line.text):
        new = {Label.NEW_TROUBLE}
        return replace(line, labels=line.labels | new, known=line.known | new)
    is_routine = line.known >= TROUBLE and not line.labels & TROUBLE
    return replace(line, known=line.known | RESCUE) if is_routine else line


def _without_the_other_trouble(known: frozenset[str], labels: frozenset[str]) -> frozenset[str]:
    """Return the known labels, less "mayday" for a "missing" line and the reverse.

    This applies only to partly labelled files. Their lines were given one label at most, and a lost
    member could have had either.
    """
    return known - (TROUBLE - labels) if known != ALL and labels & TROUBLE else known


def written() -> list[Line]:
    """Return every line that was written for training, from the files in `lines/`."""
    return [line for path in sorted(LINES.glob("*.txt")) for line in read_lines(path)]


def real(path: Path) -> list[Line]:
    """Return the lines of a file of routine radio, which has no roll call and no trouble in it."""
    texts = path.read_text(encoding="utf-8").splitlines()
    known = ROLL | HAZARDS | {Label.LOW_AIR, Label.RETRACT, Label.CALL_PAR}
    return [Line(text, frozenset(), known) for text in texts if text.strip()]


_FROM_A_CREW = (
    "{u} {}",
    "{u}, {}.",
    "Command from {u}, {}.",
    "{u} to Command, {}",
    "Command, {u}, {}.",
    "Command, this is {u}. {}.",
    "Division 7 from {u}, {}",
)
_FROM_COMMAND = ("Command to {u}, {}.", "{u} from Command, {}", "All units, {}.", "{u}, {}")
_STOCK = {
    "par": (Label.PAR, 180),
    "bare_par": (Label.PAR, 30),
    "extra": (Label.PAR, 40),
    "extra_said_plainly": (Label.PAR, 25),
    "short": (Label.MISSING, 150),
    "no_par": (Label.MISSING, 90),
    "distress": (Label.MAYDAY, 90),
    "standby": (Label.STANDBY, 30),
    "request": (Label.CALL_PAR, 60),
    **{name.value: (name, 14) for name in Benchmark},
}
_NAMES = ("Abara", "Kowal", "Lindqvist", "Ortega", "Nguyen", "Baxter", "Reyes", "Mercer")


_PLAIN_PARS = ("PAR", "has PAR", "PAR {n}", "PAR, {n}", "PAR with {n}", "PAR of {n}", "{n} of {n}")
_BEFORE_A_PAR = (
    *[""] * 6,
    "{u}, give me a PAR.",
    "{u} from Command, do you have PAR?",
    "Command to {u}, PAR check",
    "{u} PAR",
    "{u} minus 1",
    "{u}, stand by",
    "{u} is going in with 3",
)


def stock(rng: random.Random) -> Iterator[Line]:
    """Yield fresh random lines made from the grammar's stock phrases and from plain PARs."""
    yield from _stock_phrases(rng)
    yield from _plain_pars(rng)


def _plain_pars(rng: random.Random) -> Iterator[Line]:
    """Yield by-the-book PARs, after all sorts of earlier talk. Most real replies are like these."""
    known = ROLL | {Label.CALL_PAR, Label.ACK}
    for _ in range(400):
        unit = rng.choice(("Engine 4", "Sector 2", "Medic 9", "Battalion 3"))
        phrase = rng.choice(_PLAIN_PARS).format(n=rng.randint(1, 9))
        text = rng.choice(("{u} {}", "{u}, {}.", *_FROM_A_CREW)).format(phrase, u=unit)
        yield Line(text, frozenset({Label.PAR}), known, rng.choice(_BEFORE_A_PAR).format(u=unit))


def _stock_phrases(rng: random.Random) -> Iterator[Line]:
    """Yield the grammar's own phrases, so that the model agrees with it on the plainest speech."""
    for kind, (label, how_many) in _STOCK.items():
        templates = load_phrasebook().phrases(kind)
        for _ in range(how_many):
            count, name = rng.randint(1, 5), rng.choice(_NAMES)
            slots = {"count": str(count), "total": str(count + 1), "number": str(count)}
            slots |= {"sign": "Engine 9", "member": name, "name": name, "everyone": "all crews"}
            phrase = sample(rng.choice(templates), slots, rng)
            if label is Label.PAR and phrase.endswith("par") and rng.random() < 0.5:
                phrase += rng.choice((" ", ", ", " with ", " of ")) + str(rng.randint(1, 12))
            is_an_order = label in (Label.CALL_PAR, Benchmark.EVACUATION, Benchmark.DEFENSIVE)
            hail = rng.choice(_FROM_COMMAND if is_an_order else _FROM_A_CREW)
            text = hail.format(phrase, u=rng.choice(("Engine 4", "Sector 2")))
            labels = frozenset({label} - {Label.CALL_PAR})  # Some requests only mention a PAR.
            known = {Label.PAR, label} if label in TROUBLE | HAZARDS else ROLL | labels
            yield Line(text, labels, frozenset(known))
            if label is Label.MISSING and rng.random() < 0.15:  # Two units' replies, run together.
                both = f"Ladder 7 has PAR{rng.choice('.,')} {text}"
                yield Line(both, labels | {Label.PAR}, frozenset(known))


# The cases under these headings are true PARs, which the grammar refuses for a call sign or count.
_NO_FAULT_OF_WORDING = (
    "# Someone else, or nobody",
    "# Head counts",
    "# Several units",
    "# Call signs",
    "# Who speaks",
    "# Regional call signs",
)


def reader_cases(folder: Path) -> Iterator[Line]:
    """Yield the grammar's test cases as lines, labelled only where they say what was meant."""
    meant = {"par": Label.PAR, "extra": Label.PAR, "short": Label.MISSING}
    meant |= {"no_par": Label.MISSING, "mayday": Label.MAYDAY}
    heading = ""
    for path in sorted(folder.glob("*.txt")):
        for row in path.read_text(encoding="utf-8").splitlines():
            expected, _, text = row.partition(" | ")
            heading = row if row.startswith("#") else heading
            if row.startswith("#") or not text:
                continue
            parts = [part.lstrip("?").split() for part in expected.split("; ")]
            labels = {meant.get(p[0]) or p[-1] for p in parts} & ALL
            known = labels | (set() if labels & TROUBLE else TROUBLE)
            if expected == "-":
                known |= {*Benchmark} | (set() if heading in _NO_FAULT_OF_WORDING else {Label.PAR})
            yield Line(text, frozenset(labels), frozenset(known))
