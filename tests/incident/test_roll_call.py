import pytest

from parassist.incident import Refused
from parassist.incident import actions as a
from tests.support.fire import Fire

ALL_PAR = ("Sector 1 PAR", "Sector 2 PAR", "Sector 3 PAR")


def test_a_sector_is_accounted_for_by_all_of_its_units():
    fire = Fire()
    fire.at("20:10", "Engine 6 PAR", "Sector 2 PAR", "Rescue 1 PAR")
    assert fire.outstanding == ["Ladder 2"]
    assert fire.at("20:20", "Ladder 2 PAR") == ["accounted", "par_complete"]


def test_three_unanswered_calls_are_no_par():
    fire = Fire()
    fire.at("20:10", "Sector 1 PAR", "Sector 3 PAR")
    fire.at("24:00")
    assert fire.times("attempt", unit="Sector 2") == ["20:30", "21:00", "21:30"]
    assert fire.times("no_par", reason="no_answer", units=("Sector 2",)) == ["22:00"]
    assert len(fire.events("no_par")) == 1


def test_stand_by_stops_the_calls_and_not_the_window():
    fire = Fire()
    fire.at("20:10", "Sector 1 PAR", "Sector 3 PAR", "Sector 2, stand by on that PAR")
    fire.at("24:00")
    assert (fire.times("attempt"), fire.times("no_par")) == ([], ["23:00"])


def test_a_units_own_no_par_is_no_par_at_once():
    assert Fire().at("5:00", "Engine 16, no PAR") == ["shortfall", "no_par", "par_called"]


def test_a_shortfall_does_not_restart_an_open_roll_call():
    fire = Fire()
    assert fire.at("21:00", "Sector 2 minus 1") == ["shortfall"]
    assert fire.times("par_called") == ["20:00"]


def test_a_shortfall_reaches_no_par_even_if_the_policy_calls_no_roll():
    fire = Fire("sector-20", "par_on=[]")
    fire.at("5:00", "Engine 16 minus 1")
    fire.at("9:00")
    assert (fire.times("par_called"), fire.times("no_par")) == ([], ["8:00"])


def test_a_drill_skips_the_warning_and_attempts_that_do_not_fit():
    fire = Fire("sector-20", "interval=30s", "reply_window=8s")
    fire.at("0:40")
    assert [fire.times(name) for name in ("par_warning", "attempt", "no_par")] == [[], [], ["0:38"]]


def test_an_answer_after_the_window_is_reported_and_accounts_for_nobody():
    fire = Fire()
    fire.at("20:10", "Sector 1 PAR", "Sector 3 PAR")
    assert fire.at("23:30", "Sector 2 PAR") == ["late_answer"]
    assert fire.outstanding == ["Engine 16"]


def test_an_answer_spoken_in_time_counts_when_it_arrives_late():
    fire = Fire()
    fire.at("20:10", "Sector 1 PAR", "Sector 3 PAR")
    fire.at("24:00")
    assert fire.do(fire.read("Sector 2 PAR", spoken="20:15")) == ["accounted", "roll_answered"]
    assert fire.state.emergencies


def test_an_old_par_that_arrives_after_a_shortfall_does_not_resolve_it():
    fire = Fire()
    fire.at("20:30", "Sector 2 minus 1")
    assert fire.do(fire.read("Sector 2 PAR", spoken="20:10")) == ["par_noted"]
    assert "Sector 2" in fire.state.shortfalls


def test_a_hazard_outside_the_policys_list_still_voids_answers():
    fire = Fire("passport-15")
    fire.at("15:10", "Sector 1 PAR", "All units, evacuate the building")
    assert len(fire.outstanding) == 4


@pytest.mark.parametrize(
    ("reply", "events"),
    [
        ("Engine 6, PAR of 4", ["accounted"]),
        ("Engine 6, PAR of 3", ["shortfall", "question_asked"]),
        ("Engine 6, PAR of 5", ["surplus", "accounted"]),
        ("Engine 6, PAR of 40", ["unsure", "question_asked"]),
        ("Sector 1, PAR of 7", ["accounted"]),
        ("Sector 1, PAR of 4", ["shortfall", "question_asked"]),
        ("Sector 1 is PAR with Engine 6", ["partly_accounted"]),
        ("Sector 1 is PAR with Engine 6 and Ladder 2", ["accounted"]),
        ("I think Engine 6 has PAR", ["unsure", "question_asked"]),
        ("Truck 61 has PAR", ["par_noted"]),
    ],
)
def test_what_a_reply_counts_for(reply, events):
    assert Fire().at("20:10", reply) == events


