"""One record for each missing person."""

import pytest

from parassist.console.views import incident_view
from parassist.incident import Refused, missing
from tests.support.fire import Fire

ALL_PAR = ("Sector 1 PAR", "Sector 2 PAR", "Sector 3 PAR")
CALDER = "Engine 6, we're missing Calder"
DUNMORE = "Engine 6, we're missing Dunmore"
TRAPPED = "Mayday, mayday, Engine 6, Calder is trapped in the basement"


def names(fire):
    return [name and name.split()[-1] for name, _ in fire.missing]


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ([CALDER, CALDER], ["Calder"]),
        ([CALDER, DUNMORE], ["Calder", "Dunmore"]),
        ([CALDER, "Engine 6 minus 1"], ["Calder"]),
        ([CALDER, "Engine 6, no PAR"], ["Calder"]),
        ([CALDER, "Engine 6 minus 2"], ["Calder", None]),
        ([CALDER, "Engine 6, we're missing another one"], ["Calder", None]),
        ([CALDER, "Engine 6, we're missing some guys"], ["Calder", None]),
        ([CALDER, "Sector 1, we're missing Calder"], ["Calder"]),
        ([CALDER, "Sector 1 minus 1"], ["Calder", None]),
        ([CALDER, TRAPPED], ["Calder"]),
        ([TRAPPED, CALDER], ["Calder"]),
        (["Engine 6 minus 1", CALDER], ["Calder"]),
        (["Engine 6 minus 1", "Engine 6, Calder is missing too"], [None, "Calder"]),
        (["Engine 6 minus 2", "Engine 6 minus 1"], [None, None]),
        (["Engine 6 minus 2", "Engine 6, we're missing one more"], [None, None, None]),
        (["Engine 6, no PAR", "Engine 6 minus 2"], [None, None]),
        (["Engine 6 minus 1 in the attic", f"{CALDER} in the basement"], [None, "Calder"]),
        (["Engine 6 minus 1 on the 2nd floor", f"{CALDER} on the second floor"], ["Calder"]),
        (["Engine 6 minus 1 in the attic", "Engine 6 minus 1 in the basement"], [None, None]),
    ],
)
def test_two_reports_are_one_person_only_where_that_is_clear(lines, expected):
    fire = Fire()
    fire.at("5:00", *lines)
    assert names(fire) == expected


def test_a_second_place_is_kept_without_raising_the_count():
    fire = Fire()
    fire.at("5:00", "Engine 6 minus 1 in the attic", "Engine 6 minus 1 in the basement")
    assert fire.said()[-1].startswith("Engine 6 minus 1.")
    assert all(place in fire.said()[-1] for place in ("attic", "basement"))
    assert fire.at("5:10", "/found Calder") == ["member_found"]


def test_a_person_keeps_every_place_and_the_checklist_has_them_all():
    fire = Fire("events-only")
    fire.at("5:00", TRAPPED, "/ack")
    assert fire.at("5:40", TRAPPED.replace("basement", "kitchen"))[0] == "alarm_renewed"
    assert fire.missing == [("O. Calder", "in the kitchen; in the basement")]
    assert fire.steps(1)[0].endswith("O. Calder. Last known place: in the kitchen; in the basement")
    assert "Last known place: in the kitchen; in the basement." in fire.said()[-1]


def test_a_no_par_takes_in_a_second_member_and_sounds_again():
    fire = Fire()
    fire.at("5:00", f"{CALDER} in the attic", *ALL_PAR)
    fire.at("8:10", "/ack")
    assert "alarm_renewed" in fire.at("8:20", f"{DUNMORE} in the basement")
    assert fire.steps(1) == [
        "Check the sector and entry boards for O. Calder, V. Dunmore",
        "Decide on a search from the last known place: in the attic; earlier Sector 1 (O. Calder);"
        " in the basement; earlier Sector 1 (V. Dunmore)",
    ]
    fire.at("8:30", "/found Calder")
    assert fire.steps(1)[0] == "Check the sector and entry boards for V. Dunmore"
    assert fire.said()[-1] == "O. Calder is found. Still missing: V. Dunmore."


def test_a_no_par_that_a_mayday_raises_is_about_the_same_person():
    fire = Fire("passport-15")
    fire.at("5:00", TRAPPED, TRAPPED.replace("basement", "kitchen"))
    assert fire.steps(2)[4].endswith("in the kitchen; in the basement")


