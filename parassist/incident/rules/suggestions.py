"""What was heard and is only offered to a person. Offers expire, and do not pile up."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from parassist.incident import events as e
from parassist.incident.batch import Batch, Deadline, Priority, just
from parassist.incident.checklist import MAX_ALARM_LEVEL
from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from parassist.incident.rules import standing
from parassist.incident.state import Incident
from parassist.roster import Status

LASTS = 300.0
ASK_AGAIN_AFTER = 900.0
READ_BACK_WITHIN = 60.0
# An offer with one of these doubts may be just what it seems. One for later, or for some, is not.
_ONLY_UNCLEAR = (Doubt.NOT_PLAIN, Doubt.SOUND, Doubt.LOST_SOUND, Doubt.CALL_SIGN, Doubt.OUT_OF_TURN)
HELD = (Doubt.IN_TROUBLE, Doubt.OUTSTANDING)  # The words were sure, and the board was in the way.


def offer(
    batch: Batch, report: Report, spoken_at: float, source: int | None, matters: bool
) -> None:
    """If it matters to the next roll call, Command is asked too, unless busy with an emergency."""
    if any(each.report.gist == report.gist for each in batch.state.unsure.values()):
        return
    supersede(batch, report)
    asked_at = batch.state.asked.get(report.gist)
    is_fresh = asked_at is None or batch.now - asked_at > ASK_AGAIN_AFTER
    ask = matters and is_fresh and not batch.state.emergencies
    batch.emit(e.Unsure(batch.next_number, report, spoken_at, source, ask))


def supersede(batch: Batch, report: Report) -> None:
    """A unit's later word on where it is takes the place of what was offered for it."""
    for number, older in batch.state.unsure.items():
        is_same_unit = report.kind is older.report.kind is Kind.MOVE and _who(report) == _who(
            older.report
        )
        if is_same_unit and older.at < batch.now and _replaces(report, older.report):
            batch.emit(e.SuggestionLapsed(number, "the unit has spoken since"))


def _who(report: Report) -> str | None:
    return report.unit or report.stranger


def _replaces(new: Report, old: Report) -> bool:
    """Plain word that it is at work says nothing of a role, a sector or having come out."""
    assert new.move and old.move
    if old.move.role or old.sector:
        return bool(new.move.role or new.sector) or new.takes_off_roll
    return bool(new.move.door or new.takes_off_roll) or old.move.door is None


def offer_decision(batch: Batch, report: Report, spoken_at: float, source: int) -> None:
    """Offer to end the incident, stop the periodic PARs or raise the alarm level."""
    state, report = batch.state, report.doubted(Doubt.FOR_A_PERSON)
    if report.kind is Kind.TERMINATION:
        offer(batch, report, spoken_at, source, matters=not standing.unfinished(state))
    elif report.kind is Kind.STOP_PARS and state.clock.next_par is not None:
        offer(batch, report, spoken_at, source, matters=True)
    elif report.kind is Kind.UPGRADE:
        level = report.count or state.alarm_level + 1
        if state.alarm_level < level <= MAX_ALARM_LEVEL:
            offer(batch, replace(report, count=level), spoken_at, source, matters=False)


def read_back(state: Incident, report: Report, spoken_at: float) -> list[e.Unsure]:
    """Return the offers that Command accepts by saying them back in plain words."""
    return [
        offer
        for offer in state.unsure.values()
        if report.sure and _subject(offer.report) == _subject(report)
        if offer.report.reason in _ONLY_UNCLEAR
        and 0 <= spoken_at - offer.spoken_at <= READ_BACK_WITHIN
    ]


def _subject(report: Report) -> tuple[object, ...]:
    move = report.move
    return (report.unit, move.status, move.door) if move else (report.kind, report.name)


def may_be_working(state: Incident) -> e.Names:
    """Return the units that are off the roll, and were only offered as going to work."""
    offers = (each.report for each in state.unsure.values() if _would_join(state, each.report))
    return tuple(dict.fromkeys(_who(report) or "" for report in offers))


def _would_join(state: Incident, report: Report) -> bool:
    move, crew = report.move, state.board.crews.get(_who(report) or "")
    is_to_work = move and move.status is Status.WORKING and move.role != "command"
    return bool(is_to_work) and not (crew and (crew.status is Status.WORKING or crew.inside))


def may_have_left(state: Incident, offer: e.Unsure) -> bool:
    """Return whether it is a working crew's word of leaving, which was too unclear to act on."""
    report, crew = offer.report, state.board.crews.get(offer.report.unit or "")
    is_leaving = (
        report.takes_off_roll and report.move and report.move.status and not report.move.role
    )
    return bool(is_leaving and crew and crew.status is Status.WORKING) and report.reason not in HELD


def ask_if_gone(batch: Batch, silent: Collection[str]) -> None:
    """Ask Command about each of these crews that may have left before the roll was called."""
    for number, offer in batch.state.unsure.items():
        if offer.report.unit in silent and may_have_left(batch.state, offer):
            batch.emit(e.SuggestionLapsed(number, "it is put to Command again"))
            batch.emit(replace(offer, number=batch.next_number, ask=True))


def deadlines(state: Incident) -> Iterator[Deadline]:
    roll = state.roll
    for number, unsure in state.unsure.items():
        since = unsure.at
        if _would_join(state, unsure.report) or may_have_left(state, unsure):
            if not (roll and roll.everyone and roll.called_at >= unsure.spoken_at):
                continue  # It waits for the roll call that it would change.
            since = max(since, roll.called_at)
        if not unsure.report.accounts:  # An unsure PAR lasts as long as its roll call.
            lapsed = just(e.SuggestionLapsed(number, "nobody took it up"))
            yield Deadline(since + LASTS, Priority.REMINDER, f"suggestion {number}", lapsed)
