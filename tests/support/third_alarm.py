"""A fictional third alarm: 25 units in six divisions, 27 minutes in."""

from pathlib import Path

from parassist.roster import read_roster
from parassist.schedule import VirtualClock

DIVISIONS = {
    "Division 1": ["Engine 1", "Engine 2", "Engine 3", "Ladder 1"],
    "Division 2": ["Engine 4", "Engine 5", "Ladder 2", "Squad 1", "Engine 12"],
    "Division 3": ["Engine 6", "Engine 7", "Ladder 3"],
    "Division Alpha": ["Engine 8", "Tower 4", "Engine 21"],
    "Division Charlie": ["Engine 9", "Quint 5", "Rescue 2"],
    "Roof Division": ["Ladder 6", "Ladder 7"],
}
OTHERS = ["Battalion 1", "Rescue 1", "Medic 1", "Medic 2", "Engine 30"]
UNITS = [*(unit for units in DIVISIONS.values() for unit in units), *OTHERS]

_SURNAMES = (
    "Abara Brook Costa Dahl Ekker Frost Gault Hale Imrie Joyce Kerr Lund Marsh Novak Oakes Pike"
    " Quill Rowe Stroud Tate Udall Voss Wren Yates Zeller"
)
_STORY = {
    1: ["/command Battalion 1", "/rit Rescue 1", "/stage Medic 1, Medic 2", "/alarm-level 3"],
    5: ["/enter Engine 1, Ladder 1 at Alpha", "/benchmark water on fire", "/officer Medic 1"],
    10: ["/enter Engine 4, Engine 5 at Charlie", "/report Engine 5 at second floor rear air 60"],
    15: [
        "/benchmark all clear",
        "/rehab Engine 30",
        "/enter Engine 2, Ladder 2, Engine 6 at Alpha",
    ],
    20.1: [f"{name} has PAR" for name in (*DIVISIONS, "Rescue 1")],
    23: ["Command from Engine 7, going in with 3.", "Ladder 6 is on the roof."],
    25: ["Command from Squad 1, we're on the second floor."],
    27: [],
}


def roster(sectors=True):
    rows = ["unit,name,position,sector"]
    for number, unit in enumerate(UNITS):
        sector = next((name for name, units in DIVISIONS.items() if unit in units and sectors), "")
        size = {"Battalion": 1, "Medic": 2}.get(unit.split()[0], 4)
        for seat, position in enumerate(["Officer", "Driver", "Firefighter", "Firefighter"][:size]):
            surname = _SURNAMES.split()[number] + ["", "son", "ley", "man"][seat]
            rows.append(f"{unit},{'ADJM'[seat]}. {surname},{position},{sector}")
    return read_roster(Path("third-alarm.csv"), data="\n".join(rows).encode())


class ThirdAlarm:
    def __init__(self, serve_here, sectors=True):
        self.clock = VirtualClock(1_797_000_000)
        self.server = serve_here(roster=roster(sectors), clock=self.clock)
        self.id = self.server.open("1420 Foundry Parkway")
        for minute, lines in _STORY.items():
            self.clock.advance(minute * 60 + minute % 7 - self.clock.now())
            self.type("/wait", *(line for line in lines if sectors or line.startswith("/")))

    def type(self, *lines):
        self.server.type(self.id, *lines)

    def events(self, name, /, **fields):
        return self.server.events(self.id, name, **fields)

    def raise_two_alarms(self):
        self.type("Engine 5 to Command, we do not have PAR")
        self.clock.advance(34)
        self.type("Mayday, mayday, mayday, Ladder 2, Gaultman is trapped on the second floor")
        self.clock.advance(17)
