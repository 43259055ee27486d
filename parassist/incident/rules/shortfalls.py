"""These rules record members who are reported missing, and members who are found.

A shortfall is a unit's report that it is missing someone, as in "Sector 2 minus 1".
"""

from dataclasses import replace

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident import missing, places
from parassist.incident.batch import Batch, Refused, matches_name
from parassist.incident.reports import Kind, Report
from parassist.incident.rules import alarms, members, rollcall
from parassist.incident.state import Incident, Missing


def record_shortfall(batch: Batch, unit: str, report: Report, spoken_at: float) -> None:
    """Record a unit's report that it is missing someone, whether or not a roll call is open.

    If the report names a member of another crew, that crew is recorded as short too.
    """
    board = batch.state.board
    _record_for_unit(batch, unit, report, spoken_at)
    borrowed = [name for name in report.members if name not in board.names_under(unit)]
    for crew in board.crews_of(borrowed):
        own = tuple(name for name in borrowed if name in board.names_under(crew))
        theirs = replace(report, kind=Kind.SHORT, members=own, count=len(own))
        _record_for_unit(batch, crew, theirs, spoken_at)


def _record_for_unit(batch: Batch, unit: str, report: Report, spoken_at: float) -> None:
    """Record one unit's shortfall, and raise any No-PAR or call any PAR of everyone that follows.

    The policy's PAR is called only for a first report or a further missing member, and only if no
    roll call of everyone is open.
    """
    before, is_first = missing.from_unit(batch.state, unit), unit not in batch.state.shortfalls
    place = _places_to_search(batch.state, unit, report)
    another = report.another or _implies_more_missing(before, report)
    batch.emit(
        e.Shortfall(unit, report.count, spoken_at, report.members, place, report.place, another)
    )
    is_more = len(missing.from_unit(batch.state, unit)) > len(before)
    _escalate(batch, unit, report, is_more)
    wants_a_par = (is_first or is_more) and "missing_member" in batch.state.policy.par_on
    if wants_a_par and not rollcall.is_open_to_everyone(batch):
        rollcall.call_everyone(batch, "missing_member")


def _places_to_search(state: Incident, unit: str, report: Report) -> str | None:
    """Return the places in a shortfall report, followed by where the board last had the members."""
    place = state.board.last_known_place((unit,), report.members)
    return places.newest_first(places.parts(report.place), place)


def _escalate(batch: Batch, unit: str, report: Report, is_more: bool) -> None:
    """Raise No-PAR for a shortfall at once if the unit said "no PAR", or if the policy says to.

    If a unit that is already in a No-PAR has lost someone more, sound that alarm again.
    """
    is_no_par = any(x.kind == "no_par" and x.names(unit) for x in batch.state.emergencies)
    if report.kind is Kind.NO_PAR:
        alarms.raise_no_par(batch, "reported", (unit,))
    elif "missing_member" in batch.state.policy.no_par_on or (is_more and is_no_par):
        alarms.raise_no_par(batch, "shortfall", (unit,))


def _implies_more_missing(before: list[Missing], report: Report) -> bool:
    """Return whether a unit that was short by one reports a shortfall with no number or name.

    Such a report is taken to mean that more members are missing.
    """
    is_vague = report.kind is Kind.SHORT and report.count is None and not report.members
    return is_vague and [person.counted for person in before] == [True]


def found(batch: Batch, action: a.Found) -> None:
    """Record that a missing member is found, and move them if another crew is said to have them.

    A person must name the member, since another crew's plus never cancels a minus (safety rule 4).
    A shortfall ends once everyone in it has been found.
    """
    name = _full_name(batch, action.member)
    record = _record_of(batch.state, name)
    batch.emit(
        e.MemberFound(name, record.unit or next(iter(batch.state.board.crews_of([name])), ""))
    )
    for unit, each in batch.state.shortfalls.items():
        if not missing.unfound(batch.state, each.people):
            batch.emit(e.ShortfallResolved(unit))
    if action.unit and (batch.call_sign(action.unit),) != batch.state.board.crews_of([name]):
        members.move(batch, a.Move((name,), action.unit))


def _full_name(batch: Batch, spelling: str) -> str:
    """Return the full name of a found member, from the board or else from those who are missing.

    A mistaken PAR may have let someone be checked out who is missing after all.
    """
    gone = [person.name for person in missing.everyone(batch.state) if person.name]
    gone = [name for name in gone if matches_name(name, spelling)]
    return gone[0] if gone and not batch.members_named(spelling) else batch.person(spelling)[1].name


def _record_of(state: Incident, name: str) -> Missing:
    """Return the missing-member record that a found member fits, or refuse if there is none.

    Prefer a record in their name. Failing that, take an unnamed one that could be them: their
    crew's before their sector's.
    """
    people = missing.everyone(state)
    if own := [person for person in people if person.name == name]:
        return own[0]
    could_be = [
        person
        for person in people
        if name in person.among and _could_be_member(state, person, name)
    ]
    if could_be:
        return min(could_be, key=lambda each: (not each.counted, len(each.among)))
    if any(person.found and person.name == name for person in state.missing.values()):
        raise Refused(f"{name} was found already.")
    (crew,) = state.board.crews_of([name])
    for unit in (crew, state.board.crews[crew].sector):
        theirs = [person for person in people if person.unit == unit]
        if names := missing.names(state, theirs):
            raise Refused(f"{unit} is missing {', '.join(names)}, not {name}.")
    raise Refused(f"Nobody who is missing could be {name}, of {crew}.")


def _could_be_member(state: Incident, person: Missing, name: str) -> bool:
    """Return whether an unnamed missing-member record could be the named member.

    It cannot if the recorded exits show who is missing, and it is somebody else.
    """
    people = missing.from_unit(state, person.unit or "")
    known = missing.names(state, people)
    return person not in people or len(known) < len(people) or name in known
