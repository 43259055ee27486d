"""This module finds the places that a transmission names, and decides whose they are.

A place's lead is the spans before it in its clause, which show who or what is there.
"""

from collections.abc import Iterator
from itertools import pairwise

from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.statements.statement import Statement
from parassist.understanding.reading.statements.turns import is_crew
from parassist.understanding.reading.words.tokens import Rank, Token

_THIRD_PERSON = {"he", "she", "they", "him", "her", "them", "it", "there"}
_NOT_SO_YET = ("question", "request", "expectation", "negation", "benign")

Run = list[Token]


def crew_location(statement: Statement, spans: list[Span]) -> str | None:
    """Return where the speaker says that its crew is. "Fire in the attic" does not count."""

    def is_own(lead: list[Span]) -> bool:
        others = ("member", "person", *_NOT_SO_YET)
        is_of_another = any(
            each.kind in others or not _THIRD_PERSON.isdisjoint(each.words) for each in lead
        )
        is_of_a_unit = any(
            is_crew(each.sign) and each.sign not in (statement.hail.speaker, statement.hail.topic)
            for each in lead
        )
        is_news = any(span.section == "benchmarks" and span.kind != "all_clear" for span in lead)
        return not (is_of_another or is_of_a_unit or is_news or _is_of_a_thing(statement, lead))

    return _text(
        statement, [run for run, lead in _places_with_leads(statement, spans) if is_own(lead)]
    )


def trouble_location(statement: Statement, spans: list[Span]) -> str | None:
    """Return every place in a report of trouble, except where the fire or a civilian is."""
    found = _places_with_leads(statement, spans)
    return _text(
        statement,
        [run for run, lead in found if not _is_of_a_thing(statement, _unless_about_ours(lead))],
    )


def victim_location(statement: Statement, spans: list[Span], may_be_speaking: bool) -> str | None:
    """Return where a missing member is said to be. A place searched in vain does not count.

    If the victim `may_be_speaking`, a place after "I am" counts too.
    """

    def is_theirs(lead: list[Span]) -> bool:
        words = [word for span in lead for word in span.words]
        is_own = may_be_speaking and ("i", "am") in pairwise(words)
        is_denied = any(each.kind in ("negation", "question") for each in lead) or {"not", "if"} & {
            *words
        }
        return bool(is_own or statement.book.mentions("victim_at", lead)) and not is_denied

    if any(span.pause == "?" for span in spans[-1:]):
        return None
    return _text(
        statement, [run for run, lead in _places_with_leads(statement, spans) if is_theirs(lead)]
    )


def _places_with_leads(statement: Statement, spans: list[Span]) -> Iterator[tuple[Run, list[Span]]]:
    """Yield each place's tokens with its lead. A place said alone takes the previous clause."""
    tokens = [token for span in spans for token in span.tokens]
    runs: list[Run] = []
    for run in statement.book.matching_runs("places", spans):
        sign = run[-1].sign
        is_on_a_unit = run[0].word == "on" and sign and sign.rank is Rank.UNIT
        is_a_name = is_on_a_unit or (len(run) == 1 and sign and sign.name)
        if not is_a_name and (not runs or run[0].start > runs[-1][-1].start):
            runs.append(_to_end_of_word(statement, run, tokens))
    lead: list[Span] = []
    for previous, run in zip([None, *runs], runs, strict=False):
        at = tokens.index(run[0])
        start = max((index + 1 for index in range(at) if tokens[index].pause), default=0)
        if start == at and at and tokens[at - 1].pause == ",":
            start = max((index + 1 for index in range(at - 1) if tokens[index].pause), default=0)
        if not (previous and previous[-1] is tokens[at - 1] and previous[-1].pause != "."):
            clause = (each for each in spans if each.tokens[0].start < run[0].start)
            lead = _since_we(
                [each for each in clause if each.tokens[-1].start >= tokens[start].start]
            )
        yield run, lead


def _to_end_of_word(statement: Statement, run: Run, tokens: list[Token]) -> Run:
    """Return the run, extended to the end of a word that it stops in: "3B", "mother-in-law"."""
    end = tokens.index(run[-1]) + 1
    while end < len(tokens) and not tokens[end - 1].pause:
        if statement.text[tokens[end - 1].end : tokens[end].start] not in ("", "-"):
            break
        end += 1
    return tokens[tokens.index(run[0]) : end]


def _since_we(lead: list[Span]) -> list[Span]:
    """Return the lead from its last "we are", where the subject becomes the speaker again.

    The whole lead is kept if a question, a denial or the like comes before that.
    """
    turns = (
        i for i, span in enumerate(lead) if span.kind == "copula" and span.words[0] in ("we", "i")
    )
    start = max(turns, default=0)
    return lead if any(span.kind in _NOT_SO_YET for span in lead[:start]) else lead[start:]


def _unless_about_ours(lead: list[Span]) -> list[Span]:
    """Return the lead, or no spans if it is about a firefighter and not a civilian.

    That keeps "fire" in "cut off by fire in the attic" from making the place the fire's.
    """
    is_ours = any(span.section == "alarms" or span.kind in ("member", "person") for span in lead)
    return [] if is_ours and not any(span.kind == "civilian" for span in lead[-3:]) else lead


def _is_of_a_thing(statement: Statement, lead: list[Span]) -> bool:
    """Return whether the lead is about the fire, an object or a civilian, and not about a crew."""
    loose = [span for span in lead if span.section not in ("replies", "alarms", "details")]
    loose = [span for span in loose if not span.sign]
    return any(each.kind in ("civilian", "thing") for each in loose) or bool(
        statement.book.mentions("not_ours", loose)
    )


def _text(statement: Statement, runs: list[Run]) -> str | None:
    """Return the places as they were written, joined by spaces, or None if there are none."""
    return " ".join(statement.text[run[0].start : run[-1].end] for run in runs) or None
