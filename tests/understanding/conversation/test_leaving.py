"""What takes protection away needs plain words. Anything less is offered, and not forgotten."""

import pytest

from tests.support.traffic import crew, fire_with, talk

LOWERING = {"exited", "status_changed", "benchmark"}
UNCLEAR = "Command from Engine 6, we're wandering over to rehab for a sandwich"


def inside():
    fire = fire_with()
    talk(fire, "Command from Engine 6, going in")
    return fire


@pytest.mark.parametrize(
    ("words", "status"),
    [
        ("Command from Engine 6, we're out of the building with four", "working"),
        ("Engine 6 has exited the structure, changing bottles", "working"),
        ("Engine 6 to Command, we're outside, heading to rehab", "rehab"),
        ("Engine 6, we've backed out, all four in the yard, grabbing fresh bottles", "working"),
        ("Engine 6 is out of the building with Galloway", "working"),
        ("Command from Engine 6, show us in rehab, cooling down", "rehab"),
        ("Engine 6 is back in staging", "staging"),
        ("Command from Engine 6, we're picked up and returning to quarters", "released"),
    ],
)
def test_plain_words_take_a_crew_out(words, status):
    fire = inside()
    talk(fire, words)
    assert (crew(fire).inside, crew(fire).status) == ((), status)


@pytest.mark.parametrize(
    "words",
    [
        "Engine 6 is staging on the landing",
        "Engine 6 is staging one floor below the fire",
        "Engine 6 is returning for a saw",
        "Engine 6 is returning to the second floor",
        "Engine 6 is available for more work",
        "Engine 6 is clear of the bedroom",
        "Engine 6 is clear",
        "Engine 6 is out of hose",
        "Engine 6 is out on the porch roof",
        "Engine 6 going to rehab after this room",
        "Engine 6, two members going to rehab",
        "Engine 6 driver is in rehab",
        "Engine 6, I'm out of the building with Calder",
        "Command from Engine 6, Ladder 2 is out of the building",
        "Engine 6 is in rehab?",
    ],
)
def test_other_words_leave_it_inside_and_on_the_roll(words):
    fire = inside()
    assert LOWERING.isdisjoint(talk(fire, words))
    assert len(crew(fire).inside) == 4


@pytest.mark.parametrize(
    ("order", "answer", "is_done"),
    [
        ("Command to Ladder 2, go to rehab", "Ladder 2 copies", True),
        ("Ladder 2 from Command, you're released, thanks for the help", "Ladder 2, copy", True),
        ("Command to Ladder 2, you look beat, go to rehab", "Ladder 2 copies", False),
        ("Command to Ladder 2, you look beat, go to rehab", "Ladder 2, going to rehab", True),
        ("Command to Ladder 2, when that's done, go to rehab", "Ladder 2, going to rehab", False),
        ("Command to Ladder 2, send Galloway to rehab", "Ladder 2 copies", False),
        ("Command to Ladder 2, go to rehab", "Ladder 2 copies, give us five minutes", False),
        ("Command to Dispatch, Ladder 2 will handle, return the rest", "Ladder 2 copies", False),
    ],
)
def test_an_order_off_the_roll_and_its_answer_must_be_plain(order, answer, is_done):
    fire = fire_with()
    talk(fire, order, answer)
    assert (crew(fire, "Ladder 2").status != "working") == is_done


def test_a_member_who_is_said_to_be_still_inside_stays_inside_and_command_is_told():
    fire = inside()
    talk(fire, "Engine 6 is outside, Dunmore is still in there")
    assert fire.person("Dunmore")[1].inside
    assert any("Dunmore" in text for text in fire.said())


@pytest.mark.parametrize(
    ("said", "answer", "status"),
    [
        (UNCLEAR, "Copy, Engine 6 to rehab", "rehab"),
        (UNCLEAR, "Copy, Engine 6", "working"),
        (UNCLEAR, "Copy, Engine 6 to rehab after you finish", "working"),
        ("Engine 6 going to rehab, Calder is staying here", "Copy, Engine 6 to rehab", "working"),
        ("Command from Engine 6, we need a fan", "Copy, Engine 6 to rehab", "working"),
    ],
)
def test_commands_plain_read_back_accepts_an_offer_that_was_only_unclear(said, answer, status):
    fire = fire_with()
    talk(fire, said, answer)
    assert crew(fire).status == status


