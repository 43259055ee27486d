"""Which incident a transmission goes to, from a tactical, a dispatch or a stray channel."""

from contextlib import ExitStack

import numpy as np
import pytest

from parassist.live.echoes import SoundPart
from parassist.live.listening.traffic import Arrival
from parassist.radio.transmission import Transmission
from parassist.understanding.hearing.second_opinion import Revision
from parassist.understanding.reading import Scene, read
from tests.support import engines
from tests.support.channels import Air
from tests.support.live import in_process

MAYDAY = "Mayday, mayday, mayday, Ladder 2, trapped in the attic"
NAMELESS = "Mayday, mayday, mayday, I am trapped in the basement"


@pytest.fixture
def air(serve_here, monkeypatch):
    air = Air(serve_here, monkeypatch)
    air.elm = air.server.open("12 Elm Street", units=["E6", "L2"], talkgroup=[1200, 1201, "tac 2"])
    air.oak = air.server.open("Structure fire", units=["E16", "R1"], talkgroup=[1200, 1204])
    air.events = air.server.events
    return air


def kinds(air, incident):
    return [alarm.kind for alarm in air.assistant.runner.live(incident).state.alarms.values()]


def test_each_tactical_channel_is_one_boards_and_the_dispatch_channel_is_shared(air):
    assert air.incidents["12 Elm Street"].state.channels == ("Tac 1", "Tac 2")
    air.server.type(air.elm, "/par")
    air.say("Tac 1", "Engine 6 has PAR")
    air.say("Tac 2", "Ladder 2 has PAR")
    assert air.events(air.elm, "par_complete")
    assert air.events(air.oak, "transmission") == []
    taken = air.server.http.post(
        "/api/incidents", json={"name": "Third", "talkgroup": [1203, 1202]}
    )
    assert (taken.status_code, "belongs to 12 Elm" in taken.text) == (409, True)


@pytest.mark.parametrize(
    ("line", "why"),
    [
        ("/add-channel Tac 4", "belongs to Structure fire"),
        ("/add-channel Tac 33", "There is no channel 'Tac 33'"),
        ("/add-channel 1200", "serves every incident already"),
        ("/drop-channel Tac 3", "does not have"),
    ],
)
def test_a_change_of_channels_that_cannot_work_is_refused(air, line, why):
    answer = air.server.http.post(f"/api/incidents/{air.elm}/commands", json={"text": line})
    assert (answer.status_code, why in answer.text) == (409, True)


def test_channels_are_added_and_dropped_in_the_middle_of_a_roll_call(air):
    air.server.type(air.elm, "/par", "/add-channel 1203", "/drop-channel 1201")
    air.say("Tac 1", "Engine 6 has PAR")
    air.say("Tac 3", "Ladder 2 has PAR")
    assert [each["unit"] for each in air.events(air.elm, "accounted")] == ["Ladder 2"]
    assert air.events(air.elm, "said", text="Listening on Tac 2 and Tac 3.")


def test_a_fire_works_on_the_dispatch_channel_only_until_it_has_another(air):
    small = air.server.open("Car fire", units=["Truck 61"], talkgroup=1200)
    assert air.incidents["Car fire"].state.channels == ("Dispatch",)
    air.server.type(small, "/add-channel Tac 3")
    assert air.incidents["Car fire"].state.channels == ("Tac 3",)


def test_dispatch_traffic_goes_by_its_unit_its_radio_or_its_commands_name(air):
    air.say("Tac 4", "Oak Command from Engine 16, we need a fan")
    for incident in (air.elm, air.oak):
        air.server.type(incident, "/par")
    air.say("Dispatch", "Engine 6 has PAR")
    air.say("Dispatch", "We have PAR", radio_id="401")
    air.say("Dispatch", "Dispatch from Elm Street Command, we have water on the fire")
    air.say("Dispatch", "Oak Command from Truck 61, we are on scene")
    assert [each["unit"] for each in air.events(air.elm, "accounted")] == ["Engine 6"]
    assert [each["unit"] for each in air.events(air.oak, "accounted")] == ["Rescue 1"]
    assert [len(air.events(x, "benchmark")) for x in (air.elm, air.oak)] == [1, 0]
    assert [len(air.events(x, "status_changed")) for x in (air.elm, air.oak)] == [0, 1]
    assert [len(air.events(x, "transmission", channel="Dispatch")) for x in (air.elm, air.oak)] == [
        2,
        2,
    ]


