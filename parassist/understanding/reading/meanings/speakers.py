"""This module decides whose reply a statement is, when its words are not plain."""

from itertools import takewhile

from parassist.incident.evidence import Doubt
from parassist.understanding.reading.statements.statement import Statement
from parassist.understanding.reading.statements.turns import is_crew
from parassist.understanding.reading.words.tokens import CallSign


def answering_units(statement: Statement) -> list[tuple[str | None, Doubt | None]]:
    """Return the units that a reply is for, each with any doubt that the reply is theirs."""
    context = statement.context
    if statement.subjects:
        return [(sign.name, _doubt_of(statement, sign)) for sign in statement.subjects]
    signs = {token.sign for token in statement.tokens if is_crew(token.sign)} - {None}
    if len(signs) == 1 and (sign := signs.pop()):
        return [(sign.name, Doubt.CALL_SIGN)]
    if statement.is_unsigned:
        called, radio = context.unit_to_answer(statement.scene), context.radio_of
        if called and (radio is None or called in context.radio_speaks_for):
            return [(called, None)]
        if radio:
            return [(radio, Doubt.OTHER_UNIT if context.command_radio else None)]
    return [(None, Doubt.NO_UNIT)]


def _doubt_of(statement: Statement, sign: CallSign) -> Doubt | None:
    """Return any reason to doubt that the unit with this call sign is answering for itself."""
    context = statement.context
    if sign.name is None or sign.ambiguous or statement.hail.ambiguous:
        return Doubt.CALL_SIGN
    is_other_radio = context.radio_of and sign.name not in context.radio_speaks_for
    return Doubt.OTHER_UNIT if is_other_radio or statement.hail.talks_down else None


def call_sign_heard(statement: Statement) -> str | None:
    """Return what was said as a call sign but names no one unit, such as "Engine 60" or "Squad"."""
    if stranger := next((token.sign.stranger for token in statement.tokens if token.sign), None):
        return stranger
    types = {words[0] for words in statement.book.call_signs["unit_types"]}
    lead = takewhile(lambda token: token is not statement.span.tokens[0], statement.tokens)
    words = [token.word for token in lead if token.word in types or token.number is not None]
    return " ".join(words[:2]).title() or None
