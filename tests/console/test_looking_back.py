"""Playback's boards, and the figures across incidents."""

import json
import sqlite3
from contextlib import closing

from parassist.console.views import incident_view
from parassist.exports import trends
from parassist.schedule import VirtualClock
from tests.support.files import clip
from tests.support.third_alarm import ThirdAlarm


def test_the_board_plays_back_as_it_stood_live(serve_here):
    fire, stood = ThirdAlarm(serve_here), {}
    for line in ["/par", "Division 2 minus 1", "Mayday, Ladder 2", "/ack", "/clear"] * 3:
        fire.clock.advance(7)
        fire.type(line)
        state = fire.server.assistant.runner.live(fire.id).state
        stood[fire.clock.now() + 1] = json.loads(
            json.dumps(incident_view(state, fire.clock.now() + 1))
        )
    fire.clock.advance(7)
    fire.type("/end because it is a test")
    length = len(fire.server.get(f"incidents/{fire.id}/playback")["entries"])
    for at, view in reversed(stood.items()):
        board = fire.server.get(f"incidents/{fire.id}/board?at={at}&of={length}")
        assert board == view | {"length": board["length"]}
    assert fire.server.get(f"incidents/{fire.id}/board?at=99999&of={length}")["length"] == length


def test_trends_count_times_lateness_and_corrections(serve_here, monkeypatch):
    monkeypatch.setattr(trends, "READ_FOR", 0)
    server = serve_here(clock=(clock := VirtualClock(1_797_000_000)))
    for seconds in (20, 80, 400):
        id = server.open(units=["Engine 6", "Engine 16"])
        server.type(id, "/par")
        clock.advance(5)
        server.play(id, clip("sector-1-to-command-we-have-par"))
        clock.advance(seconds - 5)
        server.type(id, "/wait" if seconds == 400 else "Sector 2 has PAR")
        if seconds == 20:
            server.play(id, clip("engine-6-i-think-we-may-have-lost-somebody"))
            number = server.events(id, "possible_alarm")[0]["number"]
            server.post(f"incidents/{id}/actions/Dismiss", {"number": number})
        server.type(id, "/end because it is a test")
        clock.advance(20 * 86400)
    assert [server.get("trends")["unread"] for _ in range(3)] == [2, 1, 0]
    found = server.get("trends")
    assert found["pars"] == {"called": 3, "no_par": 1, "seconds": [20, 80], "median": 50}
    assert found["units"] == [
        {"name": "Engine 16", "asked": 3, "median": 50, "late": 1, "silent": 1},
        {"name": "Engine 6", "asked": 3, "median": 5, "late": 0, "silent": 0},
    ]
    assert found["hearing"] == {"heard": 4, "referred": 1, "dismissed": 1, "overruled": 1}
    assert len(server.get("trends?days=30")["incidents"]) == 1


def test_a_changed_record_says_so_in_playback_and_is_left_out_of_the_trends(serve_here):
    server = serve_here()
    id = server.open()
    server.type(id, "/par", "Sector 1 has PAR", "/end because it is a test")
    with closing(sqlite3.connect(server.assistant.setup.data / "journal.sqlite")) as db, db:
        db.execute("DELETE FROM entry WHERE event = 'par_called'")
    assert "VERIFICATION FAILED" in server.get(f"incidents/{id}/playback")["warning"]
    assert server.get(f"incidents/{id}/board?at=500&of=50")["name"] == "12 Elm Street"
    assert server.get("trends")["damaged"] == 1


def test_trends_count_a_roll_that_was_called_again_before_a_unit_answered(serve_here):
    server = serve_here(clock=(clock := VirtualClock(1_797_000_000)))
    id = server.open(units=["Engine 6"])
    for seconds in (20, 70, 4):
        server.type(id, "/benchmark collapse")
        clock.advance(seconds)
    server.type(id, "Sector 1 has PAR", "/end because it is a test")
    (unit,) = server.get("trends")["units"]
    assert unit == {"name": "Engine 6", "asked": 3, "median": 4, "late": 1, "silent": 0}