def test_a_plain_reply_counts_only_just_after_that_unit_was_called():
    fire = Fire()
    fire.at("20:05", "Sector 1 PAR", "Sector 3 PAR")
    assert fire.at("20:47", "We have PAR") == ["unsure", "question_asked"]
    assert fire.at("20:55", "We have PAR") == ["accounted", "par_complete"]


def test_a_plain_reply_is_unsure_when_two_were_called_together():
    fire = Fire()
    fire.at("20:05", "Sector 1 PAR")
    assert fire.at("20:35", "We have PAR") == ["unsure", "question_asked"]


def test_an_unsure_reply_is_asked_about_and_a_person_may_confirm_it():
    fire = Fire()
    fire.at("20:10", "I think Sector 2 has PAR")
    assert fire.said("radio")[-1] == "Sector 2, confirm: can you account for all three?"
    assert fire.at("20:20", "/confirm 1") == ["verdict", "accounted"]


def test_confirming_an_unsure_reply_cannot_carry_it_past_a_hazard():
    fire = Fire()
    fire.at("20:10", "I think Sector 2 has PAR")
    fire.at("20:15", "The roof just collapsed")
    assert fire.at("20:20", "/confirm 1") == ["verdict", "par_noted"]


def test_a_possible_shortfall_with_no_call_sign_holds_the_par_open():
    fire = Fire()
    assert fire.at("20:10", "We're missing one", *ALL_PAR) == ["possible_alarm"] + ["accounted"] * 3
    assert fire.at("20:20", "/dismiss 1") == ["verdict", "par_complete"]


def test_withdrawing_a_mistaken_par_reopens_the_roll_in_its_old_window():
    fire = Fire()
    fire.at("20:10", *ALL_PAR)
    fire.at("22:00", "/withdraw Sector 2")
    fire.at("24:00")
    assert fire.times("no_par", units=("Sector 2",)) == ["23:00"]


def test_withdrawing_a_par_after_its_window_calls_that_unit_again():
    fire = Fire()
    fire.at("20:10", *ALL_PAR)
    assert fire.at("30:00", "/withdraw Sector 2") == ["answer_withdrawn", "par_called"]
    assert fire.outstanding == ["Engine 16"]


def test_a_dispatchers_own_unanswered_calls_count():
    fire = Fire()
    assert fire.at("20:05", *["/no-answer Sector 2"] * 3) == ["attempt"] * 3 + ["no_par"]


def test_each_reply_is_read_back_if_the_policy_says_so():
    fire = Fire("sector-20", "read_back=true")
    fire.at("20:10", "Sector 1 PAR")
    assert fire.said("radio")[-1] == "Received from Sector 1."


def test_when_command_calls_the_roll_the_assistant_only_prompts():
    fire = Fire("sector-20", "command_calls_roll=true")
    fire.at("20:10", "Sector 1 PAR", "Sector 3 PAR")
    fire.at("20:30")
    assert fire.said("radio") == []
    assert {"Call a PAR of Sector 1, Sector 2 and Sector 3.", "Call Sector 2."} <= {*fire.said()}


def test_nothing_happens_after_the_end():
    fire = Fire()
    fire.at("1:00", "/end")
    assert fire.machine.due is None
    with pytest.raises(Refused, match="has ended"):
        fire.do(a.CallPar())


def test_calling_one_unit_again_leaves_the_roll_call_one_of_everyone():
    fire = Fire()
    fire.at("1:00", "/par", "Sector 2 PAR", "/par Engine 6", "Sector 1 PAR", "Sector 3 PAR")
    assert fire.said()[-1] == "PAR complete, 12 accounted for."


def test_a_crew_that_is_standing_by_is_called_again_after_a_hazard():
    fire = Fire()
    fire.at("1:00", "/par", "Sector 2, stand by", "We had a flashover")
    fire.at("1:35")
    assert fire.events("attempt", unit="Sector 2")


