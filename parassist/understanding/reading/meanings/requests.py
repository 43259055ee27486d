"""This module reads calls for a PAR, retractions and Command's decisions, and sums up a turn."""

from collections.abc import Iterator
from dataclasses import replace

from parassist.incident.checklist import MAX_ALARM_LEVEL, ordinal
from parassist.incident.evidence import Doubt
from parassist.incident.reports import Act, Kind, Report, TurnSummary
from parassist.understanding.reading.meanings import agreement
from parassist.understanding.reading.plain.questions import plain_question
from parassist.understanding.reading.sentence_model.labels import Label
from parassist.understanding.reading.statements.turns import Turn, is_crew, name_of
from parassist.understanding.reading.words.tokens import CallSign, Rank


def read_requests(turn: Turn, found: list[Report]) -> Iterator[Report]:
    """Yield a turn's Command decisions, its call for a PAR, and its retraction of a PAR."""
    crew = turn.crew.name if turn.crew else None
    is_answered = any(r.sure and (r.accounts or r.is_trouble) and r.unit == crew for r in found)
    may_be_a_reply = any(
        r.accounts and (r.sure or not turn.is_signed) and r.reason is not Doubt.GUESS for r in found
    )
    yield from (decisions := list(_decisions(turn)))
    is_stopping = any(report.kind is Kind.STOP_PARS for report in decisions)
    if (_plain_question_in(turn) == "question" or not may_be_a_reply) and not is_stopping:
        yield from _par_request(turn)
    if crew and not is_answered and turn.chance(Label.RETRACT) >= agreement.LIKELY:
        yield Report(Kind.RETRACTION, crew)


def _decisions(turn: Turn) -> Iterator[Report]:
    """Yield Command's decisions to end the incident, stop PARs or raise the alarm level.

    Each is unsure, because only a person may enter it.
    """
    book, is_denied = (
        turn.statement.book,
        any(span.kind == "negation" and span.words != ("no",) for span in turn.spans),
    )
    if not turn.may_be_command:
        return
    if turn.chance(Label.END_COMMAND) >= agreement.ENOUGH_TO_PROTECT:
        yield Report(Kind.TERMINATION).doubted(Doubt.FOR_A_PERSON, "only a person ends an incident")
    elif book.mentions("stop_pars", turn.spans) and not is_denied:
        yield Report(Kind.STOP_PARS).doubted(Doubt.FOR_A_PERSON)
    for words in book.matching_texts("upgrade", turn.spans)[: not is_denied]:
        nth = words.split()[-2:][0]  # A department's own phrase may be one word.
        level = next(
            (n for n in range(2, MAX_ALARM_LEVEL + 1) if nth == ordinal(n) or nth[0] == str(n)),
            None,
        )
        yield Report(Kind.UPGRADE, count=level).doubted(Doubt.FOR_A_PERSON)


def _par_request(turn: Turn) -> Iterator[Report]:
    """Yield the turn's call for a PAR, if it makes one, with the crews that are called."""
    chance, caller = turn.chance(Label.CALL_PAR), None if turn.may_be_command else turn.crew
    if _announces_a_roll_call(turn) or _plain_question_in(turn) == "question":
        chance = 1.0
    if chance < agreement.LIKELY or (caller and not caller.name):
        return
    is_agreed = chance >= agreement.ENOUGH_TO_PROTECT and turn.statement.book.mentions(
        "asking", turn.spans
    )
    signs = [turn.addressee, *(token.sign for span in turn.spans for token in span.tokens)]
    is_of_all = any(sign and sign.rank is Rank.EVERYONE for sign in signs)
    standing = {span.sign for span in turn.spans} | {turn.addressee}
    called = [
        s
        for s in signs
        if s and is_crew(s) and s != turn.speaker and (s in standing or not s.wordy)
    ]
    crews = () if is_of_all else tuple(dict.fromkeys(sign.name for sign in called if sign.name))
    if crews or is_of_all or not called:
        report = Report(Kind.REQUEST, caller.name if caller else None, crews=crews)
        yield report.doubted(None if is_agreed else Doubt.NOT_PLAIN)


def _announces_a_roll_call(turn: Turn) -> bool:
    """Return whether the turn is like "all units, stand by for a PAR", and not "in one minute"."""
    is_to_all = any(span.sign and span.sign.rank is Rank.EVERYONE for span in turn.spans)
    is_later = any(word.startswith("minute") for span in turn.spans for word in span.words)
    return (
        is_to_all and not is_later and bool(turn.statement.book.mentions("announcing", turn.spans))
    )


def _plain_question_in(turn: Turn) -> Act | None:
    """Return the kind of question that the addressee is plainly asked about its crew, if any."""
    unit = turn.addressee.name if turn.addressee else None
    return plain_question(turn.statement.plain_spans, unit, turn.statement.scene) if unit else None


def summary_of(turn: Turn, found: list[Report]) -> TurnSummary:
    """Return who spoke to whom and what kind of turn it was, as context for the next turn."""
    is_presumed = not turn.is_signed and turn.addressee != CallSign(Rank.EVERYONE)
    summary = TurnSummary(name_of(turn.speaker), name_of(turn.addressee), presumed=is_presumed)
    if act := _plain_question_in(turn):
        return replace(summary, act=act)
    if any(report.kind is Kind.REQUEST for report in found):
        return replace(summary, act="loose_question" if _wants_yes_or_no(turn) else "other")
    if turn.chance(Label.GO_AHEAD) >= agreement.LIKELY:
        return replace(summary, act="go_ahead")
    if not found and all(span.kind == "filler" for span in turn.spans):
        return TurnSummary(act="acknowledgement")  # Filler alone is addressed to nobody.
    if all(span.kind in ("sign", "from", "to", "this_is", "filler") for span in turn.spans):
        return replace(summary, act="other" if found else "hail")
    is_an_end = turn.chance(Label.ACK) >= agreement.LIKELY
    gives_an_order = any(report.kind is Kind.ASSIGNMENT for report in found)
    return replace(summary, act="acknowledgement" if is_an_end and not gives_an_order else "other")


def _wants_yes_or_no(turn: Turn) -> bool:
    """Return whether a call for a PAR is a question that yes or no would answer.

    "How many do you have?" is not. Nor is "can you give me a PAR?", where yes is only a promise.
    """
    words = {word for span in turn.spans for word in span.words}
    is_asked = turn.statement.book.mentions("yes_or_no", turn.spans) or turn.spans[-1].pause == "?"
    return bool(is_asked) and words.isdisjoint(
        ("how", "what", "can", "could", "would", "give", "get")
    )
