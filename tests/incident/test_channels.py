"""One incident on several channels: whose yes is whose, and where each call goes."""

import pytest

from parassist.incident import Refused, state_after
from parassist.incident import actions as a
from parassist.inputs import InputError
from tests.support.fire import Fire

BOTH = ("Tac 1", "Tac 2")


@pytest.fixture
def fire():
    fire = Fire()
    fire.at("0:01", "/add-channel Tac 1, Tac 2", "/assign Engine 6, Ladder 2, Engine 16, Rescue 1")
    fire.at("0:10", one("Command from Engine 6, we need more hose"))
    fire.at("0:20", two("Command from Ladder 2, we need a saw"))
    return fire


def one(words):
    return f"/on Tac 1 say {words}"


def two(words):
    return f"/on tac 2 say {words}"


def calls(fire, words):
    said = fire.events("said", to="radio")
    return [(each.text, each.channels) for each in said if words in each.text]


@pytest.mark.parametrize("yes", ["Affirmative", "Ladder 2, affirmative"])
def test_safety_rule_1_a_yes_on_one_channel_answers_no_question_on_another(fire, yes):
    fire.at("2:00", "/par", two("Ladder 2 has PAR, I guess"))
    assert [channels for _, channels in calls(fire, "confirm")] == [("Tac 2",)]
    assert "accounted" not in fire.at("2:04", one(yes))
    assert "accounted" not in fire.at("2:05", yes)  # Typed words are on the first channel.
    assert "accounted" in fire.at("2:06", two(yes))


def test_safety_rule_1_nor_does_it_answer_commands_question_on_another(fire):
    fire.at("2:00", "/par", one("Engine 6 from Command, do you have PAR?"))
    assert "accounted" not in fire.at("2:03", two("Affirmative"))
    assert "accounted" in fire.at("2:04", one("Affirmative"))


def test_a_no_on_another_channel_is_no_alarm(fire):
    fire.at("2:00", "/par", two("Ladder 2 has PAR, I guess"))
    assert fire.at("2:04", one("Negative")) == []


def test_a_busy_channel_does_not_push_out_anothers_conversation(fire):
    fire.at("2:00", "/par", one("Engine 6 from Command, do you have PAR?"))
    fire.at("2:02", *[two("Command from Ladder 2, we need a saw")] * 20)
    assert "accounted" in fire.at("2:04", one("Affirmative"))


def test_a_crew_is_called_where_it_was_heard_and_everywhere_before_no_par(fire):
    fire.at("2:00", "/par Engine 6, Ladder 2, Engine 16")
    fire.at("4:01")
    assert calls(fire, "first call") == [
        ("PAR check, first call for Engine 6 and Engine 16.", ("Tac 1",)),
        ("PAR check, first call for Ladder 2 and Engine 16.", ("Tac 2",)),
    ]
    last = "PAR check, last call for Engine 6, Ladder 2 and Engine 16."
    assert calls(fire, "last call") == [(last, BOTH)]
    assert len(fire.events("attempt", unit="Engine 16")) == 3
    assert fire.times("no_par") == ["4:00"]


def test_a_par_of_everyone_goes_out_on_each_and_one_of_a_crew_on_its_own(fire):
    fire.at("2:00", "/par Ladder 2", two("Ladder 2 has PAR"))
    fire.at("3:00", "/par")
    assert [channels for _, channels in calls(fire, "PAR check")] == [("Tac 2",), BOTH]


def test_a_crew_is_heard_where_it_speaks_and_not_where_it_is_spoken_of(fire):
    fire.at("1:00", one("Ladder 2"), one("Ladder 2 from Command, go to the roof"))
    fire.at("1:30", one("Command from Engine 6, tell Ladder 2 to bring a saw"))
    assert fire.state.heard_on == {"Engine 6": "Tac 1", "Ladder 2": "Tac 2"}
    fire.at("1:40", one("Command from Ladder 2, copy"))
    assert fire.state.heard_on["Ladder 2"] == "Tac 1"


def test_talk_on_one_channel_holds_up_no_call_on_another(fire):
    fire.at("2:00", "/par Engine 6, Ladder 2")
    for second in range(26, 46, 2):
        fire.at(f"2:{second}", one("Engine 16 to Rescue 1, bring the fan"))
    assert fire.times("attempt", unit="Ladder 2") == ["2:30"]
    assert fire.times("attempt", unit="Engine 6") == []


def test_safety_rule_1_a_bare_par_is_not_of_a_crew_that_was_called_elsewhere(fire):
    fire.at("2:00", "/par Engine 6, Ladder 2", one("Engine 6 has PAR"))
    fire.at("2:31")
    assert calls(fire, "first call") == [("PAR check, first call for Ladder 2.", ("Tac 2",))]
    assert "accounted" not in fire.at("2:33", one("We have PAR"))
    assert [channels for _, channels in calls(fire, "confirm")] == [("Tac 1",)]


def test_a_bare_par_is_of_the_crew_just_called_there_though_another_was_called_since(fire):
    fire.at("2:00", "/par Engine 6")
    fire.at("2:06", "/par Ladder 2")
    fire.at("2:37")
    assert fire.times("attempt") == ["2:30", "2:36"]
    fire.at("2:38", one("We have PAR"))
    assert fire.outstanding == ["Ladder 2"]


def test_a_call_that_fails_on_two_channels_is_taken_back_once(fire):
    fire.at("2:00", "/par Engine 16")
    fire.at("3:01")
    for channel in BOTH:
        fire.do(a.NoteNotSaid("radio", "words", "it was busy", ("Engine 16",), False, channel, 2))
    assert fire.state.roll.lines["Engine 16"].attempts == 1


