"""Reading bad news. Doubt makes it unsure, and seldom makes it go away (safety rule 2)."""

from collections.abc import Iterator
from itertools import pairwise, takewhile

from parassist.incident.reports import Kind, Report
from parassist.reading.meanings import agreement, pars
from parassist.reading.pieces.piece import Piece
from parassist.reading.sentence_model.labels import Label
from parassist.reading.statements.statement import Statement
from parassist.reading.words.tokens import Rank

_SEVERAL = {"couple", "some", "crew", "guys", "men", "people", "members", "firefighters"}
_FIRE_SERVICE = {"firefighter", "firefighters", "fighter", "member", "members", "crew"}
_ONE = {"a", "my", "our", "the", "someone"}
_DETERMINERS = {"the", "your", "that", "their", "of"}


def mayday(said: Statement) -> Iterator[Report]:
    """The word itself is never thrown away: a read-back may be all that is heard of a mayday."""
    is_the_word = said.piece.kind == "mayday"
    if not is_the_word and _is_no_alarm(said):
        return
    unit, stranger = caller(said)
    members = said.members([said.piece], None) or said.members(said.tail, unit)
    is_mention = is_the_word and _is_only_mentioned(said)
    yield Report(
        Kind.MAYDAY,
        unit,
        members=members,
        stranger=stranger,
        another=said.is_another,
        retold=is_mention or said.is_read_back,
    ).doubted("it was only mentioned" if is_mention else _doubt(said))


def _is_only_mentioned(said: Statement) -> bool:
    before = said.before[-1].words[-1] if said.before else None
    return before in _DETERMINERS or (before == "a" and said.has_question_mark)


def caller(said: Statement) -> tuple[str | None, str | None]:
    """Whoever identifies themselves, before the cry or after it: a unit, or else a stranger."""
    signs = [*said.named_subjects, *(hail.speaker for hail in said.hails[said.index :])]
    signs += [piece.sign for piece in said.pieces if not said.hail.talks_down]
    crew = next((sign for sign in signs if sign and sign.rank <= Rank.SECTOR), None)
    if crew is None:
        radio_of = said.context.radio_of
        return radio_of, None if radio_of else _unknown_caller(said)
    return None if crew.ambiguous else crew.name, crew.stranger


def _unknown_caller(said: Statement) -> str | None:
    """What stands like a call sign, but is of no known kind: "4412", "Brush 7", "this is Smith"."""
    for start, first in enumerate(said.pieces):
        before = said.pieces[start - 1] if start else None
        is_introduced = before is not None and before.kind in ("this_is", "from")
        if is_introduced or before is None or before.pause or before.kind == "mayday":
            run = _unknown_words(said.pieces[start:])
            if _may_be_a_call_sign(run, is_introduced and first.tokens[0].like_a_name):
                return " ".join(word for piece in run for word in piece.words).title()
    return None


def _unknown_words(pieces: list[Piece]) -> list[Piece]:
    """Up to the first pause, or the first word that is known."""
    run = list(takewhile(lambda piece: piece.kind in ("word", "number"), pieces))
    return run[: next((i + 1 for i, piece in enumerate(run) if piece.pause), len(run))]


def _may_be_a_call_sign(run: list[Piece], is_a_name: bool) -> bool:
    if not 0 < len(run) <= 3:
        return False
    is_one_digit = len(run) == 1 and len(run[0].words[0]) == 1
    return is_a_name or (run[-1].kind == "number" and not is_one_digit)


def shortfall(said: Statement) -> Iterator[Report]:
    piece = said.piece
    is_no_par = piece.kind == "no_par"
    if _is_no_alarm(said):
        return
    if lost := _crews_out_of_contact(said):
        yield from lost
        return
    people = [piece, *_others_listed(said)]
    count = None if is_no_par else _how_many(said, len(people))
    if count == 0:
        return
    doubt = _doubt(said) or _doubt_of_count(said) or _doubt_of_speaker(said)
    is_of_a_member = not is_no_par and _FIRE_SERVICE & {*piece.words}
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
            yield Report(Kind.MAYDAY).doubted("a member is missing, and no unit was named")


