"""These rules decide when to question a unit that was heard but not understood.

One question is open at a time, on the channel where the unit was heard. A unit is asked at most
twice. After that it is handed to a person, and stays outstanding. The answer arrives as a report
like any other, because `conversation` reads a yes or a no in the light of the open question.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from parassist.incident import actions as a
from parassist.incident import channels
from parassist.incident import events as e
from parassist.incident.batch import Batch, Deadline, Priority, emitting
from parassist.incident.decisions import NEEDS
from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from parassist.incident.rules import replies, suggestions
from parassist.incident.state import Incident, Unclear
from parassist.roster.callsigns import could_be
from parassist.roster.model import LARGEST_USUAL_CREW

MOST_QUESTIONS = 2
CALL_AND_ANSWER = 10.0  # Seconds for a call by name and its answer, before any question is asked.


def ask_about_par(batch: Batch, report: Report, source: int | None) -> None:
    """Queue a question to the unit that may have given a PAR, or else ask who was speaking."""
    state, channel = batch.state, batch.channel
    if report.unit:
        probability = _probability_if_only_sound_doubted(report)
        batch.emit(e.ReplyUnclear(report.unit, source, True, probability, channel))
    elif report.stranger and report.stranger in state.namesakes:
        # On the air, it would answer a question to the crew whose call sign it shares.
        suggestions.ask_about_namesake(batch, report.stranger)
    elif unit := only_matching_unit(state, report):
        batch.emit(e.ReplyUnclear(unit, source, spoke=False, channel=channel))
    elif units := _outstanding_namesakes(state, report):
        batch.emit(*(e.ReplyUnclear(unit, source, spoke=False, channel=channel) for unit in units))
    elif not state.question_on(channel) and state.repeats_asked < MOST_QUESTIONS:
        channel = state.channel_or_first(channel)
        batch.emit(e.QuestionAsked(None, None, state.command_calls, channel=channel))


def _outstanding_namesakes(state: Incident, report: Report) -> list[str]:
    """Return the outstanding units that share a call sign, which was heard with no agency."""
    waiting = {line.crew for line in state.lines() if line.outstanding}
    return [name for name in state.board.sharing(report.stranger or "") if name in waiting]


def _probability_if_only_sound_doubted(report: Report) -> float | None:
    """Return the probability that a plain PAR was heard right, if only its sound is in doubt.

    Return None for any other report, such as a "yes" or a PAR for only some crews.
    """
    is_whole = report.kind is Kind.PAR and not (report.crews or report.retold or report.is_answer)
    return report.probability if is_whole and report.reason is Doubt.SOUND else None


def sure_if_heard_twice(state: Incident, report: Report) -> Report:
    """Return the report, made sure if it is the unit's second plain PAR that was nearly sure."""
    earlier, now = state.unclear.get(report.unit or ""), _probability_if_only_sound_doubted(report)
    # The very same probability means the same recording, which is no second hearing.
    if not (earlier and now) or now == earlier.probability:
        return report
    is_enough = min(now, earlier.probability) >= NEEDS["par, twice"].to_act
    return report.undoubted() if is_enough else report


def ask_about_trouble(batch: Batch, report: Report, source: int | None) -> None:
    """Queue a question to a unit on scene that may have reported a shortfall or no PAR.

    A possible mayday gets no question, because only a person may settle it.
    """
    is_here = any(crew.status.on_scene for crew in batch.state.board.under(report.unit or ""))
    if report.unit and is_here and report.kind in (Kind.SHORT, Kind.NO_PAR):
        spoke = report.reason not in (Doubt.OTHER_UNIT, Doubt.READ_BACK)
        batch.emit(e.ReplyUnclear(report.unit, source, spoke, channel=batch.channel))


def only_matching_unit(state: Incident, report: Report) -> str | None:
    """Return the one outstanding unit that fits what was heard of a call sign, if just one does."""
    lines = [line for line in state.lines() if line.outstanding]
    names = {line.via for line in lines}
    if heard := report.stranger:
        crews = {line.crew for line in lines if could_be(heard, line.crew)}
        names = crews or {name for name in names if could_be(heard, name)}
    is_shared = any(not heard or could_be(heard, name) for name in state.namesakes)
    return min(names) if len(names) == 1 and not is_shared else None


def with_confirmed_details(state: Incident, report: Report) -> Report:
    """Return a unit's "yes", filled in with the details of the unsure PAR that it confirms.

    These are the location and conditions, and the head count if the unit's size is not yet known.
    Any other report is returned unchanged.
    """
    question, reply = state.question, _unsure_par(state, report.unit)
    if not (report.is_answer and report.accounts and report.unit and reply):
        return report
    if (
        question
        and (question.unit, question.off_air) == (report.unit, False)
        and _is_uncounted(state, report.unit)
    ):
        report = replace(report, count=report.count or question.count)
    return replace(report, situation=report.situation or reply.situation)


