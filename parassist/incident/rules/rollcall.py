"""These rules run a roll call, from the call for a PAR to "PAR complete" or No-PAR.

A PAR is called. A unit that stays silent is called by name, a few times, whenever the channel is
quiet. A unit that was heard but not understood is asked a question instead (see `questions`). If
those calls go unanswered, or the reply window closes with anyone outstanding, that is No-PAR. Only
a person can clear a No-PAR, and the roll is then called afresh.

Each crew has one `Line` on the roll, which holds its answer and its own reply window.
"""

import math
from collections.abc import Iterator
from functools import cache, partial

from parassist.incident import actions as a
from parassist.incident import airtime, channels, missing
from parassist.incident import events as e
from parassist.incident.batch import Batch, Deadline, Priority, Refused, emitting
from parassist.incident.rules import alarms, standing, suggestions
from parassist.incident.state import Answer, Incident, Line, RollCall
from parassist.incident.transitions.calls import CLEARED
from parassist.incident.transitions.lines import time_to_answer


def call_par(batch: Batch, action: a.CallPar) -> None:
    """Call a PAR on a person's order: of the units named, or of everyone if none is named."""
    if not action.units:
        call_everyone(batch, "requested")
        return
    names = tuple(dict.fromkeys(map(batch.call_sign, action.units)))
    for name in names:
        if not crews_called(batch.state, name):
            raise Refused(f"{name} has nobody on scene to call.")
    call_units(batch, "requested", names)


def call_everyone(
    batch: Batch, reason: str, also: e.Names = (), spoken_at: float | None = None
) -> None:
    """Call a PAR of every crew that is on the roll, or has yet to be accounted for.

    That includes crews that are outstanding, short or named in an alarm, those with a member who
    may be missing, and those in `also`, whatever their status. A crew in a sector is normally
    called by the sector's name. Units that only may be working are called too, but need not answer.
    """
    state = batch.state
    owing = {line.crew for line in state.lines() if line.outstanding}
    owing |= {*state.shortfalls, *also}
    owing |= {*state.board.crews_of({*missing.named(state), *missing.suspects(state)})}
    owing |= {unit for alarm in state.alarms.values() if not alarm.answered for unit in alarm.units}
    crews = [
        crew
        for crew in state.board.crews.values()
        if crew.members and (is_on_roll(state, crew.name) or crew.name in owing)
    ]
    # A sector cannot answer for a crew that is short, or that was moved while outstanding.
    alone = {*state.shortfalls, *(ln.crew for ln in state.lines() if ln.running and not ln.sector)}
    names = [crew.name if crew.name in alone else crew.sector or crew.name for crew in crews]
    names += state.shortfalls
    called = tuple(crew.name for crew in crews)
    offered = tuple(name for name in suggestions.may_be_working(state) if name not in called)
    batch.emit(
        e.ParCalled(reason, _in_calling_order(state, names), called, True, spoken_at, offered)
    )


def call_units(batch: Batch, reason: str, names: e.Names, spoken_at: float | None = None) -> None:
    """Call a PAR of the named crews or sectors only."""
    crews = dict.fromkeys(crew for name in names for crew in crews_called(batch.state, name))
    batch.emit(
        e.ParCalled(reason, _in_calling_order(batch.state, [*names]), (*crews,), False, spoken_at)
    )


def call_again(batch: Batch, unit: str, covered: list[str]) -> None:
    """Call a fresh PAR of a unit whose answer was withdrawn, and of the crews that it covered.

    Those crews are called wherever they have gone since.
    """
    state, own = batch.state, crews_called(batch.state, unit)
    gone = [crew for crew in covered if crew not in own and state.board.crews[crew].members]
    if own or gone:
        names = _in_calling_order(state, [unit] * bool(own) + gone)
        batch.emit(e.ParCalled("answer_withdrawn", names, (*own, *gone), everyone=False))


def is_on_roll(state: Incident, name: str) -> bool:
    """Return whether a crew belongs on a roll call of everyone.

    It does if a member is inside, or if the policy's roll includes its status. But a crew of one
    that holds Command receives the PAR, and gives none unless it is inside.
    """
    crew, commander = state.board.crews[name], state.board.roles.get("command")
    is_command = len(crew.members) == 1 and commander in (name, crew.members[0].name)
    is_called = crew.status in state.policy.roll_includes and not is_command
    return bool(crew.members) and (is_called or bool(crew.inside))


