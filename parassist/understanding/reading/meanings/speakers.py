"""Whose reply a statement is, where its words are not plain."""

from itertools import takewhile

from parassist.incident.evidence import Doubt
from parassist.understanding.reading.statements.statement import Statement
from parassist.understanding.reading.statements.turns import is_crew
from parassist.understanding.reading.words.tokens import CallSign


def answering(said: Statement) -> list[tuple[str | None, Doubt | None]]:
    """Return the units that a reply is for, each with any doubt that it is theirs."""
    context = said.context
    if said.subjects:
        return [(sign.name, _doubt_of(said, sign)) for sign in said.subjects]
    signs = {token.sign for token in said.tokens if is_crew(token.sign)} - {None}
    if len(signs) == 1 and (sign := signs.pop()):
        return [(sign.name, Doubt.CALL_SIGN)]
    if said.is_unsigned:
        called, radio = context.unit_to_answer(said.scene), context.radio_of
        if called and (radio is None or called in context.radio_speaks_for):
            return [(called, None)]
        if radio:
            return [(radio, Doubt.OTHER_UNIT if context.command_radio else None)]
    return [(None, Doubt.NO_UNIT)]


def _doubt_of(said: Statement, sign: CallSign) -> Doubt | None:
    context = said.context
    if sign.name is None or sign.ambiguous or said.hail.muddled:
        return Doubt.CALL_SIGN
    is_other_radio = context.radio_of and sign.name not in context.radio_speaks_for
    return Doubt.OTHER_UNIT if is_other_radio or said.hail.talks_down else None


def call_sign_heard(said: Statement) -> str | None:
    """Return what stood for a call sign, though it names no one unit: "Engine 60", or "Squad"."""
    if stranger := next((token.sign.stranger for token in said.tokens if token.sign), None):
        return stranger
    types = {words[0] for words in said.book.call_signs["unit_types"]}
    lead = takewhile(lambda token: token is not said.span.tokens[0], said.tokens)
    words = [token.word for token in lead if token.word in types or token.number is not None]
    return " ".join(words[:2]).title() or None