def test_a_unit_that_is_short_is_not_called_again_until_its_alarm_is_cleared():
    fire = Fire()
    fire.at("1:00", "Sector 2 minus 1")
    assert fire.state.roll.lines["Engine 16"].answer == "short"
    fire.at("5:00", "/clear")
    assert fire.state.roll.lines["Engine 16"].answer == "waiting"


def test_safety_rule_6_a_crew_stays_short_when_its_sector_is_whole_again():
    fire = Fire()
    fire.at("1:00", "Engine 6 minus 1", "Sector 1 minus 1", "Sector 1 PAR")
    answers = [fire.state.roll.lines[crew].answer for crew in ("Engine 6", "Ladder 2")]
    assert answers == ["short", "accounted"]


def test_safety_rule_5_a_late_arriving_shortfall_does_not_revive_an_older_answer():
    fire = Fire()
    fire.at("2:00", "/par")
    fire.do(fire.read("Engine 16 minus 1", spoken="1:00"))
    assert "accounted" not in fire.do(fire.read("Engine 16 PAR", spoken="1:30"))


def test_a_possible_hazard_from_a_crew_leaves_its_answer_standing():
    fire = Fire()
    fire.at("1:00", "/par", "Engine 16 PAR", "Engine 16, I think we had a flashover")
    assert "Engine 16" not in fire.outstanding


def test_a_crew_that_had_answered_is_not_called_once_a_no_par_names_it():
    fire = Fire()
    fire.at("1:00", "/par", "Engine 16 PAR", "/no-par Engine 16", "/release-radio")
    fire.at("10:00")
    assert not fire.events("attempt", unit="Sector 2")


@pytest.mark.parametrize("before", [[], ["/check-in Pat Vance with Engine 6"]])
@pytest.mark.parametrize("move", ["/assign Engine 6", "/rehab Engine 6"])
def test_a_crew_that_leaves_a_sector_in_no_par_gets_a_deadline_of_its_own(before, move):
    fire = Fire()
    fire.at("1:00", "/par", "Sector 2 PAR", "Sector 3 PAR")
    fire.at("5:00", *before, move)
    fire.at("9:00")
    assert [event.units for event in fire.events("no_par")] == [("Sector 1",), ("Engine 6",)]


def test_a_crew_that_stays_in_a_sector_in_no_par_raises_no_second_alarm():
    fire = Fire()
    fire.at("1:00", "/par", "Sector 2 PAR", "Sector 3 PAR")
    fire.at("5:00", "/check-in Pat Vance with Engine 6")
    fire.at("9:00")
    assert len(fire.events("no_par")) == 1


def test_a_crew_whose_answer_is_withdrawn_after_it_left_a_sector_in_no_par_has_a_deadline():
    fire = Fire()
    fire.at("1:00", "/par", "Sector 2 PAR", "Sector 3 PAR", "/no-par Sector 1")
    fire.at("1:10", "Engine 6 PAR", "/assign Engine 6", "/withdraw Engine 6")
    fire.at("9:00")
    assert [event.units for event in fire.events("no_par")] == [("Sector 1",), ("Engine 6",)]


def test_safety_rule_1_a_sector_cannot_answer_a_fresh_roll_for_a_crew_that_has_left_it():
    fire = Fire("events-only")
    fire.at("1:00", "/par", "Engine 16 PAR", "/assign Engine 16", "Sector 2 minus 1")
    fire.at("1:05", "/assign Truck 61 to Sector 2", "/no-par Sector 3", "/clear")
    fire.at("1:10", "Sector 2 PAR")
    assert "Engine 16" in fire.outstanding


@pytest.mark.parametrize(
    "trouble", ["Sector 1 minus 1", "/no-par Sector 1", "Sector 1, we need help"]
)
def test_a_sectors_trouble_does_not_touch_a_crew_that_answered_and_left(trouble):
    fire = Fire()
    fire.at("1:00", "/par", "Engine 6 PAR", "/assign Engine 6 to Sector 2")
    fire.at("1:10", trouble)
    assert fire.outstanding == ["Ladder 2", "Engine 16", "Rescue 1"]