@pytest.mark.parametrize(
    ("second", "event"),
    [
        ("Mayday, Engine 6", "alarm_renewed"),
        ("Mayday, Engine 6, trapped in the basement", "alarm_renewed"),
        ("Mayday, mayday, Calder is trapped", "alarm_renewed"),
        ("Mayday, mayday, I'm trapped in the basement", "alarm_renewed"),
        ("Mayday, mayday", "mayday"),
        ("Mayday, Engine 6, trapped in the attic", "mayday"),
        ("Mayday, Engine 6, Dunmore is down", "mayday"),
        ("Mayday, Engine 6, another firefighter is down", "mayday"),
        ("Mayday, Engine 44, trapped in the basement", "mayday"),
        ("Mayday, Ladder 2, trapped in the basement", "mayday"),
        ("Engine 6, I think Calder is trapped", None),
        ("Engine 6, we need help", None),
        ("Command copies your mayday", "rescue_news"),
        ("Engine 6, I think Dunmore is trapped", "possible_alarm"),
        ("Engine 6, I think Calder is trapped in the attic", "possible_alarm"),
        ("Engine 6, I think another firefighter is down", "possible_alarm"),
        ("Command from Engine 44, I think we're trapped", "possible_alarm"),
        ("We need help", "possible_alarm"),
    ],
)
def test_what_is_news_during_a_mayday(second, event):
    fire = Fire()
    fire.at("5:00", TRAPPED, "/ack")
    assert next(iter(fire.at("5:45", second)), None) == event
    assert fire.missing[0] == ("O. Calder", "in the basement")


def test_a_caller_who_gives_a_call_sign_in_the_same_breath_is_the_same_caller():
    fire = Fire()
    fire.at("5:00", "/enter Engine 6", "Mayday, mayday")
    assert fire.at("5:10", "Mayday, Engine 6") == ["alarm_renewed"]
    with pytest.raises(Refused, match="Someone from Engine 6"):
        fire.at("5:20", "/exit Engine 6")


def test_strangers_are_named_and_told_apart():
    fire = Fire()
    fire.at("5:00", "Mayday, Engine 44", "Mayday, Engine 45", "Mayday, Engine 44")
    assert [(x.stranger, x.renewals) for x in fire.state.emergencies] == [
        ("Engine 44", 1),
        ("Engine 45", 0),
    ]
    assert fire.said()[0].startswith("Mayday for Engine 44 (not on the board).")
    assert fire.at("5:10", "Engine 44 minus 1", "Engine 45 minus 1") == ["possible_alarm"] * 2


@pytest.mark.parametrize(
    ("caller", "stranger"),
    [
        ("4412", "4412"),
        ("this is Smith", "Smith"),
        ("Snorkel seven", "Snorkel 7"),
        ("E44", "E 44"),
    ],
)
def test_an_unknown_call_sign_of_any_shape_is_a_new_mayday(caller, stranger):
    fire = Fire()
    fire.at("5:00", TRAPPED, f"Mayday, mayday, {caller}, I'm trapped")
    assert [alarm.stranger for alarm in fire.state.emergencies] == [None, stranger]


def test_two_maydays_in_one_transmission_are_two_alarms():
    fire = Fire()
    fire.at(
        "5:00", "Mayday, Engine 6 is trapped in the attic. Ladder 2 is trapped in the basement."
    )
    assert [alarm.units for alarm in fire.state.emergencies] == [("Engine 6",), ("Ladder 2",)]


@pytest.mark.parametrize(
    ("second", "events"),
    [
        ("Engine 6, I think Calder is missing", []),
        ("Engine 6, I think we're missing one", []),
        ("Engine 6, I think we're missing two", ["possible_alarm", "question_asked"]),
        ("Engine 6, I think we're missing another one", ["possible_alarm", "question_asked"]),
        ("Engine 6, I think Dunmore is missing", ["possible_alarm", "question_asked"]),
        ("Engine 6, I think Calder is missing in the attic", ["possible_alarm", "question_asked"]),
    ],
)
def test_what_is_news_during_a_shortfall(second, events):
    fire = Fire()
    fire.at("5:00", CALDER)
    assert fire.at("5:10", second) == events


def test_each_doubt_that_differs_gets_a_verdict_of_its_own():
    fire = Fire()
    hedged = "Engine 6, I think {} is missing".format
    lines = (
        hedged("Calder"),
        hedged("Dunmore"),
        hedged("Calder"),
        f"{hedged('Calder')} in the attic",
    )
    alarms = [each for each in fire.at("5:00", *lines) if "alarm" in each]
    assert alarms == [*["possible_alarm"] * 2, "alarm_renewed", "possible_alarm"]
    fire = Fire()
    assert fire.at("5:05", "We need help", "We need help") == ["possible_alarm", "alarm_renewed"]
    assert fire.at("5:36", "We need help") == ["possible_alarm"]


