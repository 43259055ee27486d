"""The roll call as a dialogue: whom the assistant asks, and what counts as the answer."""

from itertools import combinations

import pytest

from parassist.commands.typed_commands import overheard
from parassist.incident import actions as a
from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from parassist.journal import codec
from parassist.live.incidents.machine import IncidentMachine
from parassist.roster import Roster, Unit
from parassist.understanding.conversation import Circumstances, action_for, context_at, understand
from parassist.understanding.reading import Scene, load_phrasebook
from tests.support.fire import Fire

UNCLEAR = "Engine 6 has PAR, barring the new kid"
QUESTION = "Engine 6, confirm: can you account for all four?"
SECOND_QUESTION = "Engine 6, confirm with your call sign: can you account for all four?"
OTHERS = ("Ladder 2 PAR", "Sector 2 PAR", "Sector 3 PAR")


def asking(*overrides, policy="sector-20"):
    """A roll call in which Engine 6 has been asked, at 5:05."""
    fire = Fire(policy, *overrides)
    fire.at("5:00", "/par")
    fire.at("5:05", UNCLEAR)
    return fire


def by_radio(fire, text, radio_id):
    context = context_at(fire.state, fire.now, radio_id)
    reading = understand(text, Scene.of_incident(fire.state), context)
    return fire.do(action_for(reading, fire.state, Circumstances(fire.now, radio_id=radio_id)))


def test_a_par_that_is_not_plain_is_asked_about_by_name_with_the_count():
    fire = asking()
    assert (fire.said("radio")[-1], fire.events("accounted")) == (QUESTION, [])


def test_the_count_leaves_out_a_driver_who_stayed_outside():
    fire = Fire()
    fire.at("1:00", "Engine 6 going in with 3", "/par", UNCLEAR)
    assert fire.said("radio")[-1] == "Engine 6, confirm: can you account for all three?"


@pytest.mark.parametrize(
    "yes",
    [
        "Affirmative",
        "Engine 6, affirmative",
        "Affirmative, Engine 6",
        "Yes, we can",
        "Affirm, all 4",
    ],
)
def test_a_clear_yes_accounts_for_the_unit(yes):
    fire = asking()
    assert fire.at("5:20", yes) == ["accounted"]
    assert fire.state.question is None and "Engine 6" not in fire.outstanding


@pytest.mark.parametrize(
    ("time", "lines"),
    [
        ("5:21", ["Engine 6, affirmative"]),
        ("5:10", ["Engine 16, affirmative"]),
        ("5:10", ["Sector 2 PAR", "Affirmative"]),
        ("5:10", ["Copy"]),
        ("5:10", ["Correct"]),
        ("5:10", ["All four"]),
        ("5:10", ["Engine 6, affirmative, I think"]),
        ("5:10", ["Engine 6, affirmative?"]),
        ("5:10", ["Yeah, Command, Engine 6"]),
        ("5:10", ["Engine 6 driver, affirmative"]),
        ("5:10", ["Command to Engine 6, do you need water?", "Engine 6, affirmative"]),
        ("5:10", ["Command to all units, is the water on?", "Engine 6, affirmative"]),
        ("5:10", ["Ladder 2, the roof just collapsed", "Engine 6, affirmative"]),
    ],
)
def test_safety_rule_1_what_is_no_yes_to_that_question_accounts_for_nobody(time, lines):
    fire = asking()
    fire.at(time, *lines)
    assert "Engine 6" in fire.outstanding


def test_a_crew_that_gains_a_member_is_asked_again_with_its_new_count():
    fire = asking()
    fire.at("5:10", "/check-in Pat Vance with Engine 6")
    assert fire.said("radio")[-1] == SECOND_QUESTION.replace("four", "five")


def test_a_yes_with_its_call_sign_counts_after_another_crew_has_spoken():
    fire = asking()
    assert fire.at("5:10", "Sector 2 PAR", "Engine 6, affirmative") == ["accounted"] * 2


