"""No deadline is postponed, none comes too soon, and none can hang."""

from dataclasses import replace

import pytest

from parassist.incident import Refused
from parassist.incident import actions as a
from parassist.incident.batch import Deadline, Priority
from parassist.incident.rules import catching_up, rollcall
from parassist.live.incidents import machine
from parassist.roster import Roster, Unit
from tests.support import third_alarm
from tests.support.fire import Fire

ALL_PAR = ("Sector 1 PAR", "Sector 2 PAR", "Sector 3 PAR")


def engines(count):
    return Roster(tuple(Unit(f"Engine {number}", unnamed=3) for number in range(1, count + 1)))


def clock(seconds):
    return f"{seconds // 60}:{seconds % 60:02}"


def test_one_at_a_time_each_window_runs_from_its_own_call():
    fire = Fire("events-only", roster=engines(40))
    fire.at("0:00", "/par")
    fire.at("15:00")
    asked = {event.unit: event.at for event in fire.events("asked")}
    alarmed = {unit: event.at for event in fire.events("no_par") for unit in event.units}
    assert len(asked) == len(alarmed) == 40
    assert all(30 <= alarmed[unit] - at <= 180 for unit, at in asked.items())
    assert alarmed["Engine 1"] == 180


def test_off_the_air_command_has_a_turn_for_each_unit():
    fire = Fire("events-only", roster=engines(30))
    fire.at("0:00", "Mayday, Engine 1")
    for number in range(1, 30):
        fire.at(clock(number * 9), f"Engine {number} has PAR")
    fire.at("10:00")
    assert [(x.units, x.at) for x in fire.events("no_par")] == [(("Engine 30",), 29 * 10 + 180)]


def test_a_long_roll_is_not_no_par_while_its_answers_keep_coming():
    fire = Fire(roster=engines(30))
    fire.at("0:00", "/par")
    for number in range(1, 30):
        assert fire.at(clock(number * 8), f"Engine {number} has PAR") == ["accounted"]
    fire.at("10:00")
    assert [(x.units, x.at) for x in fire.events("no_par")] == [(("Engine 30",), 29 * 8 + 10)]


def test_crews_that_answer_singly_for_their_sectors_each_get_a_turn():
    units = engines(24).units
    fire = Fire(roster=Roster(tuple(replace(unit, sector="Sector 1") for unit in units)))
    fire.at("0:00", "/par")
    for number in range(1, 25):
        fire.at(clock(number * 8), f"Engine {number} has PAR")
    assert (fire.events("no_par"), fire.times("par_complete")) == ([], ["3:12"])


def test_repeating_an_answer_holds_back_nobodys_no_par():
    fire = Fire(roster=engines(22))
    fire.at("0:00", "/par")
    for second in range(5, 210, 7):
        fire.at(clock(second), "Engine 1 has PAR")
    assert fire.times("no_par") == ["3:00"]


def test_a_crew_that_had_answered_gets_its_own_time_after_a_hazard():
    fire = Fire()
    fire.at("5:00", "/par", "Engine 6 PAR")
    fire.at("6:55", "We had a flashover", "Sector 2 PAR", "Sector 3 PAR")
    fire.at("7:10", "Engine 6 PAR")
    assert [(x.units, int(x.at)) for x in fire.events("no_par")] == [(("Ladder 2",), 421)]
    assert fire.outstanding == ["Ladder 2"]


def test_a_crew_that_takes_in_a_member_at_the_last_moment_has_time_to_answer():
    fire = Fire()
    fire.at("5:00", "/par", "Sector 1 PAR", "Sector 3 PAR", "Sector 2, stand by on that PAR")
    fire.at("7:55", "/move Jarrow to Rescue 1", "Sector 2 PAR")
    fire.at("9:00")
    assert fire.times("no_par", units=("Rescue 1",)) == ["8:25"]


def test_a_crew_that_must_answer_again_after_its_window_is_called_first():
    fire = Fire()
    fire.at("5:00", "/par", "I think the roof collapsed", *ALL_PAR)
    assert fire.at("9:00", "Engine 6, I think we're missing one") == [
        "possible_alarm",
        "question_asked",
    ]
    assert fire.state.roll.lines["Engine 6"].closes > fire.now + 30
    assert fire.at("9:20", "/dismiss 1", "/dismiss 2", "Engine 6 PAR")[-1] == "par_complete"


@pytest.mark.parametrize("back_on_the_air", ["/clear", "/release-radio"])
def test_a_roll_that_never_went_on_the_air_has_its_time_once_it_does(back_on_the_air):
    fire = Fire()
    fire.at("5:00", "Mayday, Engine 6")
    fire.at("7:55", back_on_the_air)
    fire.at("9:00", "Engine 6 PAR", *ALL_PAR)
    assert (fire.times("no_par"), fire.outstanding) == ([], [])


def test_clearing_keeps_the_window_of_a_roll_that_command_called_in_person():
    fire = Fire()
    fire.at("5:00", "/no-par Truck 61", "/par", "Sector 1 PAR")
    fire.at("7:20", "/clear", "Sector 1 PAR", "Sector 3 PAR", "Truck 61 PAR")
    fire.at("9:00")
    assert (fire.times("attempt"), fire.times("no_par", units=("Sector 2",))) == (
        ["7:50"],
        ["8:00"],
    )


