"""What ends the search for a missing person, and what brings it back."""

import pytest

from parassist.incident import Refused
from tests.support.fire import Fire

ALL_PAR = ("Sector 1 PAR", "Sector 2 PAR", "Sector 3 PAR")
CALDER = "Engine 6, we're missing Calder"
DUNMORE = "Engine 6, we're missing Dunmore"
TRAPPED = "Mayday, mayday, Engine 6, Calder is trapped in the basement"


def names(fire):
    return [name and name.split()[-1] for name, _ in fire.missing]


def test_a_member_who_was_found_and_calls_again_is_a_new_mayday():
    fire = Fire()
    assert fire.at("5:00", TRAPPED, "/found Calder")[-1] == "member_found"
    assert (fire.missing, len(fire.state.emergencies)) == ([], 1)
    assert fire.at("5:10", TRAPPED)[0] == "mayday"


def test_finding_one_person_finds_only_that_one():
    fire = Fire()
    fire.at("5:00", "Engine 6 minus 2", "Sector 1 minus 1")
    assert fire.at("5:10", "/found Calder") == ["member_found"]
    with pytest.raises(Refused, match="found already"):
        fire.at("5:20", "/found Calder")
    with pytest.raises(Refused, match=r"Nobody who is missing could be F\. Jarrow"):
        fire.at("5:20", "/found Jarrow")
    fire.at("5:30", "/found Dunmore")
    assert [*fire.state.shortfalls] == ["Sector 1"]


def test_one_person_whom_two_units_reported_is_found_for_both():
    fire = Fire()
    fire.at("5:00", CALDER, "Sector 1, we're missing Calder")
    assert fire.at("5:10", "/found Calder") == ["member_found", *["shortfall_resolved"] * 2]


def test_with_no_number_given_only_finding_everyone_ends_the_shortfall():
    fire = Fire()
    fire.at("5:00", "Rescue 1, no PAR")
    assert fire.at("5:10", "/found Kessler") == ["member_found"]
    assert fire.at("5:20", "/found Lomax") == ["member_found", "shortfall_resolved"]


def test_withdrawing_a_par_brings_back_the_people_their_places_and_the_deadline():
    fire = Fire()
    fire.at("5:00", f"{CALDER} in the attic", DUNMORE)
    before = fire.missing
    fire.at("5:10", "/accounted Engine 6", *ALL_PAR)
    assert fire.at("5:20", "/withdraw Engine 6") == ["answer_withdrawn", "shortfall_restored"]
    assert (fire.missing, fire.outstanding) == (before, ["Engine 6"])
    fire.at("9:00")
    assert fire.times("no_par", reason="shortfall") == ["8:00"]


def test_withdrawing_a_par_long_after_is_no_par_at_once():
    fire = Fire()
    fire.at("5:00", CALDER, "/accounted Engine 6", *ALL_PAR, "/check-out Calder")
    assert fire.at("12:00", "/withdraw Engine 6")[-1] == "no_par"
    assert fire.at("12:10", "/found Calder") == ["member_found", "shortfall_resolved"]


def test_a_shortfall_that_comes_back_after_its_alarm_was_cleared_has_a_deadline():
    fire = Fire("passport-15")
    fire.at("5:00", CALDER, "/accounted Engine 6", "/clear")
    fire.at("5:30", "/withdraw Engine 6", *ALL_PAR)
    fire.at("9:00")
    assert fire.times("no_par") == ["5:00", "8:00"]


def test_withdrawing_a_later_par_does_not_bring_back_an_old_shortfall():
    fire = Fire()
    fire.at("5:00", CALDER, "Engine 6 PAR", *ALL_PAR)
    assert fire.at("20:10", "Engine 6 PAR", "/withdraw Engine 6")[-1] == "answer_withdrawn"


def test_withdrawing_takes_back_one_report_at_a_time():
    fire = Fire()
    fire.at("5:00", "Engine 6 minus 1", CALDER, DUNMORE, DUNMORE)
    for expected in (["Calder"], [None], []):
        fire.at("5:10", "/withdraw Engine 6")
        assert names(fire) == expected


def test_withdrawing_a_par_brings_back_the_reminder_that_it_had_met():
    fire = Fire("tags-30")
    fire.at("5:00", "Engine 6, primary search is all clear")
    fire.at("5:10", "Engine 6 PAR", "/withdraw Engine 6")
    fire.at("6:10")
    assert fire.times("reminder", about="all_clear_without_par") == ["6:00"]


def test_a_crew_whose_own_par_is_withdrawn_is_outstanding_in_a_short_sector():
    fire = Fire()
    fire.at("5:00", "Sector 1 minus 1", "Ladder 2 PAR", "/withdraw Ladder 2")
    assert "Ladder 2" in fire.outstanding


def test_a_member_may_be_found_with_their_own_crew():
    fire = Fire()
    fire.at("1:00", CALDER)
    assert fire.at("1:10", "/found Calder with E6") == ["member_found", "shortfall_resolved"]


def test_a_member_who_was_checked_out_after_a_mistaken_par_can_still_be_found():
    fire = Fire()
    fire.at("1:00", CALDER, "Engine 6 PAR", "/check-out Calder", "/withdraw Engine 6")
    assert names(fire) == ["Calder"]
    fire.at("1:10", "/found Calder")
    assert names(fire) == []
