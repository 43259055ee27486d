"""What each kind of traffic does to the board, from the words on."""

import pytest

from parassist.incident import Refused
from parassist.incident import actions as a
from parassist.roster import Member, Roster, Unit
from tests.support.fire import Fire
from tests.support.traffic import WORKING, crew, fire_with, talk


def roll(fire):
    talk(fire, "/par")
    return fire.outstanding


@pytest.mark.parametrize(
    ("lines", "status"),
    [
        (["County to Engine 6 and Ladder 2, respond to 9 Elm Street, house fire."], "dispatched"),
        (["Engine 6 is responding."], "dispatched"),
        (["Command from Engine 6, on scene."], "working"),
        (["Command from Engine 6, we're throwing ladders on the Bravo side."], "working"),
        (["Engine 6 on scene, staging at the corner."], "staging"),
        (["Engine 6 is staging.", "Engine 6 from Command, stretch a second line."], "working"),
        (["Command from Engine 6, we have PAR."], "working"),
        (["Engine 6 on scene.", "Engine 6 is responding."], "working"),
        (["Engine 6 on scene.", "Command from Engine 6, we're headed to rehab."], "rehab"),
        (["Engine 6 on scene.", "County from Engine 6, we're returning."], "released"),
        (["Command from Ladder 2, is Engine 6 on scene yet?"], "available"),
    ],
)
def test_a_status(lines, status):
    fire = fire_with([])
    talk(fire, *lines)
    assert crew(fire).status == status


@pytest.mark.parametrize(
    "lines",
    [
        ["Engine 6 from Command, go to rehab.", "Engine 6 copy."],
        [
            "Engine 6 from Command.",
            "Go ahead.",
            "Take your crew to rehab.",
            "Copy, going to rehab.",
        ],
        ["Engine 6 from Command, go to rehab. Engine 6 copies, going to rehab."],
        ["Command from Engine 6.", "Go ahead, Engine 6.", "We're in rehab."],
        ["Engine 6 and Ladder 2, go to rehab.", "Ladder 2 copy.", "Engine 6 copy."],
    ],
)
def test_a_unit_comes_off_the_roll_by_its_own_words_in_an_exchange(lines):
    fire = fire_with()
    talk(fire, *lines)
    assert crew(fire).status == "rehab"


@pytest.mark.parametrize(
    "lines",
    [
        ["Engine 6 from Command, go to rehab."],
        ["Engine 6 from Command, you're released.", "Copy."],
        ["Engine 6 from Command, you're released.", "Ladder 2 copy."],
        ["Engine 6 from Command, you're released.", "Dispatch copies, Engine 6 released."],
        ["Engine 6 from Command, go to rehab.", "Engine 6, negative, we're not done."],
        ["Engine 6 from Command, go to rehab.", "Engine 6 copy, after we finish this room."],
        ["Engine 6, go to rehab.", "Command from Ladder 2, need a saw.", "Engine 6 copy."],
        ["Engine 6, go to rehab.", "Engine 6, disregard, pull ceiling first.", "Engine 6 copy."],
        ["Engine 6, go to rehab.", *["/wait"] * 8, "Engine 6 copy."],
        ["Engine 6 go to rehab, Ladder 2 will relieve you.", "Ladder 2 copy."],
        ["Command from Ladder 2, Engine 6 is in rehab."],
        ["Command from Engine 6, I'm sending Calder to rehab."],
        ["Engine 6 driver to Command, I'm going to rehab."],
        ["Command from Engine 6, can we go to rehab?"],
        ["Command from Engine 6, we'll go to rehab once this is out."],
        ["Ladder 2 to Engine 6, go to rehab.", "Engine 6 copy."],
        [
            "Command from Engine 6.",
            "Command from Medic 31, on scene.",
            "/wait",
            *["/wait"] * 3,
            "We're in rehab.",
        ],
    ],
)
def test_nothing_less_takes_it_off(lines):
    fire = fire_with()
    talk(fire, *lines)
    assert {*WORKING} <= {*roll(fire)}


