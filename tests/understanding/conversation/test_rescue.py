"""Once someone is missing, talk of them is one story. New trouble is still a new alarm."""

import pytest

from parassist.console.views import incident_view
from parassist.incident import Refused
from tests.support.traffic import fire_with, talk

MAYDAY = "Mayday, mayday, mayday, Ladder 2, Galloway is trapped"
SHORT = "Command from Ladder 2, we're missing one"
ALARMS = {"mayday", "no_par", "shortfall", "possible_alarm", "alarm_renewed"}
TALK = [
    "Command to Engine 15, go find Ladder 2's missing firefighter",
    "Command to all units, we have one firefighter unaccounted for",
    "Command to Dispatch, we have a firefighter down, send me two medics",
    "Command from Engine 6, negative, we haven't seen him",
    "Command from Engine 15, we can't find him in the kitchen, moving on",
    "Command from Engine 15, we hear a PASS alarm",
    "Engine 15 to Command, we have the downed firefighter, he's pinned under a beam",
    "Engine 15 to Command, we're outside with the downed firefighter",
    "Engine 6, we can't find Galloway",
    "Engine 15, we found the guy from Ladder 2, he's unconscious",
    "Alarm, Command, we have a mayday on Ladder 2",
]


def rescue(first=MAYDAY, policy="sector-20"):
    fire = fire_with(["Engine 6", "Engine 15", "Ladder 2"], policy=policy)
    talk(fire, "/rit Engine 15", "Command from Ladder 2, we're on the second floor", first)
    return fire


def alarm(fire):
    return incident_view(fire.state, fire.now)["alarms"][0]


@pytest.mark.parametrize("words", TALK)
def test_talk_of_the_victim_raises_nothing_and_is_kept_with_the_alarm(words):
    fire = rescue()
    assert ALARMS.isdisjoint(talk(fire, words))
    assert alarm(fire)["story"][0]["words"] == words


@pytest.mark.parametrize("words", [TALK[2], TALK[6]])
def test_with_no_rescue_on_the_same_words_are_an_alarm(words):
    assert not ALARMS.isdisjoint(talk(fire_with(["Engine 15"]), words))


@pytest.mark.parametrize(
    "words",
    [
        "Mayday, Engine 15",
        "Mayday, mayday, mayday",
        "Engine 15 to Command, we have him, but now Jarrow is trapped too",
        "Engine 15 to Command, one of my guys just fell through the floor",
        "Command from Engine 15, we found a second firefighter down",
        "Command from Engine 6, no sign of him, and I can't find my partner",
        "Engine 6, minus 1",
        "Engine 6, we can't find Galloway, and I'm down a man",
        "We have a mayday",
        "Engine 15, we found a guy from Engine 6, he's unconscious",
        "Command from Engine 15, we're lost and out of air",
    ],
)
def test_new_trouble_in_a_rescue_is_a_new_alarm(words):
    fire = rescue()
    fire.at("2:00")
    assert {"mayday", "shortfall", "possible_alarm"} & {*talk(fire, words)}


def test_someone_who_was_only_unaccounted_for_and_is_found_trapped_is_an_alarm():
    fire = rescue(SHORT)
    assert ALARMS.isdisjoint(talk(fire, TALK[0], TALK[3]))
    assert {"mayday", "possible_alarm"} & {*talk(fire, TALK[6])}


def test_afterwards_a_mayday_may_be_spoken_of_and_a_new_one_still_sounds():
    fire = rescue()
    talk(fire, "/clear")
    assert ALARMS.isdisjoint(talk(fire, "Command to Dispatch, tell the chief that we had a mayday"))
    assert "mayday" in talk(fire, "Command to Dispatch, we have a firefighter down")


def test_the_rits_progress_is_shown_with_its_times_and_ends_nothing():
    fire = rescue()
    fire.at("2:00", "Engine 15 is going in")
    fire.at("4:00", "Engine 15 to Command, we've found him, he's conscious")
    fire.at("6:00", TALK[7])
    fire.at("6:10", "Command to Dispatch, the downed firefighter is out of the building")
    steps = [(step["step"], step["at"]) for step in alarm(fire)["rit"]]
    assert steps == [("RIT deployed", 120), ("with a victim", 240), ("a victim is out", 360)]
    assert fire.missing[0][0] == "Galloway"


