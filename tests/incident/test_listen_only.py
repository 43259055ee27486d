"""What changes when no crew can hear the assistant, and in a trial, which has no dispatcher."""

import random
from dataclasses import replace

import pytest

from parassist.incident import Refused
from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.reports import Kind, Report
from parassist.live.incidents.machine import IncidentMachine
from parassist.policy import builtin_names
from tests.support.fire import Fire
from tests.support.random_fires import ACTIONS, RandomFire

CALL = "All units from Command, give me a PAR"
TRIAL = "trial-00000001"


def listening(policy="sector-20", **more):
    return Fire(policy, listen_only=True, **more)


@pytest.mark.parametrize("policy", builtin_names())
def test_a_roll_that_nobody_called_is_dropped_with_no_alarm_and_is_never_complete(policy):
    fire = listening(policy)
    fire.at("1:00", "Command from Engine 6, we had a flashover")
    fire.at("65:00")
    assert len(fire.events("roll_dropped", why="not_called")) == len(fire.events("par_called")) > 0
    assert not (fire.events("no_par") or fire.events("par_complete") or fire.events("attempt"))
    assert fire.said("radio") == []


@pytest.mark.parametrize("policy", builtin_names())
def test_a_crew_that_ignores_commands_call_is_a_no_par_that_latches(policy):
    fire = listening(policy)
    fire.at("1:00", CALL, "Sector 1 PAR", "Sector 2 PAR")
    fire.at("12:00")
    assert [x.units for x in fire.events("no_par")] == [("Sector 3",)]
    assert fire.state.emergencies


def test_a_no_par_for_silence_is_shown_and_sounds_only_once_the_crew_reports_trouble():
    fire = listening("tags-30")
    fire.at("1:00", CALL, "Sector 1 PAR", "Sector 2 PAR")
    fire.at("9:00")
    assert ([x.acknowledged for x in fire.state.emergencies], fire.said()) == ([True], [])
    fire.at("9:10", "Sector 3 minus 1")
    assert not all(alarm.acknowledged for alarm in fire.state.emergencies)
    assert any("Sector 3" in text for text in fire.said())


def test_commands_call_late_in_the_timers_roll_gets_a_whole_window():
    fire = listening()
    fire.at("22:50", CALL)
    fire.at("25:45", "Sector 1 PAR", "Sector 2 PAR")
    fire.at("27:00")
    assert fire.times("no_par") == ["25:50"]


def test_replies_show_that_the_roll_was_called_though_the_call_was_missed():
    fire = listening()
    fire.at("20:20", "Sector 1 PAR", "Sector 2 PAR")
    fire.at("25:00")
    assert [x.units for x in fire.events("no_par")] == [("Sector 3",)]


@pytest.mark.parametrize(
    "news", ["we had a collapse", "we are going defensive", "the fire is under control"]
)
def test_a_call_that_comes_with_a_benchmark_is_still_a_call(news):
    fire = listening()
    fire.at("1:00", f"All units from Command, {news}, give me a PAR")
    fire.at("5:00")
    assert [x.units for x in fire.events("no_par")] == [("Sector 1", "Sector 2", "Sector 3")]


@pytest.mark.parametrize(
    "signs",
    [
        ["/no-answer Sector 3"],
        [a.EnterReport(Report(Kind.PAR, f"Sector {n}"), by="Ashby") for n in (1, 2)],
        ["Engine 6 from Command, give me a PAR", "Sector 1 PAR", "Sector 2 PAR"],
    ],
    ids=["an unanswered call", "entered replies", "replies that no known call explains"],
)
def test_other_signs_that_a_person_is_calling_the_timers_roll(signs):
    fire = listening()
    fire.at("20:20")
    for sign in signs:
        fire.do(fire.read(sign) if isinstance(sign, str) else sign)
    fire.at("25:00")
    assert [x.units for x in fire.events("no_par")] == [("Sector 3",)]


def test_a_par_that_is_given_in_passing_calls_nobody_else():
    fire = listening()
    fire.at("1:00", "Engine 6 going in")
    fire.at("20:20", "Command from Engine 6, we are out of the building with PAR")
    fire.at("25:00")
    assert fire.events("exited") and fire.events("roll_dropped") and not fire.events("no_par")


@pytest.mark.parametrize(
    "words",
    [
        "Command from Engine 6, stand by",
        "Command from Engine 6, we are in rehab with PAR",
        "Medic 9 has PAR",
    ],
)
def test_other_talk_is_no_sign_of_a_call(words):
    fire = listening()
    fire.at("20:20", words)
    fire.at("25:00")
    assert fire.events("roll_dropped") and not fire.events("no_par")


def test_a_call_that_is_heard_restarts_a_window_that_was_only_inferred_but_only_once():
    fire = listening()
    fire.at("20:05", "Engine 6 has PAR")
    fire.at("23:00", CALL)
    fire.at("25:00", CALL)
    fire.at("27:00")
    assert fire.times("no_par") == ["26:00"]


