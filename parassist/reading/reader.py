"""A transmission's words to its reports."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from parassist.incident.reports import Report
from parassist.reading.meanings import (
    agreement,
    assignments,
    benchmarks,
    corrections,
    own_words,
    pars,
    situations,
    standby,
    trouble,
)
from parassist.reading.meanings.reconcile import reconciled
from parassist.reading.phrasebook.book import Phrasebook, load_phrasebook
from parassist.reading.pieces.cutting import cut
from parassist.reading.pieces.piece import Piece
from parassist.reading.pieces.signs import signs_for
from parassist.reading.scene import Context, Scene
from parassist.reading.sentence_model.opinion import Opinion, opinion_of
from parassist.reading.statements.hails import hails
from parassist.reading.statements.statement import Statement

MAX_TEXT = 4000  # Characters: about four minutes of speech.
MOST_PIECES = 100  # Each phrase is weighed against all the others, so more is read in stretches.


@dataclass(frozen=True)
class Reading:
    text: str
    reports: tuple[Report, ...] = ()


def _count_of(said: Statement) -> Iterator[Report]:
    count, total = said.piece.number() or 0, said.piece.number("total") or 0
    return trouble.shortfall(said) if count < total else pars.par(said)


_READERS: dict[str, Callable[[Statement], Iterator[Report]]] = {
    **dict.fromkeys(("par", "bare_par", "vague_par", "extra", "extra_said_plainly"), pars.par),
    **dict.fromkeys(("mayday", "distress", "maybe_distress"), trouble.mayday),
    **dict.fromkeys(("short", "maybe_short", "no_par"), trouble.shortfall),
    **dict.fromkeys(("standby", "wait"), standby.standby),
    "nor_that_one": trouble.nor_that_one,
    "count_of": _count_of,
    "assignment": assignments.assignment,
}


def pieces_of(text: str, scene: Scene, context: Context, book: Phrasebook) -> list[Piece]:
    return [piece for pieces, _ in _stretches(text, scene, context, book) for piece in pieces]


def read(
    text: str, scene: Scene, context: Context | None = None, book: Phrasebook | None = None
) -> Reading:
    context = context or Context()
    stretches = list(_stretches(text, scene, context, book or load_phrasebook()))
    found = [r for each in stretches for r in _reports(text, *each, scene, context)]
    if len(stretches) > 1:
        found = [r.doubted("the transmission was very long" if r.accounts else None) for r in found]
    return Reading(text, reconciled(found))


def _stretches(
    text: str, scene: Scene, context: Context, book: Phrasebook
) -> Iterator[tuple[list[Piece], Opinion]]:
    """The model reads the stock pieces. What it takes them for decides which cues are sought."""
    signs = signs_for(scene, book)
    before, whole = (cut(signs.mark(each), book) for each in (context.before, text))
    for start in range(0, len(whole), MOST_PIECES):
        pieces = whole[start : start + MOST_PIECES]
        opinion = opinion_of(pieces, whole[:start] or before, book)
        if cues := list(agreement.cues_to_seek(pieces, opinion)):
            pieces = cut([token for piece in pieces for token in piece.tokens], book, cues)
        yield pieces, opinion


def _reports(
    text: str, pieces: list[Piece], opinion: Opinion, scene: Scene, context: Context
) -> list[Report]:
    in_force = hails(pieces)
    statements = [
        Statement(text, pieces, in_force, index, scene, context, opinion)
        for index in range(len(pieces))
    ]
    found: list[Report] = []
    for said in statements:
        piece = said.piece
        reader = benchmarks.benchmark if piece.section == "benchmarks" else _READERS.get(piece.kind)
        if piece.kind == "correction":
            found = corrections.corrected(found, said)
        elif reader:
            found += [situations.added_to(report, said) for report in reader(said)]
    found += own_words.unmatched(statements[-1], found)
    has_a_situation = any(report.situation for report in found)
    return found if has_a_situation else found + situations.status(statements[-1])
