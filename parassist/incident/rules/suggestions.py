"""What was heard and is only offered to a person. Offers expire, and do not pile up."""

from collections.abc import Iterator

from parassist.incident import events as e
from parassist.incident.reports import Kind, Report
from parassist.incident.state import Incident
from parassist.incident.turn import Deadline, Priority, Turn, just

LASTS = 300.0
ASK_AGAIN_AFTER = 900.0


def offer(turn: Turn, report: Report, spoken_at: float, source: int | None, matters: bool) -> None:
    """If it matters to the next roll call, Command is asked too, unless busy with an emergency."""
    if any(each.report.gist == report.gist for each in turn.state.unsure.values()):
        return
    supersede(turn, report)
    asked_at = turn.state.asked.get(report.gist)
    is_fresh = asked_at is None or turn.now - asked_at > ASK_AGAIN_AFTER
    ask = matters and is_fresh and not turn.state.emergencies
    turn.emit(e.Unsure(turn.next_number, report, spoken_at, source, ask))


def supersede(turn: Turn, report: Report) -> None:
    """A unit's later word on where it is takes the place of what was offered for it."""
    for number, older in turn.state.unsure.items():
        is_same_unit = report.kind is older.report.kind is Kind.MOVE and _who(report) == _who(
            older.report
        )
        if is_same_unit and older.at < turn.now and _replaces(report, older.report):
            turn.emit(e.SuggestionLapsed(number, "the unit has spoken since"))


def _who(report: Report) -> str | None:
    return report.unit or report.stranger


def _replaces(new: Report, old: Report) -> bool:
    """Plain word that it is at work says nothing of a role, a sector or having come out."""
    assert new.move and old.move
    if old.move.role or old.sector:
        return bool(new.move.role or new.sector) or new.takes_off_roll
    return bool(new.move.door or new.takes_off_roll) or old.move.door is None


def deadlines(state: Incident) -> Iterator[Deadline]:
    for number, unsure in state.unsure.items():
        if not unsure.report.accounts:  # An unsure PAR lasts as long as its roll call.
            lapsed = just(e.SuggestionLapsed(number, "nobody took it up"))
            yield Deadline(unsure.at + LASTS, Priority.REMINDER, f"suggestion {number}", lapsed)
