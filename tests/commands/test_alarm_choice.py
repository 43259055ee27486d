"""An order on the headset acts on the alarm that it names, and asks when two fit."""

import pytest

from parassist.commands import spoken_commands
from parassist.commands.alarm_choice import WhichOne
from parassist.incident import actions as a
from parassist.inputs import InputError
from parassist.understanding.reading import Scene, headset_words, load_phrasebook
from tests.support.fire import Fire


@pytest.fixture(scope="module")
def fire():
    fire = Fire()
    fire.at(
        "5:00",
        "Command from Ladder 2, I think the roof collapsed",  # 1
        "Engine 16, I think we're trapped",  # 2
        "I think we're missing one",  # 3
        "Mayday, Engine 6, Calder is trapped in the basement",  # 4
        "Mayday, Engine 6, Dunmore is trapped in the attic",  # 5
        "Mayday, Engine 44",  # 6
        "/no-par Sector 3",  # 7
    )
    return fire


def order(fire, words):
    return spoken_commands.request(words, fire.state, fire.now, load_phrasebook()).actions


@pytest.mark.parametrize(
    ("words", "actions"),
    [
        ("confirm the mayday", [a.Confirm(2)]),
        ("confirm the collapse", [a.Confirm(1)]),
        ("confirm the alarm from Ladder 2", [a.Confirm(1)]),
        ("confirm the shortfall for Rescue 1", [a.Confirm(3, "Rescue 1")]),
        ("confirm number three", [a.Confirm(3)]),
        ("dismiss the shortfall", [a.Dismiss(3)]),
        ("dismiss the possible mayday", [a.Dismiss(2)]),
        ("dismiss alarm 1", [a.Dismiss(1)]),
        ("clear the No-PAR", [a.Clear(7)]),
        ("clear the mayday for Dunmore", [a.Clear(5)]),
        ("clear Calder's mayday", [a.Clear(4)]),
        ("clear the mayday for Engine 44", [a.Clear(6)]),
        ("clear both maydays for Engine 6", [a.Clear(4), a.Clear(5)]),
        ("clear all alarms", [a.Clear(number) for number in (4, 5, 6, 7)]),
        ("acknowledge", [a.Acknowledge()]),
        ("acknowledge the No-PAR", [a.Acknowledge(7)]),
        ("step done for Calder", [a.TickStep(4)]),
        ("step 2 is done on number 5", [a.TickStep(5, 2)]),
    ],
)
def test_it_acts_on_the_one_that_is_named(fire, words, actions):
    assert list(order(fire, words)) == actions


@pytest.mark.parametrize(
    ("words", "numbers", "answer", "actions"),
    [
        ("confirm the alarm", [1, 2, 3], "the collapse", [a.Confirm(1)]),
        ("dismiss that", [1, 2, 3], "Engine 16", [a.Dismiss(2)]),
        ("clear the mayday", [4, 5, 6], "five", [a.Clear(5)]),
        ("clear the mayday for Engine 6", [4, 5], "both", [a.Clear(4), a.Clear(5)]),
        ("acknowledge the mayday", [2, 4, 5, 6], "Calder", [a.Acknowledge(4)]),
        ("step 2 done", [4, 5, 6, 7], "the No-PAR", [a.TickStep(7, 2)]),
    ],
)
def test_it_asks_when_two_fit(fire, words, numbers, answer, actions):
    with pytest.raises(WhichOne) as question:
        order(fire, words)
    assert question.value.numbers == numbers
    said = headset_words.command(answer, Scene.of_incident(fire.state), load_phrasebook())
    assert (
        list(spoken_commands.narrowed(question.value, said, fire.state, fire.now).actions)
        == actions
    )


@pytest.mark.parametrize(
    "words",
    [
        "confirm the flashover",
        "confirm the mayday for Ladder 2",
        "confirm number 4",
        "confirm alarm 9 for Rescue 1",
        "dismiss the No-PAR",
        "clear the collapse",
        "clear the mayday for Engine 45",
    ],
)
def test_it_never_takes_another_in_its_place(fire, words):
    with pytest.raises(InputError, match="No such alarm"):
        order(fire, words)