def crews_called(state: Incident, name: str) -> list[str]:
    """Return the crews that must answer when a crew or a sector is called by name.

    A crew answers wherever it is on scene. A sector answers for those of its crews that are on the
    roll.
    """
    crews = [crew for crew in state.board.under(name) if crew.members]
    return [
        c.name for c in crews if is_on_roll(state, c.name) or (c.name == name and c.status.on_scene)
    ]


def _in_calling_order(state: Incident, names: list[str]) -> e.Names:
    """Return each name once, the most endangered first if the policy calls units one at a time."""
    unique = list(dict.fromkeys(names))
    if state.policy.one_at_a_time:
        unique.sort(key=state.board.hazard, reverse=True)
    return tuple(unique)


def is_open_to_everyone(batch: Batch) -> bool:
    """Return whether a roll call of everyone is open and still within its reply window."""
    roll = batch.state.open_roll
    if not (roll and roll.everyone):
        return False
    return batch.now < roll.closes or any(line.queued for line in roll.lines.values())


def void_answers(batch: Batch, reason: str) -> None:
    """Void the answers to any open roll call and call its units again, as after a new hazard.

    This is safety rule 5.
    """
    if is_open_to_everyone(batch):
        call_everyone(batch, reason)
    elif roll := batch.state.open_roll:
        names = _in_calling_order(batch.state, [line.via for line in roll.lines.values()])
        batch.emit(e.ParCalled(reason, names, tuple(roll.lines), everyone=False))


def close_if_answered(batch: Batch) -> None:
    """End the open roll call if every crew on it is accounted for.

    It ends as "PAR complete" only if no mayday, No-PAR, shortfall or unanswered possible alarm
    stands. During a mayday or No-PAR it ends as merely answered. A shortfall or a possible alarm
    otherwise keeps it open, as does a unit that may be working and still has time to answer.
    """
    state = batch.state
    roll = state.open_roll
    if not roll or state.ended_at is not None or any(ln.outstanding for ln in roll.lines.values()):
        return
    newcomers = (name for name in state.board.crews if name not in roll.lines)
    if roll.everyone and state.emergencies and any(is_on_roll(state, name) for name in newcomers):
        return  # They went to work during the emergency, and the next roll will call them.
    if _offered_and_silent(state) and not state.emergencies:
        return
    _answer_possible_hazards(batch, roll)
    if not roll.lines:
        batch.emit(e.RollEmpty())
    elif state.emergencies:
        batch.emit(e.RollAnswered())
    elif not (state.shortfalls or batch.state.unanswered_alarms):
        count = sum(state.board.crews[name].fewest for name in roll.lines)
        batch.emit(e.ParComplete(count, tuple(standing.not_counted(state, roll))))


def _answer_possible_hazards(batch: Batch, roll: RollCall) -> None:
    """Let a PAR of everyone complete despite a possible hazard that was reported before the call.

    The possible alarm stays open for a person. A hazard that would be No-PAR by policy still holds
    up the PAR.
    """
    since = min((line.since for line in roll.lines.values()), default=-math.inf)
    for alarm in batch.state.unanswered_alarms if roll.everyone else ():
        name = alarm.doubt.report.name if alarm.doubt else None
        if name and name not in batch.state.policy.no_par_on and alarm.reported_at < since:
            batch.emit(e.PossibleAlarmAnswered(alarm.number, "everyone", settled=False))


def _offered_and_silent(state: Incident) -> e.Names:
    """Return the units that were called only in case they are working, and may yet answer."""
    offered = state.open_roll.offered if state.open_roll else ()
    heard = {each.report.stranger for each in state.unsure.values() if each.report.accounts}
    return tuple(name for name in offered if name in {*suggestions.may_be_working(state)} - heard)


def excuse(batch: Batch, name: str, why: str) -> None:
    """Take a crew off the open roll call, if it no longer belongs there and is not in trouble."""
    state = batch.state
    is_waited_for = any(line.crew == name and line.running for line in state.lines_under(name))
    if is_waited_for and not (
        is_on_roll(state, name) or standing.is_in_trouble(state, state.board.crews[name])
    ):
        batch.emit(e.Excused(name, why))