@pytest.mark.parametrize(
    "since", ["Ladder 2 minus 1", "/benchmark collapse", "Engine 16, we need help"]
)
def test_an_ended_roll_is_not_reopened_with_answers_that_trouble_has_voided(since):
    fire = Fire("sector-20", "par_on=[]")
    fire.at("1:00", "/par", "Sector 1 PAR", "Sector 2 PAR", "Sector 3 PAR")
    fire.at("1:10", since, "/withdraw Sector 3")
    assert [*fire.state.roll.lines] == ["Rescue 1"]


@pytest.mark.parametrize(
    ("trouble", "units"),
    [
        (["Truck 61 minus 1"], {"Truck 61"}),
        (["Engine 6 minus 1"], {"Engine 6"}),
        (["/mayday Truck 61"], {"Truck 61"}),
        (["/mayday Truck 61", "Truck 61 PAR", "/no-par Rescue 1"], {"Truck 61"}),
        (["Mayday, mayday, Norwood is trapped"], {"Truck 61"}),
        (["Truck 61, I think the roof just collapsed"], {"Truck 61"}),
        (["/sector Roof", "Roof minus 1"], {"Roof"}),
        (["/par", "/assign Engine 6 to Sector 2"], {"Engine 6"}),
    ],
)
def test_a_par_of_everyone_calls_by_name_whoever_no_sector_can_answer_for(trouble, units):
    fire = Fire()
    fire.at("1:00", *trouble)
    fire.at("1:10", "/par")
    assert {*fire.events("par_called")[-1].units} == {"Sector 1", "Sector 2", "Sector 3"} | units


def test_clearing_an_alarm_calls_its_unit_even_from_staging():
    fire = Fire()
    fire.at("1:00", "/no-par Truck 61", "/clear")
    assert "Truck 61" in fire.outstanding


@pytest.mark.parametrize(
    ("unit", "crews"), [("Truck 61", ["Truck 61"]), ("Sector 1", ["Engine 6", "Ladder 2"])]
)
def test_a_par_of_one_unit_or_sector_calls_those_crews_alone(unit, crews):
    fire = Fire()
    fire.at("1:00", f"/par {unit}")
    assert fire.outstanding == crews


def test_safety_rule_5_a_hazard_voids_the_answers_to_a_roll_of_some():
    fire = Fire("sector-20", "par_on=[]")
    fire.at("1:00", "/par Sector 1", "Engine 6 PAR")
    fire.at("1:10", "/benchmark collapse")
    assert (fire.outstanding, fire.state.roll.everyone) == (["Engine 6", "Ladder 2"], False)


@pytest.mark.parametrize(("second", "pars"), [("Engine 6 minus 1", 1), ("Engine 6 minus 2", 2)])
def test_a_shortfall_calls_another_par_only_if_it_has_grown(second, pars):
    fire = Fire()
    fire.at("1:00", "Engine 6 minus 1")
    fire.at("9:00", second)
    assert len(fire.events("par_called", reason="missing_member")) == pars


def test_a_shortfall_during_a_roll_call_is_no_par_when_that_window_closes():
    fire = Fire()
    fire.at("1:00", "/par", "Sector 2 PAR", "Sector 3 PAR", "Ladder 2 PAR")
    fire.at("1:20", "Engine 6 minus 1")
    assert fire.state.shortfalls["Engine 6"].no_par_at == 240


def test_a_shortfall_has_a_whole_window_again_once_its_alarm_is_cleared():
    fire = Fire()
    fire.at("1:00", "Engine 6, no PAR", "/clear")
    assert fire.state.shortfalls["Engine 6"].no_par_at == 240


def test_a_sectors_cry_for_help_voids_the_answer_of_a_crew_that_has_joined_it():
    fire = Fire()
    fire.at("1:00", "/par", "/assign Engine 6 to Sector 2", "Engine 6 PAR")
    fire.at("1:10", "Sector 2, we need help")
    assert "Engine 6" in fire.outstanding


def test_safety_rule_1_command_excuses_no_larger_crew_that_is_called_from_rehab():
    fire = Fire()
    fire.at("1:00", "/rehab Engine 6", "/par Engine 6", "/command Engine 6")
    assert fire.outstanding == ["Engine 6"]
