"""What `verify` and every export say of a record that was changed, and who may read it."""

import json
import os
import shutil
import sqlite3
import stat
from contextlib import closing

import pypdf
import pytest

from parassist.incident import actions as a
from parassist.inputs import InputError
from parassist.journal import Entry, Journal, open_database, verification
from parassist.live.listening.clips import Clips
from parassist.radio.transmission import alarm_tone
from parassist.roster import RidingList, Unit
from tests.support.files import FIXTURES
from tests.support.fire import Fire
from tests.support.processes import on_posix, parassist, refusal


@pytest.fixture
def data(tmp_path):
    """An incident with two clips, and two riding lists."""
    database, fire = open_database(tmp_path / "data"), Fire()
    for _ in range(2):
        clip, digest = Clips(database.folder).save("one", alarm_tone())
        fire.do(a.Hear("Static", (), 0, clip, clip_digest=digest))
    fire.at("1:00", "Sector 2 minus 1")
    database.lead()
    Journal(database).append([Entry("one", n, 1.8e9 + x.at, x) for n, x in enumerate(fire.log)])
    for count in (4, 3):
        Journal(database).keep_riding_list(RidingList((Unit("E6", unnamed=count),)), 1.8e9)
    database.close()
    return database.folder


def edit(folder, statement):
    with closing(sqlite3.connect(folder / "journal.sqlite")) as connection, connection:
        connection.execute(statement)


def checked(folder):
    with closing(open_database(folder)) as database:
        return verification.of_everything(Journal(database))


def a_clip(folder):
    return next(folder.glob("clips/one/*"))


@pytest.mark.parametrize(
    ("change", "finding"),
    [
        (lambda x: a_clip(x).write_bytes(b"other"), "was changed"),
        (lambda x: a_clip(x).unlink(), "is missing"),
        (lambda x: shutil.rmtree(x / "clips" / "one"), "is missing"),
        (
            lambda x: edit(x, "UPDATE riding_list SET payload = replace(payload, '3', '2')"),
            "list 2",
        ),
        (lambda x: edit(x, "DELETE FROM riding_list WHERE id = 1"), "list 2"),
        (lambda x: edit(x, "DELETE FROM entry"), "has clips, and is not in the journal"),
    ],
)
def test_a_changed_clip_or_riding_list_is_found(data, change, finding):
    assert (checked(data).is_intact, checked(data).clips) == (True, 2)
    change(data)
    assert finding in checked(data).faults[0]


def test_a_changed_riding_list_is_not_used(data):
    edit(data, "UPDATE riding_list SET payload = replace(payload, '3', '2')")
    with closing(open_database(data)) as database, pytest.raises(InputError, match="was changed"):
        Journal(database).riding_list()


def test_clips_that_have_expired_are_no_fault(data):
    os.utime(a_clip(data), (0, 0))
    Clips(data).prune(30, keep=set())
    found = checked(data)
    assert (found.is_intact, found.clips, len(found.unchecked)) == (True, 1, 1)


def test_a_format_1_riding_list_is_vouched_for_from_its_upgrade(tmp_path):
    shutil.copy(FIXTURES / "format-1.sqlite", tmp_path / "journal.sqlite")
    assert checked(tmp_path).is_intact
    edit(tmp_path, "UPDATE riding_list SET utc = 0")
    assert "Riding list 1" in checked(tmp_path).faults[0]


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["pdf", "csv", "json"])
def test_every_export_says_on_its_face_and_on_standard_error_whether_it_verifies(
    data, tmp_path, kind
):
    def export(name):
        done = parassist("report", "-o", path := tmp_path / f"{name}.{kind}")
        face = (
            pypdf.PdfReader(path).pages[0].extract_text()
            if kind == "pdf"
            else path.read_text("utf-8")
        )
        return [
            ("Verified: all" in text, "VERIFICATION FAILED" in text) for text in (face, done.stderr)
        ]

    assert export("whole") == [(True, False)] * 2
    edit(data, "DELETE FROM entry WHERE event = 'shortfall'")
    edit(data, "UPDATE entry SET payload = replace(payload, 'Sector 2', 'Sector 9') WHERE number")
    assert export("edited") == [(False, True)] * 2
    if kind == "json":
        assert not json.loads((tmp_path / "edited.json").read_text())["verification"]["verified"]


@pytest.mark.slow
def test_an_empty_file_is_not_intact_and_is_left_as_it_is(tmp_path):
    (tmp_path / "journal.sqlite").touch()
    assert "is an empty file" in refusal(parassist("journal", "verify", "--data", tmp_path))
    assert (tmp_path / "journal.sqlite").stat().st_size == 0
    open_database(tmp_path).close()
    assert "holds no incidents" in parassist("journal", "verify", "--data", tmp_path).stdout


def others_can_use(*paths):
    return [path.name for path in paths if stat.S_IMODE(path.stat().st_mode) & 0o077]


@on_posix
@pytest.mark.slow
def test_a_backup_with_its_clips_is_whole_and_private(data, tmp_path):
    whole, bare = tmp_path / "whole", tmp_path / "bare.sqlite"
    assert parassist("journal", "backup", whole, "--clips").returncode == 0
    assert parassist("journal", "backup", bare).returncode == 0
    assert others_can_use(bare, whole, *whole.rglob("*")) == []
    assert (checked(whole).is_intact, checked(whole).clips) == (True, 2)


@on_posix
@pytest.mark.slow
def test_the_data_folder_is_private_after_init_and_an_old_one_is_mended(data, tmp_path):
    assert parassist("init", "--data", new := tmp_path / "new").returncode == 0
    assert others_can_use(new, *new.iterdir()) == []
    old = [data, data / "journal.sqlite", data / "clips"]
    for path in old:
        path.chmod(0o755)
    open_database(data).close()
    assert others_can_use(*old) == []
