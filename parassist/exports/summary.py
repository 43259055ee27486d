"""This module draws the PDF's first page, with what a chief wants to know before anything else."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from parassist.exports import times
from parassist.exports.history import Emergency, History, Search, verdict
from parassist.exports.page import INK, RED, Pages, RedRow
from parassist.exports.roll_calls import Outcome
from parassist.exports.times import time_of
from parassist.incident import events as e
from parassist.incident import missing
from parassist.journal import Entry
from parassist.saying import headlines, wording
from parassist.saying.narration import narrate
from parassist.saying.wording import few, plural

MOST_FAULTS = 5


def draw(pages: Pages, history: History) -> None:
    """Draw the summary: an overview, anything unsettled, alarms, key events and the seal."""
    pages.paragraph("TRIAL: " * bool(history.state.trial) + "PERSONNEL ACCOUNTABILITY REPORT")
    pages.heading(history.state.name, 18)
    pages.paragraph(f"{times.period(history)}. All times are {times.zones(history)}.")
    if history.caveat:
        pages.paragraph(history.caveat, 10, RED)
    checked = history.checked
    if checked.faults or not checked.seal:
        pages.paragraph(" ".join([verdict(checked), *checked.faults[:MOST_FAULTS]]), 11, RED)
    pages.paragraph(" ".join(_overview(history)), 10, INK)
    unsettled = " ".join(_unsettled(history))
    pages.paragraph(unsettled or _settled(history), 10, RED if unsettled else INK)
    _draw_alarms(pages, history)
    _draw_missing(pages, history)
    _draw_rescue(pages, history)
    if moments := list(_key_event_rows(history)):
        pages.heading("Command, benchmarks and faults", 11)
        pages.grid((1, 9), None, moments)
    pages.heading("This record", 11)
    outside = f"; CAD {history.state.outside_id}" if history.state.outside_id else ""
    rows = [
        ("Incident", f"{history.id}{outside}; policy {history.state.policy.name}"),
        ("Channels", ", ".join(_channels(history)) or "None"),
        ("Check", " ".join([verdict(checked), *(f"Not checked: {x}" for x in checked.unchecked)])),
        ("Seal", checked.seal or "None"),
    ]
    pages.grid((1, 9), None, rows)


def _channels(history: History) -> Iterator[str]:
    """Yield each channel that the incident had or heard, with its count of transmissions."""
    events = [entry.event for entry in history.entries]
    heard = Counter(x.channel for x in events if isinstance(x, e.Transmission))
    had = (each for x in events if isinstance(x, e.ChannelSet) for each in (x.channel, *x.channels))
    for channel in filter(None, dict.fromkeys([*had, *heard])):
        yield f"{channel} ({plural(heard[channel], 'transmission')})"


def _overview(history: History) -> Iterator[str]:
    """Yield the opening sentences, which count the units, people, roll calls and alarms."""
    came = [resource for resource in history.resources.values() if resource.arrived]
    people = {name for resource in came for name in resource.people}
    length = wording.duration(history.entries[-1].event.at)
    yield f"{plural(len(came), 'unit')} and {len(people)} personnel were on scene, over {length}."
    results = Counter(roll.outcome for roll in history.rolls)
    told = {
        Outcome.NO_PAR: "ended in No-PAR",
        Outcome.SUPERSEDED: "superseded by a later one",
        Outcome.ALARM_OPEN: "answered while an alarm stood",
        Outcome.ANSWERED: "answered during another",
        Outcome.WITHDRAWN: "with an answer withdrawn afterwards",
    }
    parts = [f"{count} {told.get(result, result)}" for result, count in results.most_common()]
    yield f"{plural(len(history.rolls), 'roll call')}" + (
        f": {wording.listed(parts)}." if parts else "."
    )
    kinds = Counter(each.alarm.kind for each in history.emergencies.values())
    counts = [plural(kinds["mayday"], "mayday"), plural(kinds["no_par"], "No-PAR")]
    yield f"Alarms: {wording.listed(counts)}." if kinds else "There was no mayday and no No-PAR."


def _unsettled(history: History) -> Iterator[str]:
    """Yield a sentence for each thing left open, such as a missing person or an uncleared alarm."""
    state, last = history.state, history.entries[-1].event
    if isinstance(last, e.IncidentEnded) and last.merged_into:
        yield f"This was {last.reason}. The rest is in its record, {last.merged_into}."
        return
    if count := sum(isinstance(x.event, e.AlarmSetAside) for x in history.entries):
        yield f"The trial set {plural(count, 'alarm')} aside unjudged. Listen to the radio there."
    if lost := [each for each in history.searches.values() if not each.ended]:
        yield f"STILL MISSING: {few(list(_missing_names(lost)))}."
    for alarm in (*state.emergencies, *state.possible_alarms):
        yield f"Not cleared: {headlines.as_it_stands(state, alarm, few)}."
    if state.open_roll and state.open_roll.outstanding:
        yield f"Not accounted for in the last roll call: {few(state.open_roll.outstanding)}."
    if isinstance(last, e.IncidentEnded) and last.overridden:
        yield f"{narrate(last)}."


def _is_merged(history: History) -> bool:
    last = history.entries[-1].event
    return isinstance(last, e.IncidentEnded) and last.merged_into is not None


def _missing_names(lost: list[Search]) -> Iterator[str]:
    """Yield each missing person's name, and then a count of the unnamed ones from each unit."""
    yield from (x.who + f" ({x.unit})" * bool(x.unit) for x in lost if x.person.name)
    unnamed = Counter((x.unit, x.person.counted) for x in lost if not x.person.name)
    for (unit, is_counted), count in unnamed.items():
        yield f"{count if is_counted else 'an unknown number'} from {unit or 'an unknown unit'}"


