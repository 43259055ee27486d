"""This module reads a reply in plain words: a PAR, a surplus, or a yes or no to a question."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from parassist.incident.evidence import Doubt
from parassist.incident.reports import SIDES, Kind, Report
from parassist.understanding.reading.plain.parsing import COUNTS, head_counts
from parassist.understanding.reading.scene import EVERYONE, Context, Scene
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.words.tokens import CallSign, Rank

NAMING = ("name", "names", "hail")
SURPLUSES = ("plus", "extra")
_WITH_NO_SUBJECT = ("bare_par", "own_par", "all_accounted", *SURPLUSES)
PARS = ("has_par", "have_par", "we_have_par", "with_par", *_WITH_NO_SUBJECT)
ANSWERS = ("yes", "no")

_DETAILS = ("detail", "aside", "result", *COUNTS)
_ALLOWED = {*NAMING, *PARS, *ANSWERS, *_DETAILS, "command", "crews", "courtesy", "acknowledgement"}
_FIRST_PERSON = {"we", "i", "us", "my", "our"}


class _NotPlain(Exception):
    """This error means that the phrases are known, but together could mean something else."""


def plain_replies(spans: list[Span], scene: Scene, context: Context) -> list[tuple[Report, Span]]:
    """Return each report with the phrase that decides it, or nothing if the words are not plain."""
    is_asked = any(token.pause == "?" for span in spans for token in span.tokens)
    if is_asked or not all(span.kind in _ALLOWED for span in spans):
        return []
    try:
        _check_neighbours(spans)
        replies = list(_each_reply(spans, scene, context))
        return [(report, reply.phrase) for reply in replies for report in reply.reports()]
    except _NotPlain:
        return []


def _require(condition: object) -> None:
    """Raise `_NotPlain` unless the condition holds."""
    if not condition:
        raise _NotPlain


def _signs(span: Span, slot: str = "sign") -> list[CallSign]:
    return [token.sign for token in span.slots(slot) if token.sign]


def _check_neighbours(spans: list[Span]) -> None:
    """Raise `_NotPlain` if a phrase could be taken as part of the one beside it."""
    _require(spans and spans[0].kind not in ("has_par", "have_par", "crews"))
    for before, span in pairwise(spans):
        runs_on = not before.pause
        if span.kind == "has_par":  # Not "Sector 2, the basement is accounted for".
            _require(before.kind in ("name", "hail"))
        elif span.kind == "have_par":  # Not "Engine 4, have PAR", which may be a question.
            _require(before.kind == "names")
        elif span.kind in _WITH_NO_SUBJECT:  # Not "roof crew accounted for".
            _require(not (runs_on and before.kind in ("detail", "aside", "courtesy")))
        elif span.kind == "aside":
            _require(not (runs_on and before.kind in PARS) or _is_inside_or_outside(span, before))
        elif span.kind == "crews":
            _require(before.kind in PARS)
        elif span.kind in ("name", "names"):  # Not "copy, Engine 4", nor "sorry, Engine 14".
            _require(before.kind != "acknowledgement" or before.words == ("and",))


def _is_inside_or_outside(span: Span, par: Span) -> bool:
    """Return whether `span` is the last word of a PAR like "PAR with two inside".

    That is allowed only because the PAR has a count, which is then checked.
    """
    return len(span.words) == 1 and span.words[0] in SIDES and bool(head_counts(par))


def _each_reply(spans: list[Span], scene: Scene, context: Context) -> Iterator["_Reply"]:
    """Yield each reply in the spans. A new one begins at a call sign between two PARs."""
    starts = [0]
    for index, span in enumerate(spans):
        has_par = any(each.kind in PARS for each in spans[starts[-1] : index])
        if span.kind in NAMING and has_par and any(each.kind in PARS for each in spans[index:]):
            starts.append(index)
    hail = None
    for start, end in pairwise([*starts, len(spans)]):
        hail = next((span for span in spans[start:end] if span.kind == "hail"), hail)
        yield _Reply(spans[start:end], hail, scene, context)


@dataclass(frozen=True)
class _Reply:
    """A reply is one unit's answer, or an answer that several units share.

    Its methods raise `_NotPlain` wherever the words could mean something else.
    """

    spans: list[Span]
    hail: Span | None  # Its own, or that of an earlier reply in the same transmission.
    scene: Scene
    context: Context

    def of_kind(self, *kinds: str) -> list[Span]:
        return [span for span in self.spans if span.kind in kinds]

    @property
    def phrase(self) -> Span:
        """Return the phrase that decides the reply: its first PAR, or else its first yes or no."""
        phrases = self.of_kind(*PARS) or self.of_kind(*ANSWERS)
        _require(phrases)
        return phrases[0]

    @property
    def is_first_person(self) -> bool:
        """Return whether the words can only be the speaker's own, and so are no read-back."""
        words = {word for span in self.of_kind(*PARS) for word in span.words}
        return self.phrase.kind in ANSWERS or not words.isdisjoint(_FIRST_PERSON)

    def reports(self) -> Iterator[Report]:
        """Yield a report for each unit that the reply answers for."""
        signs, crews = self._subjects(), self._listed_crews()
        is_relayed = bool(self.hail) and self._speaker() not in signs
        # "PAR on Engine 4" is Engine 4's PAR, and not the speaker's.
        if crews and self.of_kind("crews")[0].words[0] != "with":
            signs, crews, is_relayed = crews, [], True
        self._check_words(signs)
        for sign in signs:
            report = self._report(sign, is_shared=len(signs) > 1)
            names = tuple(crew.name or "" for crew in crews)
            yield self._with_doubts(replace(report, crews=names, retold=is_relayed), sign)

    def _speaker(self) -> CallSign:
        """Return the hail's speaker, who must rank below any other unit that is hailed.

        Talk down the chain of command is how a PAR is asked for, so it is not a plain reply.
        """
        assert self.hail
        speaker = _signs(self.hail)[0]
        for hailed in _signs(self.hail, "hailed"):
            _require(hailed == speaker or self._rank(hailed) > self._rank(speaker))
        return speaker

    def _rank(self, sign: CallSign) -> int:
        """Return a call sign's rank, raised for a chief, a supervisor or the holder of Command."""
        if sign.name and sign.name == self.scene.command:
            return Rank.COMMAND
        is_senior = any(each.name == sign.name and each.is_senior for each in self.scene.parties)
        return max(sign.rank, Rank.SECTOR if is_senior else Rank.UNIT)

    def _subjects(self) -> list[CallSign]:
        """Return the units that the reply answers for. All its call signs must agree on that."""
        at = self.spans.index(self.phrase)
        naming = self.of_kind(*NAMING)
        if [_signs(span)[-1].rank for span in naming] == [Rank.UNIT, Rank.SECTOR]:
            # In "Engine 4, PAR, Division 2", the second is a place.
            naming = [x for x in naming if x.kind == "hail" or self.spans.index(x) < at]
        if not naming:
            _require(self.is_first_person or self.phrase.kind == "all_accounted")
            posts = (token.sign for span in self.of_kind("command") for token in span.tokens)
            # Dispatch may be the speaker.
            _require(not any(post and post.is_dispatch for post in posts))
            return [self._presumed_speaker()]
        first = self.spans.index(naming[0])
        _require(first < at or self.is_first_person)  # "PAR, Engine 4" is a request.
        _require(not any(span.kind == "command" for span in self.spans[first:at]))
        own = [_signs(span) for span in naming if span is not self.hail] or [[self._speaker()]]
        signs = own[-1]
        _require(all(each == signs for each in own) and len({x.rank for x in signs}) == 1)
        if self.hail and (speaker := self._speaker()) not in signs:
            _require(not self.is_first_person and self._supervises(speaker, signs))
        return signs

    def _presumed_speaker(self) -> CallSign:
        """Return the unit that gave a reply with no call sign.

        That is the unit just called, if the radio that was keyed may answer for it. Otherwise it is
        the radio's own unit.
        """
        called, radio = self.context.unit_to_answer(self.scene), self.context.radio_of
        is_called = called and (radio is None or called in self.context.radio_speaks_for)
        return CallSign(Rank.UNIT, called if is_called else radio)

    def _supervises(self, speaker: CallSign, crews: list[CallSign]) -> bool:
        own = {party.name for party in self.scene.under(speaker.name or "")}
        return speaker.rank is Rank.SECTOR and all(crew.name in own for crew in crews)

    def _listed_crews(self) -> list[CallSign]:
        """Return the crews that a supervisor lists, as in "PAR with Engine 1 and Engine 4"."""
        crews = [sign for span in self.of_kind("crews") for sign in _signs(span, "unit")]
        _require(not crews or all(self._supervises(sign, crews) for sign in self._subjects()))
        _require(not any(crew.seat or crew.ambiguous for crew in crews))
        return crews

    def _check_words(self, signs: list[CallSign]) -> None:
        """Raise `_NotPlain` if the words could be a request, a read-back or on another topic."""
        says_par = any("par" in span.words for span in self.spans)
        _require(says_par or not self.of_kind("result"))
        opening = self.spans[0].words[0]
        _require(opening != "and" or self.phrase.kind != "bare_par")  # Command is calling the roll.
        copies = any(span.words != ("and",) for span in self.of_kind("acknowledgement"))
        if copies or opening.startswith("thank"):
            # "Engine 7 copies, PAR" only repeats the call.
            is_a_copy = self.phrase.kind == "bare_par"
            _require(self.is_first_person or (self.hail and not is_a_copy))
        _require(not (self.of_kind("no") and self.of_kind("yes", *PARS)))
        _require(len(self.of_kind(*SURPLUSES)) <= 1)
        # A sector has many crews, so "Sector 2 crew" is not all of it.
        if any(span.words[-1] == "crew" for span in self.of_kind("name")):
            _require(all(sign.rank is Rank.UNIT for sign in signs))
        for sector in (sign for span in self.spans for sign in _signs(span, "sector")):
            _require(all(sign.rank is Rank.UNIT or sign == sector for sign in signs))
        if self.phrase.kind == "bare_par" and self.context.is_same_recording:
            _require(self._counts())  # With no count, "PAR" may be the end of the request.
        if self.phrase.kind == "all_accounted" and not says_par:
            _require(self.context.other_business.isdisjoint({EVERYONE, *(x.name for x in signs)}))

    def _counts(self) -> list[tuple[int, Span]]:
        """Return each head count in the reply with its span, leaving out any surplus."""
        counting = (span for span in self.spans if span.kind not in SURPLUSES)
        return [(count, span) for span in counting for count in head_counts(span)]

    def _report(self, sign: CallSign, is_shared: bool) -> Report:
        """Return one unit's PAR, surplus or answer. Any count must clearly be a head count."""
        counts, sizes = self._counts(), self.scene.sizes(sign.name)
        _require(len({count for count, _ in counts}) <= (not is_shared))
        is_split = self.scene.is_split(sign.name)
        sides = (
            _is_inside_or_outside(b, a) and not a.pause
            for a, b in pairwise(self.spans)
            if a.kind in PARS
        )
        _require(is_split or not any(sides))
        for count, span in (each for each in counts if each[0] not in sizes and not is_split):
            # "PAR, two inside" gives no head count, and "all nine" may be the occupants.
            is_linked = count > 1 and not {"of", "with", "times"}.isdisjoint(span.words)
            _require(span.pause or span is self.spans[-1] or is_linked)
            _require(self.phrase.kind != "all_accounted" or count < max(sizes))
        if surplus := self.of_kind(*SURPLUSES):
            _require(not counts and not is_shared)
            return Report(Kind.EXTRA, sign.name, surplus[0].number())
        stated = counts[0][0] if counts else None
        if self.phrase.kind in ANSWERS:
            return self._answer(sign.name, stated)
        is_asked = sign.name in self.context.asked and self.context.question == "question"
        is_answer = is_asked and bool(self.of_kind("yes"))  # As in "yes, we have PAR".
        return Report(Kind.PAR, sign.name, stated, stranger=sign.stranger, is_answer=is_answer)

    def _answer(self, unit: str | None, count: int | None) -> Report:
        """Return the report that a yes or a no amounts to, given what the unit was asked."""
        question, is_yes = self.context.question, self.phrase.kind == "yes"
        if not is_yes and self.context.may_say_no(unit):
            return Report(Kind.NO_PAR, unit, is_answer=True)
        _require(unit in self.context.asked)
        if question == "question":
            kind, count = (Kind.PAR, count) if is_yes else (Kind.NO_PAR, None)
            return Report(kind, unit, count, is_answer=True)
        _require(is_yes and question in ("asks_if_no_par", "asks_if_short"))
        kind, count = (Kind.SHORT, 1) if question == "asks_if_short" else (Kind.NO_PAR, None)
        return Report(kind, unit, count, is_answer=True)

    def _with_doubts(self, report: Report, sign: CallSign) -> Report:
        """Return the report, made unsure if its speaker or its count is in doubt.

        The words are plain, but may come from an unknown unit, another's radio or only one member.
        """
        context = self.context
        if sign.name is None:
            return report.doubted(Doubt.NO_UNIT)
        if context.radio_of and sign.name not in context.radio_speaks_for:
            _require(self.phrase.kind not in ANSWERS)
            return report.doubted(Doubt.OTHER_UNIT, f"it came from {context.radio_of}'s radio")
        _require(
            not context.command_radio or self.phrase.kind == "has_par" or self.of_kind(*NAMING)
        )
        _require(not (context.command_radio and self.phrase.kind == "bare_par"))
        if self.of_kind("plus") and not self.scene.plus_means_extra:
            return report.doubted(Doubt.COUNT, '"plus" may mean the officer plus that many')
        report = report.doubted(Doubt.CALL_SIGN if sign.ambiguous else None)
        is_counted_apart = report.kind is Kind.PAR and self.scene.is_split(sign.name)
        is_counted_apart &= 0 < (report.count or 0) < min(self.scene.sizes(sign.name))
        is_of_some = sign.seat and report.accounts and not is_counted_apart
        return report.doubted(Doubt.PART_OF_CREW if is_of_some else None)
