"""What happened, gathered by walking the journal once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime

from parassist.incident import Incident, apply, missing, state_after
from parassist.incident import events as e
from parassist.incident.board import Crew
from parassist.incident.state import Answer, Line, Missing
from parassist.journal import Entry
from parassist.policy import Benchmark
from parassist.saying import wording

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
    """With the offset in force at that moment, which can change during an incident."""
    return datetime.fromtimestamp(utc, UTC).astimezone()


def stamp(utc: float) -> str:
    return local(utc).isoformat(timespec="seconds")


@dataclass
class Reply:
    unit: str
    via: str
    answer: str = "no answer"
    delay: float | None = None  # From the call to its last answer.
    attempts: int = 0


@dataclass
class Roll:
    called: Entry
    reason: str
    replies: dict[str, Reply]
    result: str = "open"


@dataclass
class Emergency:
    raised: Entry
    what: str
    acknowledged: Entry | None = None
    cleared: Entry | None = None


@dataclass
class Search:
    """One person who was reported missing, and how that ended."""

    person: Missing
    unit: str | None
    reported: Entry
    ended: Entry | None = None

    @property
    def who(self) -> str:
        return self.person.name or ("Not named" if self.person.counted else "Not named or counted")

    @property
    def outcome(self) -> str:
        return _OUTCOMES[type(self.ended.event)] if self.ended else "still missing"


@dataclass
class Stay:
    where: str
    kind: str  # A status, or "inside".
    start: float
    end: float | None = None


@dataclass
class Resource:
    """A unit that was dispatched or came."""

    crew: Crew
    ordered: Entry
    arrived: Entry | None = None
    people: dict[str, str] = field(default_factory=dict)  # Everyone who was ever on it.
    agencies: set[str] = field(default_factory=set)
    assignments: list[str] = field(default_factory=list)
    most: int = 0
    stays: list[Stay] = field(default_factory=list)


@dataclass
class History:
    entries: Sequence[Entry]
    state: Incident
    seal: str | None
    rolls: list[Roll] = field(default_factory=list)
    emergencies: dict[int, Emergency] = field(default_factory=dict)
    searches: dict[int, Search] = field(default_factory=dict)
    resources: dict[str, Resource] = field(default_factory=dict)
    benchmarks: dict[Benchmark, Entry] = field(default_factory=dict)
    roles: list[Entry] = field(default_factory=list)

    @property
    def id(self) -> str:
        return self.entries[0].incident

    @property
    def neris(self) -> dict[str, str | None]:
        roles = ((entry, entry.event) for entry in self.roles)
        command = next(
            (x for x, v in roles if isinstance(v, e.RoleAssigned) and v.role == "command"), None
        )
        times = {"time_command_established": command}
        times |= {name: self.benchmarks.get(benchmark) for benchmark, name in _NERIS.items()}
        return {name: stamp(entry.utc) if entry else None for name, entry in times.items()}


def history_of(entries: Sequence[Entry], seal: str | None) -> History:
    history = History(entries, state_after([entries[0].event]), seal)
    _note_board(history, entries[0], {})
    for entry in entries[1:]:
        before, history.state = history.state, apply(history.state, entry.event)
        if isinstance(event := entry.event, e.SectorRenamed) and event.sector in history.resources:
            history.resources[event.name] = history.resources.pop(event.sector)
        if history.state.board is not before.board:
            _note_board(history, entry, before.board.crews)
        _note_roll(history, entry)
        _note_alarm(history, entry)
        _note_missing(history, entry)
        match entry.event:
            case e.Benchmark(name=name):
                history.benchmarks.setdefault(name, entry)
            case e.BenchmarkWithdrawn(name=name):
                del history.benchmarks[name]
            case e.RoleAssigned():
                history.roles.append(entry)
    return history


def _note_board(history: History, entry: Entry, before: Mapping[str, Crew]) -> None:
    for name, crew in history.state.board.crews.items():
        was_never_sent = crew.status == "available" and name not in history.resources
        if crew is before.get(name) or was_never_sent:
            continue
        resource = history.resources.setdefault(name, Resource(crew, entry))
        _note_people(resource, crew)
        _note_stay(resource, crew, entry)


def _note_people(resource: Resource, crew: Crew) -> None:
    resource.crew, resource.most = crew, max(resource.most, len(crew.members))
    resource.people |= {p.name: p.position or p.agency or "" for p in crew.members}
    if all(person.agency for person in crew.members):
        resource.agencies |= {person.agency for person in crew.members if person.agency}


def _note_stay(resource: Resource, crew: Crew, entry: Entry) -> None:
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


def _note_roll(history: History, entry: Entry) -> None:
    state, event = history.state, entry.event
    lines = state.roll.lines if state.roll else {}
    if isinstance(event, e.ParCalled):
        if history.rolls and history.rolls[-1].result == "open":
            history.rolls[-1].result = "called again"
        replies = {crew: Reply(crew, line.via) for crew, line in lines.items()}
        history.rolls.append(Roll(entry, wording.words(event.reason), replies))
    if history.rolls:
        roll = history.rolls[-1]
        delay = event.at - roll.called.event.at
        roll.result = _result(roll.result, event, delay)
        _note_call(roll, event, lines)
        _note_answer(roll, state, event, delay)


def _note_call(roll: Roll, event: e.Event, lines: Mapping[str, Line]) -> None:
    if isinstance(event, e.CrewRecalled):
        reply = roll.replies.setdefault(event.unit, Reply(event.unit, event.unit))
        if reply.answer.endswith("PAR"):
            reply.answer += ", then asked again"
    elif isinstance(event, e.Attempt):
        for reply in roll.replies.values():
            is_silent = reply.unit in lines and lines[reply.unit].silent
            reply.attempts += is_silent and event.unit in (reply.via, reply.unit)


def _note_answer(roll: Roll, state: Incident, event: e.Event, delay: float) -> None:
    if state.open_roll and (answered := _answer(state, event)):
        words, crews = answered
        for reply in (roll.replies[crew] for crew in crews if crew in roll.replies):
            if not reply.answer.endswith(words):
                reply.answer = words if reply.delay is None else f"{reply.answer}, then {words}"
                reply.delay = delay


def _result(so_far: str, event: e.Event, delay: float) -> str:
    if isinstance(event, e.AnswerWithdrawn) and event.reopens and so_far != "No-PAR":
        return "open"
    outcomes: dict[type[e.Event], str] = {
        e.NoPar: "No-PAR",
        e.ParComplete: f"complete in {wording.clock(delay)}",
        e.RollAnswered: f"answered, alarm open in {wording.clock(delay)}",
        e.RollEmpty: "nobody on the roll",
    }
    return outcomes.get(type(event), so_far) if so_far == "open" else so_far


def _answer(state: Incident, event: e.Event) -> tuple[str, Sequence[str]] | None:
    def under(name: str, answer: Answer | None = None) -> list[str]:
        return [line.crew for line in state.lines_under(name) if answer in (None, line.answer)]

    match event:
        case e.Accounted() | e.PartlyAccounted():
            return "PAR", event.crews
        case e.LateAnswer():
            return "late PAR", event.crews
        case e.Shortfall() | e.ShortfallRestored():
            short_by = wording.short_by(missing.count(state, event.unit))
            return f"{event.unit} {short_by}", under(event.unit)
        case e.Surplus():
            return f"plus {event.count or 1}", under(event.unit)
        case e.Standby():
            return "stand by", under(event.unit, Answer.STANDBY)
        case e.AnswerWithdrawn():
            return "withdrawn", under(event.unit)
    return None


def _note_alarm(history: History, entry: Entry) -> None:
    match event := entry.event:
        case e.Mayday() | e.NoPar():
            alarm = history.state.alarms[event.number]
            what = f"{wording.headline(alarm)}.{wording.whereabouts(alarm.members, alarm.place)}"
            history.emergencies[event.number] = Emergency(entry, what)
        case e.AlarmAcknowledged() if event.number in history.emergencies:
            emergency = history.emergencies[event.number]
            emergency.acknowledged = emergency.acknowledged or entry
        case e.AlarmCleared() if event.number in history.emergencies:
            history.emergencies[event.number].cleared = entry


def _note_missing(history: History, entry: Entry) -> None:
    state, searches = history.state, history.searches
    now = {person.number: person for person in missing.everyone(state)}
    gone = [n for n, search in searches.items() if not search.ended and n not in now]
    since = entry
    for number in gone:
        if type(entry.event) in _OUTCOMES:
            searches[number].person, searches[number].ended = state.missing[number], entry
        else:  # A name or a count has taken its place, and the search goes on under that.
            since = searches.pop(number).reported
    for number, person in now.items():
        reported = searches[number].reported if number in searches else since
        searches[number] = Search(person, missing.unit_of(state, person), reported)
