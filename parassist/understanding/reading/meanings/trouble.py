"""Weighing bad news. Doubt makes it unsure, and seldom makes it go away (safety rule 2)."""

from parassist.incident.evidence import Doubt
from parassist.understanding.reading.meanings import agreement
from parassist.understanding.reading.sentence_model.labels import Label
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.statements.statement import Statement

FIRE_SERVICE = {"firefighter", "firefighters", "fighter", "member", "members", "crew"}
_PLAINLY_OURS = {"par", "minus", "my", "our", *FIRE_SERVICE}


def is_loose(span: Span) -> bool:
    return span.is_cue or span.kind.startswith("maybe")


def only_member(said: Statement, unit: str | None) -> tuple[str, ...]:
    """The one member who is named anywhere in it. Of several, some may be those who are safe."""
    named = said.members(said.turn, unit)
    is_alone = len(named) == 1 and not any(p.kind in ("but", "with") for p in said.turn)
    return named if is_alone else ()


def is_no_alarm(said: Statement) -> bool:
    """The model can take away only a loose phrase. A stock one stays, as a possible alarm."""
    if said.span.is_cue:
        return False
    is_ruled_out = is_loose(said.span) and agreement.is_calm(said)
    return is_ruled_out or _is_not_about_us(said) or _is_denied(said)


def _is_not_about_us(said: Statement) -> bool:
    """A trapped occupant, or a missing axe."""
    span = said.span
    if span.kind.startswith("maybe"):
        neighbours = [*[p for p in said.before if p.kind != "copula"][-1:], *said.after[:3]]
    else:
        neighbours = said.after[:1] if span.kind in ("short", "count_of") else []
    if any(other.kind in ("thing", "civilian") for other in neighbours):
        return True
    is_ours = said.first_person or span.slots("member") or {"par", *FIRE_SERVICE} & {*span.words}
    return not is_ours and said.in_clause("civilian")


def _is_denied(said: Statement) -> bool:
    """As in "nobody is trapped", "are you missing anyone" and "before we run out of air"."""
    if any(span.words[-1] in ("if", "before", "case") for span in said.before):
        return True
    negated = said.span.kind != "no_par" and any(p.kind == "negation" for p in said.before[-2:])
    return (negated or said.is_asked) and not said.first_person


def is_agreed(said: Statement) -> bool:
    """Not where it was cut off, or is missing something whose name is not known."""
    span = said.span
    is_open = span.words == ("minus",) or (
        span.words == ("missing",) and any(p.kind == "word" for p in said.after)
    )
    is_a_shortfall = span.kind not in ("mayday", "distress", "maybe_distress") and not is_open
    return is_a_shortfall and said.chance(Label.MISSING) >= agreement.MISSING_WITH_A_CUE


def doubt_of(said: Statement) -> Doubt | None:
    unit_is_trapped = said.span.words == ("trapped",) and said.named_subjects
    if is_loose(said.span) and not (unit_is_trapped or is_agreed(said)):
        return Doubt.NOT_PLAIN
    is_plain = said.span.kind == "mayday" or agreement.is_by_the_book(said)
    is_plain |= said.span.number("total") in said.sizes
    if not is_plain and agreement.is_calm(said, agreement.UNLIKELY):
        return Doubt.NOT_OURS
    is_ours = said.span.slots("member") or _PLAINLY_OURS & {*said.span.words}
    if said.span.kind == "short" and not is_ours and any(p.kind == "civilian" for p in said.tail):
        return Doubt.NOT_OURS
    if said.is_read_back:
        return Doubt.READ_BACK
    is_qualified = said.preceded_by("expectation", "past", "negation", "question")
    is_a_guess = said.span.is_cue and any(span.kind == "hedge" for span in said.lead)
    if (
        is_a_guess
        or said.in_clause("hedge")
        or (is_qualified and not (said.span.is_cue and is_agreed(said)))
    ):
        return Doubt.HEDGED
    if said.has_question_mark and said.span.kind != "mayday" and not said.span.is_cue:
        return Doubt.QUESTION
    return None
