"""Addresses that fail, restarts and takeovers."""

import pytest

from parassist.incident import actions as a
from parassist.live.incidents import stalls
from parassist.live.incidents.jobs import NotLeading
from parassist.live.notifying import courier, faults, messages, notifier, sending, store
from parassist.settings.addresses import masked
from parassist.settings.notify import address_from
from tests.support.clocks import TamperedClock
from tests.support.inboxes import Web
from tests.support.live import stall
from tests.support.postgres import Postgres
from tests.support.processes import until

MAYDAY, TITLE = "Mayday, Engine 6", "Mayday for Engine 6 - Elm"


def part_of(url):
    return f"notifications to {masked(address_from(url, 'The test'))}"


def test_a_failing_address_is_a_fault_that_is_not_sent_and_catches_up_in_order(notifying, web):
    with Web() as broken, notifying(broken.url, events=["mayday", "fault"]) as assistant:
        broken.status, fire = 500, assistant.open("Elm").incident
        assistant.enter(fire, MAYDAY)
        until(lambda: assistant.runner.faults == [part_of(broken.url)])
        assistant.enter(fire, "/clear")
        assistant.runner.note_health("speaker", "Gone.")  # It lasts no longer than the other has.
        web.wait(3)
        record = str(assistant.runner.entries(fire))
        assert "HTTP status 500" in record and "s3cret" not in record
        broken.status = 200
        until(lambda: assistant.runner.faults == ["speaker"])
        assert broken.titles(3) == web.titles() == [TITLE, f"Cleared: {TITLE}", "Fault in speaker"]


def test_an_address_that_hangs_holds_up_no_other_and_no_stop(notifying, web, monkeypatch):
    monkeypatch.setattr(notifier, "LAST_CHANCE", 0.1)
    monkeypatch.setattr(sending, "LONGEST_ATTEMPT", 600)
    with Web() as hung:
        hung.answering.clear()
        with notifying(f"json://{hung.host}/?rto=600", events=["mayday"]) as assistant:
            fire = assistant.open("Elm").incident
            assistant.enter(fire, MAYDAY)
            until(lambda: hung.requests)
            assistant.enter(fire, "/clear")
            assert web.titles(2) == [TITLE, f"Cleared: {TITLE}"]
        assert len(hung.requests) == 1
        hung.answering.set()


def test_retries_end_and_the_fault_stays_until_a_test_gets_through(notifying, web, monkeypatch):
    monkeypatch.setattr(courier, "GIVE_UP_AFTER", 0)
    with notifying(events=["mayday"]) as assistant:
        web.status = 500
        assistant.enter(assistant.open("Elm").incident, MAYDAY)
        until(lambda: assistant.runner.faults == [part_of(web.url)])
        web.status = 200
        assert [*assistant.notifier.test().values()] == [None]
        until(lambda: not assistant.runner.faults)
    assert (web.titles(), len(web.requests)) == (["Test from parassist"], 2)


def test_a_full_queue_gives_up_its_oldest(web, monkeypatch, caplog):
    monkeypatch.setattr(courier, "MOST_WAITING", 2)
    web.answering.clear()
    one = courier.Courier(address_from(web.url, "The test"), lambda: None)
    for utc in range(3):
        one.add(messages.trial(utc))
    one.stop()
    assert ([x.utc for x in one.waiting], one.problem) == ([1, 2], "Too many messages are waiting.")
    assert f"Not sent to {one.name}" in caplog.text


def test_a_restart_repeats_nothing_and_loses_no_clearing(notifying, web, monkeypatch, tmp_path):
    monkeypatch.setattr(faults, "FOUND_AGAIN_WITHIN", 0.1)
    with notifying(events=["mayday", "fault"]) as assistant:
        fire = assistant.open("Elm").incident
        assistant.enter(fire, MAYDAY)
        assistant.runner.note_health("speaker", "Gone.")
        web.wait(2)
    assert "s3cret" not in (tmp_path / "data" / store.FILE_NAME).read_text()
    with notifying(events=["mayday", "fault"]) as assistant:
        web.wait(3)
        assistant.enter(fire, "/clear")
    assert web.titles()[2:] == ["Cleared: Fault in speaker", f"Cleared: {TITLE}"]