@pytest.mark.parametrize(
    "words", ["The fire is under control", "Dispatch from Birch Command, fire is under control"]
)
def test_dispatch_traffic_that_points_to_no_fire_is_only_offered(air, words):
    air.say("Dispatch", words)
    for incident in (air.elm, air.oak):
        assert air.events(incident, "benchmark") == []
        assert len(air.events(incident, "unsure")) == 1


def test_safety_rule_1_a_name_that_two_fires_have_accounts_for_nobody(air):
    air.server.type(air.elm, "/rit Ladder 2", "/par")
    air.server.type(air.oak, "/rit Rescue 1", "/assign Engine 16 to Sector 1", "/par")
    air.say("Dispatch", "RIT has PAR")
    air.say("Dispatch", "Sector 1 has PAR")
    air.say("Dispatch", "Birch Command from Engine 6, we have PAR")
    assert air.events(air.elm, "accounted") == air.events(air.oak, "accounted") == []


def test_a_bare_yes_on_dispatch_answers_only_the_very_last_question(air):
    air.server.type(air.elm, "/par")
    air.say("Dispatch", "Engine 6 from Dispatch, do you have PAR?")
    air.say("Dispatch", "Affirmative")
    air.say("Dispatch", "Ladder 2 from Dispatch, do you have PAR?")
    air.say("Dispatch", "Medic 4, are you at the hospital?")
    air.say("Dispatch", "Affirmative")
    assert [each["unit"] for each in air.events(air.elm, "accounted")] == ["Engine 6"]


def test_a_unit_at_no_fire_is_offered_quietly_and_not_at_all_where_cad_fills_the_board(air):
    paged = air.server.open("Paged", units=[], talkgroup=1203, outside_id="26-1")
    air.say("Dispatch", "Dispatch from Truck 61, we are on scene")
    assert [each["ask"] for each in air.events(air.elm, "unsure")] == [False]
    assert air.events(air.elm, "status_changed") == air.events(paged, "transmission") == []


def test_safety_rule_2_trouble_on_dispatch_sounds_whoever_it_is_from(air):
    air.say("Dispatch", "We had a collapse")
    assert kinds(air, air.elm) == kinds(air, air.oak) == ["possible"]
    air.say("Dispatch", "Engine 16 minus 1")
    assert air.events(air.oak, "shortfall", unit="Engine 16")
    air.say("Dispatch", NAMELESS)
    assert "mayday" in [
        x.kind for live in air.incidents.values() for x in live.state.alarms.values()
    ]


@pytest.mark.parametrize("channel", ["Tac 2", "Tac 3", "Dispatch", "9999", "Tac 4"])
def test_a_mayday_on_any_channel_belongs_to_its_units_fire(air, channel):
    air.say(channel, MAYDAY)
    (mayday,) = air.events(air.elm, "mayday")
    assert (mayday["unit"], mayday["channel"], len(air.incidents)) == ("Ladder 2", channel, 2)
    # The fire that has the channel must hear of it too, since the crew may have come over.
    assert kinds(air, air.oak) == ["possible"] * (channel == "Tac 4")


def test_so_does_an_emergency_button_and_a_mayday_by_role(air):
    air.server.type(air.oak, "/rit Rescue 1")
    air.say("Tac 3", "", radio_id="201", emergency=True)
    air.say("9999", "Command from RIT, mayday, mayday, mayday, we are trapped")
    assert air.events(air.elm, "possible_alarm")[0]["report"]["members"] == ["H. Eastwick"]
    assert len(air.events(air.oak, "mayday")) == 1
    assert len(air.incidents) == 2