@pytest.mark.parametrize("words", ["Affirmative", "Engine 6, affirmative"])
@pytest.mark.parametrize(("radio_id", "counts"), [("101", True), ("301", False)])
def test_safety_rule_1_a_yes_from_another_units_radio_is_no_answer(words, radio_id, counts):
    assert ("accounted" in by_radio(asking(), words, radio_id)) == counts


@pytest.mark.parametrize("no", ["Negative", "Engine 6, negative", "No, we can't", "Not yet"])
def test_a_no_is_trouble(no):
    assert asking().at("5:10", no) == ["shortfall", "no_par"]


def test_a_no_in_other_words_is_a_possible_alarm_and_a_low_count_is_a_shortfall():
    assert "possible_alarm" in asking().at("5:10", "Engine 6, no, it's a mess up here")
    assert "shortfall" in asking().at("5:10", "Engine 6, affirmative, all three")


def test_a_hedge_said_twice_is_handed_over_and_the_no_par_says_that_it_answered():
    fire = asking()
    fire.at("5:10", UNCLEAR, *OTHERS)
    fire.at("5:15", UNCLEAR)
    assert fire.said("radio")[-2:] == [QUESTION, SECOND_QUESTION]
    assert fire.said()[-1] == "Engine 6 answered, but I could not make it out."
    assert len(fire.events("not_understood")[0].transmissions) == 3
    fire.at("8:00")
    assert (fire.events("attempt"), fire.times("no_par")) == ([], ["8:00"])
    assert "No-PAR for Engine 6: answered, but not understood." in fire.said()[-1]


@pytest.mark.parametrize(
    ("first", "second", "between", "counts"),
    [
        (0.9, 0.92, [], True),
        (0.9, 0.92, [UNCLEAR], True),
        (0.9, 0.9, [], False),
        (0.5, 0.96, [], False),
        (0.96, 0.5, [], False),
        (0.9, 0.92, ["The roof just collapsed"], False),
        (0.9, 0.92, ["Engine 6, I think we're missing one"], False),
        (0.9, 0.92, ["Engine 6, we need help", "/dismiss 2"], False),
    ],
)
def test_a_plain_par_that_is_nearly_sure_twice_counts(first, second, between, counts):
    def nearly(probability, reason=None):
        par = Report(Kind.PAR, "Engine 6", probability=probability).doubted(Doubt.SOUND)
        return fire.do(a.Hear("Engine 6 has PAR", (par.doubted(reason),), fire.now))

    fire = Fire()
    fire.at("5:00", "/par")
    nearly(first)
    fire.at("5:05", *between)
    assert "accounted" not in nearly(second, Doubt.LOST_SOUND)
    assert ("accounted" in nearly(second)) == counts


def test_a_unit_that_was_handed_over_can_still_give_a_plain_par():
    fire = asking()
    fire.at("6:00", *OTHERS)
    assert fire.times("question_asked") + fire.times("not_understood") == ["5:05", "5:25", "5:45"]
    assert fire.at("6:05", "Engine 6 has PAR") == ["accounted", "par_complete"]


def test_a_reply_that_a_person_dismisses_leaves_its_unit_to_be_called_as_silent():
    fire = asking()
    fire.at("5:10", "/dismiss 1", *OTHERS)
    fire.at("7:30")
    assert [x.reason for x in fire.events("no_par")] == ["no_answer"]
    assert fire.times("question_asked") == ["5:05"]


def test_the_place_and_the_first_count_of_an_unclear_reply_are_not_lost():
    fire = Fire("tcard-20")
    fire.at("1:00", "Tanker 9 on scene")
    fire.at("5:00", "/par", "Tanker 9 has PAR with 3, in the attic, doing overhaul, we need a fan")
    assert fire.state.board.last_known_place(("Tanker 9",)) == "in the attic"
    assert fire.said("radio")[-1] == "Tanker 9, confirm: can you account for all three?"
    assert "details_asked" not in fire.at("5:05", "Affirmative")
    assert len(fire.state.board.crews["Tanker 9"].members) == 3


