"""Only a driver who is known to be outside may be left out of a head count."""

import pytest

from tests.support.traffic import fire_with, talk


def is_whole_with_three(*lines):
    fire = fire_with()
    talk(fire, *lines)
    return "accounted" in fire.at("5:00", "/par", "Engine 6 PAR with 3")


@pytest.mark.parametrize(
    ("rest", "is_whole"),
    [
        ("front door", True),
        ("my driver is at the pump", True),
        ("Brightwell is staying outside", True),
        ("Calder is staying at the door", False),
        ("the probie's staying outside", False),
        ("our fourth is on the roof", False),
        ("leaving one at the hydrant", False),
        ("me, my driver and Dunmore", False),
    ],
)
def test_going_in_one_short_leaves_out_nobody_but_the_driver(rest, is_whole):
    assert is_whole_with_three(f"Engine 6 going in with 3, {rest}") == is_whole


def test_those_on_air_are_the_count_that_goes_in():
    assert is_whole_with_three("Engine 6, three on air, making entry")


@pytest.mark.parametrize(
    ("news", "is_whole"),
    [
        ("Engine 6 to Command, my engineer is coming in with us", False),
        ("Engine 6 to Command, Brightwell is inside now", False),
        ("Engine 6, my pump operator is on the roof", False),
        ("Engine 6, my driver is inside with us, and I think we lost somebody", False),
        ("Command to Engine 6, send your driver in to help", False),
        ("Ladder 2 to Command, Engine 6's driver is inside with us", False),
        ("Ladder 2 to Command, my driver is inside with us", True),
        ("Engine 6 to Command, we're inside, my driver is staying at the pump", True),
        ("Engine 6 to Command, my driver is laying in a supply line", True),
    ],
)
def test_a_driver_who_is_heard_to_go_in_is_counted(news, is_whole):
    assert is_whole_with_three("Engine 6 going in with 3", news) == is_whole
