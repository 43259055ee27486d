"""This module chooses the badge that shows how a crew or sector stands in the roll call.

A badge has a state, which sets its colour, and a short label, such as "minus 1".
"""

from parassist.incident import Incident, missing
from parassist.incident.events import Names
from parassist.incident.state import Answer, Line, Unclear

Badge = dict[str, str]

# From the most to the least pressing. A sector shows the most pressing of its crews.
_STATES = (
    "mayday",
    "no_par",
    "short",
    "late",
    "not_understood",
    "unsure",
    "asked",
    "attempt",
    "waiting",
    "standby",
    "plus",
    "par",
)


def _badge(state: str, label: str) -> Badge:
    return {"state": state, "label": label}


def _trouble_badge(state: Incident, name: str) -> Badge | None:
    """Return the badge for any trouble that names this crew or sector, whatever the roll says."""
    alarms = [alarm for alarm in state.alarms.values() if alarm.names(name)]
    kinds = {alarm.kind for alarm in alarms}
    if "mayday" in kinds or name in _crews_in_a_mayday(state):
        return _badge("mayday", "MAYDAY")
    if name in state.shortfalls:
        count = missing.count(state, name)
        return _badge("short", f"minus {count}" if count else "no PAR")
    if "no_par" in kinds:
        return _no_par_badge(state, name)
    if name in state.board.crews_of({each.name or "" for each in missing.everyone(state)}):
        return _badge("short", "member missing")
    may_be_in_trouble = any(alarm.is_own_word for alarm in alarms)
    if may_be_in_trouble and all(line.outstanding for line in state.lines_under(name)):
        unclear = state.unclear.get(name)
        return of_asking(state, unclear) if unclear else _badge("unsure", "unsure")
    return None


def of_asking(state: Incident, unclear: Unclear) -> Badge:
    """Return the badge of a unit whose reply was unclear: unsure, asked, or not understood."""
    if unclear.handed_over:
        return _badge("not_understood", "answered, not understood")
    if state.question and state.question.unit == unclear.unit:
        return _badge("asked", "ask it" if state.question.off_air else "asked")
    return _badge("unsure", "unsure")


def _crews_in_a_mayday(state: Incident) -> Names:
    """Return the crews with a member in a mayday, which another crew may have called for them."""
    maydays = (alarm for alarm in state.emergencies if alarm.kind == "mayday")
    people = (person for alarm in maydays for person in missing.in_alarm(state, alarm))
    return state.board.crews_of({person.name for person in people if person.name})


def _no_par_badge(state: Incident, name: str) -> Badge:
    """Return the badge of a unit in an open No-PAR, which shows whether it has answered since."""
    lines = state.roll.under(name) if state.roll else []
    answered = lines and all(line.answer in (Answer.ACCOUNTED, Answer.LATE) for line in lines)
    return _badge("late", "answered, not cleared") if answered else _badge("no_par", "No-PAR")


def _line_badge(state: Incident, line: Line) -> Badge:
    """Return the badge for one crew's line on the roll."""
    if line.answer is Answer.ACCOUNTED:
        return _badge("par", "PAR")
    if line.answer is Answer.LATE:
        return _badge("late", "answered late")
    if line.answer is Answer.SHORT:
        return _badge("short", "sector short")
    if line.lapsed:
        return _badge("no_par", "No-PAR")
    if any(each.kind == "no_par" and each.names(line.via) for each in state.emergencies):
        return _badge("no_par", "sector No-PAR")
    unclear = state.unclear.get(line.crew) or state.unclear.get(line.sector or "")
    is_asked = unclear and state.question and state.question.unit == unclear.unit
    if unclear and (is_asked or line.answer is Answer.UNSURE):
        return of_asking(state, unclear)
    if line.answer is Answer.WAITING and line.attempts:
        return _badge("attempt", f"attempt {line.attempts}")
    return _badge(line.answer.value, {"standby": "stand by"}.get(line.answer, line.answer.value))


def _with_surplus(state: Incident, name: str, answer: Badge | None) -> Badge | None:
    """Return the badge, with PAR changed to "plus N" if the unit reported extra people."""
    if answer and answer["state"] == "par" and state.roll and name in state.roll.surpluses:
        return _badge("plus", f"plus {state.roll.surpluses[name] or 1}")
    return answer


def of_crew(state: Incident, name: str) -> Badge | None:
    """Return a crew's badge, or None if it is in no trouble and is not on the roll."""
    line = state.roll.lines.get(name) if state.roll else None
    sector = state.board.crews[name].sector
    if sector in state.shortfalls and name not in state.shortfalls and not state.open_roll:
        return _trouble_badge(state, name) or _badge("short", "sector short")
    return _trouble_badge(state, name) or _with_surplus(
        state, name, _line_badge(state, line) if line else None
    )


def of_sector(state: Incident, name: str) -> Badge | None:
    """Return the badge for a sector's own trouble, or else the most pressing of its crews'."""
    if own := _trouble_badge(state, name):
        return own
    answers = [
        of_crew(state, crew.name) for crew in state.board.under(name) if crew.status.on_scene
    ]
    worst = min(
        filter(None, answers), key=lambda answer: _STATES.index(answer["state"]), default=None
    )
    if worst and worst["state"] in ("par", "plus") and not all(answers):
        return None  # Only some of its crews were called.
    return _with_surplus(state, name, worst)