def test_one_question_is_open_at_a_time():
    fire = asking()
    assert "question_asked" not in fire.at("5:07", "Engine 16 has PAR, we need a fan")
    assert fire.at("5:09", "Engine 6, affirmative") == ["accounted", "question_asked"]
    assert fire.said("radio")[-1] == "Engine 16, confirm: can you account for all three?"


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        (["Engine has PAR"], "Last unit, say again with your call sign."),
        (["Engine 6 PAR", "Engine has PAR"], "Engine 16, confirm"),
        (["Truck 2 has PAR"], "Ladder 2, confirm"),
        (["Sector 1 PAR", "Sector 3 PAR", "We have PAR"], "Sector 2, confirm"),
        (["Squad 8 has PAR"], "Last unit, say again with your call sign."),
    ],
)
def test_an_unknown_speaker_is_asked_by_name_only_if_one_outstanding_unit_fits(lines, said):
    fire = Fire()
    fire.at("5:00", "/par")
    fire.at("5:05", *lines)
    assert fire.said("radio")[-1].startswith(said)


def test_a_unit_that_only_fitted_is_still_called_as_silent():
    fire = Fire()
    fire.at("5:00", "/par", "Sector 1 PAR", "Sector 3 PAR", "We have PAR")
    fire.at("8:00")
    assert ([x.reason for x in fire.events("no_par")], fire.events("not_understood")) == (
        ["no_answer"],
        [],
    )


def test_a_low_count_is_a_shortfall_that_a_yes_ends_and_a_word_of_trouble_is_not_asked_about():
    fire = Fire()
    fire.at("5:00", "/par", "Engine 6 has PAR with 3")
    assert (list(fire.state.shortfalls), fire.said("radio")[-1]) == (["Engine 6"], QUESTION)
    assert fire.at("5:05", "Engine 6, affirmative") == ["shortfall_resolved", "accounted"]
    assert fire.at("5:10", "Engine 16 minus 1") == ["shortfall"]


@pytest.mark.parametrize("answer", ["Engine 6, affirmative", "Engine 6 has PAR"])
def test_a_possible_shortfall_is_asked_about_and_the_crews_own_par_settles_it(answer):
    fire = Fire()
    fire.at("5:00", "/par", *OTHERS, "Engine 6, I think we're missing one")
    assert fire.said("radio")[-1] == QUESTION
    assert fire.at("5:05", answer) == ["possible_alarm_answered", "accounted", "par_complete"]


@pytest.mark.parametrize("words", ["Sector 1 has PAR", "Command from Sector 1, Engine 6 has PAR"])
@pytest.mark.parametrize("trouble", ["Engine 6, I think we're missing one", "Engine 6 minus 1"])
def test_safety_rule_6_a_supervisor_settles_nothing_for_its_crew(trouble, words):
    fire = Fire()
    fire.at("5:00", "/par", trouble)
    fire.at("5:05", words)
    assert "Engine 6" in fire.outstanding and (fire.state.alarms or fire.state.shortfalls)


@pytest.mark.parametrize(
    ("cry", "completes"),
    [
        ("Engine 6, something's got my legs and the fire's coming", True),
        ("Engine 6, we need help", False),
    ],
)
def test_a_possible_mayday_stays_and_only_a_guess_stops_holding_up_the_par(cry, completes):
    fire = Fire()
    fire.at("5:00", "/par", *OTHERS, cry)
    assert ("par_complete" in fire.at("5:10", "Engine 6 has PAR")) == completes
    assert "confirm or dismiss: Possible mayday from Engine 6" in fire.said()[-1]
    assert len(fire.state.possible_alarms) == 1
    assert ("status_changed" in fire.at("5:20", "Engine 6 is in rehab")) == completes


