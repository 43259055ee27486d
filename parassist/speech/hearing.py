"""Hearing a transmission with Whisper: guess the words, then test the guesses against the sound.

The encoder that is tuned for replies listens first, and is quick. If it is sure of nothing, the
one for general speech listens too, and the two weigh each other's guesses.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import soxr

from parassist.conversation import understand
from parassist.reading import (
    FOLLOWED,
    Context,
    Phrasebook,
    Reading,
    Report,
    Scene,
    headset_words,
    read,
)
from parassist.reading.pieces.piece import Piece
from parassist.reading.reader import pieces_of
from parassist.speech import opinions, proof
from parassist.speech.features import RATE, Samples
from parassist.speech.proof import Candidate, StandardOfProof
from parassist.speech.rivals import rivals
from parassist.speech.whisper import EncodedSound, Whisper, stretches

BEAM = 5
SILENT = 1e-5
LONGEST_REPLY = 7.0  # Seconds. In longer talk, the encoder for replies hears things.

TUNED = StandardOfProof()
STOCK = StandardOfProof(par_margin=2.0, par_words=-0.5)

# A stock model has hardly met these words. The near misses keep it from forcing them on the sound.
_VOCABULARY = "Command, we have PAR. It has power. Minus 1. Plus 2. No PAR. Mayday. Made it."
_DECIDING = ("out", "rehab", "staging", "leaving", "command", "acknowledging")
_ONE_HEARING = "only one hearing caught it"


@dataclass(frozen=True)
class _Setting:
    scene: Scene
    context: Context
    book: Phrasebook

    def read(self, texts: Iterable[str]) -> list[Reading]:
        return [
            understand(text, self.scene, self.context, self.book) for text in dict.fromkeys(texts)
        ]

    def pieces(self, text: str) -> list[Piece]:
        return pieces_of(text, self.scene, self.context, self.book)

    @property
    def names(self) -> str:
        """Those on scene come last, because a long prompt loses its beginning."""
        parties = sorted(self.scene.parties, key=lambda party: party.on_scene)
        return ", ".join(name for party in parties for name in (party.name, *party.aliases)) + "."


def _says_something(readings: Iterable[Reading]) -> bool:
    """For the roll call or an alarm. Ordinary traffic is left to the encoder for general speech."""
    return any(proof.is_a_reply(report) for reading in readings for report in reading.reports)


def _moves(reading: Reading) -> bool:
    return any(report.kind in FOLLOWED for report in reading.reports)


class Hearing:
    def __init__(self, general: Whisper, for_replies: Whisper | None, book: Phrasebook) -> None:
        self._general, self._for_replies, self._book = general, for_replies, book
        self._standard = TUNED if for_replies else STOCK
        self._vocabulary = "" if for_replies else _VOCABULARY

    def hear(self, samples: Samples, scene: Scene, context: Context) -> Reading:
        setting = _Setting(scene, context, self._book)
        audible = (part for part in stretches(samples) if len(part) and part.std() > SILENT)
        parts = [self._hear(part, setting) for part in audible]
        return parts[0] if len(parts) == 1 else _joined(parts, setting)

    def _hear(self, samples: Samples, setting: _Setting) -> Reading:
        general, tuned = self._general, self._for_replies
        if tuned is None:
            clip = general.encode(samples)
            texts = general.decode(clip, f"{setting.names} {self._vocabulary}", BEAM)
            return self._judged(texts, [clip], setting)

        quick = tuned.encode(samples)
        texts = tuned.decode(quick, "", BEAM)
        readings = setting.read(texts)
        first = Reading(texts[0])
        if _says_something(readings):
            # The roster is offered only when the sound alone gives half of a reply.
            if not proof.is_whole(readings[0]):
                texts += tuned.decode(quick, setting.names, BEAM)[:3]
            # A mistake that is sure of itself seldom survives a change of pitch and timing.
            altered = np.pad(soxr.resample(samples, RATE * 0.94, RATE), (RATE // 15, 0))
            first = self._judged(texts, [quick, tuned.encode(altered)], setting)
        is_reply = quick.seconds <= LONGEST_REPLY
        if proof.is_whole(first) and is_reply:
            return first

        slow = general.encode(samples)
        plain = general.decode(slow, "", BEAM)
        second = self._judged([*plain, *texts], [quick, slow], setting)
        if not (_says_something([second]) or _moves(second)):
            second = Reading(plain[0], second.reports if second.text == plain[0] else ())
        heard = _either(first, second, is_reply)

        # The encoder for replies can lose its place in long talk, so it has no veto on an alarm.
        if any(_news(reading, heard) for reading in setting.read(plain[:1])):
            alone = self._judged(plain, [slow], setting)
            news = [r.doubted(_ONE_HEARING if is_reply else None) for r in _news(alone, heard)]
            return Reading(heard.text, proof.with_no_par_beside_doubt([*heard.reports, *news]))
        return heard

    def _judged(self, texts: list[str], clips: list[EncodedSound], setting: _Setting) -> Reading:
        readings = setting.read(texts)
        if not (_says_something(readings) or any(map(_moves, readings))):
            return readings[0]
        candidates = self._weighed([each for each in readings if each.text], clips, setting)
        chosen = proof.choose(candidates, self._standard)
        if any(proof.wants_rivals(report) for report in chosen.reading.reports):
            fresh = (
                t
                for t in rivals(chosen.reading.text, chosen.pieces, setting.scene)
                if t not in texts
            )
            candidates += self._weighed(setting.read(fresh), clips, setting)
            # A rival may take its place only as bad news: a PAR must have been heard.
            worse = [c for c in candidates if any(r.is_trouble for r in c.reading.reports)]
            chosen = proof.choose([chosen, *worse], self._standard)
        return proof.judge(chosen, candidates, self._standard.in_noise(clips[0].clarity))

    def _weighed(
        self, readings: list[Reading], clips: list[EncodedSound], setting: _Setting
    ) -> list[Candidate]:
        """Each token's chance is its mean over the encodings. They share one decoder."""
        texts = [reading.text for reading in readings]
        hearings = [self._general.score(clip, texts, self._vocabulary) for clip in clips if texts]
        candidates = []
        for reading, *scored in zip(readings, *hearings, strict=True):
            tokens = [
                (same[0][0], same[0][1], sum(chance for _, _, chance in same) / len(same))
                for same in zip(*scored, strict=True)
            ]
            pieces = setting.pieces(reading.text)
            deciding = [p for kind in _DECIDING for p in self._book.mentions(kind, pieces)]
            candidates.append(Candidate(reading, pieces, tokens, deciding))
        return candidates

    def command(self, samples: Samples, scene: Scene, wake_word: str) -> str:
        """What Command said. A "confirm" is taken only as a best guess, and is never prompted."""
        names = _Setting(scene, Context(), self._book).names
        prompt = f"{names} {wake_word}, call a PAR. {wake_word}, status."
        best = ""
        for whisper in filter(None, (self._for_replies, self._general)):
            clip = whisper.encode(samples)
            best, *others = whisper.decode(clip, self._vocabulary, BEAM)
            if self._kind_of(best, scene, wake_word):
                return best
            for text in (*others, *whisper.decode(clip, prompt, BEAM)[:2]):
                if self._kind_of(text, scene, wake_word) not in (None, "confirm", "cancel", "yes"):
                    return text
        return best

    def _kind_of(self, text: str, scene: Scene, wake_word: str) -> str | None:
        words = headset_words.after_wake_word(text, wake_word)
        piece = headset_words.command(text if words is None else words, scene, self._book)
        if words is None:
            return piece.kind if piece and piece.kind in ("confirm", "cancel", "yes") else None
        if piece:
            return piece.kind
        return "report" if proof.is_whole(read(words, scene, book=self._book)) else None


