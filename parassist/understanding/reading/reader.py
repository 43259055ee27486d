"""This module runs every stage of reading, to turn a transmission's words into reports."""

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
from parassist.understanding.reading.sentence_model.model_words import preceding_text
from parassist.understanding.reading.sentence_model.scores import scores_of
from parassist.understanding.reading.spans.call_signs import signs_for
from parassist.understanding.reading.spans.cutting import cut
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.statements.hails import hails
from parassist.understanding.reading.statements.statement import Statement
from parassist.understanding.reading.statements.turns import turns_in

MAX_TEXT = 4000  # Characters: about four minutes of speech.
MOST_SPANS = 100  # Each span is compared with all the others, so a longer text is read in chunks.


@dataclass(frozen=True)
class Reading:
    """A reading is a transmission's text, with its reports and a summary of each turn."""

    text: str
    reports: tuple[Report, ...] = ()
    turns: tuple[TurnSummary, ...] = ()


def _read_count_of(statement: Statement) -> Iterator[Report]:
    """Yield a shortfall for "three of four", or a PAR for "four of four"."""
    count, total = statement.span.number() or 0, statement.span.number("total") or 0
    if total > max(counts.LARGEST_CREW, *statement.sizes):  # No crew is so large: "one of 59 Elm".
        return iter(())
    return shortfalls.read_shortfall(statement) if count < total else pars.read_par(statement)


_READERS: dict[str, Callable[[Statement], Iterator[Report]]] = {
    **dict.fromkeys(
        ("par", "bare_par", "loose_par", "vague_par", "extra", "extra_said_plainly"),
        pars.read_par,
    ),
    **dict.fromkeys(("mayday", "distress", "maybe_distress"), maydays.read_mayday),
    **dict.fromkeys(("short", "maybe_short", "no_par"), shortfalls.read_shortfall),
    **dict.fromkeys(("standby", "wait"), standby.read_standby),
    "nor_that_one": shortfalls.read_does_not,
    "count_of": _read_count_of,
}


def stock_spans(text: str, scene: Scene, book: Phrasebook) -> list[Span]:
    """Return the text cut into spans by stock phrases alone, without the sentence model's cues."""
    return cut(signs_for(scene, book).mark(text), book)


def spans_of(text: str, scene: Scene, context: Context, book: Phrasebook) -> list[Span]:
    """Return the spans that `read` would use, including cues that the sentence model proposes."""
    return [statement.span for chunk in _chunks(text, scene, context, book) for statement in chunk]


def read(
    text: str, scene: Scene, context: Context | None = None, book: Phrasebook | None = None
) -> Reading:
    """Return what one transmission reports, and who spoke to whom in it.

    Only a transmission of up to `MOST_SPANS` spans can give a sure PAR, a move or an order.
    """
    chunks = list(_chunks(text, scene, context or Context(), book or load_phrasebook()))
    found = [report for statements in chunks for report in _reports(statements)]
    if len(chunks) != 1:
        found = [r.doubted(Doubt.NOT_PLAIN if r.accounts else None) for r in found]
        return Reading(text, reconciled(found))
    followed, turns = [], []
    for turn in turns_in(chunks[0]):
        of_turn = [
            *moves.read_moves(turn, found),
            *orders.read_orders(turn),
            *requests.read_requests(turn, found),
        ]
        followed += [*of_turn, *rescue.read_rescue_news(turn, found)]
        turns.append(requests.summary_of(turn, [*found, *of_turn]))
    if any(turn.act == "question" for turn in turns):
        found = [report for report in found if not report.accounts]
    return Reading(text, reconciled([*found, *followed]), tuple(turns))


def _chunks(
    text: str, scene: Scene, context: Context, book: Phrasebook
) -> Iterator[list[Statement]]:
    """Yield the transmission's statements, one for each span, in chunks of `MOST_SPANS`.

    The sentence model scores the stock spans first. Its scores decide which cues to look for, and
    the chunk is then cut again with those cues.
    """
    before, whole = (
        stock_spans(each, scene, book)
        for each in (preceding_text(context.earlier, context.before), text)
    )
    for start in range(0, len(whole), MOST_SPANS):
        spans = whole[start : start + MOST_SPANS]
        earlier = [] if agreement.needs_no_context(spans) else whole[:start] or before
        scores = scores_of(spans, earlier, book)
        if cues := list(agreement.cues_to_seek(spans, scores)):
            spans = cut([token for span in spans for token in span.tokens], book, cues)
        span_hails, plain_spans = (
            hails(spans),
            parse([t for s in spans for t in s.tokens], book.plain),
        )
        plain_reports = plain_replies(plain_spans, scene, context)
        yield [
            Statement(
                text,
                spans,
                span_hails,
                index,
                scene,
                context,
                scores,
                book,
                plain_spans,
                plain_reports,
            )
            for index in range(len(spans))
        ]


def _reports(statements: list[Statement]) -> list[Report]:
    """Return the PARs, trouble, benchmarks and status reports in one chunk of statements.

    The phrases are read in order. If the whole is a plain reply, the plain grammar's reports
    replace all but trouble and benchmarks. Otherwise loose answers and the model's guesses are
    added.
    """
    found: list[Report] = []
    for statement in statements:
        span = statement.span
        reader = (
            benchmarks.read_benchmark if span.section == "benchmarks" else _READERS.get(span.kind)
        )
        if span.kind == "correction":
            found = corrections.with_correction(found, statement)
        elif reader:
            placed = (situations.with_situation(report, statement) for report in reader(statement))
            found += [
                kept for report in placed for kept in rescue.unless_already_known(report, statement)
            ]
    last = statements[-1]
    if last.plain_reports:
        found = [report for report in found if report.is_danger or report.name]
        placed = (
            situations.with_situation(r, _statement_containing(statements, phrase))
            for r, phrase in last.plain_reports
        )
        found += [parts.with_part(report, last) for report in placed]
    else:
        found += [
            r
            for each in answers.read_answer(last, found)
            for r in rescue.unless_already_known(each, last)
        ]
        found += corrections.read_par_correction(last, found)
        found += own_words.read_model_guesses(last, found)
    has_a_situation = any(report.situation for report in found)
    return found if has_a_situation else found + situations.read_status(last)


def _statement_containing(statements: list[Statement], phrase: Span) -> Statement:
    """Return the statement whose span holds the first token of a phrase of the plain grammar."""
    return next(statement for statement in statements if phrase.tokens[0] in statement.span.tokens)