@pytest.mark.parametrize(
    ("question", "events"),
    [
        ("do you have PAR?", ["accounted"]),
        ("can you account for all four?", ["accounted"]),
        ("confirm PAR of 3", ["shortfall"]),
        ("confirm negative PAR", ["shortfall", "no_par"]),
        ("are you missing anyone?", ["shortfall"]),
        ("are you ready for a PAR?", []),
        ("did you have PAR before you went in?", []),
        ("are the residents accounted for?", []),
    ],
)
def test_a_yes_to_a_person_means_what_the_question_plainly_asked(question, events):
    fire = Fire()
    fire.at("5:00", "/par", f"Command to Engine 6, {question}")
    caused = fire.at("5:05", "Engine 6, affirmative")
    assert [each for each in caused if each in ("accounted", "shortfall", "no_par")] == events


@pytest.mark.parametrize("why", ["command_calls_roll", "an emergency", "no transmitter"])
def test_a_question_that_it_cannot_put_goes_to_a_person_whose_asking_counts(why):
    fire = Fire("sector-20", f"command_calls_roll={why == 'command_calls_roll'}".lower())
    fire.at("5:00", "Mayday, Rescue 1" if why == "an emergency" else "/par")
    fire.at("5:05", UNCLEAR)
    if why == "no transmitter":
        fire.do(a.NoteNotSaid("radio", QUESTION, why, ("Engine 6",), is_question=True))
    assert fire.said()[-1] == "Ask Engine 6: can you account for all four?"
    assert "accounted" not in fire.at("5:07", "Engine 6, affirmative")
    fire.at("5:12", QUESTION)
    assert "accounted" in fire.at("5:16", "Affirmative")


def test_safety_rule_1_a_yes_counts_only_once_the_question_has_gone_out():
    fire = asking()
    fire.do(a.NoteAiring("Engine 6", fire.now))
    assert "accounted" not in fire.at("5:07", "Affirmative")
    fire.at("5:30")
    fire.do(a.NoteAiring("Engine 6", 305, 4.0))
    assert fire.at("5:44", "Affirmative") == ["accounted"]


def test_safety_rule_7_the_question_survives_a_restart():
    fire = asking()
    fire.machine = IncidentMachine([codec.decode(x.event, codec.encode(x)) for x in fire.log])
    fire.do(a.Resume(3))
    assert fire.at("5:10", "Affirmative") == ["accounted"]


@pytest.mark.parametrize("question", [QUESTION, SECOND_QUESTION])
def test_safety_rule_1_no_part_of_its_own_question_is_an_answer(question):
    words = question.split()
    for start, end in combinations(range(len(words) + 1), 2):
        for echo in {(part := " ".join(words[start:end])), part.replace("?", "")}:
            fire = asking()
            fire.at("5:05", *[UNCLEAR] * (question == SECOND_QUESTION))
            caused = fire.do(overheard(echo, fire.state, fire.now, load_phrasebook()))
            assert not {"accounted", "possible_alarm", "shortfall"} & {*caused}, echo
            if end == len(words):  # Nor does it take the answer's turn.
                assert (caused, fire.at("5:10", "Affirmative")) == ([], ["accounted"]), echo


def test_a_call_by_name_waits_for_five_seconds_of_quiet():
    fire = Fire()
    fire.at("5:00", "/par")
    for time, line in (
        ("5:27", "Engine 6 PAR"),
        ("5:31", "Ladder 2 PAR"),
        ("5:35", "Sector 2 PAR"),
    ):
        fire.at(time, line)
    fire.at("5:45")
    assert (fire.times("attempt"), fire.said("radio")[-1]) == (
        ["5:41"],  # The last reply takes a second to say.
        "PAR check, first call for Sector 3.",
    )


def test_safety_rule_7_on_a_channel_that_is_never_quiet_each_is_called_and_the_window_holds():
    fire = Fire()
    fire.at("5:00", "/par Engine 6")
    for second in range(302, 490, 3):
        fire.at(f"0:{second}", "Dispatch copies")
    assert (fire.times("attempt"), fire.times("no_par")) == (["7:30"], ["8:00"])


