"""This module turns a transmission's reading into the action that the rules are given."""

from dataclasses import dataclass, replace

from parassist.incident import Incident
from parassist.incident import actions as a
from parassist.incident.board import Board
from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from parassist.incident.rules.benchmarks import SAME_HAZARD_WITHIN
from parassist.policy import Benchmark
from parassist.understanding.conversation.context import carrier_of, is_same_radio
from parassist.understanding.conversation.own_voice import Overlap, without_own_voice
from parassist.understanding.reading import Reading
from parassist.understanding.reading.statements.turns import COMMAND, DISPATCH


@dataclass(frozen=True)
class Circumstances:
    """Circumstances are what is known of a transmission besides its words."""

    spoken_at: float
    channel: str | None = None
    radio_id: str | None = None
    emergency_button: bool = False
    flaw: str | None = None  # Why some of its sound may be missing.
    overlap: Overlap | None = None


def action_for(reading: Reading, state: Incident, known: Circumstances) -> a.Hear:
    """Return the `Hear` action for a reading, allowing for its circumstances and for echoes."""
    reports = allowing_for(known, reading, state.board).reports
    if _is_from_command(reading, state):
        reports = tuple(_marked_if_repeated(report, state, known.spoken_at) for report in reports)
    reading = without_own_voice(
        replace(reading, reports=reports), state, known.spoken_at, known.overlap
    )
    return a.Hear(
        reading.text,
        reading.reports,
        known.spoken_at,
        channel=known.channel,
        radio_id=known.radio_id,
        turns=reading.turns,
    )


def allowing_for(known: Circumstances, reading: Reading, board: Board) -> Reading:
    """Adjust a reading for its circumstances.

    Lost sound makes unsure any report that needs proof, such as a PAR. An emergency button adds a
    possible mayday, unless the words already give that mayday.
    """
    reports = [
        report.doubted(Doubt.LOST_SOUND, known.flaw)
        if known.flaw and report.needs_proof
        else report
        for report in reading.reports
    ]
    if known.emergency_button:
        button = _emergency_button(known.radio_id, board)
        said = (x for x in reports if x.kind is Kind.MAYDAY and button.unit in (x.unit, None))
        if not any({*button.members} <= {*x.members} and x.reason is not Doubt.GUESS for x in said):
            reports.append(button.doubted(Doubt.BUTTON))
    return replace(reading, reports=tuple(reports))


def _emergency_button(radio_id: str | None, board: Board) -> Report:
    """Return the mayday that a radio's emergency button means, naming its carrier if known."""
    if not (found := carrier_of(board, radio_id)):
        return Report(Kind.MAYDAY, stranger=radio_id and f"radio {radio_id}")
    crew, person = found
    return Report(
        Kind.MAYDAY, crew.name, members=(person.name,) * is_same_radio(radio_id, person.radio_id)
    )


def _is_from_command(reading: Reading, state: Incident) -> bool:
    """Return whether every turn names Command or Dispatch as its speaker."""
    speakers = (COMMAND, DISPATCH, state.board.roles.get("command", COMMAND))
    return bool(reading.turns) and all(
        x.speaker in speakers and not x.presumed for x in reading.turns
    )


def _marked_if_repeated(report: Report, state: Incident, spoken_at: float) -> Report:
    """Mark a benchmark from Command as retold, if it has been reported already.

    Command tells everyone of a hazard that a crew has reported. Said much later, it may be a new
    hazard, and so is only put in doubt. An evacuation is never marked.
    """
    name = report.name
    if not (name and name in state.benchmarks) or name is Benchmark.EVACUATION or report.retold:
        return report
    if spoken_at - state.benchmarks[name] < SAME_HAZARD_WITHIN or not name.is_hazard:
        return replace(report, retold=True)
    return report if report.another else report.doubted(Doubt.REPEAT)