def test_clearing_moves_no_other_shortfalls_deadline():
    fire = Fire()
    fire.at("5:00", "/no-par Sector 3", "Engine 6 minus 1")
    fire.at("7:50", "/clear")
    fire.at("8:10")
    assert fire.times("no_par", reason="shortfall") == ["8:00"]


@pytest.mark.parametrize("line", ["/clear", "/clear 1"])
def test_a_possible_alarm_cannot_be_cleared(line):
    with pytest.raises(Refused, match="Confirm it, or dismiss it"):
        Fire().at("5:00", "Engine 6, we need help", line)


def test_command_is_told_what_holds_the_par_open():
    fire = Fire()
    fire.at("5:00", "/par", "I think the roof collapsed", *ALL_PAR)
    assert fire.said()[-1] == "All have answered, but first confirm or dismiss: Possible collapse."
    assert fire.at("5:30", "/confirm 1") == ["verdict", "benchmark", "par_called"]


def test_a_roll_of_nobody_is_never_complete():
    fire = Fire(units=[])
    assert fire.at("5:00", "/par") == ["par_called", "roll_empty"]
    fire.at("6:00", "/assign Rescue 1", "/par", "/check-out Kessler")
    assert fire.at("6:10", "/check-out Lomax") == ["checked_out", "roll_empty"]
    fire.at("21:00")
    assert (fire.times("roll_empty")[-1], fire.times("par_complete")) == ("20:00", [])


def test_a_crew_that_is_emptied_after_it_answered_holds_no_roll_open():
    fire = Fire()
    fire.at("5:00", "/par", "Rescue 1 PAR", "/move Kessler, Lomax to Engine 6", "/no-par Rescue 1")
    assert fire.at("5:10", "/clear", "Sector 1 PAR", "Sector 2 PAR")[-1] == "par_complete"


def test_an_ended_roll_is_not_reopened_once_the_board_has_changed():
    fire = Fire()
    fire.at("5:00", "/par")
    fire.at("5:10", *ALL_PAR)
    fire.at("5:20", "/check-in Pat Vance with Rescue 1", "/rehab Ladder 2", "/withdraw Sector 1")
    assert (fire.state.roll.everyone, fire.outstanding) == (False, ["Engine 6", "Ladder 2"])


def stuck(state):
    if not state.clock.stopped:
        yield Deadline(60, Priority.NO_PAR, "the test", lambda turn: None)


def failing(state):
    if not state.clock.stopped:
        yield Deadline(60, Priority.NO_PAR, "the test", lambda turn: 1 / 0)


def unknowable(state):
    return [1 / 0] if state.last_transmission and not state.clock.stopped else []


@pytest.mark.parametrize("bug", [stuck, failing, unknowable])
def test_safety_rule_9_a_deadline_that_does_not_move_on_is_a_fault_and_stops_no_other(
    bug, monkeypatch
):
    monkeypatch.setitem(catching_up.SOURCES, "the test", bug)
    fire = Fire()
    fire.at("1:00", "Radio check")
    assert fire.times("fault", part="PAR clock") == ["1:00"]
    assert "The timer for the test has stalled" in fire.events("fault")[0].detail
    assert ("ZeroDivisionError" in fire.events("fault")[0].detail) == (bug is not stuck)
    assert fire.said() == ["Fault: PAR clock. Keep time by hand."]
    assert fire.at("20:10", *ALL_PAR)[-1] == "par_complete"
    assert (len(fire.events("deadline_stalled")), fire.times("alarm_repeated")[0]) == (1, "1:30")
    assert fire.at("21:00", "/stop-pars") == ["pars_stopped", "fault_mended"]
    assert not fire.state.stalled


def test_safety_rule_9_an_alarm_stands_even_if_it_cannot_be_put_in_words(monkeypatch):
    fire = Fire()
    monkeypatch.setattr(machine, "announce", lambda state, events: 1 / 0)
    assert fire.at("5:00", "Mayday, Engine 6") == ["mayday", "par_called", "fault"]
    assert fire.said() == ["Fault. Read the board."]


def test_a_unit_that_is_at_another_incident_too_is_flagged_once_until_it_is_not():
    fire = Fire()
    both = a.NoteElsewhere({"Engine 6": "Mill Road", "Ladder 2": "Mill Road"})
    assert (fire.do(both), fire.do(both)) == (["also_elsewhere"], [])
    assert fire.said() == ["Engine 6 and Ladder 2 are also on scene at Mill Road."]
    fire.do(a.NoteElsewhere({"Ladder 2": "Mill Road"}))
    assert fire.state.board.elsewhere == {"Ladder 2": "Mill Road"}


@pytest.mark.parametrize("policy", ["sector-20", "passport-15", "events-only"])
@pytest.mark.parametrize("lines", [[], ["Engine 4, stand by"], ["Engine 5 minus 1"], ["/mayday"]])
def test_the_forecast_of_no_par_is_when_it_comes(policy, lines):
    fire = Fire(policy, roster=third_alarm.roster(sectors=False))
    fire.at("1:00", "/par", *lines)
    earlier, forecast = len(fire.events("no_par")), rollcall.next_no_par(fire.state, fire.now)
    fire.at("14:00")
    assert fire.events("no_par")[earlier].at == forecast
