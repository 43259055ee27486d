"""This module is the quick listener, the small radio-tuned model that hears every transmission.

It decodes several hypotheses, chooses one, and checks that one's reports against the sound.
"""

from dataclasses import dataclass, replace
from pathlib import Path

from parassist.speech.features import Samples
from parassist.speech.hypotheses import Hypothesis
from parassist.speech.models.tuning import RADIO_TUNING
from parassist.speech.whisper import RadioWhisper, segments
from parassist.understanding.hearing import answers, comparison, headset, proof
from parassist.understanding.hearing.readings import Reader, Readings
from parassist.understanding.hearing.rivals import repairs
from parassist.understanding.reading import Context, Doubt, Kind, Phrasebook, Reading, Report, Scene
from parassist.understanding.reading.sentence_model import network

BOARD_BONUS = 2.5  # In log probability. It tips the choice of hypothesis, but not its confidence.
FAMILIAR = -0.15  # The least mean log probability per token of talk like the model's training data.
SUSPICIOUS = 6.0  # In log probability: trouble that lost by less is worth a second hearing.


@dataclass(frozen=True)
class FirstHearing:
    """A first hearing is the quick listener's result: a reading, and how far to trust it."""

    reading: Reading
    scene: Scene
    context: Context
    is_familiar: bool = True  # The decoder was sure of its words, and left no speech out.
    may_be_trouble: bool = False  # There is danger in the reading, or in a close runner-up.
    names_a_unit: bool = False

    @property
    def is_settled(self) -> bool:
        """Return whether the transmission was plain and clear, with no hint of trouble."""
        reports = self.reading.reports
        is_proved = any(report.sure and report.needs_proof for report in reports)
        is_sure = all(report.sure for report in reports)
        return is_sure and (self.is_familiar or is_proved) and not self.may_be_trouble

    @property
    def is_of_the_fire(self) -> bool:
        """Return whether the speech names a unit on the board, seems a PAR, or follows a call."""
        is_a_reply = any(report.accounts for report in self.reading.reports)
        return bool(self.names_a_unit or is_a_reply or self.context.just_called)


class QuickListener:
    """The quick listener holds the radio-tuned model, and runs in a process of its own."""

    def __init__(self, book: Phrasebook, tuning: Path = RADIO_TUNING) -> None:
        self.radio, self.book = RadioWhisper(tuning), book
        self.problem()  # This loads the sentence model, so that the first reply need not wait.

    def use(self, book: Phrasebook) -> None:
        self.book = book

    def problem(self) -> str | None:
        """Return why the sentence model is not working, or None if it is."""
        return network.problem()

    def transcribe(self, samples: Samples, scene: Scene, wake_word: str) -> str:
        """Return the words that Command spoke in the headset."""
        return headset.transcribe(
            self.radio, samples, headset.Commands(scene, wake_word, self.book)
        )

    def hear(self, samples: Samples, scene: Scene, context: Context) -> FirstHearing:
        """Read a radio transmission. A long one is heard in segments, which are then joined."""
        reader = Reader(scene, context, self.book)
        parts = [self._hear_segment(part, reader) for part in segments(samples)]
        if len(parts) == 1:
            return parts[0]
        reading = _joined([part.reading for part in parts], reader)
        is_familiar = all(part.is_familiar for part in parts)
        may_be_trouble = _has_danger(reading) or any(part.may_be_trouble for part in parts)
        names_a_unit = any(part.names_a_unit for part in parts)
        return FirstHearing(reading, scene, context, is_familiar, may_be_trouble, names_a_unit)

    def _hear_segment(self, samples: Samples, reader: Reader) -> FirstHearing:
        """Choose a hypothesis for one segment, and check its reports against the sound."""
        heard = Readings(self.radio, samples, reader)
        chosen = choose(heard)
        reading = proof.judge(chosen, heard)
        # The decoder writes words even for a tone, in which the CTC head finds no letters.
        if not (heard.ctc.letter_count or reading.reports):
            return FirstHearing(Reading(""), reader.scene, reader.context)
        near = (heard.reading(each) for each in heard.all if chosen.score - each.score < SUSPICIOUS)
        return FirstHearing(
            reading,
            reader.scene,
            reader.context,
            is_familiar=heard.best_mean_score >= FAMILIAR
            and not heard.leaves_out_speech(reading.text),
            may_be_trouble=any(map(_has_danger, (reading, *near))),
            names_a_unit=any(x.sign and x.sign.name for x in heard.spans(reading.text)),
        )


def _has_danger(reading: Reading) -> bool:
    return any(report.is_danger for report in reading.reports)


def choose(heard: Readings) -> Hypothesis:
    """Return the hypothesis to believe, favouring units on the board and any expected answer."""
    first, scene = heard.all[0], heard.scene
    heard.add_best_of_each(first, [repairs(first.text, heard.spans(first.text), scene)])
    best = max(
        heard.all,
        key=lambda each: each.score + BOARD_BONUS * _board_bonus_share(heard.reading(each)),
    )
    return answers.expected(best, heard)


def _board_bonus_share(reading: Reading) -> float:
    """Return the share of `BOARD_BONUS` that a reading earns, from 0 to 1.

    A sure reply or move from a unit on the board earns it all, since that is what a fireground
    channel mostly carries. Trouble or a benchmark earns less.
    """
    known = [r for r in reading.reports if r.sure and r.unit and r.kind is not Kind.STATUS]
    return max((0.4 if r.is_trouble or r.name else 1.0 for r in known), default=0.0)


def _joined(parts: list[Reading], reader: Reader) -> Reading:
    """Read the segments' texts as one, keeping sure only the reports that a segment proved.

    They are read together because a PAR in one segment may have its exception in the next.
    """
    whole = reader.read(" ".join(part.text for part in parts if part.text))
    proven = [report for part in parts for report in part.reports]
    reports: list[Report] = []
    for report in whole.reports:
        if report.kind is Kind.STATUS or any(comparison.agrees(report, part) for part in parts):
            reports.append(report)
        elif report.accounts or report.sure or any(r.kind is report.kind for r in proven):
            reports.append(report.doubted(Doubt.OTHER_HEARING))
    kinds = {report.kind for report in reports}
    reports += [report for report in proven if report.is_trouble and report.kind not in kinds]
    return replace(whole, reports=comparison.with_no_par_beside_doubt(reports))
