import json
import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from parassist.inputs import InputError
from parassist.settings import load_settings
from parassist.settings.paths import requote_paths

PATHS = [
    r"D:\fire\today.xlsx",
    r"C:\Users\Kim O'Neil\Riding list.xlsx",
    r"\\nas\rosters\today.csv",
    r"\\nas",
    "D:\\models\\",
    r"%USERPROFILE%\new\list.csv",
]


def read(line):
    return tomllib.loads(requote_paths(f'{line}  # today\'s "list"\nspeaker = "a\\tb"'))


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize("form", ['"{}"', '""{}""', "'\"{}\"'", "{}"])
def test_a_windows_path_means_what_it_shows(path, form):
    assert read(f"roster = {form.format(path)}") == {"roster": path, "speaker": "a\tb"}


@given(st.sampled_from(PATHS) | st.text("ab #=é\\/.:", min_size=1))
def test_fuzz_a_path_that_was_written_correctly_is_unchanged(path):
    is_a_share_as_pasted = path.startswith("\\") and not path.startswith("\\\\")
    if not is_a_share_as_pasted:
        assert read(f"roster = {json.dumps(path)}")["roster"] == path


def test_variables_and_the_home_folder_are_filled_in(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "kim"))
    (tmp_path / "settings.toml").write_text('roster = "%USERPROFILE%/a.csv"\nphrases = "~/b.toml"')
    settings = load_settings(None, tmp_path)
    assert (settings.roster, settings.phrases) == (tmp_path / "kim/a.csv", tmp_path / "kim/b.toml")


def test_simplestream_needs_its_talkgroup(tmp_path):
    (tmp_path / "settings.toml").write_text('[[channels]]\nname = "Tac"\nsimplestream = 9123')
    with pytest.raises(InputError, match="simplestream needs talkgroup"):
        load_settings(None, tmp_path)