def nor_that_one(said: Statement) -> Iterator[Report]:
    if any(piece.kind in ("par", "bare_par") for piece in said.lead):
        for unit, doubt in _units(said):
            yield Report(Kind.NO_PAR, unit).doubted(
                doubt if said.named_subjects else "it is unclear who"
            )


def _units(said: Statement) -> list[tuple[str | None, str | None]]:
    """Anyone may report a unit short, so only a doubtful call sign matters."""
    if said.subjects:
        unclear = "the call sign was unclear"
        return [(s.name, unclear if s.ambiguous or not s.name else None) for s in said.subjects]
    named = said.members([said.piece], None)
    if owners := [
        party.name for party in said.scene.parties if named and named[0] in party.members
    ]:
        return [(owners[0], None)]
    signs = {piece.sign.name for piece in said.pieces if piece.sign and piece.sign.name}
    signs_off = said.pieces[-1].sign is not None and len(said.pieces) == 2  # "Minus one, Engine 4"
    if len(signs) == 1:
        return [(signs.pop(), None if signs_off else "it is unclear who spoke")]
    return pars.answering(said)


def _others_listed(said: Statement) -> list[Piece]:
    """As in "missing Abbott and Baxter", or "Abbott and Baxter are missing"."""
    sides = (said.pieces[said.index + 1 :], said.lead[::-1])
    listed = [
        p
        for side in sides
        for p in takewhile(lambda p: p.kind in ("and", "person", "member"), side)
    ]
    is_list = any(piece.kind == "and" for piece in listed)
    return [piece for piece in listed if piece.kind != "and"] if is_list else []


def _is_loose(piece: Piece) -> bool:
    return piece.is_cue or piece.kind.startswith("maybe")


def _how_many(said: Statement, people_named: int) -> int | None:
    piece = said.piece
    count, total = piece.number(), piece.number("total")
    if count is not None and "only" in piece.words and total is None:  # It counts those present.
        is_known = len(said.sizes) == 1 and count < min(said.sizes)
        return min(said.sizes) - count if is_known else None
    if count is not None:
        return count if total is None else total - count
    if _is_loose(piece) and not piece.slots("member"):
        return _how_many_spoken_of(said)
    return None if _SEVERAL & {*piece.words} and "member" not in piece.words else people_named


def _how_many_spoken_of(said: Statement) -> int | None:
    """As in "two of mine went up and I can't raise them", or "he was right behind me"."""
    tokens = [token for piece in said.turn for token in piece.tokens]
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
    people = [piece for piece in said.turn if piece.kind in ("person", "member")]
    is_one = words & {"he", "him", "his", "she", "her"} or len(people) == 1
    return 1 if is_one or _is_one_of_us(said.piece) else None


def _is_one_of_us(piece: Piece) -> bool:
    return piece.is_cue and any(word in _ONE for word in piece.words)


def _meant(said: Statement, unit: str | None, count: int | None) -> tuple[str, ...]:
    return only_member(said, unit) if count == 1 and _is_loose(said.piece) else ()


def only_member(said: Statement, unit: str | None) -> tuple[str, ...]:
    """The one member who is named anywhere in it. Of several, some may be those who are safe."""
    named = said.members(said.turn, unit)
    is_alone = len(named) == 1 and not any(p.kind in ("but", "with") for p in said.turn)
    return named if is_alone else ()


