import json
import shutil
import sqlite3
from contextlib import closing

import pytest

from parassist.incident import events
from parassist.inputs import InputError
from parassist.journal import Entry, Journal, codec, migrations, open_database
from parassist.journal.entries import Diverged
from parassist.live.incidents.machine import IncidentMachine
from parassist.saying.narration import narrate
from tests.support.files import FIXTURES
from tests.support.fire import Fire
from tests.support.processes import json_lines, parassist, refusal


@pytest.fixture
def journal(tmp_path):
    database = open_database(tmp_path / "data")
    database.lead()
    yield Journal(database)
    database.close()


@pytest.fixture
def entries():
    fire = Fire()
    fire.at("20:10", "Sector 1 PAR", "Sector 2 minus 1")
    return [Entry("one", number, 1.8e9 + event.at, event) for number, event in enumerate(fire.log)]


def tamper(journal, statement):
    with closing(sqlite3.connect(journal.database.name)) as connection, connection:
        connection.execute(statement)


def test_safety_rule_10_entries_come_back_as_written_and_a_retry_adds_nothing(journal, entries):
    journal.append(entries[:5])
    journal.append(entries[3:])
    assert journal.load("one") == entries
    assert parassist("journal", "verify").returncode == 0


def test_safety_rule_10_an_entry_is_never_overwritten(journal, entries):
    journal.append(entries)
    with pytest.raises(Diverged):
        journal.append([Entry("one", 3, 0.0, events.ParJoined())])
    assert journal.load("one") == entries


@pytest.mark.parametrize(
    ("statement", "finding"),
    [
        (
            "UPDATE entry SET payload = replace(payload, 'minus 1', 'PAR')",
            "(transmission) was changed",
        ),
        ("UPDATE entry SET utc = utc - 60 WHERE number = 4", "entry 4"),
        ("DELETE FROM entry WHERE number = 4", "entries 4 to 4 are missing"),
    ],
)
def test_verify_finds_an_edited_entry(journal, entries, statement, finding):
    journal.append(entries)
    tamper(journal, statement)
    done = parassist("journal", "verify")
    assert (done.returncode, finding in done.stdout) == (1, True)


def test_a_backup_is_a_whole_journal_and_never_overwrites(journal, entries, tmp_path):
    journal.append(entries)
    assert parassist("journal", "backup", tmp_path).returncode == 0
    assert [
        row["id"] for row in json_lines(parassist("journal", "list", "--data", tmp_path, "--json"))
    ] == ["one"]
    assert "exists already" in refusal(parassist("journal", "backup", tmp_path))


def test_a_newer_format_and_a_file_that_is_no_journal_are_refused(journal, tmp_path):
    tamper(journal, "INSERT INTO format VALUES (99)")
    with pytest.raises(InputError, match="format 99"):
        open_database(tmp_path / "data")
    (tmp_path / "journal.sqlite").write_text("Dear diary" * 100)
    with pytest.raises(InputError, match="not a database"):
        open_database(tmp_path)


def is_kept(old, new):
    """Fields may be added, at any depth."""
    if isinstance(old, dict):
        return all(is_kept(value, new[key]) for key, value in old.items())
    if isinstance(old, list):
        return all(is_kept(*pair) for pair in zip(old, new, strict=True))
    return old == new


@pytest.mark.parametrize("version", range(1, migrations.VERSION + 1))
def test_a_journal_of_each_released_format_opens_whole(version, tmp_path):
    shutil.copy(FIXTURES / f"format-{version}.sqlite", tmp_path / "journal.sqlite")
    expected = [
        json.loads(line) for line in (FIXTURES / f"format-{version}.jsonl").read_text().splitlines()
    ]
    journal = Journal(open_database(tmp_path))
    incidents = [summary.id for summary in reversed(journal.incidents())]
    stored = [[entry.event for entry in journal.load(incident)] for incident in incidents]

    lines = [codec.log_line(event) for each in stored for event in each]
    assert is_kept(expected, lines)
    assert [fault for incident in incidents for fault in journal.faults(incident)] == []
    assert all(narrate(event) for each in stored for event in each)
    ended, still_open, *_ = [IncidentMachine(each) for each in stored]
    assert (
        ended.due,
        [*still_open.state.shortfalls],
        still_open.state.shortfalls["Sector 2"].no_par_at,
    ) == (None, ["Sector 2"], 1380)
    assert journal.riding_list().units[0].name == "Engine 6"
    journal.database.close()


def test_the_newest_fixture_holds_every_kind_of_event():
    lines = (FIXTURES / f"format-{migrations.VERSION}.jsonl").read_text().splitlines()
    assert {json.loads(line)["event"] for line in lines} == set(events.BY_NAME)
