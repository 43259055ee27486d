"""Reminders: each is a condition of the state, given once when due and repeated while it holds."""

from collections.abc import Iterator

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.batch import Batch, Deadline, Priority, Refused, just
from parassist.incident.board import Crew
from parassist.incident.frozen import Frozen
from parassist.incident.state import Incident, Topic
from parassist.inputs import did_you_mean
from parassist.policy import Benchmark
from parassist.roster import Status

TOPICS = (
    "elapsed",
    "benchmark",
    "no_rit",
    "crew_of_one",
    "work_cycle",
    "low_air",
    "rehab",
    "all_clear_without_par",
    "no_officer",
)

# A fire that is under control has had water, and nobody searches a building that was given up.
_IMPLIED_BY = {
    Benchmark.WATER_ON_FIRE: (Benchmark.UNDER_CONTROL, Benchmark.LOSS_STOPPED),
    Benchmark.UNDER_CONTROL: (Benchmark.LOSS_STOPPED,),
    Benchmark.ALL_CLEAR: (Benchmark.DEFENSIVE,),
}


class Condition(Frozen):
    about: str
    subject: str | None
    since: float
    grace: float

    @property
    def topic(self) -> Topic:
        return self.about, self.subject


def conditions(state: Incident) -> Iterator[Condition]:
    on_scene = [c for c in state.board.crews.values() if c.status.on_scene and c.members]
    yield from _of_benchmarks(state)
    yield from _of_roles(state, on_scene)
    for crew in on_scene:
        if crew.inside or crew.status is Status.REHAB:
            yield from _of_crew(state, crew)
        if crew.air_at is not None and (crew.inside or crew.status is Status.WORKING):
            yield from _of_air(state, crew, crew.air_at)


def _of_benchmarks(state: Incident) -> Iterator[Condition]:
    rules = state.policy.reminders
    for name, due in rules.benchmarks.items():
        if due and not _overtaken(state, name):
            yield Condition("benchmark", name.value, state.clock.zero, due)
    if rules.all_clear_without_par:
        for unit, since in state.owes_par.items():
            yield Condition("all_clear_without_par", unit, since, rules.all_clear_without_par)


def _of_roles(state: Incident, on_scene: list[Crew]) -> Iterator[Condition]:
    rules = state.policy.reminders
    if 0 < rules.officer_from_units <= len(on_scene) and "accountability" not in state.board.roles:
        yield Condition("no_officer", None, 0.0, 60)
    entries = [crew.entered_at for crew in on_scene if crew.entered_at is not None]
    if entries and rules.no_rit and not _rit_stands_by(state):
        yield Condition("no_rit", None, min(entries), rules.no_rit)


def _overtaken(state: Incident, name: Benchmark) -> bool:
    """Return whether it was reported in other words, or a later benchmark has taken its place."""
    told = {*state.benchmarks, *state.told_otherwise}
    return name in told or not told.isdisjoint(_IMPLIED_BY.get(name, ()))


def _rit_stands_by(state: Incident) -> bool:
    """A RIT that has gone in, or off to rehab, protects nobody."""
    names = (state.board.roles.get("rit"), state.board.roles.get("backup_rit"))
    crews = (state.board.crews[name] for name in names if name)
    return any(
        crew.members
        and crew.status.on_scene
        and crew.status is not Status.REHAB
        and not crew.inside
        for crew in crews
    )


def _of_crew(state: Incident, crew: Crew) -> Iterator[Condition]:
    rules = state.policy.reminders
    if crew.status is Status.REHAB and rules.rehab:
        yield Condition("rehab", crew.name, crew.status_at, rules.rehab)
    if crew.entered_at is None:
        return
    if len(crew.inside) == 1 and rules.crew_of_one:
        yield Condition("crew_of_one", crew.name, crew.changed_at, rules.crew_of_one)
    if rules.work_cycle:
        yield Condition("work_cycle", crew.name, crew.entered_at, rules.work_cycle)


def _of_air(state: Incident, crew: Crew, air_at: float) -> Iterator[Condition]:
    """Of a crew that is not known to be inside, Command is told once."""
    air, least = crew.situation.air_percent, state.policy.reminders.low_air_percent
    is_low = crew.situation.air_low or (air is not None and air <= least)
    if crew.entered_at is None:
        is_told = state.reminded.get(("low_air", crew.name), -1.0) >= air_at
        holds = air_at >= crew.changed_at and not is_told
    else:
        holds = air_at >= crew.entered_at
    if least and is_low and holds:
        yield Condition("low_air", crew.name, air_at, 0)


def _given_at(state: Incident, condition: Condition) -> float | None:
    given = state.reminded.get(condition.topic)
    return given if given is not None and given >= condition.since else None


def _snoozed_until(state: Incident, topic: Topic) -> float:
    return max(state.snoozed.get(key, float("-inf")) for key in (topic, (topic[0], None)))


def active(state: Incident, now: float) -> list[Condition]:
    """The reminders that have been given, still hold and are not snoozed."""
    return [
        condition
        for condition in conditions(state)
        if _given_at(state, condition) is not None and _snoozed_until(state, condition.topic) <= now
    ]


def deadlines(state: Incident) -> Iterator[Deadline]:
    rules = state.policy.reminders
    if rules.elapsed and Benchmark.UNDER_CONTROL not in state.benchmarks:
        at = max(state.clock.last_notice + rules.elapsed, _snoozed_until(state, ("elapsed", None)))
        yield Deadline(at, Priority.REMINDER, "the elapsed time", _elapsed_notice)
    if state.emergencies:  # Command's ear belongs to the emergency. Air cannot wait.
        holding = [c for c in conditions(state) if c.about in ("low_air", "no_rit")]
    else:
        holding = list(conditions(state))
    for condition in holding:
        given, snoozed = _given_at(state, condition), _snoozed_until(state, condition.topic)
        if given is None:
            at = max(condition.since + condition.grace, snoozed)
        else:
            at = snoozed if snoozed > given else given + rules.repeat
        reminder = e.Reminder(condition.about, condition.subject, repeated=given is not None)
        name = " ".join(filter(None, ("the reminder", *condition.topic)))
        yield Deadline(at, Priority.REMINDER, name, just(reminder))


def _elapsed_notice(batch: Batch) -> None:
    batch.emit(e.ElapsedNotice(round(batch.now - batch.state.clock.zero)))


def snooze(batch: Batch, action: a.Snooze) -> None:
    """One topic, or with none named every reminder that is showing."""
    until = batch.now + (action.seconds or batch.state.policy.reminders.snooze)
    if action.about is None:
        topics = [condition.topic for condition in active(batch.state, batch.now)]
    elif action.about in Benchmark.names():
        topics = [("benchmark", action.about)]
    elif action.about not in TOPICS:
        raise Refused(f"There is no reminder {action.about!r}.{did_you_mean(action.about, TOPICS)}")
    elif action.subject and action.about != "benchmark":
        topics = [(action.about, batch.call_sign(action.subject))]
    else:
        topics = [(action.about, action.subject)]
    if not topics:
        raise Refused("No reminder is showing.")
    for about, subject in topics:
        batch.emit(e.Snoozed(about, subject, until))