@pytest.mark.parametrize(
    ("words", "name"),
    [
        ("Command to Dispatch, the fire is under control at 14:22", "under_control"),
        ("Command from Engine 6, we have fire control", "under_control"),
        ("Command to Dispatch, fire under control, crews are overhauling", "under_control"),
        ("Command from Ladder 2, primary is all clear on the second floor", "all_clear"),
        ("Command to Dispatch, loss stopped, send me an investigator", "loss_stopped"),
        ("Command from Engine 6, the fire is burning out of control", None),
        ("Command from Engine 6, it's a long way from under control", None),
        ("Command from Engine 6, the garage is under control but the house is going", None),
        ("Command from Engine 6, the building is a total loss", None),
        ("Command from Ladder 2, all clear except for the locked room", None),
    ],
)
def test_good_news_needs_plain_words(words, name):
    fire = fire_with()
    talk(fire, words)
    assert [x for x in fire.state.benchmarks if x.lowers_guard] == [name] * bool(name)


def test_good_news_in_other_words_is_put_to_command_who_may_read_it_back():
    fire = fire_with()
    talk(fire, "Command from Ladder 2, primary is all clear, and we found the cat")
    assert fire.said()[-1] == "Was that all clear?"
    talk(fire, "Copy, primary all clear")
    assert [(x.name, x.unit) for x in fire.events("benchmark")] == [("all_clear", "Ladder 2")]
    assert not fire.state.unsure


def test_command_is_asked_before_the_last_call_of_a_crew_that_may_have_left():
    fire = fire_with()
    talk(fire, UNCLEAR)
    fire.at("20:05", "Ladder 2 has PAR")
    fire.at("21:10")
    assert fire.times("attempt") == ["20:30", "21:00"]
    assert fire.times("said", text="Is Engine 6 in rehab?") == ["0:06", "21:00"]
    (number,) = fire.state.unsure
    assert fire.at("21:15", f"/confirm {number}")[-2:] == ["excused", "par_complete"]
    assert fire.events("par_complete")[0].members == 3


def test_with_no_answer_from_command_that_crew_is_no_par():
    fire = fire_with()
    talk(fire, UNCLEAR)
    fire.at("20:05", "Ladder 2 has PAR")
    fire.at("23:00")
    assert [event.units for event in fire.events("no_par")] == [("Engine 6",)]


def test_a_crew_that_spoke_of_leaving_during_the_roll_call_must_still_answer():
    fire = fire_with()
    talk(fire, "/par", UNCLEAR)
    talk(fire, f"/confirm {max(fire.state.unsure)}")
    assert "Engine 6" in fire.outstanding


@pytest.mark.parametrize("answers", [False, True])
def test_a_crew_that_may_be_working_is_called_with_the_rest(answers):
    fire = fire_with()
    talk(fire, "Command from Engine 44, we're pulling ceiling in the kitchen")
    fire.at("20:05", "Engine 6 has PAR", "Ladder 2 has PAR")
    assert "PAR check for Engine 44, if working." in fire.said("radio")
    assert not fire.events("par_complete")
    if answers:
        fire.at("20:10", "Engine 44 has PAR with 3")
        fire.at("20:20", "Engine 44 has PAR with 3")
    fire.at("25:00")
    assert [event.members for event in fire.events("par_complete")] == [10 if answers else 7]
    assert ("No answer from Engine 44, which may be working." in fire.said()) != answers
    assert not fire.events("no_par")


@pytest.mark.parametrize("line", ["/command Battalion 1", "Battalion 1 is assuming Command"])
def test_a_chief_who_takes_command_during_a_roll_call_is_excused(line):
    fire = fire_with(["Engine 6", "Battalion 1"])
    assert talk(fire, "/par", "Engine 6 has PAR", line)[-2:] == ["excused", "par_complete"]
