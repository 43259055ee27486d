"""Two servers on one PostgreSQL journal."""

import signal
import sys
from contextlib import closing

import pytest

from parassist.journal.marks import Marks
from parassist.live.incidents import stalls
from tests.support.fire import Fire
from tests.support.live import Tape, events, stall, wait_for
from tests.support.postgres import Cable, Postgres
from tests.support.processes import json_lines, parassist, until
from tests.support.trials import keep


@pytest.fixture
def postgres():
    server = Postgres().start()
    yield server
    server.close()


@pytest.mark.parametrize("how", ["killed"] + ["frozen"] * (sys.platform != "win32"))
def test_the_standby_takes_over_with_every_deadline(postgres, serve, tmp_path, how):
    options = ("--database", postgres.url, "--set", "reply_window=4s")
    leader = serve(*options, data=tmp_path / "one")
    standby = serve(*options, data=tmp_path / "two", wait_for=["standby"])
    incident = leader.open()
    assert standby.http.post("/api/incidents", json={"name": "x"}).status_code == 503

    leader.type(incident, "Sector 2 minus 1", "Sector 1 PAR", "Sector 3 PAR")
    leader.process.send_signal(signal.SIGSTOP) if how == "frozen" else leader.kill()
    until(lambda: standby.status() == "ready")
    until(lambda: standby.events(incident, "no_par"))
    if how == "frozen":
        leader.process.send_signal(signal.SIGCONT)
        until(lambda: leader.status() == "standby")
        assert leader.http.post(f"/api/incidents/{incident}/par").status_code == 503

    assert (
        len(standby.events(incident, "no_par"))
        == len(standby.events(incident, "incident_resumed"))
        == 1
    )
    assert len(standby.events(incident, "accounted")) == 2
    assert parassist("journal", "verify", "--database", postgres.url).returncode == 0
    if how == "frozen":
        standby.kill()
        until(lambda: leader.status() == "ready")
        assert len(leader.events(incident, "no_par")) == 1


def test_a_stalled_leader_gives_way_and_stands_by_once_it_recovers(
    postgres, make_assistant, tmp_path, monkeypatch
):
    monkeypatch.setattr(stalls, "STALLED_AFTER", 2.0)
    leader, standby = (make_assistant(database=postgres.url, data=tmp_path / name) for name in "ab")
    with leader, standby:
        incident = leader.open("Fire").incident
        leader.enter(incident, "Sector 2 minus 1")
        with stall(leader):
            until(lambda: standby.runner.leading and standby.runner.incidents)
            assert standby.enter(incident, "Mayday, Engine 6").saved
        until(lambda: not (leader.runner.watch.stalled or leader.runner.incidents))
        assert not leader.runner.leading
        assert [*standby.runner.live(incident).state.shortfalls] == ["Sector 2"]
        assert [*standby.journal.faults(incident)] == []


def test_with_the_database_down_alarms_sound_and_are_written_when_it_is_back(
    postgres, make_assistant, tmp_path
):
    assistant = make_assistant(database=postgres.url)
    tape = Tape(assistant)
    with assistant:
        incident = assistant.open("Fire").incident
        # A trial's fire is no sign that another server has led.
        keep(assistant.journal, Fire(listen_only=True, trial="trial-00000001"), "tried")
        Marks(assistant.journal.database).set("trial-00000001", "a key", "right", "Ashby")
        postgres.stop()
        assert not assistant.enter(incident, "Mayday, Engine 6").saved
        until(lambda: any(words.startswith("Mayday for Engine 6") for words in tape.words))
        until(lambda: "Fault: journal." in tape.words)
        postgres.start()
        until(lambda: not assistant.runner.health["journal"])
        wait_for(assistant, incident, "fault_mended")
        until(
            lambda: (
                [entry.event for entry in assistant.journal.load(incident)]
                == events(assistant, incident)
            )
        )
        assert [*assistant.journal.faults(incident)] == []

    assert parassist("journal", "backup", tmp_path, "--database", postgres.url).returncode == 0
    assert parassist("journal", "verify", "--data", tmp_path).returncode == 0
    assert (
        json_lines(parassist("journal", "list", "--data", tmp_path, "--json"))[0]["id"] == incident
    )


def test_with_the_database_not_answering_alarms_are_still_spoken(postgres, make_assistant):
    cable = Cable(postgres)
    assistant = make_assistant(database=cable.url)
    tape = Tape(assistant)
    with assistant, closing(cable):
        incident = assistant.open("Fire").incident
        cable.works.clear()
        until(lambda: "Fault: journal." in tape.words)
        assert not assistant.enter(incident, "Mayday, Engine 6").saved
        until(lambda: any(words.startswith("Mayday for Engine 6") for words in tape.words))
        cable.works.set()
        wait_for(assistant, incident, "fault_mended", part="journal")
