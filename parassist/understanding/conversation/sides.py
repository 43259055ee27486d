"""Reading a recording that may hold both sides of an exchange."""

import re
from dataclasses import replace

from parassist.incident.reports import Kind, TurnSummary
from parassist.understanding.conversation import exchange
from parassist.understanding.reading import (
    Context,
    Phrasebook,
    Reading,
    Scene,
    load_phrasebook,
    read,
)
from parassist.understanding.reading.meanings.reconcile import reconciled
from parassist.understanding.reading.reader import stock_spans
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.statements.hails import Hail, hails
from parassist.understanding.reading.statements.turns import is_crew, name_of

MOST_SIDES = 6

_SENTENCE_END = re.compile(r"(?<=[\w'])[.?!]+ +(?=\w)")
_GO_AHEAD = re.compile(r"(?i)\b(go ahead|go for|answering|send it|go)\b")


def understand(
    text: str, scene: Scene, context: Context | None = None, book: Phrasebook | None = None
) -> Reading:
    """Each side is read knowing the one before. One keying of a known radio is one voice."""
    context, book, rest = context or Context(), book or load_phrasebook(), text
    sides: list[Reading] = []
    while len(sides) < MOST_SIDES and not context.radio_of:
        if not (parted := _first_side(rest, scene, context, book)):
            break
        side, context, rest = parted
        sides.append(side)
    last = read(rest, scene, context, book)
    if not sides:
        return last
    reports = [report for side in (*sides, last) for report in side.reports]
    turns = tuple(turn for side in (*sides, last) for turn in side.turns)
    return Reading(text, reconciled(reports), turns)


def _first_side(
    text: str, scene: Scene, context: Context, book: Phrasebook
) -> tuple[Reading, Context, str] | None:
    """Only after words that call for an answer. A PAR is parted from nothing but a "copy"."""
    for end in list(_SENTENCE_END.finditer(text))[:3]:
        first, rest = text[: end.end()].rstrip(), text[end.end() :]
        side = read(first, scene, context, book)
        if not side.turns:
            return None
        if any(report.accounts or report.is_trouble for report in side.reports):
            is_answered = _is_only_copied(side.turns[-1], context, stock_spans(rest, scene, book))
        else:
            is_answered = _answers(side, _SENTENCE_END.split(rest)[0], scene, book)
        if is_answered:
            following = exchange.after(context, side.turns[-1], side.reports, first)
            return side, replace(following, is_same_recording=True), rest
        if any(report.accounts or report.is_trouble for report in side.reports):
            return None
    return None


def _answers(side: Reading, sentence: str, scene: Scene, book: Phrasebook) -> bool:
    act, spans = side.turns[-1].act, stock_spans(sentence, scene, book)
    if act == "go_ahead" and _GO_AHEAD.search(side.text):
        return not _is_only_a_name(sentence, scene, book)
    if _is_hailed_back(side.turns[-1], spans):
        return True
    if act in ("hail", "go_ahead"):
        is_the_unit = len(spans) > 1 and name_of(spans[0].sign) == side.turns[-1].addressee
        is_a_reply = (
            is_the_unit
            and side.turns[-1].speaker
            and any(p.section == "replies" and p.kind != "request" for p in spans)
        )
        return bool(is_a_reply) or (len(spans) <= 4 and bool(_GO_AHEAD.search(sentence)))
    if not spans or not any(r.kind in (Kind.ASSIGNMENT, Kind.REQUEST) for r in side.reports):
        return False
    wanted = {r.unit or r.stranger for r in side.reports if r.kind is Kind.ASSIGNMENT}
    wanted |= {name for report in side.reports for name in report.crews}
    ends = (*spans[:3], spans[-1])
    is_signed = any(name_of(span.sign) in wanted - {None} for span in ends)
    return is_signed or spans[0].words[0] in (
        "copy",
        "received",
        "roger",
        "affirmative",
        "negative",
    )


def _is_only_copied(turn: TurnSummary, context: Context, spans: list[Span]) -> bool:
    """The unit had hailed Command, or been called, and the rest is "Copy, Engine 4"."""
    is_own = turn.speaker is not None and (
        turn.addressee is not None or turn.speaker == context.just_called
    )
    kinds = {span.kind for span in spans}
    return is_own and "readback" in kinds and kinds <= {"readback", "sign", "filler"}


def _is_hailed_back(turn: TurnSummary, spans: list[Span]) -> bool:
    """It opens with a whole hail, from someone other than the last speaker."""
    hail = hails(spans)[0] if spans else Hail()
    is_whole = hail.speaker is not None and hail.addressee is not None
    is_with_command = is_whole and not (is_crew(hail.speaker) and is_crew(hail.addressee))
    return is_with_command and turn.speaker not in (None, name_of(hail.speaker))


def _is_only_a_name(sentence: str, scene: Scene, book: Phrasebook) -> bool:
    """As in "Go ahead. Engine 4.", which a recogniser has cut in two."""
    return all(span.sign for span in stock_spans(sentence, scene, book))
