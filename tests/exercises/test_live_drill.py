"""A drill beside real incidents, through the real recogniser."""

import io
import socket
import zipfile

import pytest

from parassist.exercises.drill import drills
from parassist.radio.transmission import Transmission
from parassist.schedule import VirtualClock
from parassist.settings import Channel
from tests.support.files import sound
from tests.support.processes import free_port, json_lines, parassist, until
from tests.support.speech import said

MAYDAY = "mayday-engine-6-trapped-in-the-basement"


class Crew:
    def __init__(self, serve_here, *channels, announce=False):
        self.clock = VirtualClock(1_797_000_000)
        channels = channels or [Channel(name="Training", talkgroup="1")]
        self.server = serve_here(clock=self.clock, channels=channels, speech="shared")
        self.id = self.server.post("drills", {"channel": "Training", "announce": announce})["id"]
        self.lines = [line["words"] for line in self.drill["lines"]]

    @property
    def drill(self):
        return self.server.get(f"drills/{self.id}")

    @property
    def incidents(self):
        return {x["name"]: x["id"] for x in self.server.http.get("/api/incidents").json()}

    def transmit(self, samples, channel="Training", **more):
        self.clock.advance(5)
        over = Transmission(samples, self.clock.now(), channel, **more)
        self.server.assistant.recognition.receive(over).result()

    def read(self, index, **more):
        self.server.post(f"drills/{self.id}/line", {"line": index})
        self.transmit(said(self.lines[index]), **more)


def test_scripted_trouble_is_scored_and_kept_out_of_the_record(serve_here):
    crew = Crew(serve_here)
    for index in (4, 28, 29):
        crew.read(index)
    drill = crew.drill
    assert (drill["is_running"], drill["result"]["trouble_caught"]) == (False, [2, 2])
    assert crew.incidents == {}
    assert not (crew.server.assistant.setup.data / "clips").exists()
    assert (
        crew.server.http.get(f"/console/clips/{drill['lines'][4]['clip']}").content[:4] == b"fLaC"
    )
    archive = zipfile.ZipFile(
        io.BytesIO(crew.server.http.get(f"/console/drills/{crew.id}/clips.zip").content)
    )
    assert len(archive.namelist()) == 5
    assert crew.server.http.get("/console/drills/%2e%2e/clips.zip").status_code == 422
    crew.transmit(said(crew.lines[28]))
    crew.transmit(said(crew.lines[0]))
    _, after = crew.server.events(crew.incidents["Mayday heard on Training"], "transmission")
    assert [(x["kind"], x["sure"]) for x in after["reports"]] == [("par", False)]
    assert "still open" in crew.server.post("drills", {"channel": "Training"}, 409)


def test_one_line_answers_a_question_and_evaluate_knows_that(serve_here):
    crew = Crew(serve_here)
    crew.read(23)
    line = crew.drill["lines"][23]
    assert ("confirm: can you account" in line["question"], line["outcome"]) == (True, "read")
    folder = crew.server.assistant.setup.data / "drills" / crew.id
    assert json_lines(parassist("evaluate", folder, "--json"))[0]["replies"]["count"] == 1


@pytest.mark.parametrize(
    ("clip", "alarm"),
    [
        (MAYDAY, "mayday"),
        ("engine-6-no-par", "possible_alarm"),
        ("all-units-evacuate-the-building", "possible_alarm"),
    ],
)
def test_unscripted_trouble_on_its_own_channel_alarms_and_holds_the_drill(serve_here, clip, alarm):
    crew = Crew(serve_here)
    crew.transmit(sound(clip))
    incident = crew.incidents["Trouble on Training, in a drill"]
    assert crew.server.events(incident, alarm)
    assert "not in the script" in crew.drill["held"]
    crew.read(0)
    assert (crew.drill["next"], crew.server.events(incident, "transmission")[1]["reports"]) == (
        0,
        [],
    )
    assert "still open" in crew.server.post(f"drills/{crew.id}/resume", status=409)
    crew.server.type(incident, "/end because it is a test")
    crew.server.post(f"drills/{crew.id}/resume")
    crew.read(0)
    assert (crew.drill["next"], len(crew.server.events(incident, "transmission"))) == (1, 2)


def test_an_emergency_button_or_another_channels_mayday_is_never_the_drills(serve_here):
    crew = Crew(serve_here)
    crew.server.post(f"drills/{crew.id}/line", {"line": 28})
    crew.transmit(said(crew.lines[28]), channel="Fireground")
    crew.transmit(said(crew.lines[28]), emergency=True, radio_id="101")
    assert len(crew.incidents) == 2
    assert all(crew.server.events(each, "mayday") for each in crew.incidents.values())


def test_safety_rule_1_an_incident_takes_the_only_channel_and_the_script_accounts_for_nobody(
    serve_here,
):
    crew = Crew(serve_here)
    incident = crew.server.open()
    assert "took its channel" in until(lambda: crew.drill["why_over"])
    crew.server.type(incident, "/par")
    crew.transmit(said(crew.lines[0]))
    assert crew.server.events(incident, "accounted") == []
    assert "line of the radio drill" in crew.server.events(incident, "unsure")[0]["report"]["doubt"]
    assert "belongs to" in crew.server.post("drills", {"channel": "Training"}, 409)


def test_a_drill_that_is_left_stops_excusing_anything(serve_here):
    crew = Crew(serve_here)
    crew.server.post(f"drills/{crew.id}/line", {"line": 28})
    crew.clock.advance(drills.ABANDONED_AFTER)
    crew.transmit(said(crew.lines[28]))
    assert (len(crew.incidents), crew.drill["is_running"]) == (1, False)


@pytest.mark.parametrize("is_asked", [False, True])
def test_it_transmits_only_when_asked(serve_here, is_asked):
    with socket.socket(type=socket.SOCK_DGRAM) as radio:
        radio.bind(("127.0.0.1", 0))
        link = {"usrp": str(free_port(socket.SOCK_DGRAM)), "usrp_to": str(radio.getsockname()[1])}
        crew = Crew(serve_here, Channel(name="Training", transmit=True, **link), announce=is_asked)
        transmitter = crew.server.assistant.devices.transmitters["Training"]
        if not is_asked:
            crew.read(4)
            crew.server.post(f"drills/{crew.id}/finish")
        until(lambda: transmitter.is_idle, 60)
        assert (transmitter.last and transmitter.last.text) == (drills.BEGINS if is_asked else None)
        assert not crew.drill["went_unannounced"]


def test_an_announcement_that_never_found_the_channel_clear_is_shown(serve_here):
    link = {"usrp": str(free_port(socket.SOCK_DGRAM)), "usrp_to": str(free_port(socket.SOCK_DGRAM))}
    clock, channel = VirtualClock(1_797_000_000), Channel(name="Training", transmit=True, **link)
    server = serve_here(clock=clock, channels=[channel])
    server.assistant.devices.transmitters["Training"].channel_is_busy = lambda: True
    path = "drills/" + server.post("drills", {"channel": "Training", "announce": True})["id"]
    assert not server.get(path)["went_unannounced"]
    clock.advance(drills.ANNOUNCEMENT_WAITS + 1)
    until(lambda: server.get(path)["went_unannounced"])
