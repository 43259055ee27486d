"""A small fictional fire, and radio traffic at it."""

from parassist.roster import Member, Roster, Unit
from tests.support.fire import Fire

SEATS = ("Officer", "Driver", "Firefighter", "Firefighter")
CREWS = {
    "Engine 6": "Ashby Brightwell Calder Dunmore",
    "Engine 15": "Hartigan Iwata Jarrow Kessler",
    "Ladder 2": "Eastwick Farrow Galloway",
    "Medic 31": "Quayle Rennick",
    "Battalion 1": "Sandoval",
}
ROSTER = Roster(
    tuple(Unit(unit, tuple(map(Member, names.split(), SEATS))) for unit, names in CREWS.items())
)
WORKING = ["Engine 6", "Ladder 2"]


def fire_with(units=WORKING, *overrides, policy="sector-20"):
    return Fire(policy, *overrides, units=units, roster=ROSTER)


def talk(fire, *lines):
    """A transmission every six seconds."""
    happened = []
    for line in lines:
        now = int(fire.now) + 6
        happened += fire.at(f"{now // 60}:{now % 60:02}", line)
    return happened


def crew(fire, name="Engine 6"):
    return fire.state.board.crews[name]
