"""This module replays an incident's journal once, to gather what every export needs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime

from parassist.exports.hearing import Hearing
from parassist.exports.roll_calls import Roll, RollCalls
from parassist.incident import Incident, apply, missing, state_after
from parassist.incident import events as e
from parassist.incident.board import Crew
from parassist.incident.state import Alarm, Missing
from parassist.inputs import InputError
from parassist.journal import Entry
from parassist.journal.verification import Verification
from parassist.policy import Benchmark
from parassist.saying import wording

# The field for each benchmark in NERIS, the US National Emergency Response Information System.
_NERIS = {
    Benchmark.ALL_CLEAR: "time_primary_search_complete",
    Benchmark.WATER_ON_FIRE: "time_water_on_fire",
    Benchmark.UNDER_CONTROL: "time_fire_under_control",
}
_OUTCOMES: dict[type[e.Event], str] = {
    e.MemberFound: "found",
    e.ShortfallResolved: "the unit reported PAR",
    e.AlarmCleared: "the mayday was cleared",
    e.AnswerWithdrawn: "withdrawn as a mistake",
}


def local(utc: float) -> datetime:
    """Return a Unix time as local time, with the offset that was in force at that moment.

    The offset can change during an incident.
    """
    return datetime.fromtimestamp(utc, UTC).astimezone()


def stamp(utc: float) -> str:
    """Return a Unix time as local ISO 8601 text, such as "2026-03-08T14:05:09-05:00"."""
    return local(utc).isoformat(timespec="seconds")


def verdict(checked: Verification) -> str:
    """Return the sentence that says whether the record passed its verification."""
    if checked.faults:
        return "VERIFICATION FAILED: this record has been changed since it was written."
    if checked.seal is None:
        return "NOT VERIFIED: this record is not all on disk."
    clips = f" and {wording.plural(checked.clips, 'clip')}" * bool(checked.clips)
    return f"Verified: all {checked.entries} entries{clips} are as they were written."


@dataclass
class Emergency:
    """An emergency is the story of one mayday or No-PAR, from its raising to its clearing."""

    raised: Entry
    alarm: Alarm  # As it last stood.
    crews: dict[str, None] = field(default_factory=dict)  # Those under the units that it named.
    members: dict[str, None] = field(default_factory=dict)
    place: str | None = None
    acknowledged: Entry | None = None
    cleared: Entry | None = None


@dataclass
class Search:
    """A search is one person who was reported missing, and how that ended."""

    person: Missing
    unit: str | None
    reported: Entry
    ended: Entry | None = None

    @property
    def who(self) -> str:
        """Return the person's name, or words that say that none was given."""
        return self.person.name or ("Not named" if self.person.counted else "Not named or counted")

    @property
    def outcome(self) -> str:
        return _OUTCOMES[type(self.ended.event)] if self.ended else "still missing"


@dataclass
class Stay:
    """A stay is a period that a unit spent in one sector or status: one bar of the timeline."""

    where: str
    kind: str  # A status, or "inside".
    start: float
    end: float | None = None


@dataclass
class Resource:
    """A resource is a unit that was dispatched or came, with its people and where it went."""

    crew: Crew
    ordered: Entry
    arrived: Entry | None = None
    people: dict[str, str] = field(default_factory=dict)  # Everyone ever on it, with their seats.
    agencies: set[str] = field(default_factory=set)
    assignments: list[str] = field(default_factory=list)
    left: dict[str, Entry] = field(default_factory=dict)  # When each who is no longer on it went.
    sizes: dict[float, int] = field(default_factory=dict)  # How many it had after each change.
    stays: list[Stay] = field(default_factory=list)

    @property
    def most(self) -> int:
        """Return the most members that it had at once. A member and their relief count as one."""
        return max(self.sizes.values(), default=0)


