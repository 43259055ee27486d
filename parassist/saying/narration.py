"""This module describes each event in one line, for the incident's log."""

from collections.abc import Callable
from typing import Any

from parassist.incident import events as e
from parassist.incident.board import is_seat
from parassist.incident.checklist import ordinal
from parassist.saying import wording
from parassist.saying.wording import duration, few, listed, on, whereabouts, words


def _transmission(event: e.Transmission) -> str:
    meanings = [wording.report_with_doubt(report) for report in event.reports]
    where = on(event.channel)
    heard = f'Heard{where} "{event.text}"' if event.text else f"A transmission{where} with no words"
    return (
        heard
        + (f" [{event.note}]" if event.note else "")
        + (f" = {'; '.join(meanings)}" if meanings else "")
    )


def _heard_again(event: e.HeardAgain) -> str:
    meanings = "; ".join(map(wording.report_with_doubt, event.reports))
    heard = f'heard again as "{event.text}"' if event.text else "could not be heard again"
    return f"Transmission {event.transmission} {heard}" + (f" = {meanings}" if meanings else "")


def _call(event: e.Asked | e.Attempt, which: str) -> str:
    if event.off_air:
        return f"{event.unit} not called{which}: the assistant was off the air"
    return f"{event.unit} called{which}"


def _question(event: e.QuestionAsked) -> str:
    who = event.unit or "The last unit"
    what = wording.to_confirm(event.count) if event.unit else "say again with your call sign"
    return f"{who} is {'for a person to ask' if event.off_air else 'asked'}: {what}"


def _rescue_news(event: e.RescueNews) -> str:
    step = event.step and wording.RESCUE_STEPS[event.step]
    return f"Rescue: {', '.join(filter(None, (step, event.place))) or 'news'}" + (
        f", from {event.unit}" if event.unit else ""
    )


def _at(point: str | None) -> str:
    return f" at {point}" if point else ""


def _counted(event: e.CrewCounted) -> str:
    """Return the line for a crew's head count, with any named member who was never there."""
    absent = [name for name in event.dropped if not is_seat(event.unit, name)]
    return f"{event.unit} is a crew of {event.count}" + f", without {listed(absent)}" * bool(absent)


def _par_complete(event: e.ParComplete) -> str:
    """Return the line for a complete PAR, with everyone on scene whom its number leaves out."""
    left_out = ", ".join(f"{who} ({words(why)})" for who, why in event.left_out)
    return f"PAR complete, {event.members} accounted for" + f". Not counted: {left_out}" * bool(
        left_out
    )


def _sector(event: e.SectorSet) -> str:
    facts = (
        event.supervisor and f"under {event.supervisor}",
        event.location and f"at {event.location}",
        event.assignment and f"for {event.assignment}",
        f"hazard {event.hazard}" if event.hazard else None,
    )
    return f"{event.sector}: {', '.join(filter(None, facts)) or 'opened'}"


def _started(event: e.IncidentStarted) -> str:
    how = ", as a trial" if event.trial else ", listening only" * event.listen_only
    return f"{event.name} opened under policy {event.policy.name}{how}"


def _ended(event: e.IncidentEnded) -> str:
    overridden = f" although {'; '.join(event.overridden)}" if event.overridden else ""
    return f"Incident ended{overridden}" + (f". Reason: {event.reason}" if event.reason else "")