def test_a_sector_and_the_rit_wait_for_the_acknowledgement():
    fire = fire_with([*WORKING, "Engine 15"])
    talk(fire, "Ladder 2 from Command, you have Roof Division.")
    assert fire.state.board.sectors == {}
    talk(fire, "Ladder 2, Roof Division, received.")
    talk(fire, "Engine 6 from Command, you're assigned to Roof Division.", "Engine 6 copy.")
    talk(fire, "Engine 15 from Command, you're RIT.", "Engine 15 copy.")
    board = fire.state.board
    assert [each.name for each in board.under("Roof Division")] == WORKING
    assert (board.sectors["Roof Division"].supervisor, board.roles) == (
        "Ladder 2",
        {"rit": "Engine 15"},
    )


def test_a_floor_or_a_sector_that_is_only_mentioned_is_no_assignment():
    fire = fire_with()
    talk(fire, "/sector Division 1", "Engine 6, take a line to Division 2.", "Engine 6 copy.")
    talk(fire, "Ladder 2, bring Division 1 a saw.", "Ladder 2 copy.")
    assert [crew(fire, name).sector for name in WORKING] == [None, None]


def test_a_chief_in_command_is_not_called_until_he_hands_over():
    fire = fire_with()
    talk(fire, "Engine 6 has Elm Command.")
    assert roll(fire) == WORKING
    talk(fire, "Battalion 1 on scene, assuming Elm Command.")
    assert fire.outstanding == WORKING
    talk(fire, "County from Ladder 2, I'm taking Elm Command.")
    assert fire.outstanding == [*WORKING, "Battalion 1"]


@pytest.mark.parametrize(
    ("entry", "short_at"), [(" with 3", 2), (" with 4", 3), ("", 3), (" with 2", 2)]
)
def test_only_the_driver_is_ever_left_out_of_the_count(entry, short_at):
    fire = fire_with(["Engine 6"])
    talk(fire, f"Command from Engine 6, going in{entry}.", "/par")
    assert "par_complete" in talk(fire, f"Engine 6 has PAR with {short_at + 1}.")
    talk(fire, f"Engine 6 has PAR with {short_at}.")
    assert [event.count for event in fire.events("shortfall")] == [1]


def test_the_driver_is_shown_outside_and_goes_in_with_a_full_count():
    fire = fire_with()
    talk(fire, "Command from Engine 6, going in with 3.")
    assert [p.name for p in crew(fire).members if not p.inside and p.duty == "outside"] == [
        "Brightwell"
    ]
    talk(fire, "Engine 6 is out of the building.", "Engine 6, going back in with 4.")
    assert len(crew(fire).inside) == len(crew(fire).counted) == 4


@pytest.mark.parametrize(
    "unit", [Unit("Engine 6", unnamed=4), Unit("Engine 6", tuple(map(Member, "ABCD")))]
)
def test_a_riding_list_with_no_positions_still_lets_one_stay_outside(unit):
    fire = Fire(roster=Roster((unit,)))
    talk(fire, "Command from Engine 6, going in with 3.", "/par")
    assert "par_complete" in talk(fire, "Engine 6 has PAR with 3.")
    assert "shortfall" in talk(fire, "Engine 6 has PAR with 2.")


def test_safety_rule_1_a_low_count_from_inside_after_a_collapse_excuses_nobody():
    fire = fire_with(["Engine 6"])
    talk(fire, "Command from Engine 6, going in.", "/benchmark collapse")
    talk(fire, "Command from Engine 6, we're going in further with 3.")
    assert "shortfall" in talk(fire, "Engine 6 has PAR with 3.")


def test_fewer_out_than_went_in_is_a_shortfall_and_nobody_is_marked_out():
    fire = fire_with()
    talk(fire, "Command from Engine 6, going in with 4.")
    assert "shortfall" in talk(fire, "Command from Engine 6, we're out of the building with 3.")
    assert len(crew(fire).inside) == 4