def test_an_alarm_that_had_not_gone_when_the_server_was_killed_goes_after(serve, web, tmp_path):
    web.status = 503
    server = serve("--notify", web.url)
    fire = server.open("Elm")
    server.type(fire, "/no-par Engine 6")
    until((tmp_path / "data" / store.FILE_NAME).exists)
    server.kill()
    web.status = 200
    server.start().type(fire, "/clear")
    assert [title.split()[0] for title in web.titles(2)] == ["No-PAR", "Cleared:"]
    assert "Sent after a restart" in web.got[0]["message"]


@pytest.mark.parametrize("left", [None, b"", b'{"alarms": 3}'])
def test_an_alarm_that_only_the_journal_knows_is_sent_as_still_open_if_recent(
    notifying, make_assistant, web, tmp_path, left
):
    clock = TamperedClock()
    with make_assistant(speech="scripted", clock=clock) as assistant:
        old = assistant.open("Old").incident
        assistant.enter(old, MAYDAY)
        clock.suspend(courier.GIVE_UP_AFTER + 5)
        assistant.runner.do(old, a.AddNote("Time has passed."))
        assistant.enter(assistant.open("Elm").incident, MAYDAY)
    assert not (tmp_path / "data" / store.FILE_NAME).exists()
    if left is not None:
        (tmp_path / "data" / store.FILE_NAME).write_bytes(left)
    clock.suspend(3600)
    with notifying(events=["mayday"], clock=clock) as assistant:
        assistant.enter(old, "/clear")
    assert web.titles() == [f"Still open: {TITLE}", "Cleared: Mayday for Engine 6 - Old"]


@pytest.mark.parametrize(
    ("line", "status"), [("/clear", "Cleared"), ("/end because I say", "Incident ended")]
)
def test_an_ending_that_only_the_journal_knows_is_sent(notifying, web, tmp_path, line, status):
    file = tmp_path / "data" / store.FILE_NAME
    with notifying(events=["mayday"]) as assistant:
        fire = assistant.open("Elm").incident
        assistant.enter(fire, MAYDAY)
    before = file.read_bytes()
    with notifying(events=["fault"]) as assistant:
        assistant.enter(fire, line)
    file.write_bytes(before)
    with notifying(events=["mayday"]):
        pass
    assert web.titles() == [TITLE, f"{status}: {TITLE}"]


@pytest.fixture
def postgres():
    server = Postgres().start()
    yield server
    server.close()


def test_a_standby_sends_nothing_until_it_takes_over(postgres, notifying, web, tmp_path):
    leader, standby = (
        notifying(events=["mayday", "fault"], database=postgres.url, data=tmp_path / name)
        for name in "ab"
    )
    leader.__enter__()
    with standby:
        try:
            standby.runner.note_health("speaker", "Gone.")
            fire = leader.open("Elm").incident
            leader.enter(fire, MAYDAY)
            leader.runner.note_health("headset", "Gone.")
            assert web.titles(2) == [TITLE, "Fault in headset"]
            standby.runner.note_health("speaker", None)
        finally:
            leader.__exit__()
        until(lambda: standby.runner.leading and standby.runner.incidents)
        standby.enter(fire, "/clear")
    assert web.titles()[2:] == [f"Still open: {TITLE}", f"Cleared: {TITLE}"]


def test_a_leader_that_stalls_and_gives_way_still_says_so(
    postgres, notifying, web, tmp_path, monkeypatch
):
    monkeypatch.setattr(stalls, "STALLED_AFTER", 2.0)
    leader, standby = (notifying(database=postgres.url, data=tmp_path / name) for name in "ab")
    with leader, standby:
        leader.open("Elm")
        with stall(leader):
            until(lambda: standby.runner.leading and web.got)
        assert web.titles(2) == ["Fault in timekeeping", "Cleared: Fault in timekeeping"]
        with pytest.raises(NotLeading):
            leader.notifier.test()