@dataclass
class History:
    """A history is an incident's entries and final state, with the summaries drawn from them."""

    entries: list[Entry]
    state: Incident
    checked: Verification
    roll_calls: RollCalls = field(default_factory=RollCalls)
    hearing: Hearing = field(default_factory=Hearing)
    emergencies: dict[int, Emergency] = field(default_factory=dict)
    searches: dict[int, Search] = field(default_factory=dict)
    resources: dict[str, Resource] = field(default_factory=dict)
    benchmarks: dict[Benchmark, Entry] = field(default_factory=dict)

    @property
    def rolls(self) -> list[Roll]:
        return self.roll_calls.all

    @property
    def id(self) -> str:
        return self.entries[0].incident

    @property
    def caveat(self) -> str | None:
        """Return a warning if this is not the record of an assistant that took part in the fire."""
        if self.state.trial:
            return (
                "This is a trial. parassist did not attend this fire. It heard the radio"
                " afterwards, and may have misheard it."
            )
        return "parassist only listened. No crew could hear it." * self.state.listen_only or None

    def elapsed(self, at: float) -> str:
        """Return a moment by the incident's clock as it was last set, as the console's log does.

        A moment before the clock's 00:00 has a minus sign.
        """
        zero = self.state.clock.zero
        return "\u2212" * (at < zero - 1) + wording.clock(abs(at - zero))

    @property
    def neris(self) -> dict[str, str | None]:
        """Return the benchmark times that NERIS asks for, with None for any not reached."""
        roles = ((entry, entry.event) for entry in self.entries)
        command = next(
            (x for x, v in roles if isinstance(v, e.RoleAssigned) and v.role == "command"), None
        )
        times = {"time_command_established": command}
        times |= {name: self.benchmarks.get(benchmark) for benchmark, name in _NERIS.items()}
        return {name: stamp(entry.utc) if entry else None for name, entry in times.items()}


def history_of(entries: Sequence[Entry], checked: Verification) -> History:
    """Replay an incident's entries, and return its history."""
    if not isinstance(entries[0].event, e.IncidentStarted):
        raise InputError("The incident's first entry is missing. Run `parassist journal verify`.")
    history = History([entries[0]], state_after([entries[0].event]), checked)
    _note_board(history, entries[0], {})
    for entry in entries[1:]:
        history.entries.append(entry := _with_off_air(entry, history.state))
        try:
            _note(history, entry)
        except (LookupError, AssertionError):
            # Only in a record that has been changed can an entry fail to follow from the last.
            if not checked.faults:
                raise
    history.roll_calls.finish(history.state)
    return history


def _with_off_air(entry: Entry, state: Incident) -> Entry:
    """Return the entry, marked as off the air if it is a call that the assistant could not make.

    Journals before format 5 did not record that.
    """
    event, is_ours = entry.event, entry.event.by is None and entry.event.heard is None
    if isinstance(event, e.Asked | e.Attempt) and state.command_calls and is_ours:
        return replace(entry, event=replace(event, off_air=True))
    return entry


def _note(history: History, entry: Entry) -> None:
    """Apply one entry to the history's state, and update each of its summaries."""
    before, history.state = history.state, apply(history.state, entry.event)
    if isinstance(event := entry.event, e.SectorRenamed) and event.sector in history.resources:
        history.resources[event.name] = history.resources.pop(event.sector)
    if history.state.board is not before.board:
        _note_board(history, entry, before.board.crews)
    history.roll_calls.note(before, history.state, entry)
    history.hearing.note(history.state, entry.event)
    _note_alarm(history, entry)
    _note_missing(history, entry)
    match entry.event:
        case e.Benchmark(name=name):
            history.benchmarks.setdefault(name, entry)
        case e.BenchmarkWithdrawn(name=name):
            del history.benchmarks[name]


def _note_board(history: History, entry: Entry, before: Mapping[str, Crew]) -> None:
    """Record the people and whereabouts of each crew that this entry changed on the board."""
    for name, crew in history.state.board.crews.items():
        was_never_sent = crew.status == "available" and name not in history.resources
        if crew is before.get(name) or was_never_sent:
            continue
        resource = history.resources.setdefault(name, Resource(crew, entry))
        if crew.status != "available":  # Otherwise its members are only on the riding list.
            _note_people(resource, crew, entry)
        resource.crew = crew
        _note_stay(resource, crew, entry)