_LINES: dict[type[e.Event], Callable[[Any], str]] = {
    e.IncidentStarted: _started,
    e.IncidentResumed: lambda v: (
        "Resumed after a gap of "
        + ("unknown length" if v.gap is None else f"up to {duration(v.gap)}")
    ),
    e.IncidentEnded: _ended,
    e.ClockStepped: lambda v: (
        f"The computer's clock jumped by {v.seconds:+.0f} s; no deadline moved"
    ),
    e.DeadlineStalled: lambda v: f"The timer for {v.deadline} is set aside",
    e.NoteAdded: lambda v: f"Note: {v.text}",
    e.ChannelSet: lambda v: f"Radio channels: {listed(v.channels) or v.channel or 'none'}",
    e.IncidentMerged: lambda v: f"{v.name} ({v.incident}) is merged into this incident",
    e.PatchHeard: lambda v: f"Transmission {v.transmission} came on both {listed(v.channels)}",
    e.CallPassedOn: lambda v: (
        f"For a person to call on {listed(v.channels)}: {listed(v.units) or 'everyone'}"
    ),
    e.ClockSet: lambda v: f"Incident clock set to {wording.clock(v.elapsed)}",
    e.IntervalChanged: lambda v: f"PAR interval set to {duration(v.interval)}",
    e.ParsStopped: lambda v: "Periodic PARs stopped",
    e.ParsResumed: lambda v: "Periodic PARs resumed",
    e.ElapsedNotice: lambda v: f"{duration(v.elapsed)} elapsed",
    e.ParWarning: lambda v: f"PAR in {duration(v.seconds)}",
    e.Transmission: _transmission,
    e.HeardAgain: _heard_again,
    e.Said: lambda v: (
        f'To {"Command" if v.to == "command" else "the radio"}{on(listed(v.channels))}: "{v.text}"'
    ),
    e.NotSaid: lambda v: f'Not said{on(v.channel)} ({v.why}): "{v.text}"',
    e.Benchmark: lambda v: f"Benchmark: {words(v.name)}" + (f", from {v.unit}" if v.unit else ""),
    e.BenchmarkWithdrawn: lambda v: f"Benchmark withdrawn: {words(v.name)}",
    e.Unsure: lambda v: f"Unsure #{v.number}: {wording.report(v.report)} ({v.report.doubt})",
    e.SuggestionLapsed: lambda v: f"#{v.number} is withdrawn: {v.why}",
    e.Verdict: lambda v: (
        f"#{v.number} {v.verdict}" + "".join(f": {wording.report(r)}" for r in v.reports)
    ),
    e.ParCalled: lambda v: (
        f"PAR called ({words(v.reason)}): {listed(v.units) or 'nobody is working'}"
    ),
    e.OfferUnanswered: lambda v: f"No answer from {listed(v.units)}, which may be working",
    e.Excused: lambda v: f"{v.unit} need not answer: {v.why}",
    e.PartAnswered: lambda v: f"{v.unit}, {v.part}, has {v.count}",
    e.RescueNews: _rescue_news,
    e.PlaceSet: lambda v: (
        f"Place of the missing: {v.place}" + (f", not {v.instead_of}" if v.instead_of else "")
    ),
    e.CrewSplit: lambda v: f"{v.unit} {'has split' if v.split else 'is together again'}",
    e.ParJoined: lambda v: "The periodic PAR joins the open roll call",
    e.CrewRecalled: lambda v: f"{v.unit} must answer this roll call itself",
    e.Asked: lambda v: _call(v, ""),
    e.Attempt: lambda v: _call(v, f", attempt {v.number}"),
    e.Accounted: lambda v: f"{v.unit} accounted for",
    e.PartlyAccounted: lambda v: (
        f"{v.unit} answered, but {listed(v.outstanding)} still outstanding"
    ),
    e.LateAnswer: lambda v: f"{v.unit} reported PAR after the window closed",
    e.ParNoted: lambda v: f"{v.unit}'s answer was not counted: {v.why}",
    e.Standby: lambda v: f"{v.unit} says stand by",
    e.DetailsAsked: lambda v: f"{v.unit} is asked for its {listed(v.parts)}",
    e.ReplyUnclear: lambda v: f"{v.unit} is to be asked",
    e.QuestionAsked: _question,
    e.QuestionAired: lambda v: (
        f"The question to {v.unit} {'waits for the channel' if v.seconds is None else 'went out'}"
    ),
    e.QuestionLapsed: lambda v: f"{v.unit} did not answer the question",
    e.NotUnderstood: lambda v: f"{v.unit} answered, and was not understood. Listen to its clips",
    e.AnswerWithdrawn: lambda v: f"{v.unit}'s answer withdrawn as a mistake",
    e.Shortfall: lambda v: (
        f"SHORTFALL: {v.unit}"
        + (f" minus {v.count}." if v.count else ".")
        + whereabouts(v.members, v.place)
    ),
    e.ShortfallResolved: lambda v: f"{v.unit} is no longer short",
    e.ShortfallRestored: lambda v: f"SHORTFALL: {v.unit} is still short",
    e.MemberFound: lambda v: f"{v.member} of {v.unit} found" if v.unit else f"{v.member} found",
    e.Surplus: lambda v: f"Surplus: {v.unit} plus {v.count or 1}",
    e.ParComplete: _par_complete,
    e.RollAnswered: lambda v: "Everyone has answered; the alarm stands",
    e.RollEmpty: lambda v: "Nobody is on the roll, so there is no PAR",
    e.RollDropped: lambda v: (
        "The roll call is dropped with no result: "
        + ("an alarm held it up" if v.why == "alarm" else "nobody called it on the radio")
    ),
    e.Mayday: lambda v: (
        f"MAYDAY #{v.number}: {v.unit or wording.stranger(v.stranger) or 'unit unknown'}"
        + (f", heard on {v.channel}." if v.channel else ".")
        + whereabouts(v.members, v.place)
    ),
    e.NoPar: lambda v: (
        f"NO-PAR #{v.number}: {listed(v.units) or 'no unit named'},"
        f" {wording.no_par_reason(v.reason)}." + whereabouts(v.members, v.place)
    ),
    e.PossibleAlarm: lambda v: f"#{v.number} {wording.possible(v)} ({v.report.doubt})",
    e.PossibleAlarmAnswered: lambda v: (
        f"#{v.number} is settled by {v.unit}'s own PAR"
        if v.settled
        else f"#{v.number} still needs a verdict, though {v.unit} has given a PAR since"
    ),
    e.Fault: lambda v: f"FAULT #{v.number}, {v.part}: {v.detail}",
    e.FaultMended: lambda v: f"The {v.part} is {'signed off' if v.by else 'working again'}",
    e.AlarmRenewed: lambda v: (
        f"Alarm #{v.number} reported again"
        + (f" for {listed(v.units)}." if v.units else ".")
        + whereabouts(v.members, v.place)
    ),
    e.AlarmCarriedOver: lambda v: (
        f"Alarm #{v.number} was first raised {duration(v.at - v.raised_at)} before the merge"
    ),
    e.AlarmRepeated: lambda v: f"Alarm #{v.number} is not acknowledged",
    e.AlarmAcknowledged: lambda v: f"Alarm #{v.number} acknowledged",
    e.AlarmCleared: lambda v: f"Alarm #{v.number} cleared",
    e.AlarmSetAside: lambda v: f"Alarm #{v.number} is set aside: a trial has nobody to judge it",
    e.RadioReleased: lambda v: "Radio released to the assistant",
    e.AlarmLevelSet: lambda v: f"Now a {ordinal(v.level)} alarm",
    e.StepTicked: lambda v: f"Alarm #{v.number}, step {v.step} done: {v.text}",
    e.StepOverdue: lambda v: f"Alarm #{v.number}, step {v.step} is overdue",
    e.StepTimerEnded: lambda v: f"Alarm #{v.number}, step {v.step}: time is up",
    e.Reminder: lambda v: f"Reminder: {wording.reminder(v.about, v.subject)}",
    e.Snoozed: lambda v: (
        f"Snoozed for {duration(v.until - v.at)}: {words(v.about)} {words(v.subject or '')}".strip()
    ),
    e.CrewFormed: lambda v: f"{v.unit} added, {words(v.status)}",
    e.CountWanted: lambda v: f"{v.unit} gave no head count",
    e.CrewCounted: _counted,
    e.CountDiffers: wording.count_differs,
    e.RidingListChanged: lambda v: (
        "The riding list changed"
        + (f" for {few(names)}" if (names := [*(x.name for x in v.entries), *v.removed]) else "")
    ),
    e.CrewsListed: lambda v: (
        f"From the riding list: {few([f'{unit.name} has {unit.count}' for unit in v.entries])}"
    ),
    e.ListChangeSettled: lambda v: (
        f"{v.unit} {'follows' if v.is_made else 'keeps its crew, against'} the riding list"
    ),
    e.ChangeUndone: lambda v: (
        f"{v.unit} is put back as it was before transmission {v.transmission}"
    ),
    e.StatusChanged: lambda v: f"{v.unit}: {words(v.status)}",
    e.Assigned: lambda v: (
        f"{v.unit} assigned to {v.sector}" if v.sector else f"{v.unit} left its sector"
    ),
    e.SectorSet: _sector,
    e.SectorRenamed: lambda v: f"{v.sector} is now {v.name}",
    e.SectorClosed: lambda v: f"{v.sector} is closed",
    e.CheckedIn: lambda v: (
        f"{v.seat} is {v.member}"
        if v.seat
        else f"{v.member} checked in with {v.unit}" + (f", from {v.agency}" if v.agency else "")
    ),
    e.CheckedOut: lambda v: f"{v.member} checked out of {v.unit}",
    e.MemberMoved: lambda v: f"{v.member} moved from {v.old_unit} to {v.unit}",
    e.DutySet: lambda v: (
        f"{v.member} "
        + {"crew": "works with the crew", "outside": "stays outside", "ems": "is EMS only"}[v.duty]
    ),
    e.Entered: lambda v: f"{v.unit} entered{_at(v.point)}: {listed(v.members) or v.count}",
    e.Exited: lambda v: f"{v.unit} came out{_at(v.point)}: {listed(v.members)}",
    e.ExitNotice: lambda v: f"Notice to {v.entry_point}: {listed(v.members)} came out at {v.point}",
    e.RoleAssigned: lambda v: (
        f"{wording.ROLES[v.role]}: {v.holder or 'nobody'}"
        + (f", was {v.previous}" if v.previous else "")
    ),
    e.AlsoElsewhere: lambda v: (
        wording.elsewhere(v.units + v.members, v.incident)
        if v.incident
        else f"No longer at another incident: {listed(v.units + v.members)}"
    ),
    e.SituationReported: lambda v: f"{v.unit}: {wording.situation(v.situation)}",
}


