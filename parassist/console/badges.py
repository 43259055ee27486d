"""How a crew or sector stands in the roll call, as a state and a word or two."""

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


def _answer(state: str, label: str) -> Badge:
    return {"state": state, "label": label}


def _own_answer(state: Incident, name: str) -> Badge | None:
    """What stands against this very name, whatever the roll call says."""
    alarms = [alarm for alarm in state.alarms.values() if alarm.names(name)]
    kinds = {alarm.kind for alarm in alarms}
    if "mayday" in kinds or name in _crews_in_a_mayday(state):
        return _answer("mayday", "MAYDAY")
    if name in state.shortfalls:
        count = missing.count(state, name)
        return _answer("short", f"minus {count}" if count else "no PAR")
    if "no_par" in kinds:
        return _no_par_answer(state, name)
    if name in state.board.crews_of({each.name or "" for each in missing.everyone(state)}):
        return _answer("short", "member missing")
    may_be_in_trouble = any(alarm.is_own_word for alarm in alarms)
    if may_be_in_trouble and all(line.outstanding for line in state.lines_under(name)):
        unclear = state.unclear.get(name)
        return of_asking(state, unclear) if unclear else _answer("unsure", "unsure")
    return None


def of_asking(state: Incident, unclear: Unclear) -> Badge:
    """Return how far the asking of a unit has got."""
    if unclear.handed_over:
        return _answer("not_understood", "answered, not understood")
    if state.question and state.question.unit == unclear.unit:
        return _answer("asked", "ask it" if state.question.off_air else "asked")
    return _answer("unsure", "unsure")


def _crews_in_a_mayday(state: Incident) -> Names:
    """Whoever called it, for one crew may call for another's member."""
    maydays = (alarm for alarm in state.emergencies if alarm.kind == "mayday")
    people = (person for alarm in maydays for person in missing.in_alarm(state, alarm))
    return state.board.crews_of({person.name for person in people if person.name})


def _no_par_answer(state: Incident, name: str) -> Badge:
    lines = state.roll.under(name) if state.roll else []
    answered = lines and all(line.answer in (Answer.ACCOUNTED, Answer.LATE) for line in lines)
    return _answer("late", "answered, not cleared") if answered else _answer("no_par", "No-PAR")


def _line_answer(state: Incident, line: Line) -> Badge:
    if line.answer is Answer.ACCOUNTED:
        return _answer("par", "PAR")
    if line.answer is Answer.LATE:
        return _answer("late", "answered late")
    if line.answer is Answer.SHORT:
        return _answer("short", "sector short")
    if line.lapsed:
        return _answer("no_par", "No-PAR")
    if any(each.kind == "no_par" and each.names(line.via) for each in state.emergencies):
        return _answer("no_par", "sector No-PAR")
    unclear = state.unclear.get(line.crew) or state.unclear.get(line.sector or "")
    is_asked = unclear and state.question and state.question.unit == unclear.unit
    if unclear and (is_asked or line.answer is Answer.UNSURE):
        return of_asking(state, unclear)
    if line.answer is Answer.WAITING and line.attempts:
        return _answer("attempt", f"attempt {line.attempts}")
    return _answer(line.answer.value, {"standby": "stand by"}.get(line.answer, line.answer.value))


def _with_surplus(state: Incident, name: str, answer: Badge | None) -> Badge | None:
    if answer and answer["state"] == "par" and state.roll and name in state.roll.surpluses:
        return _answer("plus", f"plus {state.roll.surpluses[name] or 1}")
    return answer


def of_crew(state: Incident, name: str) -> Badge | None:
    line = state.roll.lines.get(name) if state.roll else None
    sector = state.board.crews[name].sector
    if sector in state.shortfalls and name not in state.shortfalls and not state.open_roll:
        return _own_answer(state, name) or _answer("short", "sector short")
    return _own_answer(state, name) or _with_surplus(
        state, name, _line_answer(state, line) if line else None
    )


def of_sector(state: Incident, name: str) -> Badge | None:
    if own := _own_answer(state, name):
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
