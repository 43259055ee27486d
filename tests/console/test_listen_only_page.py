"""Listening only: nothing goes out, every page says so, and a mayday still sounds."""

import socket

import pytest
from playwright.sync_api import expect

from parassist.schedule import VirtualClock
from tests.support.inboxes import Web
from tests.support.live import Tape
from tests.support.pages import PHONE, click
from tests.support.processes import free_port, until


def test_it_is_silent_on_the_air_and_says_so_and_still_sounds_a_mayday(
    serve_here, visit, inspect, tmp_path
):
    with socket.socket(type=socket.SOCK_DGRAM) as radio, Web() as inbox:
        radio.bind(("127.0.0.1", 0))
        channel = {"name": "Tac 1", "usrp": str(free_port(socket.SOCK_DGRAM)), "transmit": True}
        channel["usrp_to"] = str(radio.getsockname()[1])
        clock = VirtualClock(1_797_000_000)
        server = serve_here(clock=clock, channels=[channel], notify={"urls": [inbox.url]})
        loudspeaker, page = Tape(server.assistant), visit(server, "/#settings/radio")
        loudspeaker.speech_queue.start()
        assert [*server.assistant.devices.transmitters] == ["Tac 1"]
        page.get_by_label("Listen only").check()
        click(page, "Save")
        expect(page.get_by_text("LISTEN ONLY.")).to_be_visible()
        assert server.assistant.devices.transmitters == {}
        click(page, "Back to the console")

        incident, phone = server.open(), visit(server, "/command", **PHONE)
        clock.advance(20 * 60)
        until(lambda: server.events(incident, "par_called"))
        expect(page.get_by_role("region", name="Roll call", exact=True)).to_be_visible()
        inspect(page, "listen-only-roll")
        clock.advance(4 * 60)
        until(lambda: server.events(incident, "roll_dropped"))
        server.type(incident, "Mayday, mayday, Engine 6")
        expect(page).to_have_title("ALARM: parassist")
        assert "Mayday" in until(lambda: loudspeaker.words)[0]
        for each in (page, phone):
            expect(each.get_by_text("LISTEN ONLY.")).to_be_visible()
        inspect(page, "listen-only")
        inspect(phone, "listen-only-phone")

        server.post("settings/sound", {"listen_only": False})
        assert server.get("settings")["waiting"] == ["listen_only"]
        server.type(incident, "/end because it is a test")
        radio.setblocking(False)
        with pytest.raises(BlockingIOError):
            radio.recv(1000)
        expect(page.get_by_text("LISTEN ONLY.")).to_be_hidden()
        server.type(server.open("In service"), "Mayday, mayday, Ladder 2")
        assert ["Ladder 2" in title for title in inbox.titles(1)] == [True]
    card = server.http.get("/api/scorecard?kind=listen_only").json()
    assert (card["counts"]["maydays"], card["counts"]["rolls_not_called"]) == (1, 1)
    assert server.get("trends")["incidents"] == []
