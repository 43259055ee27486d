import pytest

from parassist.incident import Refused
from tests.support.fire import Fire


def quiet_fire(*overrides):
    return Fire("events-only", *overrides)


@pytest.mark.parametrize(
    ("about", "cause", "first", "cure"),
    [
        ("no_rit", ["/enter Engine 6"], "3:00", "/rit Truck 61"),
        ("crew_of_one", ["/enter Ashby"], "1:30", "/enter Calder"),
        ("work_cycle", ["/enter Engine 6"], "21:00", "/exit Engine 6"),
        ("low_air", ["/enter Engine 6", "Engine 6, we're low on air"], "1:00", "/exit Engine 6"),
        (
            "low_air",
            ["/enter Engine 6", "/report Engine 6 air 30"],
            "1:00",
            "/report Engine 6 air 90",
        ),
        ("rehab", ["/rehab Engine 6"], "21:00", "/stage Engine 6"),
        ("all_clear_without_par", ["Engine 6, primary all clear"], "2:00", "Engine 6 has PAR"),
        ("no_officer", [], "1:00", "/officer Norwood"),
    ],
)
def test_a_reminder_is_given_then_repeated_until_its_cause_is_gone(about, cause, first, cure):
    fire = quiet_fire("reminders.officer_from_units=3")
    minute, second = first.split(":")
    again = f"{int(minute) + 5}:{second}"
    fire.at("1:00", *cause)
    fire.at(again, cure)
    fire.at("60:00")
    assert fire.times("reminder", about=about) == [first, again]
    assert [event.repeated for event in fire.events("reminder", about=about)] == [False, True]


def test_each_benchmark_is_asked_after_until_it_is_reported():
    fire = quiet_fire()
    fire.at("12:00", "Engine 6, water on the fire")
    fire.at("21:00", "Engine 6, primary all clear, we have PAR")
    fire.at("31:00", "/benchmark under control")
    fire.at("60:00")
    asked = {
        name: fire.times("reminder", subject=name)
        for name in ("water_on_fire", "all_clear", "under_control")
    }
    assert asked == {
        "water_on_fire": ["10:00"],
        "all_clear": ["15:00", "20:00"],
        "under_control": ["30:00"],
    }
    assert fire.times("elapsed_notice") == ["10:00", "20:00", "30:00"]
    assert fire.times("reminder", about="all_clear_without_par") == []


def test_a_rit_that_has_gone_in_needs_its_backup():
    fire = quiet_fire()
    fire.at("1:00", "/rit Truck 61", "/enter Engine 6")
    fire.at("5:00", "/enter Truck 61")
    fire.at("6:00", "/backup-rit Rescue 1")
    fire.at("20:00")
    assert fire.times("reminder", about="no_rit") == ["5:00"]


def test_a_snooze_holds_only_its_own_reminder():
    fire = quiet_fire()
    fire.at("1:00", "/enter Ashby")
    fire.at("4:00", "/snooze no_rit for 12m", "/snooze elapsed for 8m")
    fire.at("17:00")
    assert fire.times("reminder", about="no_rit") == ["3:00", "16:00"]
    assert fire.times("reminder", about="crew_of_one") == ["1:30", "6:30", "11:30", "16:30"]
    assert fire.times("elapsed_notice") == ["12:00"]


@pytest.mark.parametrize(
    ("key", "cause"),
    [
        ("no_rit=off", ["/enter Engine 6"]),
        ("crew_of_one=off", ["/enter Ashby"]),
        ("work_cycle=off", ["/enter Engine 6"]),
        ("rehab=off", ["/rehab Engine 6"]),
        ("low_air_percent=0", ["/enter Engine 6", "Engine 6, we're low on air"]),
    ],
)
def test_a_reminder_can_be_turned_off_by_policy(key, cause):
    fire = quiet_fire(f"reminders.{key}")
    fire.at("1:00", *cause)
    fire.at("40:00")
    assert fire.events("reminder", about=key.partition("=")[0].removesuffix("_percent")) == []


