"""This module defines a statement, which is what most functions in `meanings` read."""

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
    """A statement is one span, `spans[index]`, with everything that is needed to interpret it."""

    text: str  # The whole transmission.
    spans: list[Span]
    hails: list[Hail]  # The hail in force at each span.
    index: int
    scene: Scene
    context: Context
    scores: Scores
    book: Phrasebook
    plain_spans: list[Span]  # The same words as `spans`, parsed by the plain grammar.
    plain_reports: list[tuple[Report, Span]]  # Each with its phrase. Empty unless a plain reply.

    @property
    def span(self) -> Span:
        return self.spans[self.index]

    @property
    def tokens(self) -> list[Token]:
        """Return the tokens of all the spans, and not only of this one."""
        return [token for span in self.spans for token in span.tokens]

    @property
    def hail(self) -> Hail:
        return self.hails[self.index]

    @cached_property
    def turn_spans(self) -> list[Span]:
        """Return all that this span's speaker said. Words before the first hail go with it."""
        starts = sorted({hail.start for hail in self.hails if hail.speaker})[1:]
        start = max((each for each in starts if each <= self.index), default=0)
        return self.spans[start : min((each for each in starts if each > start), default=None)]

    def chance(self, label: str) -> float:
        """Return the model's probability that the label is true anywhere in the speaker's turn."""
        return self.scores.anywhere(label, self.turn_spans)

    @cached_property
    def clause_before(self) -> list[Span]:
        """Return the spans of this span's clause that come before it."""
        start = self.index
        while start and not self.spans[start - 1].pause:
            if self.spans[start - 1].kind in _CLAUSE_BREAKS and self._begins_new_clause(start):
                break
            start -= 1
        return self.spans[start : self.index]

    def _begins_new_clause(self, start: int) -> bool:
        """Return whether a new clause begins at `start`, which follows "and", "but" or the like.

        One begins in "and we have PAR", but not in "and accounted for".
        """
        first = self.spans[start]
        return first.words[0] in _FIRST_PERSON or self.spans[start - 1].kind != "and"

    @cached_property
    def clause_after(self) -> list[Span]:
        """Return the spans of this span's clause that come after it."""
        end = self.index + 1
        while end < len(self.spans) and not self.spans[end - 1].pause:
            if self.spans[end].kind in _CLAUSE_BREAKS:
                break
            end += 1
        return self.spans[self.index + 1 : end]

    @cached_property
    def tail(self) -> list[Span]:
        """Return the spans after this one, up to the next PAR or report about another unit."""
        end = self.index + 1
        while end < len(self.spans):
            if self.spans[end].kind in ("par", "bare_par") or self._changes_subject(end):
                break
            end += 1
        return self.spans[self.index + 1 : end]

    def _changes_subject(self, index: int) -> bool:
        """Return whether a call sign at `index` opens a clause that is a reply or an alarm.

        A unit that is named with nothing reported of it is still part of the current report.
        """
        rest = self.spans[index:]
        reported = next(
            (span for span in rest if span.kind not in ("sign", "from", "to", "and", "filler")),
            None,
        )
        is_reply = reported is not None and reported.section in ("replies", "alarms")
        return bool(rest[0].sign) and is_reply and hails.opens_clause(self.spans, index)

    @property
    def earlier_spans(self) -> list[Span]:
        """Return every span of the transmission before this one."""
        return self.spans[: self.index]

    def preceded_by(self, *kinds: str) -> bool:
        """Return whether a span of one of these kinds comes earlier in the clause."""
        return any(span.kind in kinds for span in self.clause_before)

    def in_clause(self, *kinds: str) -> bool:
        """Return whether another span in the clause is of one of these kinds."""
        return any(span.kind in kinds for span in (*self.clause_before, *self.clause_after))

    @property
    def is_first_person(self) -> bool:
        """Return whether the span itself has a word such as "we" or "my"."""
        return bool(_FIRST_PERSON & set(self.span.words))

    @property
    def is_question(self) -> bool:
        """Return whether the clause is a question, judging by its words and their order.

        Punctuation is ignored, because recognisers add and drop question marks freely.
        """
        opener = next(
            (
                span
                for span in self.clause_before
                if span.kind not in ("filler", "sign", "from", "to")
            ),
            None,
        )
        inverted = (
            self.clause_before
            and self.clause_before[0].kind == "copula"
            and len(self.clause_before[0].tokens) == 1
        )
        return bool(
            self.preceded_by("question") or (inverted and opener) or self._opens_with_a_verb
        )

    @property
    def _opens_with_a_verb(self) -> bool:
        """Return whether the clause opens with this span's verb: "is the fire under control"."""
        words = self.span.words
        return not self.clause_before and words[:2] in (
            ("is", "the"),
            ("is", "everyone"),
            ("are", "all"),
        )

    @property
    def has_question_mark(self) -> bool:
        """Return whether the sentence ends in "?", unless a later clause is the question."""
        for span in self.spans[self.index :]:
            if (
                span is not self.span
                and span.kind in ("question", "request")
                and span not in self.clause_after
            ):
                return False
            if span.pause in (".", "?"):
                return span.pause == "?"
        return False

    @property
    def is_read_back(self) -> bool:
        """Return whether the span repeats another party's words: "copy, Engine 6 has PAR".

        "Engine 6 copies, we have PAR" is no read-back, since the crew is answering for itself.
        """
        copies_at = [
            i
            for i, each in enumerate(self.earlier_spans)
            if each.kind == "readback" or each.words == ("10", "4")
        ]
        if not copies_at:
            return False
        speaker = self.hail.speaker
        introduced = any(span.sign == speaker for span in self.spans[: copies_at[0]])
        own_answer = self.is_first_person or (self.hail.stated and self.subjects == [speaker])
        return not (speaker and speaker.rank is not Rank.COMMAND and introduced and own_answer)

    @property
    def is_relayed(self) -> bool:
        """Return whether this is said to or by dispatch, and not by a crew other than Command's.

        Neither Command nor dispatch is likely to be the first to know, so the news is second-hand.
        """
        speaker, addressee = self.hail.speaker, self.hail.addressee
        is_a_crew = (
            speaker and speaker.rank <= Rank.SECTOR and (speaker.name or "") != self.scene.command
        )
        return not is_a_crew and any(sign and sign.is_dispatch for sign in (speaker, addressee))

    @property
    def says_another(self) -> bool:
        """Return whether the clause says that this is on top of earlier trouble.

        Examples are "another member is down", "a second collapse" and "Baxter is missing too".
        """
        words = [word for span in (*self.clause_before, self.span) for word in span.words]
        # Use the written text, since the token for "too" after "missing" has been changed to 2.
        words += [span.text(self.text).lower() for span in self.clause_after]
        return bool(_ANOTHER.search(" ".join(words)))

    @cached_property
    def named_subjects(self) -> list[CallSign]:
        """Return the call signs just before the span, unless it is in the first person."""
        return [] if self.is_first_person else hails.subjects(self.spans, self.index)

    @cached_property
    def subjects(self) -> list[CallSign]:
        """Return the units that the span is about: those named beside it, or else by the hail."""
        hail = self.hail
        if self.named_subjects:
            return self.named_subjects
        if objects := self._objects():
            return objects
        sign = hail.speaker if self.is_first_person else hail.topic
        return [sign] if sign and sign.rank in (Rank.UNIT, Rank.SECTOR) else []

    @property
    def sizes(self) -> set[int]:
        """Return the head counts that would be a full crew for the unit that the span is about.

        If no unit is named, the conversation or the radio says which it is.
        """
        whose_turn = self.context.unit_to_answer(self.scene) or self.context.radio_of
        return self.scene.sizes(*([sign.name for sign in self.subjects] or [whose_turn]))

    def _objects(self) -> list[CallSign]:
        """Return the units named after the span, as in "I have a PAR on Engine 6".

        They must rank below the speaker. From a crew, "on Division 2" is only where it is.
        """
        signs: list[CallSign | None] = []
        following = self.spans[self.index + 1 :]
        for before, span in zip([self.span, *following], following, strict=False):
            continues_list = signs and "and" in (before.kind, span.kind)
            if span not in self.clause_after and not continues_list:
                break
            if span.words[0] == "on":
                signs += [token.sign for token in span.slots("sign")]
            if before.kind in ("for", "from") or continues_list:
                signs.append(span.sign)
        found, speaker = [sign for sign in signs if sign and not sign.wordy], self.hail.speaker
        return found if speaker is None or all(speaker.rank > s.rank for s in found) else []

    @property
    def is_unsigned(self) -> bool:
        """Return whether no unit gave a call sign, or anything that could be a garbled one.

        Talk down the chain of command never counts as unsigned.
        """
        signs = [span.sign for span in self.spans if span.sign]
        garbled = any(
            span.kind in ("word", "number", "member", "request") for span in self.earlier_spans
        )
        garbled |= any(
            span.words in self.book.call_signs["unit_types"] for span in self.earlier_spans
        )
        return (
            not garbled
            and all(sign.rank is Rank.COMMAND for sign in signs)
            and not self.hail.talks_down
        )

    def members_named(self, spans: list[Span], unit: str | None) -> tuple[str, ...]:
        """Return the members named in `spans`, where a name fits exactly one member of `unit`.

        If `unit` is None, the name must fit exactly one member on the whole board.
        """
        parties = self.scene.under(unit) if unit else self.scene.parties
        own = {member for party in parties for member in party.members}
        tokens = (
            token
            for span in spans
            for token in (span.slots("member") or span.tokens * (span.kind == "member"))
        )
        fitting = ([name for name in token.members if name in own] for token in tokens)
        return tuple(dict.fromkeys(names[0] for names in fitting if len(names) == 1))