def test_a_policy_can_keep_drivers_outside_until_they_are_entered():
    fire = fire_with(["Engine 6"], "drivers_stay_outside=true")
    talk(fire, "Command from Engine 6, going in.", "/par")
    assert "par_complete" in talk(fire, "Engine 6 has PAR with 3.")
    talk(fire, "/enter Brightwell")
    assert "shortfall" in talk(fire, "Engine 6 has PAR with 3.")


def test_a_crew_that_accepts_rehab_from_inside_is_called_until_it_is_out():
    fire = fire_with(["Engine 6"])
    talk(fire, "Engine 6 is going in.", "Engine 6 from Command, go to rehab.", "Engine 6 copy.")
    assert (crew(fire).status, fire.said()[-1]) == ("rehab", "Is Engine 6 outside?")
    assert roll(fire) == ["Engine 6"]
    talk(fire, "Command from Engine 6, we're out of the building with PAR.")
    assert roll(fire) == []


def test_a_crew_that_comes_out_while_outstanding_is_marked_out_once_it_answers():
    fire = fire_with()
    talk(fire, "Engine 6 is going in.", "/par", "Command from Engine 6, we're out of the building.")
    assert crew(fire).inside
    talk(fire, "Engine 6 has PAR.")
    assert (crew(fire).inside, fire.state.unsure) == ((), {})


@pytest.mark.parametrize(
    "trouble", ["/par", "Engine 6 minus 1", "/mayday Engine 6", "/no-par Engine 6"]
)
def test_no_unit_leaves_while_anything_stands_against_it(trouble):
    fire = fire_with()
    talk(fire, trouble, "County from Engine 6, we're returning.")
    assert (crew(fire).status, len(fire.state.unsure)) == ("working", 1)


def test_mutual_aid_is_added_with_its_count():
    fire = fire_with([])
    talk(fire, "Command from Engine 44, mutual aid, on scene with a crew of 4.")
    assert roll(fire) == ["Engine 44"]
    assert "shortfall" in talk(fire, "Engine 44 has PAR with 3.")


def test_mutual_aid_with_no_count_is_asked_about_once_and_its_first_count_is_taken():
    fire = fire_with([])
    talk(fire, "Tanker 82 on scene.", "Command from Tanker 82, we're dumping our water.", "/par")
    assert "par_complete" in talk(fire, "Tanker 82 has PAR with 2.")
    assert (
        fire.said().count("How many are on Tanker 82?"),
        len(crew(fire, "Tanker 82").members),
    ) == (1, 2)


def test_safety_rule_1_after_a_hazard_a_person_must_vouch_for_that_first_count():
    fire = fire_with([])
    talk(fire, "Tanker 82 on scene.", "/benchmark collapse")
    assert talk(fire, "Tanker 82 has PAR with 2.") == ["unsure"]
    assert fire.said()[-1] == "Did Tanker 82 come with 2?"
    assert "par_complete" in talk(fire, "/confirm 1")


@pytest.mark.parametrize("line", ["Engine 50 on scene.", "Command from Engine 44, we're pumping."])
def test_a_stranger_that_may_be_a_phantom_is_only_offered(line):
    fire = fire_with(["Engine 15"])
    assert talk(fire, line) == ["unsure"]
    assert roll(fire) == ["Engine 15"]
    talk(fire, "/confirm 1")
    assert len(fire.outstanding) == 2


def test_an_offer_is_made_once_and_expires_after_the_roll_that_it_would_change():
    fire = fire_with(["Engine 15"])
    talk(fire, *["Engine 50 on scene."] * 3)
    assert (len(fire.state.unsure), fire.said()) == (1, ["Add Engine 50 to the board?"])
    fire.at("20:05", "Engine 15 has PAR")
    assert len(fire.state.unsure) == 1
    fire.at("25:01")
    assert fire.state.unsure == {}


def test_command_calls_the_roll_in_person():
    fire = fire_with()
    talk(fire, "Command to all units, give me a PAR.", "Engine 6, do you have PAR?")
    assert (fire.said("radio"), fire.times("attempt")) == ([], ["0:12"])
    assert "accounted" in talk(fire, "Engine 6, affirmative.")
    assert "no_par" in talk(fire, "Ladder 2, do you have PAR? Ladder 2, negative.")


