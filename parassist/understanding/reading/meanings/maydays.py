"""Reading a mayday, with or without the word, and who is calling it."""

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


def mayday(said: Statement) -> Iterator[Report]:
    """The word itself is never thrown away: a read-back may be all that is heard of a mayday."""
    is_the_word = said.span.kind == "mayday"
    if not is_the_word and (trouble.is_no_alarm(said) or _announces_a_hazard(said)):
        return
    unit, stranger = caller(said)
    members = said.members([said.span], None) or said.members(said.tail, unit)
    is_mention = is_the_word and _is_only_mentioned(said)
    yield Report(
        Kind.MAYDAY,
        unit,
        members=members,
        stranger=stranger,
        another=said.is_another,
        retold=is_mention or said.is_read_back or said.is_relayed,
    ).doubted(Doubt.MENTION if is_mention else trouble.doubt_of(said))


def _announces_a_hazard(said: Statement) -> bool:
    """Return whether "emergency traffic" only leads up to a hazard, which is its own alarm."""
    hazards = (name for name in Benchmark if name.is_hazard)
    kinds = {span.kind for span in said.tail if not span.is_cue}
    return (
        said.span.words == ("emergency", "traffic")
        and any(name in kinds and said.chance(name) >= agreement.CERTAIN for name in hazards)
        and said.scores.of(Label.MAYDAY, said.spans) < agreement.UNLIKELY
    )


def _is_only_mentioned(said: Statement) -> bool:
    before = said.before[-1].words[-1] if said.before else None
    return before in _DETERMINERS or (before == "a" and said.has_question_mark)


def caller(said: Statement) -> tuple[str | None, str | None]:
    """Whoever identifies themselves, before the cry or after it: a unit, or else a stranger."""
    signs = [*said.named_subjects, *(hail.speaker for hail in said.hails[said.index :])]
    signs += [span.sign for span in said.spans if not said.hail.talks_down]
    signs += [b.sign for a, b in pairwise(said.after[:2]) if a.kind in ("for", "from")]
    crew = next((sign for sign in signs if sign and sign.rank <= Rank.SECTOR), None)
    if crew is None:
        radio_of = said.context.radio_of
        return radio_of, None if radio_of else _unknown_caller(said)
    return None if crew.ambiguous else crew.name, crew.stranger


def _unknown_caller(said: Statement) -> str | None:
    """What stands like a call sign, but is of no known kind: "4412", "Brush 7", "this is Smith"."""
    for start, first in enumerate(said.spans):
        before = said.spans[start - 1] if start else None
        is_introduced = before is not None and before.kind in ("this_is", "from")
        if _TIME.match(said.text, max(0, first.tokens[0].start - 3)) or _TIME.match(
            said.text, first.tokens[0].start
        ):
            continue
        if is_introduced or before is None or before.pause or before.kind == "mayday":
            run = _unknown_words(said.spans[start:])
            if _may_be_a_call_sign(run, is_introduced and first.tokens[0].like_a_name):
                return " ".join(word for span in run for word in span.words).title()
    return None


def _unknown_words(spans: list[Span]) -> list[Span]:
    """Up to the first pause, or the first word that is known."""
    run = list(takewhile(lambda span: span.kind in ("word", "number"), spans))
    return run[: next((i + 1 for i, span in enumerate(run) if span.pause), len(run))]


def _may_be_a_call_sign(run: list[Span], is_a_name: bool) -> bool:
    if not 0 < len(run) <= 3:
        return False
    is_one_digit = len(run) == 1 and len(run[0].words[0]) == 1
    return is_a_name or (run[-1].kind == "number" and not is_one_digit)