def clear(batch: Batch, action: a.Clear) -> None:
    """Clear a No-PAR or a mayday, or all of them, on a person's order, and call a fresh PAR.

    Nothing else ends those alarms (safety rule 3).
    """
    state, asked = batch.state, alarms.select_alarms(batch, action.number)
    chosen = [alarm for alarm in asked if alarm.is_emergency]
    if not chosen and any(alarm.doubt for alarm in asked):
        raise Refused("A possible alarm is not cleared. Confirm it, or dismiss it.")
    if not chosen and action.number is not None:
        raise Refused("A fault clears itself once it is mended. Acknowledge it to quiet it.")
    if not chosen:
        raise Refused("There is no alarm to clear.")
    batch.emit(*(e.AlarmCleared(alarm.number) for alarm in chosen))
    # Whoever the alarms were about is on the fresh roll, even from rehab or staging.
    people = [each for alarm in chosen for each in missing.in_alarm(state, alarm)]
    names = {name for each in people for name in (each.name, *each.among) if name}
    units = (unit for alarm in chosen for unit in alarm.units)
    call_everyone(batch, CLEARED, (*units, *state.board.crews_of(names)))


def no_answer(batch: Batch, action: a.NoAnswer) -> None:
    """Count a person's unanswered call to a unit as an attempt, and raise No-PAR after the last."""
    name = batch.call_sign(action.unit)
    lines = [ln for ln in batch.state.lines_under(name) if name in (ln.via, ln.crew) and ln.silent]
    if not lines:
        raise Refused(f"No roll call is waiting to hear from {name}.")
    number = max(line.attempts for line in lines) + 1
    if number <= batch.state.policy.attempts:
        batch.emit(e.Attempt(name, number))
    if number >= batch.state.policy.attempts:
        alarms.raise_no_par(batch, "no_answer", (name,))


def deadlines(state: Incident) -> Iterator[Deadline]:
    """Yield the roll call's deadlines: each No-PAR, and the next call by name.

    One more deadline ends the wait for units that were called only because they may be working.
    """
    soonest: dict[str, float] = {}
    for at, reason, _ in no_pars(state):
        soonest[reason] = min(at, soonest.get(reason, at))
    for reason, at in soonest.items():
        yield Deadline(at, Priority.NO_PAR, f"No-PAR, {reason}", partial(_raise_due_no_par, reason))
    if (roll := state.open_roll) and (silent := _offered_and_silent(state)):
        at, unanswered = roll.called_at + time_to_answer(state), emitting(e.OfferUnanswered(silent))
        yield Deadline(at, Priority.CALL, "the units that may be working", unanswered)
    if calls := [(at, line.queued) for at, line in _upcoming_calls(state)]:
        at, is_queued = min(calls)
        priority = Priority.FIRST_TURN if is_queued else Priority.CALL
        yield Deadline(at, priority, "the calls by name", _call_by_name)


def no_pars(state: Incident) -> Iterator[tuple[float, str, str]]:
    """Yield (time, reason, unit) for each No-PAR that will come unless the unit answers.

    The reason is a shortfall, a reply window that closes, a reply that was never understood, or no
    answer to the last call by name.
    """
    for shortfall in state.shortfalls.values():
        if shortfall.no_par_at is not None:
            yield shortfall.no_par_at, "shortfall", shortfall.unit
    for line in state.lines():
        if not line.running or line.queued:
            continue
        if short := next((n for n in (line.crew, line.sector) if n in state.shortfalls), None):
            yield line.closes, "shortfall", short
        elif not state.was_called(line.crew):
            continue
        else:
            was_heard = line.answer is Answer.UNSURE
            yield line.closes, "not_understood" if was_heard else "window_closed", line.crew
        is_called_out = line.answer is Answer.WAITING and line.attempts >= state.policy.attempts
        if is_called_out and line.next_call is not None:
            free = channels.free_at(state, channels.to_call(state, [line.via]))
            yield max(line.next_call, free), "no_answer", line.crew