def _settled(history: History) -> str:
    """Return the sentences for a record with nothing left open, naming its last complete PAR."""
    whole = (x for x in reversed(history.rolls) if x.outcome is Outcome.COMPLETE and x.everyone)
    roll = next(whole, None)
    last = (
        f"The last complete PAR of everyone was {roll.name}, called at {time_of(roll.called)}."
        if roll
        else "No PAR of everyone was completed."
    )
    return f"{last} At the end of this record, no alarm is open and nobody is reported missing."


def _time_and_author(entry: Entry | None, otherwise: str = "") -> str:
    """Return an entry's time and who made it, or `otherwise` if there is no entry."""
    by = f" by {entry.event.by}" if entry and entry.event.by else ""
    return time_of(entry) + by if entry else otherwise


def _describe_emergency(emergency: Emergency) -> str:
    """Return an alarm's headline, with who was missing and their last known place."""
    text = f"{wording.headline(emergency.alarm, few)}."
    text += f" Heard on {emergency.alarm.channel}." * bool(emergency.alarm.channel)
    if (earlier := emergency.raised.event.at - emergency.alarm.raised_at) > 0:
        first = replace(emergency.raised, utc=emergency.raised.utc - earlier)
        text += f" First raised at {time_of(first)}, in an incident that was merged."
    text += f" Missing: {few(list(emergency.members))}." * bool(emergency.members)
    # The places of many silent crews are in the log, and would bury the story here.
    is_told = emergency.place and (emergency.alarm.people or len(emergency.alarm.units) == 1)
    return text + (f" Last known place: {emergency.place}." if is_told else "")


def _draw_alarms(pages: Pages, history: History) -> None:
    """Draw the table of maydays and No-PARs, in red where one was never cleared."""
    if not history.emergencies:
        return
    rows = (
        (RedRow if not x.cleared else tuple)(
            (
                time_of(x.raised),
                _describe_emergency(x),
                _time_and_author(x.acknowledged, "never"),
                _time_and_author(x.cleared, "merged" if _is_merged(history) else "NOT CLEARED"),
            )
        )
        for x in history.emergencies.values()
    )
    pages.heading("Alarms", 11)
    pages.grid((1, 5.2, 1.9, 1.9), ("Raised", "What", "Acknowledged", "Cleared"), rows)


def _draw_missing(pages: Pages, history: History) -> None:
    """Draw the table of people reported missing, in red where one is still missing."""
    rows, unended = [], "Missing when merged" if _is_merged(history) else "STILL MISSING"
    for x in history.searches.values():
        outcome = f"{_time_and_author(x.ended)}: {x.outcome}" if x.ended else unended
        where = missing.place(x.person) or "Not known"
        row = (time_of(x.reported), x.who, x.unit or "Not known", where, outcome)
        rows.append(row if x.ended else RedRow(row))
    if rows:
        pages.heading("Reported missing", 11)
        pages.grid((1, 1.7, 1.2, 3, 3.1), ("Reported", "Who", "Unit", "Places", "Outcome"), rows)


def _draw_rescue(pages: Pages, history: History) -> None:
    """Draw the rescue team's progress and each new place, with the words that gave them."""
    rows, heard = [], (0.0, "")
    for entry in history.entries:
        match event := entry.event:
            case e.Transmission():
                heard = event.at, f'"{event.text}"'
            case e.RescueNews() if event.step or event.place:
                words = heard[1] if heard[0] == event.at else f"By {event.by or 'a person'}"
                rows.append((time_of(entry), narrate(event).removeprefix("Rescue: "), words))
            case e.PlaceSet():
                rows.append((time_of(entry), narrate(event), f"By {event.by or 'a person'}"))
    if rows:
        pages.heading("The rescue", 11)
        pages.grid((1, 3.5, 5.5), ("Time", "Progress or place", "From"), rows)


def _key_event_rows(history: History) -> Iterator[Sequence[str]]:
    """Yield the time and text of each fault, benchmark, change of role and other key event.

    A benchmark that is not a hazard is listed only for the report of it that stands.
    """
    mended = {x.event.number: x for x in history.entries if isinstance(x.event, e.FaultMended)}
    for entry in history.entries:
        match event := entry.event:
            case e.Fault():
                until = (
                    f"until {time_of(mended[event.number])}"
                    if event.number in mended
                    else "not mended"
                )
                yield time_of(entry), f"Fault of the {event.part}, {until}: {event.detail}"
            case e.Benchmark() if (
                not event.name.is_hazard and history.benchmarks.get(event.name) is not entry
            ):
                continue
            case (
                e.Benchmark()
                | e.BenchmarkWithdrawn()
                | e.RoleAssigned()
                | e.AlarmLevelSet()
                | e.ClockSet()
                | e.IncidentResumed()
                | e.IncidentMerged()
                | e.ParsStopped()
                | e.ParsResumed()
                | e.IncidentEnded()
            ):
                yield time_of(entry), narrate(event)
