"""A transmission's words to its reports."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Report, Speaking
from parassist.reading.meanings import (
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
from parassist.reading.meanings.reconcile import reconciled
from parassist.reading.phrasebook.book import Phrasebook, load_phrasebook
from parassist.reading.pieces.cutting import cut
from parassist.reading.pieces.piece import Piece
from parassist.reading.pieces.signs import signs_for
from parassist.reading.plain.parsing import parse
from parassist.reading.plain.replies import plain_replies
from parassist.reading.scene import Context, Scene
from parassist.reading.sentence_model.model_words import lead_up
from parassist.reading.sentence_model.opinion import opinion_of
from parassist.reading.statements.hails import hails
from parassist.reading.statements.statement import Statement
from parassist.reading.statements.voices import voices

MAX_TEXT = 4000  # Characters: about four minutes of speech.
MOST_PIECES = 100  # Each phrase is weighed against all the others, so more is read in stretches.


@dataclass(frozen=True)
class Reading:
    text: str
    reports: tuple[Report, ...] = ()
    turns: tuple[Speaking, ...] = ()


def _count_of(said: Statement) -> Iterator[Report]:
    count, total = said.piece.number() or 0, said.piece.number("total") or 0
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


def stock_pieces(text: str, scene: Scene, book: Phrasebook) -> list[Piece]:
    return cut(signs_for(scene, book).mark(text), book)


def pieces_of(text: str, scene: Scene, context: Context, book: Phrasebook) -> list[Piece]:
    return [said.piece for stretch in _stretches(text, scene, context, book) for said in stretch]


def read(
    text: str, scene: Scene, context: Context | None = None, book: Phrasebook | None = None
) -> Reading:
    stretches = list(_stretches(text, scene, context or Context(), book or load_phrasebook()))
    found = [report for statements in stretches for report in _reports(statements)]
    if len(stretches) != 1:
        found = [r.doubted(Doubt.NOT_PLAIN if r.accounts else None) for r in found]
        return Reading(text, reconciled(found))
    followed, turns = [], []
    for voice in voices(stretches[0]):
        own = [*moves.moves(voice, found), *orders.orders(voice), *requests.requests(voice, found)]
        followed += [*own, *rescue.news(voice, found)]
        turns.append(requests.speaking(voice, [*found, *own]))
    if any(turn.act == "question" for turn in turns):
        found = [report for report in found if not report.accounts]
    return Reading(text, reconciled([*found, *followed]), tuple(turns))


def _stretches(
    text: str, scene: Scene, context: Context, book: Phrasebook
) -> Iterator[list[Statement]]:
    """The model reads the stock pieces. What it takes them for decides which cues are sought."""
    before, whole = (
        stock_pieces(each, scene, book) for each in (lead_up(context.earlier, context.before), text)
    )
    for start in range(0, len(whole), MOST_PIECES):
        pieces = whole[start : start + MOST_PIECES]
        earlier = [] if agreement.needs_no_context(pieces) else whole[:start] or before
        opinion = opinion_of(pieces, earlier, book)
        if cues := list(agreement.cues_to_seek(pieces, opinion)):
            pieces = cut([token for piece in pieces for token in piece.tokens], book, cues)
        in_force, cover = hails(pieces), parse([t for p in pieces for t in p.tokens], book.plain)
        plain = plain_replies(cover, scene, context)
        yield [
            Statement(text, pieces, in_force, index, scene, context, opinion, book, cover, plain)
            for index in range(len(pieces))
        ]


def _reports(statements: list[Statement]) -> list[Report]:
    found: list[Report] = []
    for said in statements:
        piece = said.piece
        reader = benchmarks.benchmark if piece.section == "benchmarks" else _READERS.get(piece.kind)
        if piece.kind == "correction":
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


def _holding(statements: list[Statement], phrase: Piece) -> Statement:
    """Return the statement in which a phrase of the plain grammar begins."""
    return next(said for said in statements if phrase.tokens[0] in said.piece.tokens)