def _note_people(resource: Resource, crew: Crew, entry: Entry) -> None:
    """Add the crew's members to its resource, and their agencies if every member has one.

    Whoever a corrected count drops was never there, and is forgotten. So is a seat that is named.
    """
    event, here = entry.event, {person.name for person in crew.members}
    gone = ({person.name for person in resource.crew.members} - here) & resource.people.keys()
    if isinstance(event, e.CrewCounted | e.CheckedIn):
        resource.people = {name: seat for name, seat in resource.people.items() if name not in gone}
    else:
        resource.left |= dict.fromkeys(gone, entry)
    resource.left = {name: when for name, when in resource.left.items() if name not in here}
    if isinstance(event, e.CrewCounted):
        resource.sizes = {at: size - len(gone) for at, size in resource.sizes.items()}
    resource.sizes[event.at] = len(crew.members)
    resource.people |= {p.name: p.position or p.agency or "" for p in crew.members}
    if all(person.agency for person in crew.members):
        resource.agencies |= {person.agency for person in crew.members if person.agency}


def _note_stay(resource: Resource, crew: Crew, entry: Entry) -> None:
    """Record the crew's arrival and assignment, and begin a new stay if it has moved."""
    where = crew.sector if crew.sector and crew.status == "working" else wording.words(crew.status)
    if crew.status.on_scene:
        resource.arrived = resource.arrived or entry
        if where not in resource.assignments:
            resource.assignments.append(where)
    stay = Stay(where, "inside" if crew.inside else crew.status.value, entry.event.at)
    if resource.stays:
        last = resource.stays[-1]
        if (last.where, last.kind) == (stay.where, stay.kind):
            return
        last.end = stay.start
    resource.stays.append(stay)


def _note_alarm(history: History, entry: Entry) -> None:
    """Record an alarm's raising, acknowledgement or clearing, and refresh each open one.

    An alarm's unit, members and place may become known only later.
    """
    state, emergencies = history.state, history.emergencies
    match event := entry.event:
        case e.Mayday() | e.NoPar():
            emergencies[event.number] = Emergency(entry, state.alarms[event.number])
        case e.AlarmAcknowledged() if event.number in emergencies:
            emergencies[event.number].acknowledged = emergencies[event.number].acknowledged or entry
        case e.AlarmCleared() if event.number in emergencies:
            emergencies[event.number].cleared = entry
    for alarm in state.emergencies:
        emergency = emergencies[alarm.number]
        people = [state.missing[number] for number in alarm.people]
        emergency.alarm = alarm
        if isinstance(event, e.NoPar | e.AlarmRenewed) and event.number == alarm.number:
            crews = (crew for unit in event.units for crew in state.board.under(unit))
            emergency.crews |= dict.fromkeys(x.name for x in crews if x.status.on_scene)
        emergency.members |= dict.fromkeys([*alarm.members, *(x.name for x in people if x.name)])
        emergency.place = missing.whereabouts(people) or alarm.place


def _note_missing(history: History, entry: Entry) -> None:
    """Begin or update a search for each missing person, and end those that this entry settles."""
    state, searches = history.state, history.searches
    now = {person.number: person for person in missing.everyone(state)}
    gone = [n for n, search in searches.items() if not search.ended and n not in now]
    first_report = entry
    for number in gone:
        if type(entry.event) in _OUTCOMES:
            searches[number].person, searches[number].ended = state.missing[number], entry
        else:  # A name or a count has taken its place, and the search goes on under that.
            first_report = searches.pop(number).reported
    for number, person in now.items():
        reported = searches[number].reported if number in searches else first_report
        searches[number] = Search(person, missing.unit_of(state, person), reported)