def narrate(event: e.Event) -> str:
    """Return an event's line in the log, marked "(heard)" if a transmission caused it."""
    return _LINES[type(event)](event) + (" (heard)" if event.heard is not None else "")


def severity(event: e.Event) -> str:
    """Return how a log should highlight an event: alarm, warning, good, quiet or plain."""
    if isinstance(
        event, e.Mayday | e.NoPar | e.Shortfall | e.ShortfallRestored | e.Fault | e.AlarmRenewed
    ):
        return "alarm"
    if isinstance(
        event,
        e.PossibleAlarm
        | e.Unsure
        | e.NotUnderstood
        | e.Surplus
        | e.CountDiffers
        | e.Reminder
        | e.NotSaid
        | e.CallPassedOn
        | e.LateAnswer
        | e.PartlyAccounted
        | e.OfferUnanswered
        | e.RescueNews
        | e.RollEmpty,
    ) or (isinstance(event, e.AlsoElsewhere) and event.incident):
        return "warning"
    if isinstance(event, e.Accounted | e.ParComplete | e.AlarmCleared):
        return "good"
    quiet = (
        e.Said
        | e.AlarmRepeated
        | e.ElapsedNotice
        | e.SuggestionLapsed
        | e.ReplyUnclear
        | e.QuestionAired
        | e.PatchHeard
    )
    return "quiet" if isinstance(event, quiet) else "plain"
