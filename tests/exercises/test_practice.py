"""The practice fire, on a virtual clock."""

import pytest

from parassist.exercises import practice
from parassist.journal import verification
from parassist.offline.replay import read_scenario
from parassist.radio.transmission import Transmission
from parassist.schedule import VirtualClock
from parassist.settings import Channel
from tests.support.files import clip, sound
from tests.support.processes import until
from tests.support.speech import said


@pytest.mark.parametrize("policy", ["sector-20", "passport-15", "events-only"])
def test_it_plays_its_story_times_each_alarm_and_leaves_nothing(serve_here, policy):
    server = serve_here(
        policy=policy, clock=(clock := VirtualClock(1_797_000_000)), speech="shared"
    )
    id = server.post("practice")["id"]
    assert "nothing else is open" in server.post("practice", status=409)
    *cues, last = read_scenario(practice.SCRIPT)
    for number, cue in enumerate(cues, start=1):
        while clock.now() < cue.at:
            clock.advance(1)
            server.type(id, "/wait")
        until(lambda n=number: len(server.events(id, "transmission")) == n)
        if "lost-somebody" in cue.what.name:
            clock.advance(7)
            number = server.events(id, "possible_alarm")[0]["number"]
            server.post(f"incidents/{id}/actions/Dismiss", {"number": number})
    assert len(server.events(id, "par_complete")) == 1
    assert server.events(id, "question_asked")[0]["unit"] == "Sector 2"
    assert server.http.get(
        f"/console/clips/{server.events(id, 'transmission')[0]['clip']}"
    ).is_success
    clock.advance(3)
    server.type(id, "/ack")
    clock.advance(last.at)
    until(lambda: server.get("practice")["ended"])
    responses = server.get("practice")["responses"]
    times = {x["headline"].split()[0]: x["seconds"] for x in reversed(responses)}
    assert (times["Possible"], times["Mayday"], times["No-PAR"] >= 3) == (7, 3, True)
    assert verification.of_everything(server.assistant.journal) == verification.Verification()


def test_it_has_no_channel_and_a_real_incident_ends_it_and_knows_nothing_of_it(serve_here):
    server = serve_here(channels=[Channel(name="Fire", talkgroup="1")])
    id = server.post("practice")["id"]
    server.type(id, "Engine 6 is on scene")
    server.play(id, clip("engine-6-no-par"))
    for body in ({"add": ["Fire"]}, [{"add": ["Fire"]}]):
        assert "cannot have a channel" in server.post(
            f"incidents/{id}/actions/ChangeChannels", body, 409
        )
    incident = server.open()
    assert until(lambda: server.get("practice")["ended"]) == "a real incident began"
    assert server.get("practice")["responses"][0]["how"] == "never acknowledged"
    assert [x["event"] for x in server.events(incident)] == ["incident_started", "channel_set"]
    assert not (server.assistant.setup.data / "clips").exists()


def test_its_mayday_in_the_room_is_no_real_one_and_hides_none(serve_here):
    server = serve_here(speech="shared")
    recognition, now = server.assistant.recognition, server.assistant.runner.clock.now()
    name = read_scenario(practice.SCRIPT)[-2].what.stem
    recognition.traffic.echoes.note(name.replace("-", " "), sound(name), now, is_exercise=True)
    recognition.receive(Transmission(sound(name) / 3, now, "Room")).result()
    assert not server.assistant.runner.incidents
    real = said("Mayday, mayday, mayday. I fell through the floor and I am low on air.")
    recognition.receive(Transmission(real, now, "Fire")).result()
    assert server.assistant.runner.real
