import pytest

from parassist.incident import Refused
from parassist.incident import actions as a
from parassist.incident.checklist import ordinal
from tests.support.fire import Fire

MAYDAY = "Mayday, mayday, Engine 16, I'm trapped in the basement"


def test_an_alarm_repeats_until_it_is_acknowledged():
    fire = Fire("passport-15")
    fire.at("5:00", "/no-par Sector 2")
    fire.at("6:10", "/ack")
    fire.at("8:00")
    assert fire.times("alarm_repeated") == ["5:30", "6:00"]
    assert fire.state.emergencies


def test_a_repeated_mayday_sounds_the_same_alarm_and_another_units_is_a_new_one():
    fire = Fire()
    fire.at("5:00", MAYDAY, "/ack")
    assert fire.at("5:10", "Mayday, mayday") == ["alarm_renewed"]
    assert not fire.state.alarms[1].acknowledged
    assert fire.at("5:15", "Command copies your mayday", "Missing member located") == [
        "rescue_news",
        "rescue_news",
    ]
    assert fire.at("5:20", "Mayday, Ladder 2") == ["mayday", "par_called"]
    assert [alarm.place for alarm in fire.state.emergencies] == ["in the basement", "Sector 1"]


def test_a_supervisor_cannot_answer_for_a_crew_in_a_mayday():
    fire = Fire()
    fire.at("5:00", MAYDAY)
    assert fire.at("5:10", "Sector 2 PAR") == ["partly_accounted"]


def test_no_par_is_complete_while_an_alarm_is_open():
    fire = Fire()
    fire.at("5:00", MAYDAY)
    assert fire.at("5:10", "Sector 1 PAR", "Engine 16 PAR", "Sector 3 PAR")[-1] == "roll_answered"
    assert fire.at("5:20", "/clear") == ["alarm_cleared", "par_called"]
    assert fire.at("5:30", "Sector 1 PAR", "Sector 2 PAR", "Sector 3 PAR")[-1] == "par_complete"


def test_clearing_does_not_resolve_a_shortfall():
    fire = Fire("passport-15")
    fire.at("5:00", "Engine 6 minus 1", "/clear")
    assert "Engine 6" in fire.events("par_called")[0].units
    fire.at("5:10", "Sector 1 PAR", "Sector 2 PAR", "Sector 3 PAR")
    fire.at("9:00")
    assert (fire.times("par_complete"), len(fire.events("no_par"))) == ([], 2)


def test_clearing_one_alarm_leaves_the_other_and_the_radio_silent():
    fire = Fire()
    fire.at("5:00", MAYDAY, "Mayday, Ladder 2", "/clear 1")
    assert [*fire.state.alarms] == [2]
    assert fire.said("radio") == []


def test_once_released_the_assistant_calls_the_silent_until_fresh_trouble():
    fire = Fire()
    fire.at("5:00", MAYDAY)
    fire.at("6:00", "/release-radio")
    assert fire.said("radio") == ["PAR check, first call for Sector 1, Sector 2 and Sector 3."]
    fire.at("6:10", "Mayday, mayday")
    fire.at("7:30")
    assert len(fire.said("radio")) == 1


def test_a_possible_mayday_is_sounded_and_holds_the_radio_until_a_person_decides():
    fire = Fire()
    assert fire.at("5:00", "Engine 6, we need help") == ["possible_alarm"]
    assert fire.state.off_air
    assert fire.at("5:10", "/confirm 1") == ["verdict", "mayday", "par_called"]


def test_a_possible_alarm_can_be_corrected_to_what_was_said():
    fire = Fire()
    fire.at("5:00", "Engine 66 minus 1", "/correct 1 to Engine 6 minus 2")
    assert fire.missing == [(None, "Sector 1")] * 2
    assert fire.state.alarms == {}


def test_a_fault_is_an_alarm_until_it_is_mended_and_stops_nothing():
    fire = Fire()
    assert fire.do(a.NoteHealth("speaker", "Unplugged.")) == ["fault"]
    with pytest.raises(Refused, match="clears itself"):
        fire.at("0:10", "/clear 1")
    assert fire.at("20:10", "Sector 1 PAR", "Sector 2 PAR", "Sector 3 PAR")[-1] == "par_complete"
    assert fire.do(a.NoteHealth("speaker", None)) == ["fault_mended"]


