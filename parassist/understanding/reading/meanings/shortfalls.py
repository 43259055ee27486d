"""Reading that someone is missing: from which unit, how many, and who."""

from collections.abc import Iterator
from itertools import pairwise, takewhile

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from parassist.understanding.reading.meanings import trouble
from parassist.understanding.reading.meanings.speakers import answering
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.statements.statement import Statement
from parassist.understanding.reading.words.tokens import Rank

_SEVERAL = {"couple", "some", "crew", "guys", "men", "people", "members", "firefighters"}
_ONE = {"a", "my", "our", "the", "someone"}


def shortfall(said: Statement) -> Iterator[Report]:
    span = said.span
    is_no_par = span.kind == "no_par"
    if trouble.is_no_alarm(said):
        return
    if lost := _crews_out_of_contact(said):
        yield from lost
        return
    people = [span, *_others_listed(said)]
    count = None if is_no_par else _how_many(said, len(people))
    if count == 0:
        return
    doubt = trouble.doubt_of(said) or _doubt_of_count(said) or _doubt_of_speaker(said)
    is_of_a_member = not is_no_par and trouble.FIRE_SERVICE & {*span.words}
    strangers = (sign.stranger for sign in said.subjects if not sign.name)
    for unit, unit_doubt in _units(said):
        report = Report(
            Kind.NO_PAR if is_no_par else Kind.SHORT,
            unit,
            count,
            members=said.members(people, unit)
            or said.members(people, None)
            or _meant(said, unit, count),
            stranger=None if unit else next(strangers, None),
            another=said.is_another and len(said.subjects) < 2,
            retold=said.is_read_back,
        )
        yield report.doubted(doubt or unit_doubt)
        if unit is None and is_of_a_member:
            yield Report(Kind.MAYDAY).doubted(
                Doubt.NO_UNIT, "a member is missing, and no unit was named"
            )


def nor_that_one(said: Statement) -> Iterator[Report]:
    if any(span.kind in ("par", "bare_par") for span in said.lead):
        for unit, doubt in _units(said):
            yield Report(Kind.NO_PAR, unit).doubted(
                doubt if said.named_subjects else Doubt.CALL_SIGN
            )


def _units(said: Statement) -> list[tuple[str | None, Doubt | None]]:
    """Anyone may report a unit short, so only a doubtful call sign matters."""
    if said.subjects:
        unclear = Doubt.CALL_SIGN
        return [(s.name, unclear if s.ambiguous or not s.name else None) for s in said.subjects]
    named = said.members([said.span], None)
    if owners := [
        party.name for party in said.scene.parties if named and named[0] in party.members
    ]:
        return [(owners[0], None)]
    signs = {span.sign.name for span in said.spans if span.sign and span.sign.name}
    signs_off = said.spans[-1].sign is not None and len(said.spans) == 2  # "Minus one, Engine 4"
    if len(signs) == 1:
        return [(signs.pop(), None if signs_off else Doubt.CALL_SIGN)]
    return answering(said)


def _others_listed(said: Statement) -> list[Span]:
    """As in "missing Abbott and Baxter", or "Abbott and Baxter are missing"."""
    sides = (said.spans[said.index + 1 :], said.lead[::-1])
    listed = [
        p
        for side in sides
        for p in takewhile(lambda p: p.kind in ("and", "person", "member"), side)
    ]
    is_list = any(span.kind == "and" for span in listed)
    return [span for span in listed if span.kind != "and"] if is_list else []


def _how_many(said: Statement, people_named: int) -> int | None:
    span = said.span
    count, total = span.number(), span.number("total")
    if count is not None and "only" in span.words and total is None:  # It counts those present.
        return min(said.sizes) - count if count < min(said.sizes) else None
    if count is not None:
        return count if total is None else total - count
    if trouble.is_loose(span) and not span.slots("member"):
        return _how_many_spoken_of(said)
    return None if _SEVERAL & {*span.words} and "member" not in span.words else people_named


def _how_many_spoken_of(said: Statement) -> int | None:
    """As in "two of mine went up and I can't raise them", or "he was right behind me"."""
    tokens = [token for span in said.turn for token in span.tokens]
    words = {token.word for token in tokens}
    numbers = {t.number for t in tokens if t.number and not t.label}
    ours = [a.number for a, b in pairwise(tokens) if a.number and b.word == "of"]
    beside = [p.tokens[0].number for p in (*said.before, *said.after) if p.kind == "number"]
    if len(numbers) == 1 and ours:
        return ours[0]
    if len(beside) == 1:  # As in "two I can't account for".
        return beside[0]
    if words & {"they", "them", "their", "both"}:
        return None
    people = [span for span in said.turn if span.kind in ("person", "member")]
    is_one = words & {"he", "him", "his", "she", "her"} or len(people) == 1
    return 1 if is_one or _is_one_of_us(said.span) else None


def _is_one_of_us(span: Span) -> bool:
    return span.is_cue and any(word in _ONE for word in span.words)


def _meant(said: Statement, unit: str | None, count: int | None) -> tuple[str, ...]:
    return trouble.only_member(said, unit) if count == 1 and trouble.is_loose(said.span) else ()


def _crews_out_of_contact(said: Statement) -> list[Report]:
    """As in "we have lost contact with Engine 16". It is sure only from that crew's supervisor."""
    speaker = said.hail.speaker
    named = [*(token.sign for token in said.span.slots("sign"))]
    if trouble.is_loose(said.span) and not named:
        named = [span.sign for span in said.after[:2]]
    reports = []
    for lost in (sign for sign in named if sign and sign != speaker and sign.rank <= Rank.SECTOR):
        supervisor = speaker.name if speaker and speaker.rank is Rank.SECTOR else None
        if supervisor and lost.name in [crew.name for crew in said.scene.under(supervisor)]:
            report = Report(Kind.NO_PAR, supervisor, crews=(lost.name or "",))
        else:
            report = Report(Kind.NO_PAR, lost.name, stranger=lost.stranger).doubted(
                Doubt.OTHER_UNIT, "another unit could not reach it"
            )
        reports.append(report.doubted(trouble.doubt_of(said)))
    return reports


def _doubt_of_speaker(said: Statement) -> Doubt | None:
    is_to_the_unit = said.hail.talks_down and not (said.first_person or said.named_subjects)
    return Doubt.OTHER_UNIT if is_to_the_unit else None


def _doubt_of_count(said: Statement) -> Doubt | None:
    """Missing one of what?"""
    span = said.span
    unknown = [
        p
        for p in said.after[:1]
        if p.kind in ("word", "number") and span.tokens[-1].number is not None
    ]
    unknown += [p for p in said.before[-1:] if p.kind == "word" and span.kind == "count_of"]
    if (
        "only" in span.words
        and span.number("total") is None
        and (span.number() or 0) >= max(said.sizes)
    ):
        return Doubt.COUNT
    if trouble.is_agreed(said):
        return None
    is_unclear = any(p.words[0] not in ("we", "i", "in", "at", "last") for p in unknown)
    return Doubt.COUNT if is_unclear else None
