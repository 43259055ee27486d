"""From a transmission that has been read to the action that the rules are given."""

from dataclasses import dataclass

from parassist.conversation.context import context_at
from parassist.incident import Incident
from parassist.incident import actions as a
from parassist.incident.reports import Kind, Report
from parassist.reading import Reading


@dataclass(frozen=True)
class Circumstances:
    """What is known of a transmission besides its words."""

    spoken_at: float
    channel: str | None = None
    radio_id: str | None = None
    emergency_button: bool = False
    flaw: str | None = None  # Why its sound cannot be trusted to be whole.


def action_for(reading: Reading, state: Incident, known: Circumstances) -> a.Hear:
    reports = tuple(each.doubted(known.flaw) if each.accounts else each for each in reading.reports)
    if known.emergency_button and not any(report.kind is Kind.MAYDAY for report in reports):
        unit = context_at(state, known.spoken_at, known.radio_id).radio_of
        reports = (*reports, Report(Kind.MAYDAY, unit).doubted("the emergency button was pressed"))
    return a.Hear(
        reading.text, reports, known.spoken_at, channel=known.channel, radio_id=known.radio_id
    )
