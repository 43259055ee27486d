"""A crew that has split answers in parts, and no part is counted twice."""

import pytest

from tests.support.traffic import crew, fire_with, talk

ROOF, INSIDE = "Engine 6 roof, PAR with 2", "Engine 6 interior, PAR with 2"


def split():
    fire = fire_with(["Engine 6"])
    talk(fire, "Command from Engine 6, we're splitting up, two to the roof and two inside", "/par")
    assert crew(fire).is_split
    return fire


@pytest.mark.parametrize(
    "answers",
    [
        (ROOF, INSIDE),
        ("Engine 6 inside team PAR with 2", "Engine 6 outside team PAR with 2"),
        ("Engine 6 Alpha has PAR with 2", "Engine 6 Bravo has PAR with 2"),
        ("Engine 6, PAR with 2 inside", "Engine 6 has PAR with 2, on the roof"),
        (ROOF, ROOF, INSIDE),
    ],
)
def test_the_counts_of_its_parts_are_added(answers):
    fire = split()
    assert {*talk(fire, *answers[:-1])} <= {"part_answered", "situation_reported"}
    assert "par_complete" in talk(fire, answers[-1])


@pytest.mark.parametrize(
    "answers",
    [
        (ROOF, ROOF),
        (ROOF, "Engine 6 outside team, PAR with 2"),
        (ROOF, "Engine 6 Bravo, PAR with 2"),
        (ROOF, "Engine 6, PAR with 2"),
        (ROOF, "Engine 6 interior, PAR with 1"),
        (ROOF, "Engine 6 interior has PAR"),
        (ROOF, "The ceiling just collapsed", INSIDE),
        (ROOF, "/par", INSIDE),
    ],
)
def test_parts_that_may_not_make_the_whole_leave_it_outstanding(answers):
    fire = split()
    assert {"accounted", "shortfall"}.isdisjoint(talk(fire, *answers))
    fire.at("6:00")
    assert fire.events("no_par")


def test_a_crew_that_has_not_split_or_is_together_again_is_short_with_half():
    assert "accounted" not in talk(fire_with(["Engine 6"]), "/par", ROOF, INSIDE)
    fire = split()
    assert "shortfall" in talk(fire, "Engine 6 is back together", "Engine 6, PAR with 2")


def test_a_crew_may_split_as_it_takes_its_order():
    fire = fire_with(["Engine 6"])
    talk(fire, "Command to Engine 6, vent and search", "Engine 6 copies, we're splitting the crew")
    assert crew(fire).is_split


def test_a_part_that_was_not_heard_to_split_off_is_asked_and_is_no_alarm():
    fire = fire_with(["Engine 6"])
    assert talk(fire, "/par", ROOF)[1:] == ["unsure", "question_asked"]


def test_one_part_coming_out_is_neither_the_crews_exit_nor_a_shortfall():
    fire = split()
    talk(fire, "Engine 6 has PAR", "Engine 6 is going in")
    assert talk(fire, "Engine 6 is out of the building with 2") == ["unsure"]
