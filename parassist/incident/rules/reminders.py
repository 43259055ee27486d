"""These rules remind Command of things such as low air, a long work cycle or the lack of a RIT.

Each reminder is a condition of the incident. It is given when due, and repeated while it holds.
"""

from collections.abc import Iterator

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.batch import Batch, Deadline, Priority, Refused, emitting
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
    """A condition is a fact about the incident that calls for a reminder if it lasts."""

    about: str  # The kind of reminder: one of `TOPICS`.
    subject: str | None  # The unit or benchmark concerned, if any.
    since: float
    grace: float  # Seconds from `since` until the first reminder.

    @property
    def topic(self) -> Topic:
        return self.about, self.subject


def conditions(state: Incident) -> Iterator[Condition]:
    """Yield each reminder condition that holds, whether or not its reminder is due yet."""
    on_scene = [c for c in state.board.crews.values() if c.status.on_scene and c.members]
    yield from _benchmark_conditions(state)
    yield from _role_conditions(state, on_scene)
    for crew in on_scene:
        if crew.inside or crew.status is Status.REHAB:
            yield from _crew_conditions(state, crew)
        if crew.air_at is not None and (crew.inside or crew.status is Status.WORKING):
            yield from _air_conditions(state, crew, crew.air_at)


def _benchmark_conditions(state: Incident) -> Iterator[Condition]:
    """Yield the reminder conditions for expected benchmarks, and for an "all clear" with no PAR."""
    rules = state.policy.reminders
    for name, due in rules.benchmarks.items():
        if due and not _is_no_longer_expected(state, name):
            yield Condition("benchmark", name.value, state.clock.zero, due)
    if rules.all_clear_without_par:
        for unit, since in state.owes_par.items():
            yield Condition("all_clear_without_par", unit, since, rules.all_clear_without_par)


def _role_conditions(state: Incident, on_scene: list[Crew]) -> Iterator[Condition]:
    """Yield the reminder conditions for having no accountability officer, and for having no RIT."""
    rules = state.policy.reminders
    if 0 < rules.officer_from_units <= len(on_scene) and "accountability" not in state.board.roles:
        yield Condition("no_officer", None, 0.0, 60)
    entries = [crew.entered_at for crew in on_scene if crew.entered_at is not None]
    if entries and rules.no_rit and not _rit_stands_by(state):
        yield Condition("no_rit", None, min(entries), rules.no_rit)


def _is_no_longer_expected(state: Incident, name: Benchmark) -> bool:
    """Return whether a benchmark was reported, even in loose words, or a later one replaces it."""
    told = {*state.benchmarks, *state.told_otherwise}
    return name in told or not told.isdisjoint(_IMPLIED_BY.get(name, ()))


def _rit_stands_by(state: Incident) -> bool:
    """Return whether the RIT or the backup RIT is on scene and ready.

    A RIT that has gone in, or off to rehab, protects nobody.
    """
    names = (state.board.roles.get("rit"), state.board.roles.get("backup_rit"))
    crews = (state.board.crews[name] for name in names if name)
    return any(
        crew.members
        and crew.status.on_scene
        and crew.status is not Status.REHAB
        and not crew.inside
        for crew in crews
    )


def _crew_conditions(state: Incident, crew: Crew) -> Iterator[Condition]:
    """Yield a crew's reminder conditions: time in rehab, a member inside alone, and time inside."""
    rules = state.policy.reminders
    if crew.status is Status.REHAB and rules.rehab:
        yield Condition("rehab", crew.name, crew.status_at, rules.rehab)
    if crew.entered_at is None:
        return
    if len(crew.inside) == 1 and rules.crew_of_one:
        yield Condition("crew_of_one", crew.name, crew.changed_at, rules.crew_of_one)
    if rules.work_cycle:
        yield Condition("work_cycle", crew.name, crew.entered_at, rules.work_cycle)


def _air_conditions(state: Incident, crew: Crew, air_at: float) -> Iterator[Condition]:
    """Yield a reminder condition if a crew's latest air report is low and still applies.

    If the crew is not known to be inside, Command is told only once.
    """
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
    """Return when a condition's reminder was last given, or None if it has yet to be given."""
    given = state.reminded.get(condition.topic)
    return given if given is not None and given >= condition.since else None


def _snoozed_until(state: Incident, topic: Topic) -> float:
    """Return when a reminder's snooze ends, whether it was snoozed alone or with its kind."""
    return max(state.snoozed.get(key, float("-inf")) for key in (topic, (topic[0], None)))


def active(state: Incident, now: float) -> list[Condition]:
    """Return the conditions whose reminders have been given, still hold and are not snoozed."""
    return [
        condition
        for condition in conditions(state)
        if _given_at(state, condition) is not None and _snoozed_until(state, condition.topic) <= now
    ]


def deadlines(state: Incident) -> Iterator[Deadline]:
    """Yield when each reminder is next due, and when the elapsed time is next announced.

    During a mayday or No-PAR, the only conditions that get reminders are low air and no RIT.
    """
    rules = state.policy.reminders
    if rules.elapsed and Benchmark.UNDER_CONTROL not in state.benchmarks:
        at = max(state.clock.last_notice + rules.elapsed, _snoozed_until(state, ("elapsed", None)))
        yield Deadline(at, Priority.REMINDER, "the elapsed time", _announce_elapsed_time)
    if state.emergencies:  # Command is busy with the emergency, but air and a RIT cannot wait.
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
        yield Deadline(at, Priority.REMINDER, name, emitting(reminder))


def _announce_elapsed_time(batch: Batch) -> None:
    """Announce how long the incident has been running."""
    batch.emit(e.ElapsedNotice(round(batch.now - batch.state.clock.zero)))


def snooze(batch: Batch, action: a.Snooze) -> None:
    """Silence the named reminder for a while, or else every reminder that is showing."""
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
