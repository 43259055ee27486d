"""This module escalates and ends shortfalls, and restores what a withdrawn answer had ended."""

from collections.abc import Mapping
from dataclasses import replace

from parassist.incident import events as e
from parassist.incident import missing
from parassist.incident.state import Incident, Shortfall, Undo
from parassist.incident.transitions.mappings import without


def apply(state: Incident, event: e.Event) -> Incident:
    """Apply an event to the shortfalls, and to the records for undoing answers."""
    match event:
        case e.Shortfall():
            return _shared_with_no_pars(state)
        case e.ShortfallResolved():
            return _ended(state, event, state.shortfalls.get(event.unit))
        case e.Accounted() | e.PartlyAccounted() | e.LateAnswer():
            return _gave_par(state, event.unit, event.crews, event.at)
        case e.ParNoted():
            return _gave_par(state, event.unit, (), event.at)
        case e.AnswerWithdrawn():
            return _withdrawn(state, event)
        case e.ShortfallRestored():
            return _shared_with_no_pars(_restored(state, event))
        case e.NoPar() | e.AlarmRenewed() if state.alarms[event.number].kind == "no_par":
            named = _with_no_par_at(state, event.units, None)
            return _shared_with_no_pars(_with_its_mayday(replace(state, shortfalls=named), event))
        case e.ParCalled(reason="alarm_cleared"):
            units = tuple(unit for unit, each in state.shortfalls.items() if each.no_par_at is None)
            closes = event.at + state.policy.reply_window
            return replace(state, shortfalls=_with_no_par_at(state, units, closes))
    return state


def _with_no_par_at(state: Incident, units: e.Names, at: float | None) -> Mapping[str, Shortfall]:
    """Return the shortfalls, with those of these units set to become a No-PAR at `at`."""
    short = (state.shortfalls[unit] for unit in units if unit in state.shortfalls)
    return {**state.shortfalls, **{each.unit: replace(each, no_par_at=at) for each in short}}


def _shared_with_no_pars(state: Incident) -> Incident:
    """Add to each open No-PAR everyone who is missing from the units that it names."""
    alarms = dict(state.alarms)
    for alarm in state.emergencies:
        if alarm.kind == "no_par":
            short = (each for unit, each in state.shortfalls.items() if alarm.names(unit))
            people = (*alarm.people, *(number for each in short for number in each.people))
            alarms[alarm.number] = replace(alarm, people=tuple(dict.fromkeys(people)))
    return replace(state, alarms=alarms)


def _with_its_mayday(state: Incident, event: e.NoPar | e.AlarmRenewed) -> Incident:
    """Copy a mayday's people to the No-PAR that the policy raises straight after that mayday."""
    alarm, mayday = state.alarms[event.number], state.alarms.get(event.number - 1)
    if alarm.reason != "mayday" or mayday is None:
        return state
    alarm = replace(alarm, people=mayday.people, stranger=mayday.stranger)
    return replace(state, alarms={**state.alarms, alarm.number: alarm})


def _ended(
    state: Incident, event: e.ShortfallResolved | e.AnswerWithdrawn, kept: Shortfall | None
) -> Incident:
    """End a unit's shortfall, and save `kept` as the shortfall that an undo would restore."""
    kept = kept if kept and missing.unfound(state, kept.people) else None
    return replace(
        state,
        shortfalls=without(state.shortfalls, event.unit),
        undo={**state.undo, event.unit: Undo(event.at, kept)},
    )


def _gave_par(state: Incident, unit: str, crews: e.Names, at: float) -> Incident:
    """Cancel the PARs that a unit and its crews owed, saving them in case the answer is withdrawn.

    An answer to a later roll call makes the answer before it impossible to undo.
    """
    paid: dict[str | None, float] = {
        name: since for name, since in state.owes_par.items() if name in (unit, *crews)
    }
    undo = state.undo.get(unit)
    if not (paid or undo):
        return state
    if undo is None or (crews and state.roll and undo.at < state.roll.called_at):
        undo = Undo(at)
    undo = replace(undo, owed_par={**undo.owed_par, **paid})
    return replace(state, owes_par=without(state.owes_par, *paid), undo={**state.undo, unit: undo})


def _withdrawn(state: Incident, event: e.AnswerWithdrawn) -> Incident:
    """Withdraw a unit's last answer: its latest shortfall, or else a PAR, which is owed again."""
    if standing := state.shortfalls.get(event.unit):
        earlier = standing.earlier and replace(standing.earlier, no_par_at=standing.no_par_at)
        return _ended(state, event, earlier)
    if undo := state.undo.get(event.unit):
        rest = {**state.undo, event.unit: replace(undo, owed_par={})}
        return replace(state, owes_par={**undo.owed_par, **state.owes_par}, undo=rest)
    return state


def _restored(state: Incident, event: e.ShortfallRestored) -> Incident:
    """Bring back a unit's saved shortfall, with a new deadline if its No-PAR has been cleared."""
    shortfall = state.undo[event.unit].shortfall
    assert shortfall
    no_pars = (alarm for alarm in state.emergencies if alarm.kind == "no_par")
    if shortfall.no_par_at is None and not any(alarm.names(event.unit) for alarm in no_pars):
        shortfall = replace(shortfall, no_par_at=event.at + state.policy.reply_window)
    return replace(
        state,
        shortfalls={**state.shortfalls, event.unit: shortfall},
        undo=without(state.undo, event.unit),
    )