def test_a_dropped_channel_is_called_no_more(fire):
    fire.at("1:00", "/drop-channel Tac 2", "/par Ladder 2")
    assert [channels for _, channels in calls(fire, "Ladder 2")] == [("Tac 1",)]
    with pytest.raises(Refused, match="does not have the channel Tac 2"):
        fire.at("1:01", "/drop-channel Tac 2")
    with pytest.raises(InputError, match=r"does not have the channel Tac 9\. It has Tac 1"):
        fire.at("1:02", "/on Tac 9 say Ladder 2 has PAR")


def test_a_mayday_on_one_takes_the_assistant_off_all_and_command_is_told_where(fire):
    fire.at("2:00", two("Mayday, mayday, mayday, Ladder 2, trapped in the attic"))
    fire.at("2:10", one("Engine 6 has PAR, I guess"))
    fire.at("4:00")
    assert fire.said("radio") == []
    assert any("Heard on Tac 2" in each for each in fire.said())
    assert "Ask Engine 6 on Tac 1: can you account for all four?" in fire.said()


def test_patched_channels_are_one_conversation_until_one_carries_talk_alone(fire):
    fire.at("2:00", "/par", two("Ladder 2 has PAR, I guess"))
    fire.do(a.NotePatch(fire.state.last_transmission, ("Tac 2", "Tac 1")))
    assert "accounted" in fire.at("2:04", one("Affirmative"))
    fire.at("2:30", two("Engine 16 has PAR, I guess"))
    assert "accounted" not in fire.at("2:34", one("Affirmative"))
    assert state_after(fire.log) == fire.state


def test_safety_rule_1_talk_that_came_by_a_patch_stands_between_a_question_and_a_yes(fire):
    fire.at("2:00", "/par", two("Ladder 2 has PAR, I guess"))
    fire.at("2:04", one("Engine 6 from Command, is the line charged?"))
    fire.do(a.NotePatch(fire.state.last_transmission, BOTH))
    assert "accounted" not in fire.at("2:07", two("Affirmative"))


def merge(stray, fire):
    heard = tuple(stray.events("transmission"))
    return fire.do(a.Merge("stray", stray.state, heard, stray.state.channels, later=60))


def test_a_merge_brings_every_open_alarm_with_its_names_and_places(fire):
    stray = Fire(units=[])
    stray.at("0:01", "/add-channel Tac 3", "/on Tac 3 say Mayday, mayday, trapped in the basement")
    stray.at("0:50", "/on Tac 3 say Mayday, mayday, mayday, Ladder 2, Farrow is down in the attic")
    stray.at("1:00", "Engine 16 to Command, we're missing Jarrow", "/no-par Rescue 1")
    stray.at("1:05", "I think we had a collapse")
    fire.at("2:10")
    merge(stray, fire)

    def trouble(each):
        alarms = [(x.kind, x.units, x.channel) for x in each.state.alarms.values()]
        return sorted(alarms, key=str), sorted(each.missing, key=str), [*each.state.shortfalls]

    assert trouble(fire) == trouble(stray)
    assert [x.raised_at for x in fire.state.emergencies if x.kind == "mayday"] == [61, 110]
    assert len(fire.state.alarms) == 4
    assert fire.state.channels == (*BOTH, "Tac 3")
    assert [x.spoken_at for x in fire.events("transmission", channel="Tac 3")] == [61, 110]
    (possible,) = fire.state.possible_alarms
    assert "collapse" in fire.events("transmission", number=possible.doubt.transmission)[0].text
    assert state_after(fire.log) == fire.state


def test_a_mayday_that_both_had_is_one_alarm(fire):
    stray = Fire(units=[])
    for each in (stray, fire):
        each.at("1:00", "Mayday, mayday, mayday, Ladder 2, trapped in the attic")
    fire.at("1:30")
    merge(stray, fire)
    assert len(fire.state.emergencies) == 1


@pytest.mark.parametrize("line", ["/check-in Pat Quill", "/enter Engine 6"])
def test_a_merge_that_would_lose_track_of_anyone_is_refused(fire, line):
    stray = Fire(units=["Engine 6"])
    stray.at("0:01", line)
    with pytest.raises(Refused, match="Not merged"):
        merge(stray, fire)


def test_safety_rule_1_a_last_call_takes_no_answer_that_is_meant_for_another(fire):
    fire.at("2:00", "/par Engine 6, Ladder 2", two("Ladder 2, stand by"))
    fire.at("3:28", two("Ladder 2 has PAR, I guess"))
    fire.at("3:32", two("We have PAR"))
    assert "Engine 6" in fire.outstanding
    assert all(time > "3:31" for time in fire.times("attempt", number=3))


def test_safety_rule_1_nor_a_bare_par_where_its_crew_was_not_heard(fire):
    fire.at("2:00", "/par Engine 6")
    fire.at("3:32")
    assert calls(fire, "last call")
    assert "accounted" not in fire.at("3:33", two("We have PAR"))


def test_safety_rule_1_a_par_that_arrives_after_its_retraction_does_not_count(fire):
    fire.at("2:00", "/par")
    fire.at("2:10", two("Command from Engine 6, disregard my PAR"))
    assert "accounted" not in fire.do(fire.read(one("Engine 6 has PAR"), spoken="2:05"))


def test_one_at_a_time_a_question_on_another_channel_waits_for_the_crew_just_called():
    fire = Fire("events-only", units=["Engine 6", "Rescue 1"])
    fire.at("0:01", "/add-channel Tac 1, Tac 2", one("Command from Sector 1, we need a fan"))
    fire.at("1:00", "/par")
    assert fire.state.roll.last_called == ("Sector 1",)
    fire.do(a.HearAgain(1, "words", fire.read("Rescue 1 has PAR").reports, 60, channel="Tac 2"))
    fire.at("1:12")
    assert fire.times("question_asked") == ["1:10"]
