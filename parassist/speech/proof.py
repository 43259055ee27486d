"""Deciding what the audio proves.

Each candidate is a wording, its reading, and how likely Whisper finds it given the sound, with no
roster in the prompt. The roster may tip the choice among wordings that are otherwise close. A
report is sure only if no candidate that contradicts it comes near.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

import numpy as np

from parassist.reading import FOLLOWED, Kind, Reading, Report
from parassist.reading.meanings.doubts import NO_UNIT, UNKNOWN_BEFORE
from parassist.reading.meanings.own_words import SOUNDS_LIKE_TROUBLE
from parassist.reading.pieces.piece import Piece
from parassist.reading.words.spelling import tokenise
from parassist.reading.words.tokens import Rank
from parassist.speech.opinions import agrees

NOISY, CLEAR = 11, 20  # Decibels, as `features.clarity` measures them.
NOISE_MARGIN = 4.0


@dataclass(frozen=True)
class StandardOfProof:
    """Margins are differences of log probability: 2.3 is ten times as likely."""

    roster_bonus: float = 2.0  # For a wording that is a whole reply from a unit on scene.
    par_margin: float = 1.5  # Over any other call sign, count, or meaning.
    par_words: float = -0.7  # The least likely token of the words that say PAR.
    par_fit: float = -0.6  # The mean over all tokens. Below it, the model is guessing.
    alarm_margin: float = 0.7
    alarm_words: float = -1.2
    alarm_fit: float = -0.8
    suspicion: float = 1.5  # Trouble this near to the best wording is raised as possible,
    suspicion_fit: float = -1.3  # unless even its own words are a guess.

    def in_noise(self, clarity: float) -> "StandardOfProof":
        """Noise hides the small words, and the model fills in the likeliest with confidence."""
        extra = float(np.interp(clarity, (NOISY, CLEAR), (NOISE_MARGIN, 0)))
        return replace(self, par_margin=self.par_margin + extra)


@dataclass(frozen=True)
class Candidate:
    reading: Reading
    pieces: list[Piece]
    tokens: list[tuple[int, int, float]]  # Each token's span in the text, and log probability.
    deciding: Sequence[Piece] = ()  # Its words that could take a unit off the roll.

    @property
    def score(self) -> float:
        return sum(chance for _, _, chance in self.tokens)

    @property
    def fit(self) -> float:
        """Leaving out call signs: any long number is unlikely, and rivals are what test it."""
        signs = [chance for piece in self.pieces if piece.sign for chance in self.chances(piece)]
        return (self.score - sum(signs)) / max(1, len(self.tokens) - len(signs))

    def chances(self, piece: Piece) -> list[float]:
        start, end = piece.tokens[0].start, piece.tokens[-1].end
        return [chance for first, last, chance in self.tokens if first < end and last > start]

    def of_words(self, report: Report) -> list[list[float]]:
        """The chances of the tokens in each phrase that could have given it, or else of all."""
        if report.kind is Kind.BENCHMARK:
            sections = ["benchmarks"]
        else:
            sections = ["alarms", "replies"] if report.is_trouble else ["replies"]
        everything = [chance for _, _, chance in self.tokens] or [0.0]
        pieces = [p for section in sections for p in self.pieces if p.section == section]
        return [self.chances(piece) or [0.0] for piece in pieces] or [everything]


def is_actionable(report: Report) -> bool:
    return report.kind is not Kind.STATUS


def is_a_reply(report: Report) -> bool:
    return is_actionable(report) and report.kind not in FOLLOWED


def wants_rivals(report: Report) -> bool:
    """A wrong call sign would account for a unit, take it off the roll, or add a phantom."""
    is_new = report.kind is Kind.MOVE and report.stranger
    return bool((report.unit and report.needs_proof) or is_new)


def is_whole(reading: Reading) -> bool:
    return any(report.sure and is_a_reply(report) for report in reading.reports)


def choose(candidates: list[Candidate], standard: StandardOfProof) -> Candidate:
    return max(
        candidates, key=lambda c: c.score + standard.roster_bonus * _fits_the_board(c.reading)
    )


def _fits_the_board(reading: Reading) -> float:
    is_known = any(report.sure and report.move and report.unit for report in reading.reports)
    return 1.0 if is_whole(reading) else 0.5 * is_known


def judge(chosen: Candidate, candidates: list[Candidate], standard: StandardOfProof) -> Reading:
    others = [candidate for candidate in candidates if candidate is not chosen]
    reports = []
    for report in chosen.reading.reports:
        if report.sure and is_actionable(report):
            doubt = _doubt_of_par if report.accounts else _doubt_of_news
            if report.kind in FOLLOWED:
                report, doubt = _with_proved_count(report, chosen, others, standard), _doubt_of_move
            report = report.doubted(doubt(report, chosen, others, standard))
        if report.sure or not _is_alarm(report) or _is_audible(report, chosen, standard):
            reports.append(report)
    if not any(report.is_trouble for report in reports):
        reports += list(_suspicions(candidates, standard))[:1]
    return Reading(chosen.reading.text, with_no_par_beside_doubt(reports))


def with_no_par_beside_doubt(reports: list[Report]) -> tuple[Report, ...]:
    is_doubtful = any(report.is_trouble and not report.sure for report in reports)
    doubt = "it may have been trouble" if is_doubtful else None
    return tuple(report.doubted(doubt if report.accounts else None) for report in reports)


def _is_alarm(report: Report) -> bool:
    return report.is_trouble or report.kind is Kind.BENCHMARK


def _doubt_of_par(
    report: Report, chosen: Candidate, others: list[Candidate], standard: StandardOfProof
) -> str | None:
    for other in others:
        is_near = chosen.score - other.score < standard.par_margin
        if is_near and not agrees(report, other.reading) and not _is_only_garbled(report, other):
            return f'it could be "{other.reading.text}"'
    if min(map(min, chosen.of_words(report))) < standard.par_words or chosen.fit < standard.par_fit:
        return "the sound does not bear the words out"
    first = next(index for index, piece in enumerate(chosen.pieces) if piece.section == "replies")
    # After the word itself, an unclear place is only a place. After "everyone", it may be a name.
    says_par = "par" in chosen.pieces[first].words
    for piece in takewhile(
        lambda p: not (says_par and p.kind == "somewhere"), chosen.pieces[first:]
    ):
        is_unexplained = piece.kind in ("word", "head_count", "number")
        if is_unexplained and min(chosen.chances(piece), default=0) < standard.par_words:
            return "what followed it was unclear"
    return None


def _doubt_of_move(
    report: Report, chosen: Candidate, others: list[Candidate], standard: StandardOfProof
) -> str | None:
    """What takes protection away, or adds a stranger, is held to the standard of a PAR."""
    is_grave = wants_rivals(report)
    margin = standard.par_margin if is_grave else standard.alarm_margin
    for other in others:
        is_near = chosen.score - other.score < margin
        if (
            is_near
            and not agrees(report, other.reading)
            and (is_grave or _names_others(chosen, other))
        ):
            return f'it could be "{other.reading.text}"'
    words = [min(chosen.chances(piece), default=0.0) for piece in chosen.deciding]
    is_mumbled = report.takes_off_roll and max(words, default=-np.inf) < standard.par_words
    if is_mumbled or chosen.fit < (standard.alarm_fit if is_grave else standard.suspicion_fit):
        return "the sound does not bear the words out"
    return None


def _names_others(chosen: Candidate, other: Candidate) -> bool:
    own, theirs = ({p.sign.name for p in each.pieces if p.sign} for each in (chosen, other))
    return bool(theirs - own - {None})


def _with_proved_count(
    report: Report, chosen: Candidate, others: list[Candidate], standard: StandardOfProof
) -> Report:
    """A count can excuse the driver from every later PAR. Without one, everybody is counted."""
    near = (other for other in others if chosen.score - other.score < standard.par_margin)
    counts = {r.count for other in near for r in other.reading.reports if r.move == report.move}
    return report if counts <= {report.count} else replace(report, count=None)


def _is_only_garbled(report: Report, other: Candidate) -> bool:
    """The same reply with a word misspelled, and no other unit or number, contradicts nothing."""
    same = any(
        (r.kind, r.count) == (report.kind, report.count) and r.doubt in (NO_UNIT, UNKNOWN_BEFORE)
        for r in other.reading.reports
    )
    signs = {
        piece.sign.name for piece in other.pieces if piece.sign and piece.sign.rank <= Rank.SECTOR
    }
    digits = _digits(f"{report.unit} {report.count}")
    return same and signs <= {report.unit} and _digits(other.reading.text) <= digits


def _digits(text: str) -> set[str]:
    return {token.word for token in tokenise(text) if token.number is not None}


def _doubt_of_news(
    report: Report, chosen: Candidate, others: list[Candidate], standard: StandardOfProof
) -> str | None:
    for other in others:
        same = [r for r in other.reading.reports if (r.kind, r.name) == (report.kind, report.name)]
        differs = not same or all(r.sure and not agrees(report, other.reading) for r in same)
        if differs and chosen.score - other.score < standard.alarm_margin:
            return f'it could be "{other.reading.text}"'
    if (
        max(map(min, chosen.of_words(report))) < standard.alarm_words
        or chosen.fit < standard.alarm_fit
    ):
        return "the sound does not bear the words out"
    return None


def _is_audible(report: Report, candidate: Candidate, standard: StandardOfProof) -> bool:
    """A prompt, or the tuning itself, can put "mayday" into sound that has none."""
    best = max(sum(chances) / len(chances) for chances in candidate.of_words(report))
    return best >= standard.suspicion_fit


def _suspicions(candidates: list[Candidate], standard: StandardOfProof) -> Iterator[Report]:
    best = max(candidate.score for candidate in candidates)
    for candidate in sorted(candidates, key=lambda c: -c.score):
        for report in candidate.reading.reports:
            near = best - candidate.score <= standard.suspicion
            # The sentence model finds trouble in nonsense, and a wording that lost is often that.
            is_plain = report.is_trouble and report.doubt != SOUNDS_LIKE_TROUBLE
            if is_plain and near and _is_audible(report, candidate, standard):
                yield report.doubted(f'it could be "{candidate.reading.text}"')