def _news(reading: Reading, known: Reading) -> list[Report]:
    """Its trouble and hazards of a kind that is not known already."""
    kinds = {(report.kind, report.name) for report in known.reports}
    return [r for r in reading.reports if opinions.is_alarm(r) and (r.kind, r.name) not in kinds]


def _either(first: Reading, second: Reading, is_reply: bool) -> Reading:
    """The second hearing decides, but it cannot take away trouble that the first one heard."""
    kinds = {report.kind for report in second.reports}
    kept = [
        r for r in first.reports if r.is_trouble and r.kind not in kinds and (is_reply or r.sure)
    ]
    is_empty = not _says_something([second]) and not any(r.sure for r in second.reports if r.move)
    if not kept and is_reply and _says_something([first]) and is_empty:
        return first
    unconfirmed = [report.doubted(_ONE_HEARING) for report in kept]
    text = first.text if kept and not _says_something([second]) and is_reply else second.text
    return Reading(text, proof.with_no_par_beside_doubt([*second.reports, *unconfirmed]))


def _joined(parts: list[Reading], setting: _Setting) -> Reading:
    """Read as a whole, a PAR may meet its exception. Only what a part proved stays sure."""
    (whole,) = setting.read([" ".join(part.text for part in parts if part.text)])
    proven = [report for part in parts for report in part.reports]
    reports: list[Report] = []
    for report in whole.reports:
        if not proof.is_actionable(report) or any(opinions.agrees(report, part) for part in parts):
            reports.append(report)
        elif report.accounts or report.sure or any(r.kind is report.kind for r in proven):
            reports.append(report.doubted("the sound does not bear the words out"))
    kinds = {report.kind for report in reports}
    reports += [report for report in proven if report.is_trouble and report.kind not in kinds]
    return Reading(whole.text, proof.with_no_par_beside_doubt(reports))