def test_the_maydays_channel_is_followed_but_proves_nothing_until_it_is_added(air):
    air.say("Tac 3", "Engine 6 has PAR")
    air.say("Tac 3", MAYDAY)
    air.say("Tac 3", "Engine 6 has PAR")
    assert len(air.events(air.elm, "transmission")) == 2
    assert air.events(air.elm, "accounted") == []
    air.server.type(air.elm, "/add-channel Tac 3")
    air.say("Tac 3", "Command from Engine 6, we have PAR")
    assert air.events(air.elm, "accounted", unit="Engine 6")


def test_a_stray_mayday_is_merged_into_its_fire_with_both_records_whole(air):
    air.say("Tac 3", NAMELESS)
    air.say("Tac 3", "I am by the furnace")
    stray = air.incidents["Mayday heard on Tac 3"].id
    before = air.events(stray)
    assert "only into another" in air.server.post(f"incidents/{stray}/merge", {"into": stray}, 409)
    air.server.post(f"incidents/{stray}/merge", {"into": air.elm})
    air.say("Tac 3", "I can hear you tapping")

    *kept, ended = air.events(stray)
    assert (kept[: len(before)], ended["merged_into"]) == (before, air.elm)
    heard = air.events(air.elm, "transmission", channel="Tac 3")
    assert [each["text"] for each in heard][::2] == [NAMELESS, "I can hear you tapping"]
    assert air.server.http.get(f"/console/clips/{heard[0]['clip']}").status_code == 200
    assert (kinds(air, air.elm), len(air.incidents)) == (["mayday"], 2)
    for incident in (stray, air.elm):
        report = air.server.http.get(f"/api/incidents/{incident}/report?format=json").json()
        assert report["verification"]["verified"]


@pytest.mark.parametrize("channels", ["Tac 1 + Tac 2", "Tac 3 + Tac 1", "Tac 2 + Dispatch + 9999"])
def test_a_patched_call_counts_once(air, channels):
    air.say(channels, MAYDAY)
    assert len(air.events(air.elm, "transmission")) == 1
    air.say(channels, "Engine 6 minus 1")
    names = [each["event"] for each in air.events(air.elm)]
    counts = [names.count(x) for x in ("shortfall", "mayday", "alarm_renewed")]
    assert (counts, len(air.incidents)) == ([1, 1, 0], 2)


def test_a_patched_mayday_that_names_nobody_opens_no_second_incident(air):
    air.say("Tac 1 + Tac 3", NAMELESS)
    assert (kinds(air, air.elm), len(air.incidents)) == (["mayday"], 2)


def test_a_patched_yes_counts_whichever_channel_brings_it_first(air):
    second = air.transmitter("Tac 2")
    air.server.type(air.elm, "/par")
    air.say("Tac 2 + Tac 1", "Ladder 2 has PAR, I guess")
    air.spoken(second)
    air.wait(8)
    air.say("Tac 1 + Tac 2", "Affirmative")
    assert air.events(air.elm, "accounted", unit="Ladder 2")


def test_calls_go_out_where_it_can_transmit_and_a_person_is_given_the_rest(air):
    first, others = air.transmitter("Tac 1"), [air.transmitter(x) for x in ("Dispatch", "Tac 4")]
    air.server.type(air.elm, "/assign Engine 6, Ladder 2")
    air.say("Tac 1", "Command from Engine 6, we need more hose")
    air.say("Tac 2", "Command from Ladder 2, we need a saw")
    air.server.type(air.elm, "/par")
    air.spoken(first)
    air.wait(31)
    assert [words.split(".")[0] for words in air.spoken(first)] == [
        "All units, PAR check",
        "PAR check, first call for Engine 6",
    ]
    air.say("Tac 2", "Ladder 2 has PAR, I guess")
    air.wait(10)
    told = [each["text"] for each in air.events(air.elm, "said", to="command")]
    assert [each for each in told if "Tac 2" in each] == [
        "Call the PAR on Tac 2.",
        "Call Ladder 2 on Tac 2.",
        "Ask Ladder 2 on Tac 2: can you account for all three?",
    ]
    assert [air.spoken(each) for each in others] == [[], []]


def test_safety_rule_8_it_stays_off_the_dispatch_channel_during_any_fires_emergency(air):
    dispatch = air.transmitter("Dispatch")
    air.say("Tac 1", MAYDAY)
    air.server.type(air.oak, "/par")
    air.say("Dispatch", "Engine 16 has PAR, I guess")
    assert air.spoken(dispatch) == []
    assert air.events(air.oak, "question_asked", off_air=True, channel="Dispatch")


