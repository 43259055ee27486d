"""What an answer counts for, and what withdrawing it brings back."""

import pytest

from parassist.incident import Refused
from parassist.incident import actions as a
from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from tests.support.fire import Fire

CALDER = "Engine 6, we're missing Calder"
ALL_PAR = ("Sector 1 PAR", "Sector 2 PAR", "Sector 3 PAR")


def par(unit, count=None, crews=()):
    return Report(Kind.PAR, unit, count, crews=crews)


def hear(fire, *reports, spoken=None):
    return fire.do(a.Hear("words", reports, fire.now if spoken is None else spoken))


@pytest.mark.parametrize(
    ("before", "reply", "first"),
    [
        (["/par"], par("Sector 1", 4, ("Engine 6",)), "partly_accounted"),
        (["/par", "/assign Rescue 1 to Sector 1"], par("Sector 1", 7), "accounted"),
        ([], par("Sector 1", 6), "shortfall"),
        (["/release Truck 61"], par("Truck 61", 2), "par_noted"),
        (["/par"], par("Engine 6", 8), "surplus"),
        (["/par"], par("Engine 6", 9), "unsure"),
        (["/par"], Report(Kind.EXTRA, "Engine 6", 5), "unsure"),
        (["/par"], Report(Kind.SHORT, "Engine 6", 4), "shortfall"),
        (["/par"], Report(Kind.SHORT, "Engine 6", 5), "possible_alarm"),
        (["/sector Roof"], Report(Kind.SHORT, "Roof", 3), "shortfall"),
    ],
)
def test_safety_rule_6_a_count_is_checked_against_those_it_answers_for(before, reply, first):
    fire = Fire()
    fire.at("1:00", *before)
    assert hear(fire, reply)[0] == first


@pytest.mark.parametrize("reply", [par("Engine 6", 6), Report(Kind.EXTRA, "Engine 6", 2)])
def test_safety_rule_4_a_plus_is_recorded_and_cancels_no_minus(reply):
    fire = Fire()
    fire.at("1:00", "Engine 6 minus 1")
    assert hear(fire, reply) == ["surplus", "par_noted"]
    assert (fire.events("surplus")[0].count, len(fire.missing)) == (2, 1)


@pytest.mark.parametrize(("crews", "missing"), [(("Engine 6",), 1), (("Engine 6", "Ladder 2"), 0)])
def test_a_sectors_par_ends_its_shortfall_only_if_it_leaves_out_no_crew(crews, missing):
    fire = Fire()
    fire.at("1:00", "Sector 1 minus 1")
    hear(fire, par("Sector 1", crews=crews))
    assert len(fire.missing) == missing


def test_safety_rule_5_a_sectors_answer_does_not_cover_a_crew_called_since_it_was_spoken():
    fire = Fire()
    fire.at("1:00", "/par")
    fire.at("1:10", "Engine 6, I think we're missing someone", "/dismiss 1")
    hear(fire, par("Sector 1"), spoken=65)
    assert fire.outstanding == ["Engine 6", "Engine 16", "Rescue 1"]


def test_safety_rule_5_a_par_in_the_same_breath_as_a_hazard_is_not_its_answer():
    fire = Fire()
    fire.at("1:00")
    hear(fire, par("Engine 16"), Report(Kind.MAYDAY, "Engine 6"))
    assert "Engine 16" in fire.outstanding


def test_safety_rule_5_a_shortfall_is_as_late_as_its_last_telling():
    fire = Fire("sector-20", "par_on=[]")
    fire.at("1:00", "Engine 6 minus 1")
    fire.at("1:20", "Engine 6 minus 1")
    assert hear(fire, par("Engine 6"), spoken=70) == ["par_noted"]


def test_so_is_a_possible_one_that_is_confirmed():
    fire = Fire("sector-20", "par_on=[]")
    for time in ("1:00", "1:20"):
        fire.at(time, "I think Engine 6 is minus 1")
    fire.at("1:21", "/confirm 1")
    assert hear(fire, par("Engine 6"), spoken=70) == ["par_noted"]