def _crews_out_of_contact(said: Statement) -> list[Report]:
    """As in "we have lost contact with Engine 16". It is sure only from that crew's supervisor."""
    speaker = said.hail.speaker
    named = [*(token.sign for token in said.piece.slots("sign"))]
    if _is_loose(said.piece) and not named:
        named = [piece.sign for piece in said.after[:2]]
    reports = []
    for lost in (sign for sign in named if sign and sign != speaker and sign.rank <= Rank.SECTOR):
        supervisor = speaker.name if speaker and speaker.rank is Rank.SECTOR else None
        if supervisor and lost.name in [crew.name for crew in said.scene.under(supervisor)]:
            report = Report(Kind.NO_PAR, supervisor, crews=(lost.name or "",))
        else:
            report = Report(Kind.NO_PAR, lost.name, stranger=lost.stranger).doubted(
                "another unit could not reach it"
            )
        reports.append(report.doubted(_doubt(said)))
    return reports


def _is_no_alarm(said: Statement) -> bool:
    """The model can take away only a loose phrase. A stock one stays, as a possible alarm."""
    if said.piece.is_cue:
        return False
    is_ruled_out = _is_loose(said.piece) and agreement.is_calm(said)
    return is_ruled_out or _is_not_about_us(said) or _is_denied(said)


def _is_not_about_us(said: Statement) -> bool:
    """A trapped occupant, or a missing axe."""
    piece = said.piece
    if piece.kind.startswith("maybe"):
        neighbours = [*[p for p in said.before if p.kind != "copula"][-1:], *said.after[:3]]
    else:
        neighbours = said.after[:1] if piece.kind in ("short", "count_of") else []
    if any(other.kind in ("thing", "civilian") for other in neighbours):
        return True
    is_ours = said.first_person or piece.slots("member") or {"par", *_FIRE_SERVICE} & {*piece.words}
    return not is_ours and said.in_clause("civilian")


def _is_denied(said: Statement) -> bool:
    """As in "nobody is trapped", "are you missing anyone" and "before we run out of air"."""
    if any(piece.words[-1] in ("if", "before", "case") for piece in said.before):
        return True
    negated = said.piece.kind != "no_par" and any(p.kind == "negation" for p in said.before[-2:])
    return (negated or said.is_asked) and not said.first_person


def _is_agreed(said: Statement) -> bool:
    is_a_shortfall = said.piece.kind not in ("mayday", "distress", "maybe_distress")
    return is_a_shortfall and said.chance(Label.MISSING) >= agreement.MISSING_WITH_A_CUE


def _doubt(said: Statement) -> str | None:
    unit_is_trapped = said.piece.words == ("trapped",) and said.named_subjects
    if _is_loose(said.piece) and not (unit_is_trapped or _is_agreed(said)):
        return "the words were unclear"
    if said.piece.kind != "mayday" and agreement.is_calm(said, agreement.UNLIKELY):
        return "it may not be about a firefighter"
    if said.is_read_back:
        return "it sounds like a read-back"
    is_qualified = said.preceded_by("expectation", "past", "negation", "question")
    if said.in_clause("hedge") or (is_qualified and not (said.piece.is_cue and _is_agreed(said))):
        return "it was hedged"
    if said.has_question_mark and said.piece.kind != "mayday" and not said.piece.is_cue:
        return "it may have been a question"
    return None


def _doubt_of_speaker(said: Statement) -> str | None:
    is_to_the_unit = said.hail.talks_down and not (said.first_person or said.named_subjects)
    return "it was said to the unit, and not by it" if is_to_the_unit else None


def _doubt_of_count(said: Statement) -> str | None:
    """Missing one of what?"""
    piece = said.piece
    unknown = [
        p
        for p in said.after[:1]
        if p.kind in ("word", "number") and piece.tokens[-1].number is not None
    ]
    unknown += [p for p in said.before[-1:] if p.kind == "word" and piece.kind == "count_of"]
    if (
        "only" in piece.words
        and piece.number("total") is None
        and (piece.number() or 0) >= max(said.sizes)
    ):
        return "it is unclear what was counted"
    if _is_agreed(said):
        return None
    is_unclear = any(p.words[0] not in ("we", "i", "in", "at", "last") for p in unknown)
    return "it is unclear what was counted" if is_unclear else None