def test_a_call_to_one_crew_makes_only_that_crew_owe_an_answer():
    fire = listening()
    fire.at("20:20", "Rescue 1 from Command, give me a PAR")
    fire.at("25:00")
    assert [x.units for x in fire.events("no_par")] == [("Sector 3",)]


def test_the_assistants_own_second_call_forgives_no_crew_that_command_called():
    fire = listening()
    fire.at("1:00", CALL, "Sector 1 PAR", "Sector 2 PAR")
    fire.at("1:30", "Command from Engine 6, we had a flashover")
    fire.at("6:00")
    assert [x.units for x in fire.events("no_par")] == [("Sector 3",)]


def test_clearing_a_no_par_raises_no_second_one_for_a_call_that_nobody_heard():
    fire = listening()
    fire.at("1:00", CALL, "Sector 1 PAR", "Sector 2 PAR")
    fire.at("5:00", "/clear")
    fire.at("15:00")
    assert (fire.times("no_par"), fire.times("roll_dropped")) == (["4:00"], ["8:00"])


def test_a_shortfall_is_a_no_par_with_no_call_at_all():
    fire = listening(trial=TRIAL)
    fire.at("1:00", "Engine 6 minus 1")
    fire.at("30:00")
    assert [x.reason for x in fire.state.emergencies] == ["shortfall"]


def test_a_yes_answers_no_question_that_was_not_heard():
    fire = listening()
    fire.at("1:00", CALL, "I think Engine 16 has PAR")
    fire.at("1:04", "Affirmative")
    fire.at("1:08", "Engine 16, affirmative")
    fire.at("5:00")
    assert len(fire.events("question_asked", off_air=True)) == 1
    assert fire.events("accounted") == []


def test_a_mayday_is_said_to_command_and_the_radio_cannot_be_released():
    fire = listening()
    fire.at("1:00", "Mayday, mayday, Engine 6")
    assert any("Mayday" in text for text in fire.said())
    with pytest.raises(Refused, match="only listens"):
        fire.do(a.ReleaseRadio())


def test_a_trial_sets_a_no_par_for_silence_aside_so_that_the_next_roll_can_finish():
    fire = listening(trial=TRIAL)
    fire.at("1:00", CALL, "Sector 1 PAR", "Sector 2 PAR")
    fire.at("9:00", CALL, "Sector 1 PAR", "Sector 2 PAR", "Sector 3 PAR")
    assert (fire.times("no_par"), fire.times("alarm_set_aside")) == (["4:00"], ["5:00"])
    assert fire.times("par_complete") == ["9:00"]
    assert len(fire.events("par_called")) == 2


def test_a_roll_that_a_possible_alarm_held_up_is_not_completed_by_setting_that_aside():
    fire = listening(trial=TRIAL)
    fire.at("1:00", CALL, "Somebody help, we need help in here")
    fire.at("1:20", "Sector 1 PAR", "Sector 2 PAR", "Sector 3 PAR")
    fire.at("9:00")
    assert fire.events("alarm_set_aside") and fire.events("roll_dropped", why="alarm")
    assert fire.events("par_complete") == []


def test_a_trial_never_sets_aside_a_mayday_or_anything_during_one():
    fire = listening(trial=TRIAL)
    fire.at("1:00", "Mayday, mayday, Engine 6", CALL)
    fire.at("30:00")
    assert sorted(x.kind for x in fire.state.emergencies) == ["mayday", "no_par"]


@pytest.mark.parametrize("seed", range(30))
def test_no_random_traffic_transmits_stalls_or_completes_a_roll_with_a_crew_unheard(seed):
    rng, fire = random.Random(seed), RandomFire(seed)
    start = replace(fire.log[0], listen_only=True, trial=TRIAL if seed % 2 else None)
    fire.machine, (weights, makers) = IncidentMachine([start]), zip(*ACTIONS.values(), strict=True)
    owing = set()

    def watch(action, events, board, now):
        for event in events:
            assert not isinstance(event, e.DeadlineStalled)
            assert not (isinstance(event, e.Said) and event.to == "radio")
            assert start.trial or not isinstance(event, e.AlarmSetAside)
            if (isinstance(event, e.ParCalled) and event.everyone) or event.event == "roll_dropped":
                owing.clear()
            owing.update(event.crews if isinstance(event, e.ParCalled) else ())
            if isinstance(event, e.Accounted | e.PartlyAccounted):
                owing.difference_update(event.crews)
            owing.discard(event.unit if isinstance(event, e.Excused) else None)
            if isinstance(event, e.ParComplete):
                crews = fire.state.board.crews
                assert not [name for name in owing if name in crews and crews[name].members]

    fire.model.watch = watch
    for _ in range(80):
        fire.wait(rng.choice([1, 5, 30, 200]))
        if rng.random() < 0.1:
            fire.all_answer(but=fire.choices.maybe(fire.choices.unit))
        fire.do(rng.choices(makers, weights)[0](fire.choices))
    fire.wait(400)
    assert not any(line.running and fire.state.was_called(line.crew) for line in fire.state.lines())
