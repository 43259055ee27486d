"""What the board shows, and when No-PAR comes, with 25 units at work."""

import pytest

from parassist.console import badges
from tests.support.fire import Fire
from tests.support.third_alarm import roster


def label(fire, crew):
    return badges.of_crew(fire.state, crew)["label"]


@pytest.mark.parametrize(
    ("report", "shown"),
    [
        ("Mayday, Engine 5, Ekkerman is trapped", "MAYDAY"),
        ("Engine 5 minus 1, missing Ekkerman", "member missing"),
    ],
)
def test_a_crew_never_shows_par_while_another_reports_one_of_its_members_missing(report, shown):
    fire = Fire(roster=roster())
    fire.at("1:00", "/par", report)
    fire.at("1:10", "Engine 4 has PAR", "Ladder 2 has PAR")
    assert (label(fire, "Engine 4"), label(fire, "Ladder 2")) == (shown, "PAR")


def test_a_new_roll_call_leaves_the_crews_of_a_no_par_red():
    fire = Fire(roster=roster())
    fire.at("1:00", "/par Division 3")
    fire.at("4:00", "/par")
    assert (label(fire, "Engine 6"), label(fire, "Engine 1")) == ("sector No-PAR", "waiting")


def test_safety_rule_5_calls_to_a_crew_that_was_called_afresh_postpone_no_other_no_par():
    def first_no_par(*later):
        fire = Fire(roster=roster())
        fire.at("0:00", "/par")
        fire.at("0:17", "Division 3 has PAR", "/assign Ladder 1 to Roof Division")
        fire.at("1:15", "/accounted Ladder 1", "/accounted Division 1")
        fire.at("1:22", *later)
        fire.at("5:00", "/wait")
        return fire.times("no_par")[0]

    assert first_no_par("Mayday, Engine 4") == first_no_par("/wait")


@pytest.mark.parametrize(("said_at", "place"), [("0:05", "Division 1"), ("5:00", "in rehab")])
def test_a_crew_is_placed_outdoors_only_if_its_leaving_is_taken(said_at, place):
    fire = Fire(roster=roster())
    fire.at("0:00", "/assign Engine 6 to Division 1")
    fire.at(said_at, "Command, Engine 6 is in rehab")
    assert fire.state.board.last_known_place(("Engine 6",)) == place


@pytest.mark.parametrize("place", ["second floor rear bedroom", "on the third floor front hallway"])
def test_a_mayday_keeps_the_room_with_the_floor(place):
    fire = Fire(roster=roster())
    fire.at("1:00", f"Mayday, Engine 4, Ekkerman is trapped, {place}")
    assert fire.state.emergencies[0].place == place
