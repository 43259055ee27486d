"""Hearing a transmission: guess the words, choose among the guesses, and prove what decides."""

from dataclasses import replace
from pathlib import Path

from parassist.reading import Context, Doubt, Kind, Phrasebook, Reading, Report, Scene
from parassist.reading.meanings.own_words import LONGEST_CRY
from parassist.speech import answers, opinions, proof
from parassist.speech.features import Samples
from parassist.speech.rivals import repairs
from parassist.speech.whisper import RADIO_DELTA, PlainWhisper, RadioWhisper, stretches
from parassist.speech.wordings import Setting, Wording, Wordings

SILENT = 1e-5
BOARD_BONUS = 2.5  # In log probability. It tips the choice of a wording, and proves nothing.
FAMILIAR, GUESSWORK = -0.15, -0.8  # The mean log probability of a decoder's tokens.


class Hearing:
    def __init__(self, book: Phrasebook, delta: Path = RADIO_DELTA) -> None:
        self.radio, self.plain, self.book = RadioWhisper(delta), PlainWhisper(delta), book

    def hear(self, samples: Samples, scene: Scene, context: Context) -> Reading:
        setting = Setting(scene, context, self.book)
        audible = (part for part in stretches(samples) if len(part) and part.std() > SILENT)
        parts = [self._hear(part, setting) for part in audible]
        return parts[0] if len(parts) == 1 else _joined(parts, setting)

    def _hear(self, samples: Samples, setting: Setting) -> Reading:
        heard = Wordings(self.radio, samples, setting)
        reading = proof.judge(choose(heard), heard)
        if not (heard.letters.count or reading.reports):  # The decoder makes a word of a tone.
            return Reading("")
        is_strange = reading.text and heard.fit < FAMILIAR and not _is_radio_talk(reading)
        if is_strange or heard.leaves_out_speech(reading.text):
            return self._with_plain_speech(samples, reading, heard)
        return reading

    def _with_plain_speech(self, samples: Samples, first: Reading, heard: Wordings) -> Reading:
        """The tuning costs ordinary English dearly. This mends the transcript of such talk, and
        may raise a possible alarm. It accounts for nobody and moves nothing."""
        guess = self.plain.decode(self.plain.encode(samples))[0]
        alarms = [
            report.doubted(Doubt.OTHER_HEARING, "only a second hearing caught it")
            for report in heard.setting.read(guess.text).reports
            if report.is_danger and report.sure and guess.fit > GUESSWORK
            if not opinions.also_alarms(report, first)
        ]
        if not alarms and (_is_radio_talk(first) or _names_a_unit(first, heard)):
            return first
        return Reading(guess.text, opinions.with_no_par_beside_doubt([*first.reports, *alarms]))


def _is_radio_talk(reading: Reading) -> bool:
    is_a_cry = len(reading.text.split()) <= LONGEST_CRY
    return any(r.sure or r.unit or (is_a_cry and r.is_danger) for r in reading.reports)


def _names_a_unit(reading: Reading, heard: Wordings) -> bool:
    return any(piece.sign and piece.sign.name for piece in heard.pieces(reading.text))


def choose(heard: Wordings) -> Wording:
    first, scene = heard.all[0], heard.setting.scene
    heard.add_best_of_each(first, [repairs(first.text, heard.pieces(first.text), scene)])
    best = max(heard.all, key=lambda each: each.score + BOARD_BONUS * _belonging(each.reading))
    return answers.expected(best, heard)


def _belonging(reading: Reading) -> float:
    """A whole reply or move from a unit on the board is what a fireground channel carries."""
    known = [r for r in reading.reports if r.sure and r.unit and r.kind is not Kind.STATUS]
    return max((0.4 if r.is_trouble or r.name else 1.0 for r in known), default=0.0)


def _joined(parts: list[Reading], setting: Setting) -> Reading:
    """Read as a whole, a PAR may meet its exception. Only what a part proved stays sure."""
    whole = setting.read(" ".join(part.text for part in parts if part.text))
    proven = [report for part in parts for report in part.reports]
    reports: list[Report] = []
    for report in whole.reports:
        if report.kind is Kind.STATUS or any(opinions.agrees(report, part) for part in parts):
            reports.append(report)
        elif report.accounts or report.sure or any(r.kind is report.kind for r in proven):
            reports.append(report.doubted(Doubt.OTHER_HEARING))
    kinds = {report.kind for report in reports}
    reports += [report for report in proven if report.is_trouble and report.kind not in kinds]
    return replace(whole, reports=opinions.with_no_par_beside_doubt(reports))