@pytest.mark.parametrize(
    "lines",
    [
        ["Engine 6, do you have enough hose?", "Engine 6, affirmative."],
        ["Engine 6, give me a PAR.", "Engine 6, 10-4."],
        ["Engine 6, can you get me a PAR?", "Engine 6, affirmative."],
        ["Ladder 2, do you have PAR?", "Engine 6, affirmative."],
        ["Engine 6, do you have PAR?", "Command from Ladder 2, need water.", "Affirmative."],
        ["Engine 6, do you have PAR?", *["/wait"] * 4, "Engine 6, affirmative."],
        ["Engine 6, do you have PAR? Engine 6, PAR."],
    ],
)
def test_safety_rule_1_a_yes_counts_only_as_the_answer_to_that_question(lines):
    fire = fire_with()
    assert "accounted" not in talk(fire, "/par", *lines)


def test_commands_call_is_open_from_when_it_was_spoken_but_not_from_before_a_hazard():
    fire = fire_with()
    fire.at("1:20")
    fire.do(fire.read("Command to all units, give me a PAR.", spoken="1:00"))
    assert "accounted" in fire.do(fire.read("Engine 6 has PAR.", spoken="1:05"))
    fire.at("5:00", "/clear", "/accounted Engine 6", "/accounted Ladder 2")
    fire.at("6:10", "/benchmark conditions_worsening")
    fire.do(fire.read("Command to all units, give me a PAR.", spoken="6:00"))
    assert "accounted" not in fire.do(fire.read("Engine 6 has PAR.", spoken="6:05"))


def test_a_question_and_its_answer_in_one_recording_are_a_whole_roll_call():
    assert "par_complete" in talk(fire_with(), "Engine 6, do you have PAR? Engine 6, affirmative.")


def test_a_unit_that_command_calls_late_has_its_full_time_to_answer():
    fire = fire_with(["Engine 6"], "attempts=9", "reply_window=60s")
    fire.at("0:00", "/par")
    fire.at("0:55", "Engine 6 from Command, do you have PAR?")
    fire.at("3:00")
    assert fire.times("no_par") == ["1:25"]


def test_a_par_is_taken_back_and_a_shortfall_is_not():
    fire = fire_with()
    talk(fire, "/par", "Engine 6 has PAR.", "Ladder 2 minus 1.")
    talk(fire, "Command from Engine 6, disregard my PAR.", "Ladder 2, disregard my PAR.")
    assert (fire.outstanding, [*fire.state.shortfalls]) == (WORKING, ["Ladder 2"])


@pytest.mark.parametrize(
    ("again", "calls"),
    [
        ("Dispatch from Command, we had a roof collapse.", 1),
        ("Dispatch copies, roof collapse.", 1),
        ("Command from Ladder 2, the rear wall just collapsed.", 2),
        ("Command from Engine 6, we had another collapse.", 2),
    ],
)
def test_a_collapse_is_one_event_unless_it_is_another(again, calls):
    fire = fire_with()
    talk(fire, "Command from Engine 6, the roof collapsed.", "Engine 6 PAR", "Ladder 2 PAR")
    fire.at("12:00", again)
    assert (len(fire.events("par_called")), fire.events("possible_alarm")) == (calls, [])


def test_the_same_crew_saying_it_again_much_later_goes_to_a_person():
    fire = fire_with()
    talk(fire, "Command from Engine 6, the roof collapsed.", "Engine 6 PAR", "Ladder 2 PAR")
    assert fire.at("12:00", "Command from Engine 6, the roof collapsed.") == ["possible_alarm"]
    assert fire.at("13:00", "Command from Engine 6, the floor collapsed.")[0] == "benchmark"


def test_safety_rule_3_terminating_command_only_offers_the_end():
    fire = fire_with()
    assert talk(fire, "County from Command, Elm Command is terminated.") == ["unsure"]
    assert "incident_ended" in talk(fire, "/confirm 1")