def answer_possible_alarms(batch: Batch, par: Report, spoken_at: float) -> None:
    """Let a unit's own sure PAR, with no minus or plus, answer earlier possible alarms about it.

    A possible shortfall or no-PAR ends. A possible mayday that the sentence model only guessed at
    stops holding up the roll call, but stays open for a person. Any other mayday is untouched.
    """
    state, unit = batch.state, par.unit or ""
    if (
        par.kind is not Kind.PAR
        or par.retold
        or par.crews
        or replies.count_difference(state, unit, par)
    ):
        return
    for alarm in state.unanswered_alarms:
        assert alarm.doubt
        report = alarm.doubt.report
        is_its_own = report.unit == unit and {*report.members} <= {*state.board.names_under(unit)}
        if is_its_own and alarm.reported_at <= spoken_at:
            if report.kind in (Kind.SHORT, Kind.NO_PAR):
                batch.emit(e.PossibleAlarmAnswered(alarm.number, unit, settled=True))
            elif report.kind is Kind.MAYDAY and report.reason is Doubt.GUESS:
                batch.emit(e.PossibleAlarmAnswered(alarm.number, unit, settled=False))


def note_airing(batch: Batch, action: a.NoteAiring) -> None:
    """Record that the open question is waiting for the channel, or has been transmitted."""
    question = batch.state.question
    is_this_one = question and (question.unit, question.at) == (action.unit, action.decided_at)
    if question and is_this_one and not question.off_air:
        batch.emit(e.QuestionAired(question.unit, action.seconds))


def note_not_said(batch: Batch, action: a.NoteNotSaid) -> None:
    """Record that the assistant could not say something.

    A question that did not go out is passed to a person to ask. A call by name that did not go out
    does not count as an attempt.
    """
    question, channel = batch.state.question, action.channel
    units = () if action.is_question else action.units
    batch.emit(e.NotSaid(action.to, action.text, action.why, units, channel, action.attempt))
    if not action.is_question:
        return
    passed_on = e.QuestionAsked(None, None, off_air=True, passed_on=True, channel=channel)
    if not action.units:
        batch.emit(passed_on)
    elif question and (question.unit,) == action.units and not question.off_air:
        batch.emit(replace(passed_on, unit=question.unit, count=question.count))


def deadlines(state: Incident) -> Iterator[Deadline]:
    """Yield when to ask the next question, give up on the open one, or hand a unit to a person.

    The unit that has been asked least goes first, and then the one that has waited longest.
    """

    def deadline(at: float, name: str, event: e.Event) -> Deadline:
        return Deadline(at, Priority.QUESTION, name, emitting(event))

    question, waiting = state.question, list[Unclear]()
    for each in state.unclear.values():
        if question and each.unit == question.unit:
            continue
        # A question that the crew could not hear is not worth a second try.
        if each.questions < (1 if state.listen_only else MOST_QUESTIONS):
            waiting.append(each)
        elif each.spoke and not each.handed_over:
            handed_over = e.NotUnderstood(each.unit, each.transmissions)
            yield deadline(each.at, f"handing {each.unit} over", handed_over)
    if question:
        name = f"the answer of {question.unit}"
        yield deadline(question.lapses, name, e.QuestionLapsed(question.unit))
    elif waiting:
        first = min(waiting, key=lambda each: (each.questions, each.at))
        name = f"the question to {first.unit}"
        at = max(first.at, _reserved_until(state, _where_to_ask(state, first)))
        yield Deadline(at, Priority.QUESTION, name, partial(_ask, first.unit))


def _where_to_ask(state: Incident, unclear: Unclear) -> str | None:
    """Return the channel on which to ask a unit: that of its unclear reply, unless it was typed."""
    return state.channel_or_first(unclear.channel or state.heard_on.get(unclear.unit))


def _reserved_until(state: Incident, channel: str | None) -> float:
    """Return the time until which a channel is left free for a unit that was just called on it.

    If the policy calls units one at a time, that holds for every channel.
    """
    roll = state.open_roll
    if not (roll and roll.last_called):
        return 0.0
    where = channels.to_call(state, roll.last_called)
    is_here = state.policy.one_at_a_time or not where or channel in where
    is_unanswered = roll.last_called_at > state.conversation(channel).last_heard
    return roll.last_called_at + CALL_AND_ANSWER if is_here and is_unanswered else 0.0


def _ask(unit: str, batch: Batch) -> None:
    """Ask a unit to confirm that it can account for its whole head count."""
    state = batch.state
    count: int | None = replies.whole_count_range(state, unit)[0]
    if _is_uncounted(state, unit):  # The board has no count, so confirm any that the unit gave.
        count = reply.count if (reply := _unsure_par(state, unit)) else None
        count = count if (count or 0) <= LARGEST_USUAL_CREW else None
    unclear = state.unclear[unit]
    question = e.QuestionAsked(unit, count or None, state.command_calls)
    batch.emit(
        replace(question, again=unclear.questions > 0, channel=_where_to_ask(state, unclear))
    )


def _is_uncounted(state: Incident, unit: str) -> bool:
    """Return whether a unit, or any crew in a sector, has yet to give its first head count."""
    return any(crew.uncounted_since is not None for crew in state.board.under(unit))


def _unsure_par(state: Incident, unit: str | None) -> Report | None:
    """Return the unit's unsure PAR that is waiting for a person's verdict, if there is one."""
    reports = (each.report for each in state.unsure.values())
    return next((r for r in reports if r.kind is Kind.PAR and r.unit == unit), None)
