"""This module decides how far to believe a phrase of trouble.

Doubt makes the report unsure, and seldom removes it (safety rule 2).
"""

from parassist.incident.evidence import Doubt
from parassist.understanding.reading.meanings import agreement
from parassist.understanding.reading.sentence_model.labels import Label
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.statements.statement import Statement

FIRE_SERVICE = {"firefighter", "firefighters", "fighter", "member", "members", "crew"}
_PLAINLY_OURS = {"par", "minus", "my", "our", *FIRE_SERVICE}


def is_loose(span: Span) -> bool:
    """Return whether the span is a cue or a "maybe" phrase, which is too vague to be sure alone."""
    return span.is_cue or span.kind.startswith("maybe")


def only_member(statement: Statement, unit: str | None) -> tuple[str, ...]:
    """Return the member named in the turn if there is just one, and otherwise nobody.

    Where several are named, or there is a "but" or a "with", a name may be of someone who is safe.
    """
    named = statement.members_named(statement.turn_spans, unit)
    is_alone = len(named) == 1 and not any(
        span.kind in ("but", "with") for span in statement.turn_spans
    )
    return named if is_alone else ()


def is_no_alarm(statement: Statement) -> bool:
    """Return whether a phrase of trouble is harmless here: denied, or not about a firefighter.

    The sentence model can rule out only a "maybe" phrase. Any other stock phrase that it doubts
    stays, as a possible alarm.
    """
    if statement.span.is_cue:
        return False
    is_ruled_out = is_loose(statement.span) and agreement.rules_out_trouble(statement)
    return is_ruled_out or _is_not_about_us(statement) or _is_denied(statement)


def _is_not_about_us(statement: Statement) -> bool:
    """Return whether the phrase is about a civilian or an object, such as a missing axe."""
    span = statement.span
    if span.kind.startswith("maybe"):
        neighbours = [
            *[each for each in statement.clause_before if each.kind != "copula"][-1:],
            *statement.clause_after[:3],
        ]
    else:
        neighbours = statement.clause_after[:1] if span.kind in ("short", "count_of") else []
    if any(other.kind in ("thing", "civilian") for other in neighbours):
        return True
    is_ours = (
        statement.is_first_person or span.slots("member") or {"par", *FIRE_SERVICE} & {*span.words}
    )
    return not is_ours and statement.in_clause("civilian")


def _is_denied(statement: Statement) -> bool:
    """Return whether the trouble is denied, asked about or only supposed.

    Examples are "nobody is trapped", "are you missing anyone" and "before we run out of air".
    """
    if any(span.words[-1] in ("if", "before", "case") for span in statement.clause_before):
        return True
    negated = statement.span.kind != "no_par" and any(
        each.kind == "negation" for each in statement.clause_before[-2:]
    )
    return (negated or statement.is_question) and not statement.is_first_person


def model_confirms_shortfall(statement: Statement) -> bool:
    """Return whether the phrase is a shortfall, and the model is confident that it is one.

    A bare "minus" may have been cut off, and "missing" before an unknown word may be of an object,
    so neither counts.
    """
    span = statement.span
    is_open = span.words == ("minus",) or (
        span.words == ("missing",) and any(each.kind == "word" for each in statement.clause_after)
    )
    is_a_shortfall = span.kind not in ("mayday", "distress", "maybe_distress") and not is_open
    return is_a_shortfall and statement.chance(Label.MISSING) >= agreement.MISSING_WITH_A_CUE


def doubt_of(statement: Statement) -> Doubt | None:
    """Return why a phrase of trouble is only a possible alarm, or None if it is sure."""
    unit_is_trapped = statement.span.words == ("trapped",) and statement.named_subjects
    if is_loose(statement.span) and not (unit_is_trapped or model_confirms_shortfall(statement)):
        return Doubt.NOT_PLAIN
    is_plain = statement.span.kind == "mayday" or agreement.is_only_a_stock_phrase(statement)
    is_plain |= statement.span.number("total") in statement.sizes
    if not is_plain and agreement.rules_out_trouble(statement, agreement.UNLIKELY):
        return Doubt.NOT_OURS
    is_ours = statement.span.slots("member") or _PLAINLY_OURS & {*statement.span.words}
    if (
        statement.span.kind == "short"
        and not is_ours
        and any(each.kind == "civilian" for each in statement.tail)
    ):
        return Doubt.NOT_OURS
    if statement.is_read_back:
        return Doubt.READ_BACK
    is_qualified = statement.preceded_by("expectation", "past", "negation", "question")
    is_a_guess = statement.span.is_cue and any(
        span.kind == "hedge" for span in statement.earlier_spans
    )
    if (
        is_a_guess
        or statement.in_clause("hedge")
        or (is_qualified and not (statement.span.is_cue and model_confirms_shortfall(statement)))
    ):
        return Doubt.HEDGED
    if (
        statement.has_question_mark
        and statement.span.kind != "mayday"
        and not statement.span.is_cue
    ):
        return Doubt.QUESTION
    return None
