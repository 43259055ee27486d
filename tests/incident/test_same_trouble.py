"""When a second report is the first one again, and when it is news."""

from dataclasses import replace

import pytest

from parassist.incident import actions as a
from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report, Situation
from parassist.policy import Benchmark
from tests.support.fire import Fire

E6, CALDER, DUNMORE, JARROW = "Engine 6", ("O. Calder",), ("V. Dunmore",), ("F. Jarrow",)
SOON, LATER = "5:10", "5:50"


def report(kind, unit=None, members=(), place=None, **more):
    return Report(kind, unit, members=members, situation=place and Situation(place), **more)


def mayday(*who, **more):
    return report(Kind.MAYDAY, *who, **more)


def short(*who, **more):
    return report(Kind.SHORT, *who, **more)


def benchmark(name, unit=None):
    return Report(Kind.BENCHMARK, unit, name=Benchmark(name))


def maybe(sure):
    return sure.doubted(Doubt.HEDGED)


def outcome(first, time, second):
    fire = Fire()
    for when, each in (("5:00", first), (time, second)):
        fire.at(when)
        events = fire.do(a.Hear("words", (each,), fire.now))
    return next(iter(events), None)


@pytest.mark.parametrize(
    ("first", "time", "second", "is_news"),
    [
        (mayday(), SOON, mayday(E6), False),
        (mayday(), LATER, mayday(E6), True),
        (mayday(), SOON, mayday(None, CALDER), False),
        (mayday(), LATER, mayday(None, CALDER), True),
        (mayday(E6), LATER, mayday(None, CALDER), False),
        (mayday(E6), SOON, mayday(None, JARROW), True),
        (mayday(stranger="Brush 7"), SOON, mayday(), False),
        (mayday(stranger="Brush 7"), SOON, mayday(E6), True),
        (mayday(stranger="Brush 7"), SOON, mayday(None, CALDER), True),
        (mayday(None, CALDER, stranger="Brush 7"), SOON, mayday(None, CALDER), False),
        (mayday(None, CALDER, stranger="Brush 7"), SOON, mayday(E6, CALDER), True),
        (mayday(E6, CALDER), SOON, mayday(E6), False),
        (mayday(E6, CALDER), SOON, mayday(E6, (), "attic"), False),
        (mayday(E6, (), "attic"), LATER, mayday(None, (), "attic"), False),
        (mayday(E6), LATER, mayday(None, (), "attic"), True),
        (mayday(E6, (), "attic"), SOON, mayday(E6, (), "rear attic"), False),
        (mayday(E6, (), "rear attic"), SOON, mayday(E6, (), "in the attic"), False),
        (mayday(E6, (), "inside"), SOON, mayday(E6, (), "attic"), True),
    ],
)
def test_a_second_mayday(first, time, second, is_news):
    assert outcome(first, time, second) == ("mayday" if is_news else "alarm_renewed")


@pytest.mark.parametrize(
    ("first", "time", "second", "is_news"),
    [
        (mayday(E6), SOON, mayday(), True),
        (mayday(), SOON, mayday(E6), True),
        (mayday(E6, CALDER), SOON, mayday(None, CALDER), False),
        (mayday(stranger="Brush 7"), SOON, mayday(stranger="Brush 7"), False),
        (short(E6, CALDER, "attic"), SOON, short(E6, (), "attic"), False),
        (short(E6, CALDER, "attic"), SOON, short(E6, CALDER, "attic"), False),
        (short(E6, CALDER), SOON, short(E6, CALDER, another=True), False),
        (short(E6, count=1), SOON, short(E6), False),
        (short(E6, count=1), SOON, report(Kind.NO_PAR, E6), True),
        (short("Ladder 2", count=1), SOON, short(E6), True),
        (benchmark("collapse"), SOON, benchmark("collapse"), True),
        (benchmark("collapse", E6), SOON, benchmark("collapse", E6), False),
        (benchmark("collapse", E6), LATER, benchmark("collapse", E6), True),
        (benchmark("evacuation"), SOON, benchmark("evacuation", E6), False),
        (benchmark("loss_stopped"), SOON, benchmark("loss_stopped", E6), False),
    ],
)
def test_a_hedged_report_after_a_sure_one(first, time, second, is_news):
    assert outcome(first, time, maybe(second)) == ("possible_alarm" if is_news else None)


def test_one_members_place_is_news_of_another():
    fire = Fire()
    fire.do(a.Hear("words", (short(E6, CALDER, "attic"), short(E6, DUNMORE)), 0))
    assert fire.do(a.Hear("words", (maybe(short(E6, DUNMORE, "attic")),), 0)) == [
        "possible_alarm",
        "question_asked",
    ]


@pytest.mark.parametrize(
    ("first", "change", "is_news"),
    [
        (mayday(), {}, True),
        (mayday(), {"retold": True}, False),
        (mayday(E6), {}, False),
        (mayday(E6), {"another": True}, True),
        (mayday(E6, another=True), {}, False),
        (mayday(E6, (), "attic"), {}, False),
        (mayday(None, CALDER), {}, False),
        (mayday(stranger="Brush 7"), {}, False),
    ],
)
def test_the_same_doubt_a_while_later(first, change, is_news):
    event = outcome(maybe(first), LATER, maybe(replace(first, **change)))
    assert event == ("possible_alarm" if is_news else "alarm_renewed")


@pytest.mark.parametrize(
    ("name", "time", "pars"),
    [("under control", "7:00", 1), ("under control", "9:00", 2), ("collapse", "7:00", 2)],
)
def test_good_news_that_is_passed_on_calls_one_par_and_a_hazard_calls_each_time(name, time, pars):
    fire = Fire()
    fire.at("5:00", f"/benchmark {name}")
    fire.at("5:10", "Sector 1 PAR", "Sector 2 PAR", "Sector 3 PAR")
    fire.at(time, f"/benchmark {name}")
    assert len(fire.events("par_called")) == pars


def test_no_pars_that_name_no_unit_are_one_alarm_only_for_the_same_reason():
    fire = Fire("sector-20", 'no_par_on=["collapse", "flashover"]')
    fire.at("5:00", "/benchmark collapse", "/benchmark collapse", "/benchmark flashover")
    alarms = [(alarm.reason, alarm.renewals) for alarm in fire.state.emergencies]
    assert alarms == [("collapse", 1), ("flashover", 0)]


def test_a_no_par_for_another_unit_is_a_new_alarm():
    fire = Fire()
    fire.at("5:00", "/no-par Sector 1")
    assert fire.at("5:10", "/no-par Sector 2") == ["no_par"]
