"""The rules for what the second listener adds to a transmission."""

import pytest

from parassist.incident import actions as a
from parassist.incident.evidence import Doubt
from tests.support.fire import Fire


@pytest.fixture
def fire():
    fire = Fire(units=["Engine 6", "Ladder 2"])
    fire.at("1:00", "/par")
    return fire


def again(fire, words, withdrawn=(), doubt=None, of=None):
    first = of or fire.events("transmission")[-1]
    reports = tuple(report.doubted(doubt) for report in fire.read(words).reports)
    return fire.do(a.HearAgain(first.number, words, reports, first.spoken_at, True, withdrawn))


def test_safety_rule_1_its_par_is_a_question_however_sure_it_claims_to_be(fire):
    fire.at("1:05", "The bread is on a rack")
    assert "accounted" not in again(fire, "Engine 6 has PAR")
    fire.at("1:09")
    assert fire.state.question.unit == "Engine 6"
    assert "accounted" in fire.at("1:15", "Engine 6, affirmative")


def test_it_does_not_ask_again_of_a_unit_that_is_being_asked(fire):
    fire.at("1:05", "Engine 6 has PAR, I guess")
    question = fire.state.question
    assert again(fire, "Engine 6 has PAR") == ["heard_again"]
    assert question is not None
    assert fire.state.question == question


@pytest.mark.parametrize("words", ["Command from Engine 6, we are in rehab", "Fire under control"])
def test_whatever_lowers_protection_is_only_offered(fire, words):
    fire.at("1:05", "The bread is on a rack")
    assert again(fire, words) == ["heard_again", "unsure"]


def test_trouble_in_what_was_taken_for_a_par_takes_it_back(fire):
    assert "par_complete" in fire.at("1:05", "Ladder 2 has PAR", "Engine 6 has PAR")
    fire.at("1:08")
    events = again(fire, "Engine 6 has no PAR", ("Engine 6",), Doubt.OTHER_HEARING)
    assert {"answer_withdrawn", "possible_alarm"} <= set(events)
    assert fire.outstanding == ["Engine 6"]


def test_a_par_for_a_later_roll_call_is_left_alone(fire):
    fire.at("1:05", "Ladder 2 has PAR", "Engine 6 has PAR")
    first = fire.events("transmission")[-1]
    fire.at("1:20", "/par")
    fire.at("1:25", "Engine 6 has PAR")
    events = again(fire, "Engine 6 has no PAR", ("Engine 6",), Doubt.OTHER_HEARING, of=first)
    assert ("answer_withdrawn" in events, "possible_alarm" in events) == (False, True)


@pytest.mark.parametrize(
    ("words", "event"), [("Mayday, Engine 6", "mayday"), ("Engine 6 minus 1", "shortfall")]
)
def test_a_possible_alarm_that_it_makes_sure_is_one_alarm(fire, words, event):
    heard = fire.read(words)
    fire.do(a.Hear(words, tuple(r.doubted(Doubt.SOUND) for r in heard.reports), fire.now))
    assert len(fire.state.possible_alarms) == 1
    assert event in again(fire, words)
    assert not fire.state.possible_alarms


def test_a_hazard_that_may_be_the_same_one_again_stays_a_possible_alarm(fire):
    fire.at("1:05", "Command from Engine 6, we had a collapse")
    fire.at("2:50", "The bread is on a rack")
    again(fire, "Command from Engine 6, we had a collapse")
    assert [alarm.doubt.report.name for alarm in fire.state.possible_alarms] == ["collapse"]
