"""An incident on a virtual clock, driven by the lines that a dispatcher would type."""

from dataclasses import replace

from parassist.commands import typed_commands
from parassist.console.views import incident_view
from parassist.incident import actions as a
from parassist.incident.checklist import checklist
from parassist.live.incidents.machine import IncidentMachine
from parassist.live.incidents.opening import opening
from parassist.policy import builtin_names, load_policy
from parassist.roster import read_roster
from parassist.understanding.reading import load_phrasebook
from tests.support.files import ROSTER


def seconds(time):
    minutes, rest = time.split(":")
    return int(minutes) * 60 + int(rest)


class Fire:
    def __init__(self, policy="sector-20", *overrides, units=None, roster=None, **started):
        rules, roster = load_policy(policy, overrides), roster or read_roster(ROSTER)
        self.log = [replace(opening("Test fire", rules, roster, units), **started)]
        self.machine = IncidentMachine(self.log)
        self.now = 0.0

    @property
    def state(self):
        return self.machine.state

    def do(self, action):
        events = self.machine.do(action, self.now).events
        self.log += events
        unnamed = ("said", "transmission", "reply_unclear")
        return [event.event for event in events if event.event not in unnamed]

    def at(self, time, *lines):
        """Let time pass, type the lines, and name the events that the lines caused."""
        while self.machine.due is not None and self.machine.due <= seconds(time):
            self.now = max(self.now, self.machine.due)
            self.do(a.Tick())
        self.now = seconds(time)
        return [name for line in lines for name in self.do(self.read(line))]

    def read(self, line, spoken=None):
        at = self.now if spoken is None else seconds(spoken)
        return typed_commands.interpret(line, self.state, at, load_phrasebook())

    def events(self, name, **fields):
        return [
            event
            for event in self.log
            if event.event == name and all(getattr(event, key) == fields[key] for key in fields)
        ]

    def times(self, name, **fields):
        return [f"{int(e.at // 60)}:{int(e.at % 60):02}" for e in self.events(name, **fields)]

    def said(self, to="command"):
        return [event.text for event in self.events("said", to=to)]

    @property
    def outstanding(self):
        return [line.crew for line in self.state.lines() if line.outstanding]

    @property
    def missing(self):
        """Each missing person's name, if it is known, and places."""
        return [
            (row["name"], row["place"]) for row in incident_view(self.state, self.now)["missing"]
        ]

    def steps(self, number):
        return [item.text for item in checklist(self.state, self.state.alarms[number])]

    def person(self, surname):
        return next(pair for pair in self.state.board.people() if pair[1].name.endswith(surname))


def everything_said():
    """Who is told what, over incidents that touch every kind of announcement."""
    said = set()
    for policy in builtin_names():
        fire = Fire(policy, "read_back=true")
        fire.at(
            "1:00",
            "/command Ashby",
            "/enter Engine 6 at Alpha",
            "/enter Kessler",
            "/rehab Truck 61",
        )
        fire.at(
            "2:00",
            "/exit Engine 6 at Bravo",
            "/par",
            "Sector 1 PAR",
            "Sector 2 PAR",
            "Sector 3 PAR",
        )
        fire.at(
            "5:00",
            "/par Engine 6",
            "I think Engine 6 has PAR",
            "Engine 6 PAR",
            "We had a flashover",
        )
        fire.at("5:05", "/par", "Rescue 1 has PAR, I hope", "Rescue 1, I guess we have PAR")
        fire.at("5:10", "Sector 1 has one extra", "We have PAR", "/assign Rescue 1 to Sector 1")
        fire.at("6:45", "Engine 16, we're missing Jarrow", "Sector 2 PAR", "Sector 3 minus 1")
        fire.at("9:00", "Engine 16 PAR", "Mayday, Ladder 2", "Engine 6, we need help", "/done")
        fire.at("10:00", "/clear", "/stop-pars", "/interval 12m", "/resume-pars")
        fire.at("31:00")
        said |= {(event.to, event.text) for event in fire.events("said")}
    return sorted(said)
