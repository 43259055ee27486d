"""Finding places in any wording, and whose they are."""

from collections.abc import Iterator
from itertools import pairwise

from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.statements.statement import Statement
from parassist.understanding.reading.statements.turns import is_crew
from parassist.understanding.reading.words.tokens import Rank, Token

_THIRD_PERSON = {"he", "she", "they", "him", "her", "them", "it", "there"}
_NOT_SO_YET = ("question", "request", "expectation", "negation", "benign")

Run = list[Token]


def of_crew(said: Statement, spans: list[Span]) -> str | None:
    """Return where the speaker says that its crew is. "Fire in the attic" is not that."""

    def is_own(lead: list[Span]) -> bool:
        others = ("member", "person", *_NOT_SO_YET)
        is_of_another = any(p.kind in others or not _THIRD_PERSON.isdisjoint(p.words) for p in lead)
        is_of_a_unit = any(
            is_crew(p.sign) and p.sign not in (said.hail.speaker, said.hail.topic) for p in lead
        )
        is_news = any(span.section == "benchmarks" and span.kind != "all_clear" for span in lead)
        return not (is_of_another or is_of_a_unit or is_news or _is_of_a_thing(said, lead))

    return _text(said, [run for run, lead in _found(said, spans) if is_own(lead)])


def of_trouble(said: Statement, spans: list[Span]) -> str | None:
    """Return every place in a report of trouble, but those of the fire or of a civilian."""
    found = _found(said, spans)
    return _text(said, [run for run, lead in found if not _is_of_a_thing(said, _since_alarm(lead))])


def of_victim(said: Statement, spans: list[Span], may_be_speaking: bool) -> str | None:
    """Return where someone who is missing is said to be. Where they were not found is not that."""

    def is_theirs(lead: list[Span]) -> bool:
        words = [word for span in lead for word in span.words]
        is_own = may_be_speaking and ("i", "am") in pairwise(words)
        is_denied = any(p.kind in ("negation", "question") for p in lead) or {"not", "if"} & {
            *words
        }
        return bool(is_own or said.book.mentions("victim_at", lead)) and not is_denied

    if any(span.pause == "?" for span in spans[-1:]):
        return None
    return _text(said, [run for run, lead in _found(said, spans) if is_theirs(lead)])


def _found(said: Statement, spans: list[Span]) -> Iterator[tuple[Run, list[Span]]]:
    """Yield each place with what leads up to it. A place by itself shares the clause before."""
    tokens = [token for span in spans for token in span.tokens]
    runs: list[Run] = []
    for run in said.book.runs("places", spans):
        sign = run[-1].sign
        is_on_a_unit = run[0].word == "on" and sign and sign.rank is Rank.UNIT
        is_a_name = is_on_a_unit or (len(run) == 1 and sign and sign.name)
        if not is_a_name and (not runs or run[0].start > runs[-1][-1].start):
            runs.append(_whole(said, run, tokens))
    lead: list[Span] = []
    for previous, run in zip([None, *runs], runs, strict=False):
        at = tokens.index(run[0])
        start = max((index + 1 for index in range(at) if tokens[index].pause), default=0)
        if start == at and at and tokens[at - 1].pause == ",":
            start = max((index + 1 for index in range(at - 1) if tokens[index].pause), default=0)
        if not (previous and previous[-1] is tokens[at - 1] and previous[-1].pause != "."):
            clause = (p for p in spans if p.tokens[0].start < run[0].start)
            lead = _since_we([p for p in clause if p.tokens[-1].start >= tokens[start].start])
        yield run, lead


def _whole(said: Statement, run: Run, tokens: list[Token]) -> Run:
    """Return it with the rest of a word that it ends within, as "3B" or "mother-in-law"."""
    end = tokens.index(run[-1]) + 1
    while end < len(tokens) and not tokens[end - 1].pause:
        if said.text[tokens[end - 1].end : tokens[end].start] not in ("", "-"):
            break
        end += 1
    return tokens[tokens.index(run[0]) : end]


def _since_we(lead: list[Span]) -> list[Span]:
    """Return the lead from its last "we are", after which the talk is of the speaker again."""
    turns = (i for i, p in enumerate(lead) if p.kind == "copula" and p.words[0] in ("we", "i"))
    start = max(turns, default=0)
    return lead if any(p.kind in _NOT_SO_YET for p in lead[:start]) else lead[start:]


def _since_alarm(lead: list[Span]) -> list[Span]:
    """Return nothing if someone of ours is the subject, as in "cut off by fire in the attic"."""
    is_ours = any(p.section == "alarms" or p.kind in ("member", "person") for p in lead)
    return [] if is_ours and not any(p.kind == "civilian" for p in lead[-3:]) else lead


def _is_of_a_thing(said: Statement, lead: list[Span]) -> bool:
    loose = [span for span in lead if span.section not in ("replies", "alarms", "details")]
    loose = [span for span in loose if not span.sign]
    return any(p.kind in ("civilian", "thing") for p in loose) or bool(
        said.book.mentions("not_ours", loose)
    )


def _text(said: Statement, runs: list[Run]) -> str | None:
    return " ".join(said.text[run[0].start : run[-1].end] for run in runs) or None