@pytest.mark.parametrize(
    ("second", "events"),
    [
        ("Command copies, roof collapse", []),
        ("Command from Engine 6, I think the roof collapsed", []),
        ("Command from Engine 6, I think we had another collapse", ["possible_alarm"]),
        ("Command from Ladder 2, I think the roof collapsed", ["possible_alarm"]),
        ("I think the roof collapsed", ["possible_alarm"]),
    ],
)
def test_what_is_news_just_after_a_collapse(second, events):
    fire = Fire()
    fire.at("5:00", "Command from Engine 6, we had a collapse")
    assert fire.at("5:10", second) == events


def test_a_member_whom_another_crew_reports_is_missing_from_their_own():
    fire = Fire()
    fire.at("0:00", "Engine 16 to Command, we can't find Calder")
    fire.at("0:10", "Engine 16 PAR", *ALL_PAR)
    assert (names(fire), fire.outstanding) == (["Calder"], ["Engine 6"])


def test_a_missing_driver_cannot_be_left_out_of_the_count():
    fire = Fire()
    fire.at("5:00", "/mark Brightwell as outside", "Engine 6, we're missing Brightwell")
    fire.at("5:10", "Engine 6, PAR of 3")
    assert names(fire) == ["Brightwell"]


@pytest.mark.parametrize("report", [CALDER, TRAPPED, "Engine 6, I think Calder is trapped"])
def test_a_named_member_stays_inside_and_on_the_board(report):
    fire = Fire()
    fire.at("5:00", "/enter Engine 6", report, "/exit Engine 6")
    assert [p.name for p in fire.state.board.crews["Engine 6"].inside] == ["O. Calder"]
    assert fire.said()[-1] == "Not out with Engine 6: O. Calder."
    fire.at("5:10", "/exit Calder")
    for line in ("/check-out Calder", "/relieve Calder with Pat Vance", "/release Engine 6"):
        with pytest.raises(Refused, match="Calder is reported missing"):
            fire.at("5:20", line)


@pytest.mark.parametrize(
    "report",
    ["Engine 6 minus 1", "Sector 1 minus 1", "Mayday, Engine 6", "Engine 6, I think we're trapped"],
)
def test_where_nobody_is_named_each_must_come_out_by_name(report):
    fire = Fire()
    fire.at("5:00", "/enter Ashby, Calder", report, "/assign Engine 6 to Sector 3")
    for line in ("/exit Engine 6", "/check-out Dunmore"):
        with pytest.raises(Refused, match="missing"):
            fire.at("5:10", line)
    assert fire.at("5:20", "/exit Ashby") == ["exited"]


@pytest.mark.parametrize("move", ["/assign Engine 6 to Sector 2", "/assign E6", "/rehab E6"])
def test_safety_rule_6_a_sector_cannot_answer_for_a_missing_member_whose_crew_has_left_it(move):
    fire = Fire()
    fire.at("1:00", "Sector 1, we're missing Calder", move, *ALL_PAR)
    assert names(fire) == ["Calder"]
    with pytest.raises(Refused, match="Calder is reported missing"):
        fire.at("1:10", "/check-out Calder")
    assert "par_complete" in fire.at("1:20", "Engine 6 PAR with 4")


def test_a_crew_that_leaves_a_short_sector_is_not_short_by_another_crews_member_or_twice():
    fire = Fire()
    fire.at("1:00", "Sector 1, we're missing Calder", CALDER)
    assert "shortfall" not in fire.at("1:10", "/assign Ladder 2", "/assign Engine 6")


@pytest.mark.parametrize(
    ("before", "place", "alarms"),
    [
        (["/report Engine 6 at basement"], "on the roof", 2),
        (["/report Engine 6 at basement"], "in the basement", 1),
        ([], "on the roof", 1),
    ],
)
def test_an_unnamed_mayday_away_from_where_the_crew_said_it_was_is_news(before, place, alarms):
    fire = Fire()
    fire.at("1:00", "/enter Engine 6", *before, "Mayday, Engine 6, Calder is trapped")
    fire.at("1:20", f"Mayday, Engine 6, firefighter down {place}")
    assert len(fire.events("mayday")) == alarms


@pytest.mark.parametrize(
    ("words", "place"),
    [
        ("last seen in the basement", "in the basement; earlier Sector 1"),
        ("he was last seen on the second floor", "on the second floor; earlier Sector 1"),
        ("last I saw he was in the pantry", "in the pantry; earlier Sector 1"),
        ("the occupant was last seen in the basement", "Sector 1"),
    ],
)
def test_the_place_where_a_member_was_last_seen_is_kept(words, place):
    fire = Fire()
    fire.at("1:00", f"{CALDER}, {words}")
    assert fire.missing == [("O. Calder", place)]