def test_a_quiet_channel_is_no_fault_unless_a_silent_crew_was_heard_there(air):
    air.server.type(air.elm, "/assign Engine 6, Ladder 2", "/add-channel Tac 3")
    air.say("Tac 2", "Command from Ladder 2, we need a saw")
    air.wait(5)
    air.server.type(air.elm, "/par")
    air.say("Tac 1", "Engine 6 has PAR")
    air.wait(200)
    air.wait(0)
    assert air.assistant.runner.faults == ["Tac 2 feed"]


def test_the_api_takes_traffic_for_one_of_the_incidents_channels(air):
    path = f"/api/incidents/{air.elm}/transmissions?talkgroup="
    sent = air.server.http.post(f"{path}1202", json={"text": "Engine 6 minus 1"})
    assert sent.json()["events"][0]["channel"] == "Tac 2"
    refused = air.server.http.post(f"{path}1204", json={"text": "Engine 6 has PAR"})
    assert (refused.status_code, "It has Tac 1 and Tac 2" in refused.text) == (422, True)


def test_safety_rule_1_another_fires_division_does_not_answer_for_this_ones(air):
    air.server.type(air.elm, "/assign Engine 6 to Division 1", "/par")
    air.say("Dispatch", "Division 1 has PAR")
    assert air.events(air.elm, "accounted") == []
    air.wait(120)
    air.say("Dispatch", "Division 1 from Elm Command, do you have PAR?")
    air.say("Dispatch", "Division 1 has PAR")
    assert air.events(air.elm, "accounted", unit="Division 1")


def test_a_mayday_that_fits_two_fires_sounds_at_both_with_each_ones_own_crew(air):
    air.server.type(air.elm, "/rit Ladder 2")
    air.server.type(air.oak, "/rit Rescue 1")
    air.say("Dispatch", "Command from RIT, mayday, mayday, mayday")
    units = [each["unit"] for fire in (air.elm, air.oak) for each in air.events(fire, "mayday")]
    assert units == ["Ladder 2", "Rescue 1"]


@pytest.mark.parametrize("words", ["We had a collapse", NAMELESS])
def test_danger_with_no_name_sounds_at_every_fire_whoever_spoke_last(air, words):
    air.say("Dispatch", "Engine 16 from Dispatch, what do you need?")
    air.say("Dispatch", words)
    assert kinds(air, air.elm) == ["possible"]
    assert air.events(air.oak, "benchmark") or air.events(air.oak, "mayday")


def test_a_nameless_mayday_on_dispatch_latches_and_its_merge_settles_that_fires_doubt(air):
    air.say("Dispatch", NAMELESS)
    stray = air.incidents["Mayday heard on Dispatch"].id
    assert [kinds(air, x) for x in (stray, air.elm, air.oak)] == [["mayday"], *[["possible"]] * 2]
    air.server.post(f"incidents/{stray}/merge", {"into": air.elm})
    assert (kinds(air, air.elm), kinds(air, air.oak)) == (["mayday"], ["possible"])


@pytest.mark.parametrize("channel", ["Tac 3", "Tac 4"])
def test_safety_rule_2_a_crews_shortfall_on_another_channel_holds_up_its_fires_par(air, channel):
    air.server.type(air.elm, "/par", "Engine 6 has PAR")
    air.say(channel, "Engine 6 minus 1")
    air.say("Tac 1", "Ladder 2 has PAR")
    assert (kinds(air, air.elm), air.events(air.elm, "par_complete")) == (["possible"], [])