def test_each_change_points_at_its_transmission_and_is_undone_in_turn():
    fire = fire_with([])
    boards = []
    for line in ("Engine 6 is staging.", "Engine 6 has Elm Command.", "Engine 6, going in with 3."):
        boards.append((crew(fire).status, crew(fire).members, fire.state.board.roles))
        talk(fire, line)
    assert [event.heard for event in fire.events("status_changed")] == [1, 2]
    with pytest.raises(Refused, match="moved again"):
        fire.do(a.Undo("Engine 6", 2))
    for board in reversed(boards):
        talk(fire, "/undo Engine 6")
        assert (crew(fire).status, crew(fire).members, fire.state.board.roles) == board
    with pytest.raises(Refused, match="no change"):
        talk(fire, "/undo Engine 6")


def test_undoing_a_phantom_lets_the_roll_complete_and_undoing_rehab_rejoins_it():
    fire = fire_with()
    talk(fire, "Engine 44 on scene with 3.", "Ladder 2 is in rehab.", "/par", "/undo Ladder 2")
    talk(fire, "Engine 6 PAR", "/undo Engine 44")
    assert fire.outstanding == ["Ladder 2"]


def test_a_persons_entry_outranks_the_radio():
    fire = fire_with()
    fire.at("1:00", "/assign Engine 6")
    fire.at("1:00", "/stage Ladder 2", "/enter Engine 6")
    fire.do(fire.read("Ladder 2 is going in.", spoken="0:55"))
    talk(fire, "Command from Engine 6, we're in rehab.")
    assert [crew(fire, name).status for name in WORKING] == ["working", "staging"]
    talk(fire, "Ladder 2 is going in.")
    assert crew(fire, "Ladder 2").inside


@pytest.mark.parametrize(("mode", "offers"), [("suggest", 2), ("off", 0)])
def test_a_policy_turns_following_down(mode, offers):
    fire = fire_with(["Ladder 2"], f"follow_radio={mode}")
    happened = talk(fire, "Engine 6 on scene.", "Command to all units, give me a PAR.")
    assert happened == ["unsure"] * offers


@pytest.mark.parametrize("echo", ["PAR check for Ladder 2.", "Check, first call for Ladder 2, PAR"])
def test_the_assistants_own_call_coming_back_moves_nothing(echo):
    fire = fire_with()
    fire.at("1:00", "/par Ladder 2")
    fire.at("1:31")
    assert not {"attempt", "par_called"} & {*talk(fire, echo)}


def test_a_reply_without_its_air_counts_and_is_asked_for_the_rest():
    fire = fire_with(["Engine 6"], policy="events-only")
    assert "par_complete" in talk(fire, "/par", "Engine 6 has PAR, second floor, searching.")
    assert fire.said("radio")[0].startswith("All units")
    assert fire.said("radio")[-1] == "Received. Give air, Engine 6."
    talk(fire, "Half air.")
    assert crew(fire).situation.air_percent == 50


def test_the_highest_hazard_by_the_places_heard_is_called_first():
    fire = fire_with([*WORKING, "Engine 15"], policy="events-only")
    talk(fire, "Engine 6, we're in the front yard.", "Ladder 2, we're on the first floor.")
    talk(fire, "Engine 15, we're in the basement.", "/par")
    assert fire.events("par_called")[0].units == ("Engine 15", "Ladder 2", "Engine 6")


@pytest.mark.parametrize(
    "line",
    [
        "Engine 6 and Engine 15 are going in.",
        "Command, Ladder 2 and Engine 15 are on the second floor.",
        "Engine 15 is staged on the second floor landing with a line.",
        "Engine 15 is done with rehab, going back to work.",
    ],
)
def test_a_resting_crew_that_is_heard_at_work_is_on_the_next_roll(line):
    fire = fire_with()
    talk(fire, "Engine 15 is staging.", "Command copies.", line)
    assert "Engine 15" in roll(fire)


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("Command from Engine 6, I've got Engine 15 up here on the second floor.", "Engine 15"),
        ("Millbrook Engine 6 going in with 3.", "Millbrook Engine 6"),
    ],
)
def test_a_crew_that_may_be_at_work_is_offered_and_named_when_the_par_completes(line, name):
    fire = fire_with()
    talk(fire, line, "/par", "Engine 6 PAR", "Ladder 2 PAR")
    fire.at("1:00")
    assert fire.said()[-1].endswith(f"May be working, and not counted: {name}.")


