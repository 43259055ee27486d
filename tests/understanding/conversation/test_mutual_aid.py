"""A crew from another town is followed however its call sign is put."""

import pytest

from tests.support.traffic import fire_with, talk


@pytest.mark.parametrize(
    ("hail", "name"),
    [
        ("Command from Stickley Engine 40", "Engine 40"),
        ("Sugar Run Tanker 9 to Elm Command", "Tanker 9"),
        ("Command, Pine Hill Rescue", "Pine Hill Rescue"),
    ],
)
def test_it_arrives_is_called_and_answers_in_its_own_words(hail, name):
    fire = fire_with()
    talk(fire, f"{hail}, on scene with 3", "/par")
    assert name in fire.outstanding
    assert "accounted" in talk(fire, f"{hail}, PAR with 3")
    assert name not in fire.outstanding


def test_one_that_shares_a_number_with_ours_never_answers_for_it():
    fire = fire_with()
    talk(fire, "Command from Millbrook Engine 6, going in with 3", "/par")
    talk(fire, "Command from Millbrook Engine 6, we have PAR")
    assert "Engine 6" in fire.outstanding
    assert "PAR check for Millbrook Engine 6, if working." in fire.said("radio")


@pytest.mark.parametrize("words", ["Heavy Rescue on scene", "Send Rescue to the rear"])
def test_other_words_before_a_type_add_no_unit(words):
    assert "crew_formed" not in talk(fire_with(), words)