def test_what_is_still_being_heard_during_a_merge_reaches_the_fire(air, monkeypatch):
    double = air.server.open("Double", units=[], talkgroup=1203)
    traffic, known = air.assistant.traffic, engines._words
    first = Transmission(air.sound("Bring a fan"), air.clock.now(), "Tac 3")
    arrival, target = Arrival(double, 0), traffic._target(first, air.incidents["Double"])
    logged = traffic.hear(first, arrival)

    def merge_meanwhile(samples):
        monkeypatch.setattr(engines, "_words", known)
        air.server.post(f"incidents/{double}/merge", {"into": air.elm})
        return known(samples)

    monkeypatch.setattr(engines, "_words", merge_meanwhile)
    air.say("Tac 3", "Engine 6 minus 1")
    traffic._revise(SoundPart(first), target, arrival, logged, Revision(read(NAMELESS, Scene())))
    assert air.events(air.elm, "shortfall") and air.events(air.elm, "mayday")
    assert len(air.incidents) == 2


def test_safety_rule_9_dispatch_sound_that_cannot_be_recognised_is_kept_by_every_fire(air):
    unheard = Transmission(air.sound("Anything"), air.clock.now(), "Dispatch")
    air.assistant.traffic.skip(unheard, Arrival(None, 0))
    assert all(air.events(fire, "transmission")[0]["clip"] for fire in (air.elm, air.oak))


def test_taking_command_opens_one_incident_by_a_patch_and_none_on_a_maydays_channel(
    serve_here, monkeypatch
):
    air = Air(serve_here, monkeypatch, open_by_radio=True)
    air.say("Tac 1 + Tac 2", "Ladder 2 is on scene, I am taking Elm Command")
    air.say("Tac 3", MAYDAY)
    air.say("Tac 3", "Engine 6 is on scene, I am taking Command")
    assert [*air.incidents] == ["Elm Command"]


def test_safety_rule_1_a_par_for_another_fires_command_counts_at_neither(air):
    for fire, unit in ((air.elm, "Engine 6"), (air.oak, "Engine 16")):
        air.server.type(fire, f"/assign {unit} to Division 1", "/par")
    for _ in range(2):  # Hearing the name must not teach it to the wrong fire.
        air.say("Tac 4", "Elm Command from Division 1, we have PAR")
    assert air.events(air.oak, "question_asked") == []  # The wrong crew would say yes to it.
    assert air.events(air.elm, "accounted") == air.events(air.oak, "accounted") == []
    air.say("Tac 4", "Oak Street Fire Command from Rescue 1, we have PAR")
    air.say("Tac 4", "Division 1 to Fire Command, we have PAR")
    assert air.events(air.oak, "transmission")[-1]["note"] is None


def test_a_par_on_the_wrong_fires_channel_joins_no_board_and_is_asked_about(air):
    for fire in (air.elm, air.oak):
        air.server.type(fire, "/par")
    air.say("Tac 4", "Command from Engine 6, we have PAR")
    assert air.events(air.oak, "status_changed") == air.events(air.elm, "accounted") == []
    assert air.events(air.elm, "question_asked", unit="Engine 6", channel="Tac 4", off_air=True)


def test_a_like_sound_with_other_words_is_logged_and_is_no_patch(air):
    first = air.sound("Engine 6, radio check")
    second = first * np.float32(0.9)
    air._words[second.tobytes()] = "Engine 6, radio check on two"
    for samples, channel in ((first, "Tac 1"), (second, "Tac 2")):
        air.assistant.recognition.receive(Transmission(samples, air.clock.now(), channel)).result()
    assert (len(air.events(air.elm, "transmission")), air.events(air.elm, "patch_heard")) == (2, [])


def test_a_restart_keeps_the_channels_gives_a_stray_none_and_finds_no_feed_dead(
    make_assistant, monkeypatch
):
    with ExitStack() as stack:

        def serve(**settings):
            return stack.enter_context(in_process(make_assistant(speech="scripted", **settings)))

        air = Air(serve, monkeypatch)
        fire = air.server.open(units=["E6", "L2"], talkgroup=[1201, 1202])
        air.server.type(fire, "/par")
        air.say("Tac 2", "Ladder 2 has PAR")
        air.say("Tac 3", NAMELESS)
        stack.close()
        air = Air(serve, monkeypatch, clock=air.clock)
        for live in air.incidents.values():
            air.assistant.tune_in(live)
        assert [x.state.channels for x in air.incidents.values()] == [("Tac 1", "Tac 2"), ()]
        air.wait(200)
        assert air.server.events(fire, "no_par") and air.assistant.runner.faults == []