def test_safety_rule_1_a_sector_does_not_answer_for_a_crew_that_was_ordered_out_of_it():
    fire = fire_with()
    talk(fire, "/assign Engine 6 to Division 2", "/assign Ladder 2 to Division 2")
    fire.at("3:00", "Engine 6 from Command, leave Division 2 and check the basement.")
    talk(fire, "Engine 6 copy.", "/par", "Division 2 has PAR.")
    assert fire.outstanding == ["Engine 6"]


def test_a_unit_that_arrives_during_a_no_par_is_called_by_the_next_roll_and_not_lost_before():
    fire = fire_with()
    talk(fire, "/par", "Ladder 2 PAR", "Engine 6, no PAR", "Engine 15 on scene.")
    fire.at("9:00", "/clear")
    assert [event.units for event in fire.events("no_par")] == [("Engine 6",)]
    assert "Engine 15" in fire.outstanding


def test_a_yes_counts_although_the_assistant_called_in_the_same_second():
    fire = fire_with()
    fire.at("1:00", "/par")
    fire.at("1:30", "Engine 6 from Command, do you have PAR?")
    assert "accounted" in talk(fire, "Engine 6, that's affirmative.")


@pytest.mark.parametrize(
    "lines",
    [
        ["Ladder 2 to Command, roof's getting spongy, we're coming off."],
        ["Command from Engine 6, stretching an inch and three quarter."],
        ["Command from Engine 6, do you need a PAR?", "Negative."],
        ["Command, Ladder 2, I think Engine 6 is out of the building."],
    ],
)
def test_talk_that_is_about_nobodys_air_or_count(lines):
    fire = fire_with()
    assert not {"reminder", "unsure"} & {*talk(fire, "/enter Ladder 2", *lines)}
    assert [crew(fire, name).air_at for name in WORKING] == [None, None]
    assert not any(alarm.is_own_word for alarm in fire.state.alarms.values())


def test_on_scene_right_after_responding_is_an_arrival():
    fire = fire_with([])
    talk(fire, "Engine 6 responding with 4", "Engine 6 on scene with 4")
    assert crew(fire).status == "working"


def test_dispatch_reading_a_hazard_back_under_its_own_name_is_no_second_one():
    fire = fire_with()
    talk(fire, "Command from Engine 6, the roof collapsed.", "Engine 6 PAR", "Ladder 2 PAR")
    assert fire.at("4:00", "Main to Command, we have your roof collapse at 0318.") == []


@pytest.mark.parametrize(
    ("words", "events"),
    [
        ("Engine 6, emergency traffic, the roof has collapsed.", {"benchmark"}),
        ("Engine 6, emergency traffic.", {"possible_alarm"}),
        ("Engine 6, some of the fire is knocked down.", set()),
        ("Command to Ladder 2, evacuate the residents next door.", set()),
    ],
)
def test_alarming_words_raise_only_what_they_tell_of(words, events):
    assert {*talk(fire_with(), words)} & {"benchmark", "possible_alarm", "mayday"} == events


def test_a_crew_that_says_where_it_is_as_it_takes_an_order_is_inside():
    fire = fire_with()
    talk(fire, "Command to Ladder 2, check the elevator.", "Ladder 2 copies, we're in the lobby.")
    assert crew(fire, "Ladder 2").inside


def test_a_par_of_everyone_answers_a_possible_hazard_from_before_it_and_settles_nothing():
    fire = fire_with()
    assert "possible_alarm" in talk(fire, "Engine 6, I think the roof may have collapsed.")
    assert "par_complete" in talk(fire, "/par", "Engine 6 PAR", "Ladder 2 PAR")
    assert len(fire.state.possible_alarms) == 1
