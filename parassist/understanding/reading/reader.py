"""A transmission's words to its reports."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Report, TurnSummary
from parassist.understanding.reading.meanings import (
    agreement,
    answers,
    benchmarks,
    corrections,
    counts,
    maydays,
    moves,
    orders,
    own_words,
    pars,
    parts,
    requests,
    rescue,
    shortfalls,
    situations,
    standby,
)
from parassist.understanding.reading.meanings.reconcile import reconciled
from parassist.understanding.reading.phrasebook.book import Phrasebook, load_phrasebook
from parassist.understanding.reading.plain.parsing import parse
from parassist.understanding.reading.plain.replies import plain_replies
from parassist.understanding.reading.scene import Context, Scene
from parassist.understanding.reading.sentence_model.model_words import lead_up
from parassist.understanding.reading.sentence_model.scores import scores_of
from parassist.understanding.reading.spans.call_signs import signs_for
from parassist.understanding.reading.spans.cutting import cut
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.statements.hails import hails
from parassist.understanding.reading.statements.statement import Statement
from parassist.understanding.reading.statements.turns import turns_in

MAX_TEXT = 4000  # Characters: about four minutes of speech.
MOST_SPANS = 100  # Each phrase is weighed against all the others, so more is read in stretches.


@dataclass(frozen=True)
class Reading:
    text: str
    reports: tuple[Report, ...] = ()
    turns: tuple[TurnSummary, ...] = ()


def _count_of(said: Statement) -> Iterator[Report]:
    count, total = said.span.number() or 0, said.span.number("total") or 0
    if total > max(counts.LARGEST_CREW, *said.sizes):  # As in "one of 59 Elm".
        return iter(())
    return shortfalls.shortfall(said) if count < total else pars.par(said)


_READERS: dict[str, Callable[[Statement], Iterator[Report]]] = {
    **dict.fromkeys(
        ("par", "bare_par", "loose_par", "vague_par", "extra", "extra_said_plainly"),
        pars.par,
    ),
    **dict.fromkeys(("mayday", "distress", "maybe_distress"), maydays.mayday),
    **dict.fromkeys(("short", "maybe_short", "no_par"), shortfalls.shortfall),
    **dict.fromkeys(("standby", "wait"), standby.standby),
    "nor_that_one": shortfalls.nor_that_one,
    "count_of": _count_of,
}


def stock_spans(text: str, scene: Scene, book: Phrasebook) -> list[Span]:
    return cut(signs_for(scene, book).mark(text), book)


def spans_of(text: str, scene: Scene, context: Context, book: Phrasebook) -> list[Span]:
    return [said.span for stretch in _stretches(text, scene, context, book) for said in stretch]


def read(
    text: str, scene: Scene, context: Context | None = None, book: Phrasebook | None = None
) -> Reading:
    stretches = list(_stretches(text, scene, context or Context(), book or load_phrasebook()))
    found = [report for statements in stretches for report in _reports(statements)]
    if len(stretches) != 1:
        found = [r.doubted(Doubt.NOT_PLAIN if r.accounts else None) for r in found]
        return Reading(text, reconciled(found))
    followed, turns = [], []
    for turn in turns_in(stretches[0]):
        own = [*moves.moves(turn, found), *orders.orders(turn), *requests.requests(turn, found)]
        followed += [*own, *rescue.news(turn, found)]
        turns.append(requests.summary_of(turn, [*found, *own]))
    if any(turn.act == "question" for turn in turns):
        found = [report for report in found if not report.accounts]
    return Reading(text, reconciled([*found, *followed]), tuple(turns))


def _stretches(
    text: str, scene: Scene, context: Context, book: Phrasebook
) -> Iterator[list[Statement]]:
    """The model reads the stock spans. What it takes them for decides which cues are sought."""
    before, whole = (
        stock_spans(each, scene, book) for each in (lead_up(context.earlier, context.before), text)
    )
    for start in range(0, len(whole), MOST_SPANS):
        spans = whole[start : start + MOST_SPANS]
        earlier = [] if agreement.needs_no_context(spans) else whole[:start] or before
        scores = scores_of(spans, earlier, book)
        if cues := list(agreement.cues_to_seek(spans, scores)):
            spans = cut([token for span in spans for token in span.tokens], book, cues)
        in_force, cover = hails(spans), parse([t for p in spans for t in p.tokens], book.plain)
        plain = plain_replies(cover, scene, context)
        yield [
            Statement(text, spans, in_force, index, scene, context, scores, book, cover, plain)
            for index in range(len(spans))
        ]


def _reports(statements: list[Statement]) -> list[Report]:
    found: list[Report] = []
    for said in statements:
        span = said.span
        reader = benchmarks.benchmark if span.section == "benchmarks" else _READERS.get(span.kind)
        if span.kind == "correction":
            found = corrections.corrected(found, said)
        elif reader:
            placed = (situations.added_to(report, said) for report in reader(said))
            found += [kept for report in placed for kept in rescue.weighed(report, said)]
    last = statements[-1]
    if last.plain:
        found = [report for report in found if report.is_danger or report.name]
        placed = (situations.added_to(r, _holding(statements, phrase)) for r, phrase in last.plain)
        found += [parts.named(report, last) for report in placed]
    else:
        found += [r for each in answers.answer(last, found) for r in rescue.weighed(each, last)]
        found += corrections.of_an_earlier_par(last, found)
        found += own_words.unmatched(last, found)
    has_a_situation = any(report.situation for report in found)
    return found if has_a_situation else found + situations.status(last)


def _holding(statements: list[Statement], phrase: Span) -> Statement:
    """Return the statement in which a phrase of the plain grammar begins."""
    return next(said for said in statements if phrase.tokens[0] in said.span.tokens)
