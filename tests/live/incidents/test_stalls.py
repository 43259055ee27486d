"""Safety rule 9: a stall is an alarm, and spares whatever it can."""

import shutil
import threading

import pytest

from parassist.incident.batch import Deadline, Priority
from parassist.incident.rules import catching_up
from parassist.live.incidents import stalls
from parassist.live.incidents.jobs import Stalled
from parassist.schedule import VirtualClock
from tests.support.files import FIXTURES
from tests.support.live import Tape, events, in_process, stall, wait_for
from tests.support.processes import until


def test_one_incidents_stalled_deadline_spares_the_others_also_after_a_restart(
    make_assistant, monkeypatch
):
    def stuck(state):
        return [Deadline(60, Priority.NO_PAR, "the test", lambda turn: None)] * (
            state.name == "Cursed"
        )

    monkeypatch.setitem(catching_up.SOURCES, "the test", stuck)
    with make_assistant(clock=(clock := VirtualClock(1.8e9))) as assistant:
        cursed, sound = (
            assistant.open("Cursed", ["E6"]).incident,
            assistant.open("Sound", ["E16"]).incident,
        )
        clock.advance(61)
        wait_for(assistant, cursed, "fault", part="PAR clock")
    with make_assistant(clock=(clock := VirtualClock(1.8e9 + 100))) as assistant:
        assert "PAR clock" in assistant.runner.faults
        assert [alarm.part for alarm in assistant.runner.live(cursed).state.alarms.values()] == [
            "PAR clock"
        ]
        assert assistant.enter(cursed, "Mayday, Engine 6").saved
        clock.advance(1100)
        wait_for(assistant, sound, "par_called", reason="periodic")
        assert not events(assistant, sound, "fault")


def test_a_stalled_runner_fails_its_health_check_says_so_aloud_and_loses_no_mayday(
    make_assistant, monkeypatch
):
    monkeypatch.setattr(stalls, "STALLED_AFTER", 1.0)
    assistant = make_assistant()
    tape = Tape(assistant)
    with in_process(assistant) as server:
        incident = server.open()
        with stall(assistant):
            until(lambda: server.status() == "stalled")
            assert server.http.get("/api/health").status_code == 503
            until(lambda: stalls.WARNING in tape.words)
            said = {"text": "Mayday, Engine 6"}
            reply = server.http.post(f"/api/incidents/{incident}/transmissions", json=said)
            assert (reply.status_code, "by hand" in reply.text) == (503, True)
        wait_for(assistant, incident, "mayday")
        wait_for(assistant, incident, "fault_mended", part="timekeeping")
        until(lambda: server.status() == "ready")


def test_a_stall_while_resuming_does_not_hang_the_start(make_assistant, monkeypatch):
    monkeypatch.setattr(stalls, "STALLED_AFTER", 0.5)
    assistant, over = make_assistant(), threading.Event()
    monkeypatch.setattr(assistant.journal, "incidents", lambda only_open: over.wait() and [])
    with assistant:
        with pytest.raises(Stalled):
            assistant.open("Fire")
        over.set()


def test_a_format_1_journal_whose_roll_call_could_not_end_resumes(make_assistant, tmp_path):
    """A sector answered, a supervisor was named for it, and a collapse called the roll again."""
    shutil.copy(FIXTURES / "format-1-stalled.sqlite", tmp_path / "journal.sqlite")
    with make_assistant(clock=VirtualClock(1.8e9 + 600), data=tmp_path) as assistant:
        assert [event.units for event in events(assistant, "stalled", "no_par")] == [("Sector 1",)]
        assert not events(assistant, "stalled", "deadline_stalled")
        assert assistant.enter("stalled", "/clear").saved


def test_a_unit_at_two_incidents_is_flagged_at_both_until_it_leaves_one(make_assistant):
    def flags():
        return [dict(live.state.board.elsewhere) for live in assistant.runner.incidents.values()]

    with make_assistant() as assistant:
        elm, mill = (
            assistant.open("Elm", ["E6", "L2"]).incident,
            assistant.open("Mill", ["E6"]).incident,
        )
        for incident in (elm, mill):
            assistant.enter(
                incident, "/check-in Pat Vance" if incident == elm else "/check-in Lee Webb"
            )
            assistant.enter(incident, "/dispatch Tanker 9 with 2")
        assert flags() == [{"Engine 6": "Mill"}, {"Engine 6": "Elm"}]
        assert events(assistant, elm, "said", text="Engine 6 is also on scene at Mill.")
        for incident in (elm, mill):
            assistant.enter(incident, "/assign Tanker 9")
        assistant.enter(elm, "/release Engine 6")
        assert flags() == [{"Tanker 9": "Mill"}, {"Tanker 9": "Elm"}]
        assistant.enter(mill, "/end")
        assert flags() == [{}]