def test_a_member_is_listed_under_their_own_crew_whoever_reports_them():
    fire = Fire()
    fire.at("1:00", "Engine 16, we're missing Calder")
    assert [row["unit"] for row in incident_view(fire.state, 60)["missing"]] == ["Engine 6"]


@pytest.mark.parametrize(
    ("lines", "members", "place"),
    [
        (["Engine 6 minus 1", "/exit Ashby, Brightwell"], (), "Sector 1"),
        (["Engine 6, no PAR", "/exit Ashby, Brightwell, Dunmore"], (), "Sector 1"),
        (["Engine 6 minus 1", "/exit Ashby, Brightwell, Dunmore"], ("O. Calder",), "Sector 1"),
        ([CALDER, DUNMORE, "/no-par Engine 6", "/found Calder"], ("V. Dunmore",), "Sector 1"),
        ([CALDER, "/no-par Engine 6", "/found Calder"], (), "Sector 1"),
        ([CALDER, "/no-par Engine 6, Rescue 1"], ("O. Calder",), "Sector 1; Sector 3"),
    ],
)
def test_whom_a_no_par_seeks_and_where(lines, members, place):
    fire = Fire()
    fire.at("1:00", "/enter Engine 6", "/enter Ladder 2", *lines, "/no-par Engine 6")
    assert missing.sought(fire.state, fire.state.emergencies[0]) == (members, place)


def test_a_no_par_stops_seeking_those_whom_their_crews_par_accounts_for():
    fire = Fire()
    fire.at("1:00", CALDER, "Engine 16, we're missing Jarrow", "/no-par Engine 6, Engine 16")
    fire.at("1:10", "Engine 6 PAR")
    assert missing.sought(fire.state, fire.state.alarms[1])[0] == ("F. Jarrow",)


def test_two_places_are_told_with_whose_each_is():
    fire = Fire()
    fire.at("1:00", "Engine 6 minus 1 in the attic", f"{CALDER} in the basement")
    where = missing.whereabouts(missing.everyone(fire.state))
    assert where.endswith("in the basement; earlier Sector 1 (O. Calder)")
    assert "in the attic;" in where


def test_a_possible_hazard_from_a_crew_does_not_hold_it_inside():
    fire = Fire()
    fire.at("1:00", "/enter Engine 6", "Engine 6, I think the roof just collapsed")
    assert fire.at("1:10", "/exit Engine 6") == ["exited"]


@pytest.mark.parametrize(
    ("lines", "counted"),
    [
        (["Engine 6 minus 2", "Engine 6, we're missing one more"], 3),
        (["Engine 6 minus 1", "Engine 6, Calder is missing too"], 2),
        (["Engine 6, no PAR"], None),
    ],
)
def test_how_many_a_unit_is_short_by(lines, counted):
    fire = Fire()
    fire.at("1:00", *lines)
    assert missing.count(fire.state, "Engine 6") == counted


def test_a_place_that_is_given_later_goes_on_the_record():
    fire = Fire()
    fire.at("1:00", "Engine 6 minus 1", "Engine 6 minus 1 in the attic")
    assert [person.places for person in missing.everyone(fire.state)] == [("in the attic",)]


def test_a_place_that_was_given_with_no_number_outlives_the_number():
    fire = Fire()
    fire.at("1:00", "Engine 6, we're missing some guys in the attic", "Engine 6 minus 1")
    assert [person.places for person in missing.everyone(fire.state)] == [("in the attic",)]


@pytest.mark.parametrize(("second", "renewals"), [("Engine 6 minus 1", 0), ("Engine 6 minus 2", 1)])
def test_a_no_par_sounds_again_for_a_shortfall_only_if_it_has_grown(second, renewals):
    fire = Fire()
    fire.at("1:00", "Engine 6 minus 1", "/no-par Engine 6", second)
    assert fire.state.alarms[1].renewals == renewals


def test_a_no_par_for_another_reason_is_not_about_the_mayday_before_it():
    fire = Fire()
    fire.at("1:00", TRAPPED, "/no-par Rescue 1")
    assert missing.sought(fire.state, fire.state.alarms[2]) == ((), "Sector 3")


def test_a_caller_who_gives_a_call_sign_later_has_a_crew_that_cannot_be_released():
    fire = Fire()
    fire.at("1:00", "Mayday, mayday, mayday", "Mayday, Engine 6")
    with pytest.raises(Refused, match="could be the one missing"):
        fire.at("1:10", "/release Engine 6")


def test_a_mayday_that_is_repeated_stays_one_person():
    fire = Fire()
    fire.at("1:00", "Mayday, Engine 6", "Mayday, Engine 6", TRAPPED)
    assert names(fire) == ["Calder"]
