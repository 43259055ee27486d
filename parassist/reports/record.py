"""What happened, gathered by walking the journal once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime

from parassist.incident import Incident, apply, fold, missing
from parassist.incident import events as e
from parassist.incident.board import Crew
from parassist.incident.state import Answer, Missing
from parassist.journal import Entry
from parassist.phrases import wording
from parassist.policy import Benchmark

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
class Record:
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


def compile_record(entries: Sequence[Entry], seal: str | None) -> Record:
    record = Record(entries, fold([entries[0].event]), seal)
    _note_board(record, entries[0], {})
    for entry in entries[1:]:
        before, record.state = record.state, apply(record.state, entry.event)
        if record.state.board is not before.board:
            _note_board(record, entry, before.board.crews)
        _note_roll(record, entry)
        _note_alarm(record, entry)
        _note_missing(record, entry)
        match entry.event:
            case e.Benchmark(name=name):
                record.benchmarks.setdefault(name, entry)
            case e.BenchmarkWithdrawn(name=name):
                del record.benchmarks[name]
            case e.RoleAssigned():
                record.roles.append(entry)
    return record


def _note_board(record: Record, entry: Entry, before: Mapping[str, Crew]) -> None:
    for name, crew in record.state.board.crews.items():
        if crew is before.get(name) or (
            crew.status == "available" and name not in record.resources
        ):
            continue
        resource = record.resources.setdefault(name, Resource(crew, entry))
        resource.crew, resource.most = crew, max(resource.most, len(crew.members))
        resource.people |= {p.name: p.position or p.agency or "" for p in crew.members}
        if all(person.agency for person in crew.members):
            resource.agencies |= {person.agency for person in crew.members if person.agency}
        if crew.status.on_scene and resource.arrived is None:
            resource.arrived = entry
        where = (
            crew.sector if crew.sector and crew.status == "working" else wording.words(crew.status)
        )
        if crew.status.on_scene and where not in resource.assignments:
            resource.assignments.append(where)
        kind = "inside" if crew.inside else crew.status.value
        last = resource.stays[-1] if resource.stays else None
        if last is None or (last.where, last.kind) != (where, kind):
            if last:
                last.end = entry.event.at
            resource.stays.append(Stay(where, kind, entry.event.at))


def _note_roll(record: Record, entry: Entry) -> None:
    event, lines = entry.event, record.state.roll.lines if record.state.roll else {}
    if isinstance(event, e.ParCalled):
        if record.rolls and record.rolls[-1].result == "open":
            record.rolls[-1].result = "called again"
        replies = {crew: Reply(crew, line.via) for crew, line in lines.items()}
        record.rolls.append(Roll(entry, wording.words(event.reason), replies))
    if not record.rolls:
        return
    roll = record.rolls[-1]
    delay = event.at - roll.called.event.at
    if isinstance(event, e.CrewRecalled):
        reply = roll.replies.setdefault(event.unit, Reply(event.unit, event.unit))
        if reply.answer.endswith("PAR"):
            reply.answer += ", then asked again"
    elif isinstance(event, e.Attempt):
        for reply in roll.replies.values():
            reply.attempts += (
                event.unit in (reply.via, reply.unit)
                and reply.unit in lines
                and lines[reply.unit].silent
            )
    roll.result = _result(roll.result, event, delay)
    if record.state.open_roll and (answered := _answer(record.state, event)):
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


def _note_alarm(record: Record, entry: Entry) -> None:
    match event := entry.event:
        case e.Mayday() | e.NoPar():
            alarm = record.state.alarms[event.number]
            what = f"{wording.headline(alarm)}.{wording.whereabouts(alarm.members, alarm.place)}"
            record.emergencies[event.number] = Emergency(entry, what)
        case e.AlarmAcknowledged() if event.number in record.emergencies:
            emergency = record.emergencies[event.number]
            emergency.acknowledged = emergency.acknowledged or entry
        case e.AlarmCleared() if event.number in record.emergencies:
            record.emergencies[event.number].cleared = entry


def _note_missing(record: Record, entry: Entry) -> None:
    state, searches = record.state, record.searches
    now = {person.number: person for person in missing.everyone(state)}
    gone = [n for n, search in searches.items() if not search.ended and n not in now]
    since = entry
    for number in gone:
        if type(entry.event) in _OUTCOMES:
            searches[number].person, searches[number].ended = state.missing[number], entry
        else:  # A name or a count has taken its place, and the search goes on under that.
            since = searches.pop(number).reported
    for number, person in now.items():
        searches[number] = Search(
            person, searches[number].reported if number in searches else since
        )
