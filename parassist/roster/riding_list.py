"""A riding list through the day. A roster is what it says at one moment."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta

from parassist.roster.model import Member, Roster, Unit

DAY = 24 * 60  # Times of day are in minutes, by the station's own clock.
USUAL_CHANGE = 7 * 60
MOSTLY = 0.8


@dataclass(frozen=True)
class Hours:
    start: int
    length: int
    day: date | None = None  # On which it starts. With none, it is every day.

    def covers_time_of(self, now: datetime) -> bool:
        return (now.hour * 60 + now.minute - self.start) % DAY < self.length

    def covers(self, now: datetime) -> bool:
        if self.day is None:
            return self.covers_time_of(now)
        return timedelta(0) <= now - self.begins < timedelta(minutes=self.length)

    @property
    def begins(self) -> datetime:
        return datetime.combine(self.day or date(2000, 1, 1), time()) + timedelta(
            minutes=self.start
        )

    def overlaps(self, other: "Hours") -> bool:
        return self.covers(other.begins) or other.covers(self.begins)

    def __str__(self) -> str:
        ends = self.begins + timedelta(minutes=self.length)
        return f"{self.begins:%H:%M} to {ends:%H:%M}"


@dataclass(frozen=True)
class Spell:
    """A member who has any rides only in them."""

    unit: str
    name: str
    hours: Hours
    duty_day: date | None = None


@dataclass(frozen=True)
class LeftOut:
    what: str
    why: str
    where: str = ""

    def __str__(self) -> str:
        return f"{self.what}: {self.why}" + (f" ({self.where})" if self.where else "")


def local_time(utc: float | None = None) -> datetime:
    """As a riding list writes it, with no zone."""
    moment = datetime.now(UTC) if utc is None else datetime.fromtimestamp(utc, UTC)
    return moment.astimezone().replace(tzinfo=None)


def duty_day(now: datetime, change: int = USUAL_CHANGE) -> date:
    """The night belongs to the shift that came on the morning before."""
    return (now - timedelta(minutes=change)).date()


def in_words(day: date) -> str:
    return f"{day:%A} {day.day} {day:%B %Y}"


@dataclass(frozen=True)
class RidingList:
    units: tuple[Unit, ...]  # With everyone who rides at any hour.
    pool: tuple[Member, ...] = ()
    spells: tuple[Spell, ...] = ()
    days: tuple[date, ...] = ()  # Those that it is for, if it says.
    change: int = USUAL_CHANGE
    left_out: tuple[LeftOut, ...] = ()
    warnings: tuple[str, ...] = ()

    def at(self, now: datetime) -> Roster:
        off = self._off(now)
        units = (
            replace(unit, members=tuple(m for m in unit.members if (unit.name, m.name) not in off))
            for unit in self.units
        )
        pool = dict.fromkeys(self.pool)
        # Whoever is off just now may yet stay on, or come in early.
        pool |= {m: None for unit in self.units for m in unit.members if (unit.name, m.name) in off}
        emptied = {unit for unit, _ in off}
        return Roster(tuple(u for u in units if u.count or u.name not in emptied), tuple(pool))

    def left_out_at(self, now: datetime) -> list[LeftOut]:
        resting = (
            LeftOut(name, f"rides {unit} from {hours}")
            for (unit, name), hours in self._off(now).items()
            if hours
        )
        return [*self.left_out, *resting]

    def warnings_at(self, now: datetime) -> list[str]:
        return [*filter(None, [self.stale_warning(now)]), *self.warnings]

    def stale_warning(self, now: datetime) -> str | None:
        if not self.days or self._is_current(now):
            return None
        return f"The riding list is for {in_words(self._nearest_day(now))}, and not for this shift."

    def _nearest_day(self, now: datetime) -> date:
        return min(self.days, key=lambda day: abs(day - duty_day(now, self.change)))

    def _is_current(self, now: datetime) -> bool:
        """A tour of 48 hours goes on into a day that the list does not name."""
        if duty_day(now, self.change) in self.days:
            return True
        dated = [each.hours for each in self._of_day(now) if each.hours.day]
        due = sum(hours.covers_time_of(now) for hours in dated)
        return sum(hours.covers(now) for hours in dated) > MOSTLY * due

    def _of_day(self, now: datetime) -> list[Spell]:
        day = self._nearest_day(now) if self.days else None
        return [each for each in self.spells if each.duty_day in (None, day)]

    def _off(self, now: datetime) -> dict[tuple[str, str], str]:
        """By unit and name, with their hours today. Another day's list is read as if today's."""
        today = self._of_day(now)
        if self.days and not self._is_current(now):
            riding = [each for each in today if each.hours.covers_time_of(now)]
        else:
            riding = [each for each in self.spells if each.hours.covers(now)]
        off: dict[tuple[str, str], list[str]] = defaultdict(list)
        off |= {(each.unit, each.name): [] for each in self.spells}
        for each in today:
            off[each.unit, each.name].append(str(each.hours))
        if not riding and len(off) == sum(unit.count for unit in self.units):
            riding = today  # A station that is staffed only by day still turns out at night.
        on = {(each.unit, each.name) for each in riding}
        return {who: " and ".join(hours) for who, hours in off.items() if who not in on}
