"""When a periodic PAR falls due."""

import pytest

from tests.support.fire import Fire

ALL_PAR = ("Sector 1 PAR", "Sector 2 PAR", "Sector 3 PAR")


def test_a_routine_par_keeps_its_cadence():
    fire = Fire()
    assert fire.at("20:30", *ALL_PAR) == ["accounted"] * 3 + ["par_complete"]
    fire.at("40:00")
    assert fire.times("par_warning") == ["19:00", "39:00"]
    assert fire.times("par_called") == ["20:00", "40:00"]
    assert fire.events("par_called")[0].units == ("Sector 1", "Sector 2", "Sector 3")
    assert "PAR complete, 12 accounted for." in fire.said()


def test_a_periodic_par_joins_an_open_roll_call_of_everyone():
    fire = Fire()
    fire.at("19:40", "/par", "Sector 1 PAR")
    fire.at("20:05", "Sector 2 PAR", "Sector 3 PAR")
    assert (fire.times("par_joined"), fire.times("par_complete")) == (["20:00"], ["20:05"])
    assert fire.state.clock.next_par == 2400


def test_a_periodic_par_widens_a_roll_call_of_one_crew():
    fire = Fire()
    fire.at("19:40", "/par E6")
    fire.at("20:00")
    assert len(fire.outstanding) == 4
    assert fire.state.roll.lines["Engine 6"].closes == 19 * 60 + 40 + 180


@pytest.mark.parametrize(("restarts", "due"), [("false", 1200), ("true", 1500)])
def test_an_event_par_moves_the_clock_only_if_the_policy_says_so(restarts, due):
    fire = Fire("sector-20", f"event_par_restarts_clock={restarts}")
    fire.at("5:00", "We just had a flashover")
    assert fire.state.clock.next_par == due


def test_setting_the_clock_back_to_dispatch_brings_the_par_forward():
    fire = Fire()
    fire.at("1:00", "/elapsed 7m")
    fire.at("14:00")
    assert (fire.times("par_called"), fire.times("elapsed_notice")) == (
        ["14:00"],
        ["4:00", "14:00"],
    )
    assert "par_called" in Fire().at("1:00", "/elapsed 25m")


def test_a_shorter_interval_that_has_passed_already_calls_at_once():
    assert "par_called" in Fire().at("17:00", "/interval 15m")


def test_stopped_pars_resume_with_the_one_that_was_missed():
    fire = Fire()
    fire.at("5:00", "/stop-pars")
    assert fire.at("25:00", "/resume-pars") == ["pars_resumed", "par_called"]
    assert fire.times("par_called") == ["25:00"]


@pytest.mark.parametrize(
    ("policy", "lines", "warnings"),
    [
        ("sector-20", [], ["19:00", "39:00"]),
        ("sector-20", ["/interval 15m"], ["14:00", "29:00"]),
        ("sector-20", ["/stop-pars", "/resume-pars"], ["19:00", "39:00"]),
        ("sector-20", ["/elapsed 10m"], ["14:00", "34:00"]),
        ("events-only", ["/interval 15m"], []),
    ],
)
def test_each_periodic_par_has_its_warning(policy, lines, warnings):
    fire = Fire(policy)
    fire.at("5:00", *lines)
    fire.at("39:30")
    assert fire.times("par_warning") == warnings


def test_a_first_interval_runs_from_when_it_is_set():
    fire = Fire("events-only")
    fire.at("25:00", "/interval 15m")
    assert fire.state.clock.next_par == 40 * 60


def test_setting_the_clock_after_a_par_does_not_call_that_par_again():
    fire = Fire()
    fire.at("22:00", "/elapsed 23m")
    assert (fire.times("par_called"), fire.state.clock.next_par) == (["20:00"], 39 * 60)
