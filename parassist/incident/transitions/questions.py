"""This module tracks the units to question, and the open question."""

from dataclasses import replace

from parassist.incident import events as e
from parassist.incident.state import Answer, Incident, Question, Unclear
from parassist.incident.transitions.lines import changed, under, waiting
from parassist.incident.transitions.mappings import without

ANSWER_WITHIN = 15.0  # Seconds from the end of a question to the start of its answer.
# Seconds to wait for the channel. By then the transmitter has spoken, or given up.
LONGEST_WAIT = 50.0
MOST_CLIPS = 4  # How many of a unit's unclear transmissions are kept for a person to hear.

_Understood = e.Accounted | e.PartlyAccounted | e.LateAnswer | e.ParNoted | e.Standby | e.Shortfall


def apply(state: Incident, event: e.Event) -> Incident:
    """Apply an event to the unclear units and the open question."""
    match event:
        case e.Transmission():
            return state
        case e.ReplyUnclear():
            return _with_unclear_reply(state, event)
        case e.QuestionAsked(unit=None):
            return replace(state, repeats_asked=state.repeats_asked + (not event.passed_on))
        case e.QuestionAsked(unit=str(unit)):
            return _with_question(state, unit, event)
        case e.QuestionAired() if state.question:
            return replace(state, question=_aired(state.question, event))
        case e.QuestionLapsed():
            return replace(state, question=None)
        case e.NotUnderstood():
            return _with_unclear(state, replace(state.unclear[event.unit], handed_over=True))
        case e.PossibleAlarm() | e.AlarmRenewed() | e.Mayday() | e.Benchmark() | e.CrewRecalled():
            # A nearly sure PAR from before this event must not help to prove a later one.
            void = {unit: replace(x, probability=0.0) for unit, x in state.unclear.items()}
            state = replace(state, unclear=void)
        case e.Accounted() | e.ParCalled() if state.repeats_asked:
            state = replace(state, repeats_asked=0)
    return _still_to_ask(state, event) if state.unclear else state


def _with_unclear(state: Incident, unclear: Unclear) -> Incident:
    return replace(state, unclear={**state.unclear, unclear.unit: unclear})


def _with_unclear_reply(state: Incident, event: e.ReplyUnclear) -> Incident:
    """Record an unclear reply. If a question to that unit was open, the reply closes it."""
    old = state.unclear.get(event.unit) or Unclear(event.unit, event.at)
    clips = dict.fromkeys(filter(None, (*old.transmissions, event.transmission)))
    new = replace(old, transmissions=(*clips,)[-MOST_CLIPS:], spoke=old.spoke or event.spoke)
    new = replace(new, probability=max(old.probability, event.probability or 0.0))
    new = replace(new, channel=event.channel)
    if state.question and state.question.unit == event.unit:
        state = replace(state, question=None)
    if event.spoke and (roll := state.open_roll):
        unanswered = (Answer.WAITING, Answer.STANDBY)
        lines = (line for line in roll.under(event.unit) if line.answer in unanswered)
        marked = changed(roll, lines, lambda line: replace(line, answer=Answer.UNSURE))
        state = replace(state, roll=marked)
    return _with_unclear(state, new)


def _with_question(state: Incident, unit: str, event: e.QuestionAsked) -> Incident:
    """Open a question. If a person must ask it, allow longer, and take no answer until they do."""
    old, at = state.unclear[unit], event.at
    state = _with_unclear(state, replace(old, questions=old.questions + (not event.passed_on)))
    follows, channel = state.last_transmission, state.channel_or_first(event.channel)
    question = Question(unit, event.count, at, at, at + ANSWER_WITHIN, follows, channel)
    if event.off_air:
        question = replace(question, began=None, answer_by=at + 2 * ANSWER_WITHIN, off_air=True)
    return replace(state, question=question)


def _aired(question: Question, event: e.QuestionAired) -> Question:
    """Restart a question's deadline, because it has been transmitted or is waiting to be."""
    if event.seconds is None:
        return replace(question, began=None, answer_by=event.at + LONGEST_WAIT)
    return replace(question, began=event.at - event.seconds, answer_by=event.at + ANSWER_WITHIN)


def _still_to_ask(state: Incident, event: e.Event) -> Incident:
    """Drop the units that no longer need asking, and a question that the event has overtaken."""
    done = [unit for unit in state.unclear if _needs_no_asking(state, unit, event)]
    question = state.question
    if question and (question.unit in done or _overtakes(state, question, event)):
        state = replace(state, question=None)
    if not done:
        return state
    state = replace(state, unclear=without(state.unclear, *done))
    if not (roll := state.open_roll):
        return state
    unsure = [
        line
        for line in under(roll, done)
        if line.answer is Answer.UNSURE and not any(map(line.answers_to, state.unclear))
    ]
    return replace(state, roll=changed(roll, unsure, lambda ln: waiting(state, ln, event.at)))


def _overtakes(state: Incident, question: Question, event: e.Event) -> bool:
    """Return whether the event makes the question stale: about an earlier time or other people."""
    match event:
        case e.ParCalled() | e.Mayday():
            return True
        case e.Benchmark():
            return event.name.is_hazard
        case e.CrewRecalled() | e.MemberMoved() | e.CheckedIn() | e.DutySet() | e.Assigned():
            return question.unit in (event.unit, state.board.crews[event.unit].sector)
    return False


def _needs_no_asking(state: Incident, unit: str, event: e.Event) -> bool:
    """Return whether an unclear unit is now understood, called afresh, or no longer awaited."""
    if isinstance(event, _Understood | e.AnswerWithdrawn) and event.unit == unit:
        return True
    if isinstance(event, e.ParCalled) and unit in (*event.units, *event.crews):
        return True
    if any(alarm.names(unit) for alarm in state.unanswered_alarms):
        return False
    if isinstance(event, e.Verdict) and event.transmission in state.unclear[unit].transmissions:
        return not any(each.report.unit == unit for each in state.unsure.values())
    is_outstanding = any(line.outstanding for line in state.lines_under(unit))
    return not (is_outstanding or unit in state.shortfalls)
