"""A transmission's words to its reports."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from parassist.incident.reports import Report
from parassist.reading.meanings import (
    assignments,
    benchmarks,
    corrections,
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


def pieces_of(text: str, scene: Scene, book: Phrasebook) -> list[Piece]:
    return cut(signs_for(scene, book).mark(text), book)


def read(
    text: str, scene: Scene, context: Context | None = None, book: Phrasebook | None = None
) -> Reading:
    pieces = pieces_of(text, scene, book or load_phrasebook())
    stretches = [
        pieces[start : start + MOST_PIECES] for start in range(0, len(pieces), MOST_PIECES)
    ]
    found = [r for each in stretches for r in _reports(text, each, scene, context or Context())]
    if len(stretches) > 1:
        found = [r.doubted("the transmission was very long" if r.accounts else None) for r in found]
    return Reading(text, reconciled(found))


def _reports(text: str, pieces: list[Piece], scene: Scene, context: Context) -> list[Report]:
    in_force = hails(pieces)
    statements = [Statement(text, pieces, in_force, i, scene, context) for i in range(len(pieces))]
    found: list[Report] = []
    for said in statements:
        piece = said.piece
        reader = benchmarks.benchmark if piece.section == "benchmarks" else _READERS.get(piece.kind)
        if piece.kind == "correction":
            found = corrections.corrected(found, said)
        elif reader:
            found += [situations.added_to(report, said) for report in reader(said)]
    has_a_situation = any(report.situation for report in found)
    return found if has_a_situation else found + situations.status(statements[-1])
