"""This module records each crew's answer to the roll call, and voids answers after trouble."""

from collections.abc import Iterable
from dataclasses import replace

from parassist.incident import events as e
from parassist.incident.state import Answer, Incident, Line, RollCall
from parassist.incident.transitions.lines import changed, is_short, under, waiting
from parassist.incident.transitions.mappings import without

LONGEST_TURN = 10.0  # Seconds of airtime for one answer, with the pause before the next.
TURNS_IN_A_WINDOW = 18  # This shortens the turns when the reply window is short, as in a drill.


def apply(state: Incident, event: e.Event) -> Incident:
    """Apply an event to the answers of the open roll call. A withdrawn answer may reopen it."""
    if isinstance(event, e.AnswerWithdrawn) and event.reopens and state.roll:
        state = replace(state, roll=replace(state.roll, ended_at=None))
    if not (old := state.open_roll):
        return state
    roll = _with_last_called(state, _with_answers(state, old, event), event)
    return state if roll is old else replace(state, roll=roll)


def _marked(roll: RollCall, lines: Iterable[Line], answer: Answer) -> RollCall:
    return changed(roll, lines, lambda line: replace(line, answer=answer))


def _lines_of_crews(roll: RollCall, crews: e.Names) -> list[Line]:
    """Return the lines of those crews that have one.

    A format 1 journal may account for a crew that has no line.
    """
    return [roll.lines[crew] for crew in crews if crew in roll.lines]


def _still_under(state: Incident, roll: RollCall, names: e.Names) -> list[Line]:
    """Return the named units' lines, except for crews that have since left the named sector.

    A crew that answered and then left does not share the sector's trouble.
    """
    wanted, crews = {*names}, state.board.crews
    return [line for line in under(roll, names) if {line.crew, crews[line.crew].sector} & wanted]


def _silent_lines(roll: RollCall, unit: str) -> list[Line]:
    return [line for line in roll.under(unit) if line.silent]


def _with_answers(state: Incident, roll: RollCall, event: e.Event) -> RollCall:
    """Return the roll call with any answers that the event gives, withdraws or voids."""
    match event:
        case e.Accounted() | e.PartlyAccounted():
            lines = _lines_of_crews(roll, event.crews)
            answered = _marked(roll, lines, Answer.ACCOUNTED)
            is_fresh = any(line.outstanding for line in lines)
            return _extended_for_silent(state, answered, event.at) if is_fresh else answered
        case e.PartAnswered():
            line = roll.lines[event.unit]
            parts = (*(each for each in line.parts if each.part != event.part), event)
            return changed(roll, [line], lambda line: replace(line, parts=parts))
        case e.LateAnswer():
            return _marked(roll, _lines_of_crews(roll, event.crews), Answer.LATE)
        case e.Shortfall() | e.ShortfallRestored():
            since = state.shortfalls[event.unit].spoken_at
            return changed(
                roll,
                _still_under(state, roll, (event.unit,)),
                lambda line: replace(line, answer=Answer.SHORT, since=max(line.since, since)),
            )
        case e.Standby():
            return _marked(roll, _silent_lines(roll, event.unit), Answer.STANDBY)
        case e.Unsure(report=report) if report.unit and report.accounts:
            return _marked(roll, _silent_lines(roll, report.unit), Answer.UNSURE)
        case e.Surplus():
            return replace(roll, surpluses={**roll.surpluses, event.unit: event.count})
        case e.ShortfallResolved():
            short = [line for line in roll.under(event.unit) if line.answer is Answer.SHORT]
            return _waiting_again(state, roll, short, event.at)
        case e.AnswerWithdrawn(reopens=True):
            roll = replace(roll, surpluses=without(roll.surpluses, event.unit))
            return _waiting_again(state, roll, roll.under(event.unit), event.at)
        case e.Mayday() | e.AlarmRenewed() | e.PossibleAlarm() | e.NoPar():
            return _voided(state, roll, event)
    return roll


def _waiting_again(state: Incident, roll: RollCall, lines: list[Line], at: float) -> RollCall:
    """Put these lines back to waiting, or to short where a shortfall still stands."""

    def again(line: Line) -> Line:
        line = waiting(state, line, at)
        return replace(line, answer=Answer.SHORT) if is_short(state, line) else line

    return changed(roll, lines, again)


def _extended_for_silent(state: Incident, roll: RollCall, at: float) -> RollCall:
    """Give the silent crews more time after an answer, which shows that the call went out.

    Only one unit can speak at a time. So while answers keep coming, whoever is silent has until
    each crew could have had a turn of its own. On a short roll, that is sooner than any deadline.
    """
    if state.policy.one_at_a_time:
        return roll
    turn = min(LONGEST_TURN, state.policy.reply_window / TURNS_IN_A_WINDOW)
    whole_roll = turn * (1 + len(roll.lines))
    lines = dict(roll.lines)
    for line in (line for line in roll.lines.values() if line.silent):
        until = min(at + turn, line.opened + whole_roll)
        if line.next_call is None:
            line = line if line.asked else replace(line, asked=True)
        elif line.attempts >= state.policy.attempts and line.next_call < until:
            line = replace(line, next_call=until)
        lines[line.crew] = replace(line, closes=until) if line.closes < until else line
    return replace(roll, lines=lines)


def _voided(
    state: Incident, roll: RollCall, event: e.Mayday | e.AlarmRenewed | e.PossibleAlarm | e.NoPar
) -> RollCall:
    """Void the answers of the crews that an alarm puts in trouble, so that they answer again."""
    alarm = state.alarms[event.number]
    if isinstance(event, e.NoPar):
        # Void only the answers already given: one still being recognised was spoken in time.
        given = (line for line in _still_under(state, roll, event.units) if not line.outstanding)
        return changed(
            roll,
            given,
            lambda ln: replace(waiting(state, ln, event.at), since=event.at, lapsed=True),
        )

    def void(line: Line) -> Line:
        if not line.outstanding:
            line = replace(waiting(state, line, event.at), lapsed=False)
        return replace(line, since=event.at)

    units = (*alarm.units, *state.board.crews_of(alarm.members)) if alarm.is_own_word else ()
    crews = tuple(crew.name for unit in units for crew in state.board.under(unit))
    return changed(roll, _lines_of_crews(roll, crews), void)


def _with_last_called(state: Incident, roll: RollCall, event: e.Event) -> RollCall:
    """Update which units have just been called by name and have yet to reply."""
    match event:
        case e.QuestionAsked(unit=str(unit)):
            return replace(roll, last_called=(unit,) * (not event.off_air), last_called_at=event.at)
        case e.DetailsAsked() if state.policy.one_at_a_time:  # The next call waits for the reply.
            return replace(roll, last_called=(event.unit,), last_called_at=event.at)
        case e.Accounted() | e.PartlyAccounted() | e.Shortfall() | e.Standby() if roll.last_called:
            if not any(_silent_lines(roll, name) for name in roll.last_called):
                return replace(roll, last_called=())
    return roll