def test_a_crew_that_is_out_with_the_victim_by_name_has_brought_them_out():
    fire = rescue()
    talk(fire, "Engine 15 to Command, we're out of the building with Galloway")
    assert alarm(fire)["rit"][-1]["step"] == "a victim is out"


def test_a_rescuer_in_trouble_is_not_taken_for_a_victim_whom_the_rit_has_found():
    fire = rescue()
    talk(fire, "Engine 15 to Command, we have a second firefighter down")
    assert "mayday" in talk(fire, "Engine 15 to Command, one of my guys is trapped")


def test_a_later_victim_is_not_shown_as_out():
    fire = rescue()
    talk(fire, "Engine 15 is going in", TALK[7], "Mayday, mayday, Engine 6, I'm lost")
    second = incident_view(fire.state, fire.now)["alarms"][1]
    assert [step["step"] for step in second["rit"]] == ["RIT deployed"]


@pytest.mark.parametrize(
    ("words", "place"),
    [
        ("Galloway in the attic", "in the attic"),
        ("Galloway fell into the basement", "into the basement"),
        ("basement, Galloway is trapped", "basement"),
        ("Galloway is trapped in apartment 3B", "in apartment 3B"),
        ("Galloway is trapped twenty feet in from the rear door", "twenty feet in from the rear"),
        ("Galloway is pinned behind the walk in cooler", "behind the walk in cooler"),
        ("Galloway is trapped in the pantry, fire in the attic", "in the pantry"),
    ],
)
def test_a_place_in_any_wording_reaches_the_alarm_before_the_older_ones(words, place):
    fire = rescue(f"Mayday, Ladder 2, {words}")
    assert fire.missing[0][1].startswith(place.removesuffix(" in cooler"))
    story = alarm(fire)["story"]
    assert story[0]["words"].endswith(words)
    assert (story[-1]["place"], story[-1]["at"]) == ("on the second floor", 12)


@pytest.mark.parametrize(
    ("words", "newest"),
    [
        ("Command from Ladder 2, he is in the basement", "in the basement"),
        ("Command from Engine 15, we hear his PASS in the attic", "in the attic"),
        ("Command from Engine 15, he's not in the basement", "on the second floor"),
        ("Command from Engine 6, haven't seen him, we're in the kitchen", "on the second floor"),
    ],
)
def test_later_talk_adds_only_the_victims_own_places(words, newest):
    fire = rescue()
    talk(fire, words)
    assert fire.missing[0][1].split("; ")[0] == newest


def test_every_place_that_a_silent_crew_gave_is_shown_newest_first():
    fire = fire_with(["Engine 6"])
    fire.at("1:00", "Command from Engine 6, we're in the kitchen")
    fire.at("2:00", "Command from Engine 6, we're moving to the second floor, can we get a fan?")
    fire.at("3:00", "/no-par Engine 6")
    places = [(each["at"], each["place"]) for each in alarm(fire)["story"]]
    assert places == [(120, "to the second floor"), (60, "in the kitchen")]


def test_a_person_adds_and_corrects_a_place():
    fire = rescue(f"{MAYDAY} in the attic")
    talk(fire, "/place Galloway at the cellar not attic", "/place at Bravo side")
    assert fire.missing == [("Galloway", "Bravo side; the cellar")]
    assert fire.said()[-1] == "Newest place of the missing: Bravo side."
    assert "in the attic" not in [each["place"] for each in alarm(fire)["story"]]


@pytest.mark.parametrize(
    ("line", "why"),
    [
        ("/place Calder at the cellar", "Nobody who is missing could be Calder"),
        ("/place Galloway at the cellar not garage", "Say which place was wrong"),
    ],
)
def test_a_place_that_fits_nothing_is_refused(line, why):
    with pytest.raises(Refused, match=why):
        talk(rescue(), line)


def test_with_two_missing_a_place_must_say_whose():
    fire = rescue()
    talk(fire, "Mayday, mayday, Engine 6, Calder is trapped", "Engine 15, he is in the basement")
    assert not any("basement" in (place or "") for _, place in fire.missing)
    with pytest.raises(Refused, match="Say whose"):
        talk(fire, "/place at the cellar")
