"""Replies that wait for a person's verdict, and who is taken to be answering."""

import pytest

from parassist.incident.transitions.alarms import MAX_UNSURE
from tests.support.fire import Fire

MAYBE_1, MAYBE_2 = "I think Sector 1 has PAR", "I think Sector 2 has PAR"


def waiting(fire):
    return [each.report.unit or each.report.name for each in fire.state.unsure.values()]


def test_an_unsure_reply_needs_no_verdict_once_its_unit_or_everyone_has_answered():
    fire = Fire()
    fire.at("1:00", "/par", MAYBE_1, MAYBE_2, "I think the fire is under control")
    fire.at("1:10", "Sector 1 PAR")
    assert waiting(fire) == ["Sector 2", "under_control"]
    fire.at("1:20", "Engine 16 PAR", "Sector 3 PAR")
    assert waiting(fire) == ["under_control"]


def test_only_the_newest_unsure_replies_are_kept_and_one_for_each_unit():
    fire = Fire()
    fire.at("1:00", "/par", MAYBE_1, MAYBE_2, MAYBE_2)
    assert waiting(fire) == ["Sector 1", "Sector 2"]
    fire.at("1:00", *["Engine has PAR"] * MAX_UNSURE)
    assert waiting(fire) == [None] * MAX_UNSURE


@pytest.mark.parametrize(
    ("lines", "just_called"),
    [
        (["/par"], ()),
        (["/par Engine 6"], ("Engine 6",)),
        (["/par Engine 6, Rescue 1"], ()),
        (["/par", MAYBE_1], ("Sector 1",)),
        (["/par", MAYBE_1, "Engine 6 PAR"], ("Sector 1",)),
        (["/par", MAYBE_1, "Sector 1 PAR"], ()),
        (["/par", "Truck 61, take Sector 3"], ()),
        (["Mayday, Rescue 1", MAYBE_1], ()),
    ],
)
def test_a_reply_with_no_call_sign_can_only_be_from_a_unit_called_alone(lines, just_called):
    fire = Fire()
    fire.at("1:00", *lines)
    assert fire.state.roll.last_called == just_called


def test_one_at_a_time_nobody_is_called_before_their_turn():
    fire = Fire("sector-20", "one_at_a_time=10s")
    fire.at("1:00", "/par Engine 6")
    assert fire.times("asked") == ["1:00"]


def test_an_unsure_assignment_is_no_answer():
    fire = Fire("sector-20", "follow_radio=suggest")
    fire.at("1:00", "/par", "Engine 6, you're assigned to Sector 3", "Engine 6 copy")
    assert (waiting(fire), fire.state.roll.lines["Engine 6"].answer) == (["Engine 6"], "waiting")
