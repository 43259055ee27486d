"""Safety rules 7, 9 and 10, by killing the process, moving the clocks and filling the disk."""

import sys
from datetime import UTC, datetime

import pytest

from parassist.schedule import VirtualClock
from tests.support import crashes
from tests.support.clocks import TamperedClock
from tests.support.files import ROSTER
from tests.support.live import events, wait_for
from tests.support.processes import on_posix, parassist, refusal, spawned, until


def test_safety_rules_7_and_10_kill_9_loses_nothing(serve):
    server = serve(*crashes.OPTIONS, wait_for=crashes.ANY_ANSWER)
    acknowledged, log = crashes.crash_repeatedly(server, 4)
    assert acknowledged
    assert set(crashes.damage(acknowledged, log, 4).values()) == {0}
    assert parassist("journal", "verify").returncode == 0


def test_safety_rule_7_a_restart_fires_what_fell_due_once(make_assistant):
    with make_assistant() as assistant:
        incident = assistant.open("Fire").incident
        assistant.enter(incident, "Sector 2 minus 1")
    with make_assistant(clock=TamperedClock(wall_offset=3000)) as assistant:
        assert events(assistant, incident, "incident_resumed")[0].gap >= 3000
        assert len(events(assistant, incident, "no_par", reason="shortfall")) == 1
        assert len(events(assistant, incident, "par_called", reason="periodic")) == 1
        assert assistant.runner.live(incident).state.clock.next_par == 3600


def test_safety_rule_7_a_restart_into_an_earlier_time_calls_a_par(make_assistant):
    with make_assistant() as assistant:
        incident = assistant.open("Fire").incident
    with make_assistant(clock=TamperedClock(wall_offset=-3600)) as assistant:
        assert events(assistant, incident, "par_called", reason="clock_lost")


@pytest.mark.parametrize("step", [3600, -3600])
def test_safety_rule_7_a_step_of_the_wall_clock_moves_no_deadline(make_assistant, step):
    clock = TamperedClock()
    with make_assistant(clock=clock) as assistant:
        incident = assistant.open("Fire").incident
        clock.step(step)
        wait_for(assistant, incident, "clock_stepped", seconds=step)
    with make_assistant(clock=clock) as assistant:
        assert not events(assistant, incident, "par_called")
        clock.suspend(1200)
        assert len(wait_for(assistant, incident, "par_called")) == 1
        until(
            lambda: any(
                "gap of up to 20 minutes" in said.text
                for said in events(assistant, incident, "said")
            )
        )


@on_posix
def test_the_night_daylight_saving_ends(make_assistant):
    clock = VirtualClock(datetime(2026, 11, 1, 5, 50, tzinfo=UTC).timestamp())
    with make_assistant(clock=clock) as assistant:
        incident = assistant.open("Fire").incident
        clock.advance(1200)
        wait_for(assistant, incident, "par_called", at=1200)
    csv = spawned(
        "report", "--format", "csv", "-o", "-", env={"TZ": "EST5EDT,M3.2.0,M11.1.0"}
    ).stdout
    assert '"2026-11-01T01:50:00-04:00","00:00","incident_started"' in csv
    assert '"2026-11-01T01:10:00-05:00","20:00","par_called"' in csv


@pytest.mark.skipif(sys.platform != "linux", reason="It needs prlimit")
def test_safety_rules_9_and_10_a_full_disk(serve):
    import resource

    server = serve()
    incident = server.open()
    unlimited = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (1, unlimited[1]))
    reply = server.http.post(f"/api/incidents/{incident}/transmissions", json={"text": "Mayday"})
    assert (reply.status_code, "not on disk" in reply.text) == (507, True)
    until(lambda: server.events(incident, "fault", part="journal"))
    assert server.events(incident, "mayday")

    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, unlimited)
    until(lambda: server.events(incident, "fault_mended"))
    server.type(incident, "/ack")
    server.kill()
    assert server.start().events(incident, "mayday")


def test_a_second_instance_on_the_same_data_is_refused(serve):
    serve(wait_for=crashes.ANY_ANSWER)
    assert "already using" in refusal(spawned("run", "--roster", ROSTER, "--no-audio"))