@pytest.mark.parametrize(
    ("change", "is_needed"),
    [
        ("/wait", False),
        ("/rehab Truck 61", True),
        ("/release Truck 61", True),
        ("/move Norwood, Ortega to Rescue 1", True),
    ],
)
def test_a_rit_counts_only_while_it_stands_by(change, is_needed):
    fire = quiet_fire()
    fire.at("1:00", "/rit Truck 61", "/enter Engine 6", change)
    fire.at("5:00")
    assert bool(fire.events("reminder", about="no_rit")) is is_needed


@pytest.mark.parametrize(
    ("name", "still_asked"),
    [("under control", {"all_clear"}), ("defensive", {"water_on_fire", "under_control"})],
)
def test_a_benchmark_that_has_been_overtaken_is_not_asked_after(name, still_asked):
    fire = quiet_fire("par_on=[]")
    fire.at("1:00", f"/benchmark {name}")
    fire.at("31:00")
    assert {event.subject for event in fire.events("reminder", about="benchmark")} == still_asked


def test_a_crew_that_goes_in_again_starts_afresh():
    fire = quiet_fire()
    fire.at("1:00", "/enter Ashby", "/report Engine 6 air 20")
    fire.at("2:00", "/exit Ashby")
    fire.at("3:00", "/enter Ashby")
    fire.at("25:00")
    assert fire.times("reminder", about="low_air") == ["1:00"]
    assert fire.times("reminder", about="crew_of_one")[:2] == ["1:30", "3:30"]
    assert fire.events("reminder", about="rehab") == []


def test_a_snooze_of_nothing_named_takes_only_what_is_showing():
    fire = quiet_fire()
    fire.at("1:00", "/enter Ashby")
    fire.at("2:00", "/snooze")
    assert [event.about for event in fire.events("snoozed")] == ["crew_of_one"]
    with pytest.raises(Refused, match="No reminder is showing"):
        fire.at("2:10", "/snooze")


@pytest.mark.parametrize(
    ("snooze", "quiet"),
    [
        ("/snooze work_cycle for 30m", {"Engine 6", "Ladder 2"}),
        ("/snooze work_cycle on E6 for 30m", {"Engine 6"}),
        ("/snooze all_clear for 30m", {"all_clear"}),
    ],
)
def test_a_snooze_is_of_one_subject_or_of_all(snooze, quiet):
    fire = quiet_fire()
    fire.at("1:00", "/enter Engine 6", "/enter Ladder 2", snooze)
    fire.at("25:00")
    given = {event.subject for event in fire.events("reminder")}
    assert given == {"Engine 6", "Ladder 2", "all_clear", "water_on_fire", None} - quiet


def test_in_an_emergency_only_air_and_the_rit_are_reminded_of():
    fire = quiet_fire()
    fire.at("1:00", "/mayday Rescue 1", "/enter Ashby", "/report Engine 6 air 20")
    fire.at("25:00")
    assert {event.about for event in fire.events("reminder")} == {"low_air", "no_rit"}


@pytest.mark.parametrize(
    ("lines", "owing"),
    [
        (["/benchmark all clear"], {None}),
        (["/benchmark all clear from E6", "/benchmark all clear"], {"Engine 6"}),
        (["/benchmark all clear", "/benchmark all clear from E6"], {None, "Engine 6"}),
        (["/benchmark all clear from E6", "/withdraw all clear"], set()),
        (["/benchmark all clear", "/benchmark loss stopped", "/withdraw loss stopped"], {None}),
    ],
)
def test_who_owes_a_par_for_an_all_clear(lines, owing):
    fire = quiet_fire()
    fire.at("1:00", *lines)
    assert {*fire.state.owes_par} == owing


def test_the_elapsed_time_is_given_from_dispatch():
    fire = quiet_fire()
    fire.at("1:00", "/elapsed 5m")
    fire.at("7:00")
    assert [(event.at, event.elapsed) for event in fire.events("elapsed_notice")] == [(360, 600)]