def next_no_par(state: Incident, now: float) -> float | None:
    """Return when the next No-PAR will come if nobody answers, or None if none is coming.

    The time is found by playing out the remaining calls by name on a copy of the incident.
    """
    batch = Batch(state, now)
    for _ in range((state.policy.attempts + 1) * sum(1 for _ in state.lines()) + 1):
        first = min(deadlines(batch.state), key=lambda each: (each.at, each.priority), default=None)
        if first is None or first.priority is Priority.NO_PAR:
            return first and first.at
        batch.now = max(batch.now, first.at)
        first.fire(batch)
    return min((at for at, _, _ in no_pars(state)), default=None)


def _raise_due_no_par(reason: str, batch: Batch) -> None:
    """Raise one No-PAR for all the units whose time has run out for the given reason."""
    due = [name for at, why, name in no_pars(batch.state) if why == reason and at <= batch.now]
    names = due if reason == "shortfall" else _names_for_no_par(batch.state, due)
    alarms.raise_no_par(batch, reason, tuple(dict.fromkeys(names)))


def _names_for_no_par(state: Incident, crews: list[str]) -> Iterator[str]:
    """Yield the name that a No-PAR should use for each crew, normally the name it was called by.

    Use the crew's own name and not its sector's if another crew in the sector still has time, or if
    the crew itself answered and was not understood.
    """
    due = {*crews}
    running = (line for line in state.lines() if line.running and line.crew not in due)
    spared = {name for line in running for name in (line.crew, line.sector)}
    for line in state.lines():
        if line.crew in due:
            yield line.crew if line.via in spared or line.crew in state.unclear else line.via


def _upcoming_calls(state: Incident) -> Iterator[tuple[float, Line]]:
    """Yield (time, line) for each silent crew that is still to be called by name.

    Calls wait for the crew's channel to be quiet. If the policy calls units one at a time, the unit
    that was last called first gets its time to answer.
    """
    roll, turn_time = state.open_roll, state.policy.one_at_a_time
    floor = roll.last_called_at + turn_time if roll and turn_time and roll.last_called else 0.0
    free_at = cache(partial(channels.free_at, state))
    for line in state.lines():
        if not line.silent or line.next_call is None or line.attempts >= state.policy.attempts:
            continue
        if state.listen_only:  # A person's call by name must not start the assistant's own.
            return
        where = channels.to_call(state, [line.via])
        if line.queued:
            yield max(line.next_call, floor, channels.question_over_at(state, where)), line
        elif line.answer is Answer.WAITING:
            # However busy the channel is, each is called once with time left to answer.
            latest = math.inf if line.attempts else line.closes - time_to_answer(state)
            reached = channels.to_call(
                state, [line.via], line.attempts + 1 == state.policy.attempts
            )
            free = max(free_at(where), channels.question_over_at(state, reached))
            if (at := max(line.next_call, floor, min(free, latest))) < line.closes:
                yield at, line


def _call_by_name(batch: Batch) -> None:
    """Call the silent units that are due: as many as fit in one call, or one at a time by policy.

    When a crew has one call left and may have left before the roll call, ask Command if it has.
    """
    state = batch.state
    calls = sorted(_upcoming_calls(state), key=lambda call: call[0])
    due = [line for at, line in calls if at <= batch.now]
    if not state.policy.one_at_a_time:
        attempts = {each.unit: each for each in _attempts(state, due)}
        in_order = sorted(attempts, key=lambda name: attempts[name].number)
        named = airtime.names_that_fit(in_order)  # Names that do not fit wait for the next call.
        batch.emit(*(attempts[name] for name in named))
    elif queued := [line.via for line in state.lines() if line.queued]:
        batch.emit(e.Asked(_in_calling_order(state, queued)[0], state.command_calls))
    else:
        batch.emit(*_attempts(state, due[:1]))
    before_last = max(1, state.policy.attempts - 1)
    lines = (line for line in batch.state.lines() if line.attempts == before_last)
    was_at = {line.crew: line.attempts for line in due}
    suggestions.ask_if_gone(
        batch, {ln.crew for ln in lines if was_at.get(ln.crew) == before_last - 1}
    )


def _attempts(state: Incident, lines: list[Line]) -> Iterator[e.Attempt]:
    """Return the next attempt for each name to call, so that a sector's crews share one attempt."""
    first: dict[str, Line] = {}
    for line in lines:
        first.setdefault(line.via, line)
    return (e.Attempt(name, line.attempts + 1, state.command_calls) for name, line in first.items())
