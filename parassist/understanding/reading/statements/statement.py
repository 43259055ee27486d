"""One phrase, seen in its place in the transmission."""

import re
from dataclasses import dataclass
from functools import cached_property

from parassist.incident.reports import Report
from parassist.understanding.reading.phrasebook.book import Phrasebook
from parassist.understanding.reading.scene import Context, Scene
from parassist.understanding.reading.sentence_model.scores import Scores
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.statements import hails
from parassist.understanding.reading.statements.hails import Hail
from parassist.understanding.reading.words.tokens import CallSign, Rank, Token

_FIRST_PERSON = {"we", "i", "my", "our", "us", "me"}
_ANOTHER = re.compile(
    r"(?<!need )(?<!send )\b(another|additional|\d+ more|a (second|2nd)(?! (floor|story|alarm)))\b"
    r"|\balso\b|\bsecondary collapse\b|\b(too|as well)$"
)
_CLAUSE_BREAKS = ("and", "but", "correction")


@dataclass(frozen=True)
class Statement:
    text: str
    spans: list[Span]
    hails: list[Hail]
    index: int
    scene: Scene
    context: Context
    scores: Scores
    book: Phrasebook
    cover: list[Span]  # The same words, as the plain grammar takes them.
    plain: list[tuple[Report, Span]]  # If they are a plain reply: each report, and its phrase.

    @property
    def span(self) -> Span:
        return self.spans[self.index]

    @property
    def tokens(self) -> list[Token]:
        return [token for span in self.spans for token in span.tokens]

    @property
    def hail(self) -> Hail:
        return self.hails[self.index]

    @cached_property
    def turn(self) -> list[Span]:
        """All that its speaker said. The words before the first hail are that speaker's too."""
        starts = sorted({hail.start for hail in self.hails if hail.speaker})[1:]
        start = max((each for each in starts if each <= self.index), default=0)
        return self.spans[start : min((each for each in starts if each > start), default=None)]

    def chance(self, label: str) -> float:
        return self.scores.anywhere(label, self.turn)

    @cached_property
    def before(self) -> list[Span]:
        """The rest of its clause, before it."""
        start = self.index
        while start and not self.spans[start - 1].pause:
            if self.spans[start - 1].kind in _CLAUSE_BREAKS and self._stands_alone(start):
                break
            start -= 1
        return self.spans[start : self.index]

    def _stands_alone(self, start: int) -> bool:
        """A new clause begins at "and we have PAR", but not at "and accounted for"."""
        first = self.spans[start]
        return first.words[0] in _FIRST_PERSON or self.spans[start - 1].kind != "and"

    @cached_property
    def after(self) -> list[Span]:
        """The rest of its clause, after it."""
        end = self.index + 1
        while end < len(self.spans) and not self.spans[end - 1].pause:
            if self.spans[end].kind in _CLAUSE_BREAKS:
                break
            end += 1
        return self.spans[self.index + 1 : end]

    @cached_property
    def tail(self) -> list[Span]:
        """Everything after it, until another unit is spoken of or another reply begins."""
        end = self.index + 1
        while end < len(self.spans):
            if self.spans[end].kind in ("par", "bare_par") or self._changes_subject(end):
                break
            end += 1
        return self.spans[self.index + 1 : end]

    def _changes_subject(self, index: int) -> bool:
        """Only if something is then reported of that unit. Otherwise it is part of this story."""
        rest = self.spans[index:]
        reported = next(
            (p for p in rest if p.kind not in ("sign", "from", "to", "and", "filler")), None
        )
        is_reply = reported is not None and reported.section in ("replies", "alarms")
        return bool(rest[0].sign) and is_reply and hails.opens_clause(self.spans, index)

    @property
    def lead(self) -> list[Span]:
        """Everything before it in the transmission."""
        return self.spans[: self.index]

    def preceded_by(self, *kinds: str) -> bool:
        return any(span.kind in kinds for span in self.before)

    def in_clause(self, *kinds: str) -> bool:
        return any(span.kind in kinds for span in (*self.before, *self.after))

    @property
    def first_person(self) -> bool:
        return bool(_FIRST_PERSON & set(self.span.words))

    @property
    def is_asked(self) -> bool:
        """By a question word. Recognisers add and drop question marks freely."""
        opener = next(
            (p for p in self.before if p.kind not in ("filler", "sign", "from", "to")), None
        )
        inverted = (
            self.before and self.before[0].kind == "copula" and len(self.before[0].tokens) == 1
        )
        return bool(self.preceded_by("question") or (inverted and opener) or self._verb_first)

    @property
    def _verb_first(self) -> bool:
        """As in "is the fire under control", with no subject before the verb."""
        words = self.span.words
        return not self.before and words[:2] in (("is", "the"), ("is", "everyone"), ("are", "all"))

    @property
    def has_question_mark(self) -> bool:
        """At the end of its sentence, unless a later clause is the question."""
        for span in self.spans[self.index :]:
            if (
                span is not self.span
                and span.kind in ("question", "request")
                and span not in self.after
            ):
                return False
            if span.pause in (".", "?"):
                return span.pause == "?"
        return False

    @property
    def is_read_back(self) -> bool:
        """As in "copy, Engine 6 has PAR". In "Engine 6 copies, we have PAR" a crew answers."""
        said_at = [
            i for i, p in enumerate(self.lead) if p.kind == "readback" or p.words == ("10", "4")
        ]
        if not said_at:
            return False
        speaker = self.hail.speaker
        introduced = any(span.sign == speaker for span in self.spans[: said_at[0]])
        own_answer = self.first_person or (self.hail.stated and self.subjects == [speaker])
        return not (speaker and speaker.rank is not Rank.COMMAND and introduced and own_answer)

    @property
    def is_relayed(self) -> bool:
        """Between Command and dispatch, neither of whom is likely to be the first to know."""
        speaker, addressee = self.hail.speaker, self.hail.addressee
        is_a_crew = (
            speaker and speaker.rank <= Rank.SECTOR and (speaker.name or "") != self.scene.command
        )
        return not is_a_crew and any(sign and sign.is_dispatch for sign in (speaker, addressee))

    @property
    def is_another(self) -> bool:
        """As in "another member is down", "a second collapse" and "Baxter is missing too"."""
        words = [word for span in (*self.before, self.span) for word in span.words]
        # As they were written, since "too" after "missing" is taken for a number.
        words += [span.text(self.text).lower() for span in self.after]
        return bool(_ANOTHER.search(" ".join(words)))

    @cached_property
    def named_subjects(self) -> list[CallSign]:
        return [] if self.first_person else hails.subjects(self.spans, self.index)

    @cached_property
    def subjects(self) -> list[CallSign]:
        """Whom it is about: those named before it, or after it, or else the speaker."""
        hail = self.hail
        if self.named_subjects:
            return self.named_subjects
        if objects := self._objects():
            return objects
        sign = hail.speaker if self.first_person else hail.topic
        return [sign] if sign and sign.rank in (Rank.UNIT, Rank.SECTOR) else []

    @property
    def sizes(self) -> set[int]:
        """The head counts that would be whole, even where only the conversation says whose."""
        whose_turn = self.context.unit_to_answer(self.scene) or self.context.radio_of
        return self.scene.sizes(*([sign.name for sign in self.subjects] or [whose_turn]))

    def _objects(self) -> list[CallSign]:
        """As in "I have a PAR on Engine 6". From a crew, "on Division 2" is only its place."""
        signs: list[CallSign | None] = []
        following = self.spans[self.index + 1 :]
        for before, span in zip([self.span, *following], following, strict=False):
            continues_list = signs and "and" in (before.kind, span.kind)
            if span not in self.after and not continues_list:
                break
            if span.words[0] == "on":
                signs += [token.sign for token in span.slots("sign")]
            if before.kind in ("for", "from") or continues_list:
                signs.append(span.sign)
        found, speaker = [sign for sign in signs if sign and not sign.wordy], self.hail.speaker
        return found if speaker is None or all(speaker.rank > s.rank for s in found) else []

    @property
    def is_unsigned(self) -> bool:
        """No call sign was given, and nothing was said that could be a garbled one."""
        signs = [span.sign for span in self.spans if span.sign]
        garbled = any(span.kind in ("word", "number", "member", "request") for span in self.lead)
        garbled |= any(span.words in self.book.call_signs["unit_types"] for span in self.lead)
        return (
            not garbled
            and all(sign.rank is Rank.COMMAND for sign in signs)
            and not self.hail.talks_down
        )

    def members(self, spans: list[Span], unit: str | None) -> tuple[str, ...]:
        """The members named in these spans, where the name fits exactly one of the unit's."""
        parties = self.scene.under(unit) if unit else self.scene.parties
        own = {member for party in parties for member in party.members}
        tokens = (
            token
            for span in spans
            for token in (span.slots("member") or span.tokens * (span.kind == "member"))
        )
        fitting = ([name for name in token.members if name in own] for token in tokens)
        return tuple(dict.fromkeys(names[0] for names in fitting if len(names) == 1))
