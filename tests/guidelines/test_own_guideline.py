"""The policy keys for a department's own guideline, and the decisions that are only offered."""

import pytest

from parassist.inputs import InputError
from parassist.policy import load_policy
from tests.support.traffic import fire_with, talk

UNITS = ["Engine 6", "Ladder 2"]


@pytest.mark.parametrize(("triggers", "calls"), [("command_transfer", ["0:12"]), ("mayday", [])])
def test_a_transfer_of_command_may_call_a_par(triggers, calls):
    fire = fire_with(UNITS, f"par_on={triggers}")
    talk(fire, "Engine 6 has Elm Command", "Battalion 1 on scene, assuming Elm Command")
    assert fire.times("par_called", reason="command_transfer") == calls
    assert "Battalion 1" not in fire.outstanding


@pytest.mark.parametrize(("entries", "first"), [(["4:00", "9:00"], "24:00"), ([], "20:00")])
def test_the_clock_may_start_at_the_first_entry_and_runs_if_none_is_heard(entries, first):
    fire = fire_with(UNITS, "clock_starts=first_entry")
    for time, unit in zip(entries, UNITS, strict=False):
        fire.at(time, f"{unit} is going in")
    fire.at("25:00")
    assert fire.times("par_called") == [first]


def test_the_call_has_the_departments_words_and_its_echo_does_nothing():
    fire = fire_with(UNITS, "call_wording=All companies, stand by for roll call")
    talk(fire, "/par")
    (call,) = fire.said("radio")
    assert call.startswith("All companies, stand by for roll call. ")
    assert talk(fire, call) == []


@pytest.mark.parametrize(
    ("setting", "why"),
    [
        ("call_wording=Engine 6 PAR", "must begin like"),
        ("call_wording=All units, emergency traffic", "'emergency' could be taken"),
        ("call_wording=All crews accounted for", "'accounted' could be taken"),
        (f"call_wording=All units{', please' * 9}", "at most 10 words"),
        ("no_par_on=command_transfer", "no emergency"),
    ],
)
def test_a_key_that_would_do_harm_is_refused(setting, why):
    with pytest.raises(InputError, match=why):
        load_policy("sector-20", [setting])


@pytest.mark.parametrize(
    ("words", "event"),
    [
        ("Command to Dispatch, you can discontinue the PAR timer", "pars_stopped"),
        ("Dispatch from Command, no more PARs", "pars_stopped"),
        ("Command to Dispatch, strike a second alarm", "alarm_level_set"),
        ("Command to Dispatch, give me a 3rd alarm", "alarm_level_set"),
    ],
)
def test_commands_decision_is_offered_and_only_a_person_enters_it(words, event):
    fire = fire_with(UNITS)
    assert talk(fire, words) == ["unsure"]
    assert talk(fire, "/confirm 1") == ["verdict", event]
    assert talk(fire, words) == []


def test_a_crew_or_a_denial_offers_no_such_decision():
    lines = "Command from Engine 6, we need a second alarm", "Command, do not stop the PAR timer"
    assert "unsure" not in talk(fire_with(UNITS), *lines)


@pytest.mark.parametrize(
    ("words", "asked"),
    [
        ("Command from Engine 6, we need a fan", {"water_on_fire", "all_clear", "under_control"}),
        ("Command from Engine 6, the fire is knocked down", {"all_clear", "under_control"}),
        (
            "Ladder 2, primary is all clear, and we found the cat",
            {"water_on_fire", "under_control"},
        ),
        ("Command to Dispatch, loss stopped", {"all_clear"}),
    ],
)
def test_no_reminder_asks_for_what_was_reported_in_other_words(words, asked):
    fire = fire_with(UNITS, "interval=off")
    talk(fire, words)
    fire.at("31:00")
    assert {event.subject for event in fire.events("reminder", about="benchmark")} == asked


def test_the_reminder_comes_back_if_a_person_dismisses_those_words():
    fire = fire_with(UNITS, "interval=off")
    talk(fire, "Ladder 2, primary is all clear, and we found the cat", "/dismiss 1")
    fire.at("16:00")
    assert fire.events("reminder", subject="all_clear")