def test_safety_rule_7_a_unit_that_was_heard_gains_no_time_from_a_call_to_another():
    fire = Fire(units=["Engine 6", "Engine 16"])
    fire.at("5:00", "/par Engine 6, Engine 16")
    fire.at("5:05", UNCLEAR, "Engine 16 has PAR, I guess")
    fire.at("7:50", *(f"/dismiss {number}" for number in fire.state.unsure))
    fire.at("7:55", "Command to Engine 16, do you have PAR?")
    fire.at("9:30")
    assert fire.times("no_par", units=("Engine 6",)) == ["8:00"]


def test_a_call_that_did_not_go_out_is_no_attempt():
    fire = Fire()
    fire.at("5:00", "/par Engine 6")
    fire.at("5:31")
    fire.do(a.NoteNotSaid("radio", fire.said("radio")[-1], "it waited too long", ("Engine 6",)))
    fire.at("8:00")
    assert [x.number for x in fire.events("attempt")] == [1, 1, 2, 3]


@pytest.mark.parametrize(
    "correction",
    [
        "Engine 6, make that 3",
        "Correction, three",
        "Engine 6, sorry, three of us",
        "Engine 6, scratch that",
        "Correction, that was Engine 16",
    ],
)
def test_safety_rule_1_a_par_that_the_next_transmission_corrects_no_longer_counts(correction):
    fire = Fire()
    fire.at("5:00", "/par", "Engine 6 has PAR with 4")
    fire.at("5:03", correction)
    assert "Engine 6" in fire.outstanding


def test_a_correction_of_something_else_leaves_the_par():
    fire = Fire()
    fire.at("5:00", "/par", "Engine 6 has PAR with 4", "Engine 6, we need 2 lengths")
    assert fire.at("5:03", "Engine 6, make that 3 lengths") == []


@pytest.mark.parametrize("rest", [(), ("Ladder 2 PAR", "Sector 3 PAR")])
def test_safety_rule_1_a_member_who_moved_is_not_covered_by_a_withdrawn_answer(rest):
    fire = Fire()
    fire.at("5:00", "/par", "Engine 6 PAR", "Engine 16 PAR", *rest)
    fire.at("5:10", "/move Calder to Engine 16", "/withdraw Engine 6")
    assert {"Engine 6", "Engine 16"} <= {*fire.outstanding}


@pytest.mark.parametrize(
    ("before", "reply", "unit"),
    [
        ([], "We have PAR, Engine 6", "Engine 6"),
        ([], "Ladder has PAR", "Ladder 2"),
        (["/rit Rescue 1"], "RIT has PAR, two", "Rescue 1"),
        (["/rit Rescue 1"], "Command from FAST team, we have PAR", "Rescue 1"),
        (["Marbury Engine 44 on scene with 4"], "Marbury 44 has PAR", "Engine 44"),
        (["Marbury Engine 44 on scene with 4"], "Marbury Engine 44 has PAR", "Engine 44"),
        (["Marbury Engine 44 on scene with 4"], "Dellwick 44 has PAR", None),
        ([], "RIT has PAR", None),
        ([], "Engine has PAR", None),
    ],
)
def test_a_call_sign_may_come_last_or_be_a_role_or_the_part_that_fits_one_unit(before, reply, unit):
    fire = Fire()
    fire.at("1:00", *before)
    fire.at("5:00", "/par", reply)
    assert [x.unit for x in fire.events("accounted")] == [unit] * bool(unit)


@pytest.mark.parametrize(
    "words",
    [
        ["Engine 6 from Command, you don't have PAR, correct"],
        ["Engine 6 from Command, I understand you might be short one"],
        ["Engine 6 has PAR with 3", "Only three?"],
    ],
)
def test_safety_rule_1_a_yes_that_could_be_to_a_persons_words_accounts_for_nobody(words):
    fire = Fire()
    fire.at("5:00", "/par")
    fire.at("5:05", *words)
    fire.at("5:09", "Engine 6, affirmative")
    assert fire.events("accounted") == fire.events("shortfall_resolved") == []


