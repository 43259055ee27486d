"""This module words the messages that are sent, as plain text."""

import socket
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Literal

from parassist.incident import Incident, missing
from parassist.incident import events as e
from parassist.incident.evidence import Doubt
from parassist.incident.state import Alarm
from parassist.inputs import tidy
from parassist.saying import wording
from parassist.saying.narration import narrate
from parassist.settings.notify import Kind

MOST_NAMES = 30

Tone = Literal["failure", "warning", "success", "info"]  # These are Apprise's types of message.


@dataclass(frozen=True)
class Subject:
    """A subject is one alarm or fault, as every message about it describes it."""

    kind: Kind
    headline: str
    incident: str | None = None  # The incident's name.
    details: tuple[str, ...] = ()


@dataclass(frozen=True)
class Message:
    """A message says what happened to a subject at the wall-clock time `utc`."""

    subject: Subject
    utc: float
    tone: Tone
    status: str = ""  # It goes before the headline, as "Cleared" does. A new alarm has none.
    remark: str = ""
    ends: bool = False  # Nothing more will be sent about the subject.

    @property
    def headline(self) -> str:
        return tidy(f"{self.status}: " * bool(self.status) + self.subject.headline)

    @property
    def title(self) -> str:
        return " - ".join(filter(None, [self.headline, tidy(self.subject.incident or "")]))

    @property
    def bare_title(self) -> str:
        """Return a title with no user's text in it, for a service that reads titles as markup."""
        names = {"mayday": "Mayday", "no_par": "No-PAR", "possible": "Possible alarm"}
        kind = names.get(self.subject.kind, "Fault")
        return "Test" if self.subject is _TEST else f"{self.status}: " * bool(self.status) + kind

    @property
    def lines(self) -> list[str]:
        """Return the lines of the body. It says everything, since some services drop the title."""
        subject, when = self.subject, datetime.fromtimestamp(self.utc, UTC).astimezone()
        where = f"Incident: {subject.incident}" if subject.incident else _computer()
        time = f"Time: {when:%Y-%m-%d %H:%M:%S %z}"
        return [tidy(x) for x in (self.headline, self.remark, where, *subject.details, time) if x]


_TEST = Subject("fault", "Test from parassist")


def _computer() -> str:
    return f"Computer: {socket.gethostname()}"


def trial(utc: float) -> Message:
    """Return the message that the test button sends."""
    return Message(_TEST, utc, "info", remark="This is only a test. Nothing is wrong.")


def of_alarm(state: Incident, alarm: Alarm) -> Subject:
    """Describe a mayday, a No-PAR or a possible alarm, with whom it is about and where."""
    members, place = missing.sought(state, alarm)
    # Units that reported nobody by name are given whole, under a label that says so.
    unnamed = missing.silent_units(state, alarm) if members else alarm.units
    crews = [*dict.fromkeys(name for unit in unnamed for name in state.board.names_under(unit))]
    listed = {"Members": members, "Whole crew": crews}
    details = [f"{label}: {wording.few(x, MOST_NAMES)}" for label, x in listed.items() if x]
    details.append(f"Last known place: {place or 'not known'}")
    details += [f"Heard on: {alarm.channel}"] * bool(alarm.channel)
    headline = wording.headline(alarm, lambda units: wording.few(units, MOST_NAMES))
    report = alarm.doubt.report if alarm.doubt else None
    details += [f"To be confirmed: {report.doubt}"] if report else []
    # A button needs a person's verdict on the board, but a chief expects it among the maydays.
    kind = "mayday" if report and report.reason is Doubt.BUTTON else alarm.kind
    return Subject(kind, headline, state.name, tuple(details))


def of_fault(part: str, problem: str, incident: str | None = None) -> Subject:
    """Describe a fault of the assistant, or of the named incident alone."""
    return Subject("fault", f"Fault in {part}", incident, (f"Problem: {problem}",))


def raised(subject: Subject, utc: float, status: str = "", remark: str = "") -> Message:
    """Return the message that a subject is open."""
    is_emergency = subject.kind in ("mayday", "no_par")
    return Message(subject, utc, "failure" if is_emergency else "warning", status, remark)


def cleared(subject: Subject, utc: float, remark: str) -> Message:
    """Return the message that a subject has been cleared."""
    return Message(subject, utc, "success", "Cleared", remark, ends=True)


def closed(subject: Subject, utc: float, event: e.Event | None) -> Message:
    """Return the message that `event` took an alarm off the board. None means an unknown cause."""
    by = f" by {event.by}" if event and event.by else ""
    message = Message(subject, utc, "warning", ends=True)
    match event:
        case e.AlarmCleared():
            return cleared(subject, utc, f"It was cleared{by}, which calls a fresh PAR.")
        case e.IncidentEnded(merged_into=str()):
            return replace(
                message, status="Merged", remark=f"It is still open. It was {event.reason}."
            )
        case e.IncidentEnded():
            reason = f"Reason: {event.reason}" if event.reason else "No reason was given."
            remark = f"The incident was ended{by} with this still open. {reason}"
            return replace(message, status="Incident ended", remark=remark)
        case e.Verdict():
            status = event.verdict.capitalize()
            return replace(message, status=status, remark=f"{narrate(event)}{by}.")
        case e.PossibleAlarmAnswered() | e.SuggestionLapsed():
            return replace(message, tone="info", status="Closed", remark=f"{narrate(event)}.")
    remark = "It is no longer on the board, and the record does not say why. Ask Command."
    return replace(message, status="Outcome unknown", remark=remark)
