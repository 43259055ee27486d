"""This module reads that someone is missing: from which unit, how many, and who."""

from collections.abc import Iterator
from itertools import pairwise, takewhile

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from parassist.understanding.reading.meanings import trouble
from parassist.understanding.reading.meanings.speakers import answering_units
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.statements.statement import Statement
from parassist.understanding.reading.words.tokens import Rank

_SEVERAL = {"couple", "some", "crew", "guys", "men", "people", "members", "firefighters"}
_ONE = {"a", "my", "our", "the", "someone"}


def read_shortfall(statement: Statement) -> Iterator[Report]:
    """Yield a shortfall or No-PAR for each unit that a phrase says is missing someone.

    If a firefighter is missing and no unit is named, a possible mayday is yielded too.
    """
    span = statement.span
    is_no_par = span.kind == "no_par"
    if trouble.is_no_alarm(statement):
        return
    if lost := _crews_out_of_contact(statement):
        yield from lost
        return
    people = [span, *_others_listed(statement)]
    count = None if is_no_par else _how_many(statement, len(people))
    if count == 0:
        return
    doubt = (
        trouble.doubt_of(statement) or _doubt_of_count(statement) or _doubt_of_speaker(statement)
    )
    is_of_a_member = not is_no_par and trouble.FIRE_SERVICE & {*span.words}
    strangers = (sign.stranger for sign in statement.subjects if not sign.name)
    for unit, unit_doubt in _units_short(statement):
        report = Report(
            Kind.NO_PAR if is_no_par else Kind.SHORT,
            unit,
            count,
            members=statement.members_named(people, unit)
            or statement.members_named(people, None)
            or _implied_member(statement, unit, count),
            stranger=None if unit else next(strangers, None),
            another=statement.says_another and len(statement.subjects) < 2,
            retold=statement.is_read_back,
        )
        yield report.doubted(doubt or unit_doubt)
        if unit is None and is_of_a_member:
            yield Report(Kind.MAYDAY).doubted(
                Doubt.NO_UNIT, "a member is missing, and no unit was named"
            )


def read_does_not(statement: Statement) -> Iterator[Report]:
    """Yield a No-PAR for the second unit in "Engine 6 has PAR, Ladder 2 does not"."""
    if any(span.kind in ("par", "bare_par") for span in statement.earlier_spans):
        for unit, doubt in _units_short(statement):
            yield Report(Kind.NO_PAR, unit).doubted(
                doubt if statement.named_subjects else Doubt.CALL_SIGN
            )


def _units_short(statement: Statement) -> list[tuple[str | None, Doubt | None]]:
    """Return each unit that is said to be short, with any doubt of which unit it is.

    Anyone may report a unit short, so a named unit is doubted only if its call sign is unclear.
    """
    if statement.subjects:
        unclear = Doubt.CALL_SIGN
        return [
            (s.name, unclear if s.ambiguous or not s.name else None) for s in statement.subjects
        ]
    named = statement.members_named([statement.span], None)
    if owners := [
        party.name for party in statement.scene.parties if named and named[0] in party.members
    ]:
        return [(owners[0], None)]
    signs = {span.sign.name for span in statement.spans if span.sign and span.sign.name}
    # "Minus one, Engine 4"
    signs_off = statement.spans[-1].sign is not None and len(statement.spans) == 2
    if len(signs) == 1:
        return [(signs.pop(), None if signs_off else Doubt.CALL_SIGN)]
    return answering_units(statement)


def _others_listed(statement: Statement) -> list[Span]:
    """Return the other people in "missing Abbott and Baxter" or "Abbott and Baxter are missing"."""
    sides = (statement.spans[statement.index + 1 :], statement.earlier_spans[::-1])
    listed = [
        each
        for side in sides
        for each in takewhile(lambda each: each.kind in ("and", "person", "member"), side)
    ]
    is_list = any(span.kind == "and" for span in listed)
    return [span for span in listed if span.kind != "and"] if is_list else []