def test_after_a_long_gap_each_deadline_fires_once():
    fire = Fire()
    fire.at("20:10", "Sector 1 PAR")
    fire.now = 3 * 3600 + 5
    events = fire.do(a.Resume(gap=9595))
    assert [name for name in events if name != "reminder"] == [
        "incident_resumed",
        "no_par",
        "par_called",
        "elapsed_notice",
    ]
    assert fire.state.clock.next_par == 200 * 60


def test_a_checklist_has_words_for_what_is_not_known():
    fire = Fire()
    fire.at("1:00", "Mayday, mayday, mayday")
    assert [step.rpartition(" ")[2] for step in fire.steps(1)] == ["missing", "unknown"]


def test_a_ticked_step_keeps_its_words_when_the_facts_change():
    fire = Fire()
    fire.at("1:00", "Mayday, Engine 6", "/done", "Mayday, Engine 6, Calder is trapped")
    assert fire.steps(1)[0].endswith("for Engine 6")


def test_alarm_levels_have_names_up_to_the_last():
    assert [ordinal(level) for level in (1, 9, 10, 11)] == ["first", "ninth", "further", "further"]


@pytest.mark.parametrize(
    ("lines", "units"),
    [
        (["/no-par"], ()),
        (["/par", "Sector 1 PAR", "/no-par"], ("Sector 2", "Sector 3")),
        (["/par", "/no-par Engine 6"], ("Engine 6",)),
    ],
)
def test_a_declared_no_par_names_those_given_or_else_the_outstanding(lines, units):
    fire = Fire()
    fire.at("1:00", *lines)
    assert fire.state.alarms[1].units == units


def test_a_no_par_is_recorded_with_the_place_reported_for_the_missing_member():
    fire = Fire()
    fire.at("1:00", "Engine 6, we're missing Calder in the attic", "/no-par Engine 6")
    assert "attic" in fire.events("no_par")[0].place


def test_a_step_is_ticked_by_its_number_and_only_an_upgrade_raises_the_alarm_level():
    fire = Fire("passport-15")
    fire.at("1:00", "/no-par Sector 1")
    steps = fire.state.policy.checklist
    upgrade = next(number for number, step in enumerate(steps, start=1) if step.upgrades_alarm)
    other = next(number for number in range(len(steps), 0, -1) if number != upgrade)
    assert fire.at("1:05", f"/done {other}") == ["step_ticked"]
    assert fire.at("1:10", f"/done {upgrade}") == ["step_ticked", "alarm_level_set"]
    assert [*fire.state.alarms[1].ticked] == [other, upgrade]
    fire.at("1:15", "/alarm-level 9", "/no-par Sector 2")
    assert fire.at("1:20", f"/done {upgrade} of 2") == ["step_ticked"]


def test_a_part_is_one_fault_for_as_long_as_it_is_broken():
    fire = Fire()
    assert fire.do(a.NoteHealth("speaker", None)) == []
    fire.do(a.NoteHealth("speaker", "Unplugged."))
    assert fire.do(a.NoteHealth("speaker", "Still unplugged.")) == []


def test_a_fault_does_not_take_a_released_radio_off_the_air():
    fire = Fire()
    fire.at("1:00", MAYDAY, "/release-radio")
    fire.do(a.NoteHealth("speaker", "Unplugged."))
    assert not fire.state.off_air


def test_safety_rule_5_a_mayday_voids_answers_even_if_the_policy_calls_no_par_for_it():
    fire = Fire("sector-20", "par_on=[]")
    fire.at("1:00", "/par", "Sector 1 PAR")
    fire.at("1:10", MAYDAY)
    assert "Engine 6" in fire.outstanding


def test_safety_rule_7_a_restart_with_the_time_lost_calls_a_par():
    assert Fire().do(a.Resume(gap=None)) == ["incident_resumed", "par_called"]


def test_an_open_alarm_keeps_the_incident_open_and_a_fault_does_not():
    fire = Fire("sector-20", "par_on=[]")
    fire.do(a.NoteHealth("speaker", "Unplugged."))
    fire.at("1:00", "/mayday", "/end because it was a drill")
    assert fire.events("incident_ended")[0].overridden == ("alarm 2 is open",)
