"""Actions and deadlines to events."""

from collections.abc import Callable
from typing import Any

from parassist.incident import actions as a
from parassist.incident.batch import Batch, Refused
from parassist.incident.events import Event
from parassist.incident.rules import (
    alarms,
    benchmarks,
    clock,
    crews,
    following,
    members,
    moves,
    questions,
    reminders,
    replies,
    rescue,
    rollcall,
    second_hearing,
    sectors,
    shortfalls,
    traffic,
    verdicts,
)
from parassist.incident.rules.catching_up import catch_up
from parassist.incident.state import Incident


def _together(batch: Batch, action: a.Together) -> None:
    for each in action.actions:
        _RULES[type(each)](batch, each)


_RULES: dict[type[a.Action], Callable[[Batch, Any], None]] = {
    a.Together: _together,
    a.AddNote: clock.add_note,
    a.Resume: clock.resume,
    a.NoteClockStep: clock.note_clock_step,
    a.NoteNotSaid: questions.note_not_said,
    a.NoteAiring: questions.note_airing,
    a.NoteElsewhere: crews.note_elsewhere,
    a.End: clock.end,
    a.SetChannel: clock.set_channel,
    a.SetClock: clock.set_clock,
    a.SetInterval: clock.set_interval,
    a.StopPars: clock.stop_pars,
    a.ResumePars: clock.resume_pars,
    a.CallPar: rollcall.call_par,
    a.NoAnswer: rollcall.no_answer,
    a.Clear: rollcall.clear,
    a.Hear: traffic.hear,
    a.HearAgain: second_hearing.hear_again,
    a.EnterReport: verdicts.enter_report,
    a.Confirm: verdicts.confirm,
    a.Correct: verdicts.correct,
    a.Dismiss: verdicts.dismiss,
    a.WithdrawAnswer: replies.withdraw,
    a.WithdrawBenchmark: benchmarks.withdraw,
    a.DeclareNoPar: alarms.declare_no_par,
    a.Acknowledge: alarms.acknowledge,
    a.ReleaseRadio: alarms.release_radio,
    a.SetAlarmLevel: alarms.set_level,
    a.TickStep: alarms.tick_step,
    a.NoteHealth: alarms.note_health,
    a.Snooze: reminders.snooze,
    a.AddUnit: crews.add_unit,
    a.Undo: moves.undo,
    a.SetStatus: crews.set_status,
    a.Assign: sectors.assign,
    a.SetSector: sectors.describe,
    a.RenameSector: sectors.rename,
    a.CloseSector: sectors.close,
    a.AssignRole: crews.assign_role,
    a.ReportSituation: crews.report_situation,
    a.CheckIn: members.check_in,
    a.CheckOut: members.check_out,
    a.Relieve: members.relieve,
    a.Move: members.move,
    a.Split: members.split,
    a.Found: shortfalls.found,
    a.SetPlace: rescue.set_place,
    a.SetDuty: members.set_duty,
    a.Enter: members.enter,
    a.Exit: members.come_out,
}


def decide(state: Incident, action: a.Action, now: float) -> list[Event]:
    """Whatever was overdue fires first, then the action, then whatever the action made due."""
    if state.ended_at is not None:
        raise Refused("The incident has ended.")
    batch = Batch(state, now)
    if not isinstance(action, a.Resume):  # The gap is announced before what fell due in it.
        catch_up(batch)
    if not isinstance(action, a.Tick):
        batch.by = action.by
        _RULES[type(action)](batch, action)
        batch.by = None
        rollcall.close_if_answered(batch)
        if batch.state.ended_at is None:
            following.catch_up(batch)
        catch_up(batch)
    return batch.events