def _how_many(statement: Statement, people_named: int) -> int | None:
    """Return how many people are missing, or None if the words do not say."""
    span = statement.span
    count, total = span.number(), span.number("total")
    # "Only 2" counts those who are present.
    if count is not None and "only" in span.words and total is None:
        return min(statement.sizes) - count if count < min(statement.sizes) else None
    if count is not None:
        return count if total is None else total - count
    if trouble.is_loose(span) and not span.slots("member"):
        return _how_many_spoken_of(statement)
    return None if _SEVERAL & {*span.words} and "member" not in span.words else people_named


def _how_many_spoken_of(statement: Statement) -> int | None:
    """Return how many are missing, judging by the whole turn, for a phrase with no count.

    "Two of mine went up and I can't raise them" gives 2, and "he was right behind me" gives 1.
    """
    tokens = [token for span in statement.turn_spans for token in span.tokens]
    words = {token.word for token in tokens}
    numbers = {t.number for t in tokens if t.number and not t.label}
    ours = [a.number for a, b in pairwise(tokens) if a.number and b.word == "of"]
    beside = [
        each.tokens[0].number
        for each in (*statement.clause_before, *statement.clause_after)
        if each.kind == "number"
    ]
    if len(numbers) == 1 and ours:
        return ours[0]
    if len(beside) == 1:  # As in "two I can't account for".
        return beside[0]
    if words & {"they", "them", "their", "both"}:
        return None
    people = [span for span in statement.turn_spans if span.kind in ("person", "member")]
    is_one = words & {"he", "him", "his", "she", "her"} or len(people) == 1
    return 1 if is_one or _is_singular_cue(statement.span) else None


def _is_singular_cue(span: Span) -> bool:
    """Return whether the span is a cue with a word that suggests one person, such as "a"."""
    return span.is_cue and any(word in _ONE for word in span.words)


def _implied_member(statement: Statement, unit: str | None, count: int | None) -> tuple[str, ...]:
    """Return the one member named in the turn, if a loose phrase says that one is missing."""
    return (
        trouble.only_member(statement, unit)
        if count == 1 and trouble.is_loose(statement.span)
        else ()
    )


def _crews_out_of_contact(statement: Statement) -> list[Report]:
    """Return a No-PAR for each crew in words like "we have lost contact with Engine 16".

    It is sure only if it comes from that crew's supervisor.
    """
    speaker = statement.hail.speaker
    named = [*(token.sign for token in statement.span.slots("sign"))]
    if trouble.is_loose(statement.span) and not named:
        named = [span.sign for span in statement.clause_after[:2]]
    reports = []
    for lost in (sign for sign in named if sign and sign != speaker and sign.rank <= Rank.SECTOR):
        supervisor = speaker.name if speaker and speaker.rank is Rank.SECTOR else None
        if supervisor and lost.name in [crew.name for crew in statement.scene.under(supervisor)]:
            report = Report(Kind.NO_PAR, supervisor, crews=(lost.name or "",))
        else:
            report = Report(Kind.NO_PAR, lost.name, stranger=lost.stranger).doubted(
                Doubt.OTHER_UNIT, "another unit could not reach it"
            )
        reports.append(report.doubted(trouble.doubt_of(statement)))
    return reports


def _doubt_of_speaker(statement: Statement) -> Doubt | None:
    """Return a doubt if a superior is speaking to the unit, and does not say who is short."""
    is_to_the_unit = statement.hail.talks_down and not (
        statement.is_first_person or statement.named_subjects
    )
    return Doubt.OTHER_UNIT if is_to_the_unit else None


def _doubt_of_count(statement: Statement) -> Doubt | None:
    """Return a doubt if the number may not count missing people, as before an unknown word."""
    span = statement.span
    unknown = [
        each
        for each in statement.clause_after[:1]
        if each.kind in ("word", "number") and span.tokens[-1].number is not None
    ]
    unknown += [
        each
        for each in statement.clause_before[-1:]
        if each.kind == "word" and span.kind == "count_of"
    ]
    if (
        "only" in span.words
        and span.number("total") is None
        and (span.number() or 0) >= max(statement.sizes)
    ):
        return Doubt.COUNT
    if trouble.model_confirms_shortfall(statement):
        return None
    is_unclear = any(each.words[0] not in ("we", "i", "in", "at", "last") for each in unknown)
    return Doubt.COUNT if is_unclear else None
