"""Where each person is."""

from dataclasses import dataclass


@dataclass
class Person:
    crew: str
    inside: bool = False
    stays_outside: bool = False


@dataclass
class Crew:
    status: str
    sector: str | None


class People:
    def __init__(self, roster):
        self.crews = {unit.name: Crew(unit.status, unit.sector) for unit in roster.units}
        self.all = {m.name: Person(unit.name) for unit in roster.units for m in unit.members}
        self.command = None  # A crew of one that holds it receives the PAR.

    def of_crew(self, crew):
        return {name for name, person in self.all.items() if person.crew == crew}

    def under(self, unit):
        return {
            n for n, p in self.all.items() if unit and unit in (p.crew, self.crews[p.crew].sector)
        }

    def at_work(self, statuses):
        working = {n for n, p in self.all.items() if self.crews[p.crew].status in statuses}
        chief = self.of_crew(self.command) if len(self.of_crew(self.command)) == 1 else set()
        return working - chief | {n for n, p in self.all.items() if p.inside}

    def on_role_assigned(self, event, act):
        self.command = event.holder if event.role == "command" else self.command

    def on_crew_formed(self, event, act):
        self.crews[event.unit] = Crew(event.status, event.sector)

    def on_status_changed(self, event, act):
        self.crews[event.unit].status = event.status

    def on_assigned(self, event, act):
        self.crews[event.unit].sector = event.sector

    def on_checked_in(self, event, act):
        assert event.member not in self.all, "1: someone is on the board twice"
        self.all[event.member] = Person(event.unit, stays_outside=event.duty == "outside")

    def on_checked_out(self, event, act):
        assert act.name in ("CheckOut", "Relieve"), "1: someone left the board unasked"
        assert not self.all.pop(event.member).inside, "1: someone inside was checked out"

    def on_member_moved(self, event, act):
        self.all[event.member].crew = event.unit

    def on_duty_set(self, event, act):
        self.all[event.member].stays_outside = event.duty == "outside"

    def on_entered(self, event, act):
        for name in event.members:
            self.all[name].inside = event.event == "entered"

    on_exited = on_entered

    def check(self, act, events, board):
        shown = [(m["name"], u["name"], m["inside"]) for u in board["units"] for m in u["members"]]
        known = [(name, person.crew, person.inside) for name, person in self.all.items()]
        assert sorted(shown) == sorted(known), "1: the board has lost or moved someone"
        for person in self.all.values():
            assert not person.inside or self.crews[person.crew].status == "working"
