"""From a transmission that has been read to the action that the rules are given."""

from dataclasses import dataclass, replace

from parassist.conversation.context import context_at
from parassist.conversation.own_voice import may_be_ours
from parassist.incident import Incident
from parassist.incident import actions as a
from parassist.incident.reports import FOLLOWED, Kind, Report
from parassist.incident.rules.benchmarks import PASSED_ON_WITHIN
from parassist.policy import Benchmark
from parassist.reading import Reading
from parassist.reading.statements.voices import COMMAND, DISPATCH


@dataclass(frozen=True)
class Circumstances:
    """What is known of a transmission besides its words."""

    spoken_at: float
    channel: str | None = None
    radio_id: str | None = None
    emergency_button: bool = False
    flaw: str | None = None  # Why its sound cannot be trusted to be whole.


def action_for(reading: Reading, state: Incident, known: Circumstances) -> a.Hear:
    reports = tuple(r.doubted(known.flaw if r.needs_proof else None) for r in reading.reports)
    if _is_from_command(reading, state):
        reports = tuple(_passed_on(report, state, known.spoken_at) for report in reports)
    if may_be_ours(reading.text, state, known.spoken_at):
        reading = Reading(reading.text)
        reports = tuple(report for report in reports if report.kind not in FOLLOWED)
    if known.emergency_button and not any(report.kind is Kind.MAYDAY for report in reports):
        unit = context_at(state, known.spoken_at, known.radio_id).radio_of
        reports = (*reports, Report(Kind.MAYDAY, unit).doubted("the emergency button was pressed"))
    return a.Hear(
        reading.text,
        reports,
        known.spoken_at,
        channel=known.channel,
        radio_id=known.radio_id,
        turns=reading.turns,
    )


def _is_from_command(reading: Reading, state: Incident) -> bool:
    voices = (COMMAND, DISPATCH, state.board.roles.get("command", COMMAND))
    return bool(reading.turns) and all(
        x.speaker in voices and not x.presumed for x in reading.turns
    )


def _passed_on(report: Report, state: Incident, spoken_at: float) -> Report:
    """Command tells everyone of a hazard that a crew has reported. Later, it may be a new one."""
    name = report.name
    if not (name and name in state.benchmarks) or name is Benchmark.EVACUATION or report.retold:
        return report
    if spoken_at - state.benchmarks[name] < PASSED_ON_WITHIN or not name.is_hazard:
        return replace(report, retold=True)
    return report if report.another else report.doubted("it may be the same one")