@pytest.mark.parametrize(
    ("before", "unit", "spoken"),
    [
        ([], "Engine 6", 60),
        (["/par", "Engine 6 PAR"], "Engine 6", 60),
        (["/par"], "Truck 61", 60),
        (["/par"], "Engine 6", 50),
    ],
)
def test_an_unsure_par_that_nobody_waits_for_troubles_nobody(before, unit, spoken):
    fire = Fire()
    fire.at("1:00", *before)
    assert hear(fire, par(unit).doubted(Doubt.HEDGED), spoken=spoken) == []


def test_a_crew_that_answered_in_time_is_not_made_late_by_answering_again():
    fire = Fire()
    fire.at("1:00", "/par", "Engine 6 PAR", "Sector 2 PAR", "Sector 3 PAR", "Ladder 2, stand by")
    fire.at("4:30", "Engine 6 PAR")
    assert fire.outstanding == ["Ladder 2"]


def test_confirming_can_supply_the_unit_and_keeps_a_strangers_call_sign():
    fire = Fire()
    fire.at("1:00", "We're minus 1", "/confirm 1 for Engine 6")
    assert [*fire.state.shortfalls] == ["Engine 6"]
    hear(fire, Report(Kind.MAYDAY, "Brush 7").doubted(Doubt.HEDGED))
    fire.at("1:10", "/confirm 2")
    assert fire.state.emergencies[0].stranger == "Brush 7"


def test_safety_rule_6_no_par_is_complete_while_a_unit_off_the_roll_is_short():
    fire = Fire("sector-20", "par_on=[]")
    fire.at("1:00", "/par", "Truck 61 minus 1", *ALL_PAR)
    assert fire.events("par_complete") == []


def test_a_shortfall_with_no_roll_call_can_be_withdrawn():
    fire = Fire("sector-20", "par_on=[]")
    fire.at("1:00", "Truck 61 minus 1", "/withdraw Truck 61")
    assert fire.missing == []


def test_a_member_who_was_found_is_not_missing_again_by_an_undo():
    fire = Fire("sector-20", "par_on=[]")
    fire.at("1:00", CALDER, "/found Calder")
    with pytest.raises(Refused, match="no answer to withdraw"):
        fire.at("1:10", "/withdraw Engine 6")


def test_withdrawing_a_sectors_par_calls_the_crews_that_have_left_it_since():
    fire = Fire()
    fire.at("1:00", "/par", *ALL_PAR)
    fire.at("9:00", "/assign Engine 16", "/withdraw Sector 2")
    assert fire.outstanding == ["Engine 16"]


@pytest.mark.parametrize("alarm", [[], ["/mayday Rescue 1"]])
def test_a_shortfall_that_comes_back_is_one_no_par_at_a_time(alarm):
    fire = Fire("sector-20", "par_on=[]")
    fire.at("1:00", CALDER, "/no-par Engine 6", "Engine 6 PAR", *alarm, "/withdraw Engine 6")
    assert fire.state.shortfalls["Engine 6"].no_par_at is None


@pytest.mark.parametrize(("short", "answer"), [("Engine 6", "short"), ("Sector 1", "waiting")])
def test_a_crew_that_leaves_its_sector_is_short_only_by_its_own_word(short, answer):
    fire = Fire()
    fire.at("1:00", f"{short} minus 1", "/assign Engine 6")
    assert fire.state.roll.lines["Engine 6"].answer == answer


def test_safety_rule_8_a_crew_whose_answer_is_void_is_not_called_during_a_possible_mayday():
    fire = Fire()
    fire.at("1:00", "/par", "Engine 6 PAR", "Ladder 2 PAR", "Sector 2 PAR", "Rescue 1, stand by")
    fire.at("1:10", "Engine 6, we need help")
    fire.at("3:40", "Engine 16, we need help")
    fire.at("3:59")
    assert fire.events("attempt") + fire.events("asked") == []


def test_a_crew_that_is_yet_to_be_called_is_not_no_par_after_a_long_sleep():
    fire = Fire("events-only")
    fire.at("1:00", "/par")
    fire.now = 600
    fire.do(a.Tick())
    assert [event.units for event in fire.events("no_par")] == [("Sector 1",)]