@pytest.mark.parametrize("first", ["Affirmative", "Sector 1 has PAR"])
def test_a_no_is_trouble_though_something_else_has_just_accounted_for_the_unit(first):
    fire = asking()
    assert "accounted" in fire.at("5:09", first)
    assert "shortfall" in fire.at("5:13", "Engine 6, negative")


def test_a_no_to_some_later_question_is_no_trouble():
    fire = asking()
    fire.at("5:09", "Engine 6, affirmative")
    fire.at("5:13", "Engine 6 from Command, do you need a fan?")
    assert fire.at("5:17", "Engine 6, negative") == []


def test_a_yes_that_is_corrected_counts_no_longer_and_may_be_trouble():
    fire = asking()
    fire.at("5:09", "Engine 6, affirmative")
    assert "possible_alarm" in fire.at("5:13", "Engine 6, correction, negative")
    assert fire.state.roll.lines["Engine 6"].outstanding


@pytest.mark.parametrize("yes", ["Dispatch, affirmative", "Affirmative, Dispatch"])
def test_a_yes_that_may_be_dispatchs_own_accounts_for_nobody(yes):
    assert "accounted" not in asking().at("5:09", yes)


@pytest.mark.parametrize(
    ("words", "is_withdrawn"),
    [
        ("Engine 6, hold on, let me recount", True),
        ("Engine 6, actually, stand by on that PAR", True),
        ("Engine 6, disregard", True),
        ("Engine 6, disregard the request for a saw", False),
    ],
)
def test_a_par_is_withdrawn_by_second_thoughts_about_it_alone(words, is_withdrawn):
    fire = Fire()
    fire.at("5:00", "/par", "Engine 6 has PAR")
    assert ("answer_withdrawn" in fire.at("5:07", words)) == is_withdrawn


@pytest.mark.parametrize("part", ["half the crew", "some of us are", "the two of us are"])
def test_part_of_a_crew_accounted_for_is_asked_about(part):
    fire = Fire()
    fire.at("5:00", "/par")
    events = fire.at("5:05", f"Engine 6, {part} accounted for")
    assert fire.said("radio")[-1] == QUESTION
    assert ("possible_alarm" in events) == ("two" in part)


def test_unanswered_questions_do_not_hold_up_the_call_to_a_silent_unit():
    fire = asking()
    fire.at("5:07", "Ladder 2 has PAR, I think", "Engine 16 has PAR, I think")
    fire.at("6:10", "/wait")
    (call, *_) = fire.events("attempt")
    assert (call.unit, call.at < 5 * 60 + 50) == ("Sector 3", True)
    later = [each.at - call.at for each in fire.events("question_asked") if each.at >= call.at]
    assert min(later) >= 10


def test_a_no_to_are_you_missing_anyone_is_no_alarm():
    fire = Fire()
    fire.at("5:00", "/par", "Engine 6 from Command, are you missing anyone")
    assert fire.at("5:04", "Engine 6, negative") == []


@pytest.mark.parametrize(
    "words", ["Thanks Engine 6, PAR with 4", "And Engine 6, PAR", "Sector 1 crew has PAR"]
)
def test_safety_rule_1_what_may_be_commands_words_or_one_crews_accounts_for_nobody(words):
    fire = Fire()
    fire.at("5:00", "/par")
    assert "accounted" not in fire.at("5:05", words)


@pytest.mark.parametrize(
    ("unit", "said"), [("Millbrook Engine 44", "Engine 44"), ("Safety 1", "Safety")]
)
def test_the_only_unit_that_fits_part_of_a_call_sign_is_that_unit(unit, said):
    roster = Roster((Unit(unit, unnamed=2), Unit("Engine 4", unnamed=4)))
    (report,) = understand(f"{said} has PAR", Scene.of_roster(roster)).reports
    assert (report.unit, report.sure) == (unit, True)
