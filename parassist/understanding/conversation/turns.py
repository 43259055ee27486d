"""This module reads a transmission that may hold several turns, such as a call and its reply."""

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

MOST_TURNS = 6

_SENTENCE_END = re.compile(r"(?<=[\w'])[.?!]+ +(?=\w)")
_GO_AHEAD = re.compile(r"(?i)\b(go ahead|go for|answering|send it|go)\b")


def understand(
    text: str, scene: Scene, context: Context | None = None, book: Phrasebook | None = None
) -> Reading:
    """Read a transmission turn by turn, each in the context that the turn before it leaves.

    One keying of a known radio has only one speaker, and so is not split.
    """
    context, book, rest = context or Context(), book or load_phrasebook(), text
    earlier: list[Reading] = []
    while len(earlier) < MOST_TURNS and not context.radio_of:
        if not (found := _split_first_turn(rest, scene, context, book)):
            break
        reading, context, rest = found
        earlier.append(reading)
    last = read(rest, scene, context, book)
    if not earlier:
        return last
    reports = [report for each in (*earlier, last) for report in each.reports]
    turns = tuple(turn for each in (*earlier, last) for turn in each.turns)
    return Reading(text, reconciled(reports), turns)


def _split_first_turn(
    text: str, scene: Scene, context: Context, book: Phrasebook
) -> tuple[Reading, Context, str] | None:
    """Return the first turn's reading, the context after it and the remaining text, or None.

    The text is split only after words that call for an answer. A PAR or trouble is split from
    nothing but a "copy".
    """
    for end in list(_SENTENCE_END.finditer(text))[:3]:
        first, rest = text[: end.end()].rstrip(), text[end.end() :]
        reading = read(first, scene, context, book)
        if not reading.turns:
            return None
        if any(report.accounts or report.is_trouble for report in reading.reports):
            is_answered = _is_only_copied(
                reading.turns[-1], context, stock_spans(rest, scene, book)
            )
        else:
            is_answered = _is_answered_by(reading, _SENTENCE_END.split(rest)[0], scene, book)
        if is_answered:
            following = exchange.after(context, reading.turns[-1], reading.reports, first)
            return reading, replace(following, is_same_recording=True), rest
        if any(report.accounts or report.is_trouble for report in reading.reports):
            return None
    return None


def _is_answered_by(reading: Reading, sentence: str, scene: Scene, book: Phrasebook) -> bool:
    """Return whether the next sentence is another speaker's answer to this turn."""
    act, spans = reading.turns[-1].act, stock_spans(sentence, scene, book)
    if act == "go_ahead" and _GO_AHEAD.search(reading.text):
        return not _is_only_call_signs(sentence, scene, book)
    if _is_hailed_back(reading.turns[-1], spans):
        return True
    if act in ("hail", "go_ahead"):
        is_the_unit = len(spans) > 1 and name_of(spans[0].sign) == reading.turns[-1].addressee
        is_a_reply = (
            is_the_unit
            and reading.turns[-1].speaker
            and any(p.section == "replies" and p.kind != "request" for p in spans)
        )
        return bool(is_a_reply) or (len(spans) <= 4 and bool(_GO_AHEAD.search(sentence)))
    if not spans or not any(r.kind in (Kind.ASSIGNMENT, Kind.REQUEST) for r in reading.reports):
        return False
    wanted = {r.unit or r.stranger for r in reading.reports if r.kind is Kind.ASSIGNMENT}
    wanted |= {name for report in reading.reports for name in report.crews}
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
    """Return whether a unit's turn is followed only by a read-back, such as "Copy, Engine 4".

    The unit must have hailed someone, or have just been called.
    """
    is_own = turn.speaker is not None and (
        turn.addressee is not None or turn.speaker == context.just_called
    )
    kinds = {span.kind for span in spans}
    return is_own and "readback" in kinds and kinds <= {"readback", "sign", "filler"}


def _is_hailed_back(turn: TurnSummary, spans: list[Span]) -> bool:
    """Return whether the spans open with a full hail from a new speaker, and not crew to crew."""
    hail = hails(spans)[0] if spans else Hail()
    is_whole = hail.speaker is not None and hail.addressee is not None
    is_with_command = is_whole and not (is_crew(hail.speaker) and is_crew(hail.addressee))
    return is_with_command and turn.speaker not in (None, name_of(hail.speaker))


def _is_only_call_signs(sentence: str, scene: Scene, book: Phrasebook) -> bool:
    """Return whether a sentence holds nothing but call signs.

    A recogniser may cut one turn in two, as in "Go ahead. Engine 4."
    """
    return all(span.sign for span in stock_spans(sentence, scene, book))
