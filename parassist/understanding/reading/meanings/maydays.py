"""This module reads a mayday, with or without that word, and who is calling it."""

import re
from collections.abc import Iterator
from itertools import pairwise, takewhile

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from parassist.policy import Benchmark
from parassist.understanding.reading.meanings import agreement, trouble
from parassist.understanding.reading.sentence_model.labels import Label
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.statements.statement import Statement
from parassist.understanding.reading.words.tokens import Rank

_TIME = re.compile(r" ?[0-9]{1,2}:[0-9]{2}")
_DETERMINERS = {"the", "your", "that", "their", "of"}


def read_mayday(statement: Statement) -> Iterator[Report]:
    """Yield the mayday that a phrase of distress reports, unless the phrase is harmless here.

    The word "mayday" always gives a report, because a read-back may be all that is heard of one.
    """
    is_the_word = statement.span.kind == "mayday"
    if not is_the_word and (trouble.is_no_alarm(statement) or _announces_a_hazard(statement)):
        return
    unit, stranger = caller(statement)
    members = statement.members_named([statement.span], None) or statement.members_named(
        statement.tail, unit
    )
    is_mention = is_the_word and _is_only_mentioned(statement)
    yield Report(
        Kind.MAYDAY,
        unit,
        members=members,
        stranger=stranger,
        another=statement.says_another,
        retold=is_mention or statement.is_read_back or statement.is_relayed,
    ).doubted(Doubt.MENTION if is_mention else trouble.doubt_of(statement))


def _announces_a_hazard(statement: Statement) -> bool:
    """Return whether "emergency traffic" only leads up to a hazard, which is its own alarm."""
    hazards = (name for name in Benchmark if name.is_hazard)
    kinds = {span.kind for span in statement.tail if not span.is_cue}
    return (
        statement.span.words == ("emergency", "traffic")
        and any(name in kinds and statement.chance(name) >= agreement.CERTAIN for name in hazards)
        and statement.scores.of(Label.MAYDAY, statement.spans) < agreement.UNLIKELY
    )


def _is_only_mentioned(statement: Statement) -> bool:
    """Return whether a mayday is spoken of and not called, as in "the mayday" or "a mayday?"."""
    before = statement.clause_before[-1].words[-1] if statement.clause_before else None
    return before in _DETERMINERS or (before == "a" and statement.has_question_mark)


def caller(statement: Statement) -> tuple[str | None, str | None]:
    """Return who is calling the mayday, as (unit on the board, stranger). Both may be None.

    A call sign before or after the phrase is preferred, and then the radio that was keyed.
    """
    signs = [
        *statement.named_subjects,
        *(hail.speaker for hail in statement.hails[statement.index :]),
    ]
    signs += [span.sign for span in statement.spans if not statement.hail.talks_down]
    signs += [b.sign for a, b in pairwise(statement.clause_after[:2]) if a.kind in ("for", "from")]
    crew = next((sign for sign in signs if sign and sign.rank <= Rank.SECTOR), None)
    if crew is None:
        radio_of = statement.context.radio_of
        return radio_of, None if radio_of else _unknown_caller(statement)
    return None if crew.ambiguous else crew.name, crew.stranger


def _unknown_caller(statement: Statement) -> str | None:
    """Return words that are used as a call sign but are of no known form, such as "4412".

    A name counts if it is introduced, as in "this is Smith". A time of day does not count.
    """
    for start, first in enumerate(statement.spans):
        before = statement.spans[start - 1] if start else None
        is_introduced = before is not None and before.kind in ("this_is", "from")
        if _TIME.match(statement.text, max(0, first.tokens[0].start - 3)) or _TIME.match(
            statement.text, first.tokens[0].start
        ):
            continue
        if is_introduced or before is None or before.pause or before.kind == "mayday":
            run = _unknown_words(statement.spans[start:])
            if _may_be_a_call_sign(run, is_introduced and first.tokens[0].like_a_name):
                return " ".join(word for span in run for word in span.words).title()
    return None


def _unknown_words(spans: list[Span]) -> list[Span]:
    """Return the opening spans, up to the first pause or the first known word."""
    run = list(takewhile(lambda span: span.kind in ("word", "number"), spans))
    return run[: next((i + 1 for i, span in enumerate(run) if span.pause), len(run))]


def _may_be_a_call_sign(run: list[Span], is_a_name: bool) -> bool:
    """Return whether up to three words are a name, or end in a number and are not a lone digit."""
    if not 0 < len(run) <= 3:
        return False
    is_one_digit = len(run) == 1 and len(run[0].words[0]) == 1
    return is_a_name or (run[-1].kind == "number" and not is_one_digit)
