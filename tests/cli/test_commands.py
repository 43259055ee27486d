import json
import os
import subprocess
import sys

import pytest

from tests.support.files import ROSTER, clip
from tests.support.processes import COMMAND, json_lines, parassist, refusal, spawned, until

pytestmark = pytest.mark.slow


def names(log):
    return [event["event"] for event in log]


def test_the_demo_plays_its_whole_story_with_no_devices_and_stores_nothing(tmp_path):
    log = json_lines(spawned("demo", "--no-audio", "--no-browser", "--json"))
    story = [
        name
        for name in names(log)
        if name in ("par_complete", "shortfall", "no_par", "alarm_cleared", "question_asked")
    ]
    first_roll = ["question_asked", "par_complete"]
    assert story == [*first_roll, "shortfall", "no_par", "alarm_cleared", "par_complete"]
    assert next(event["units"] for event in log if event["event"] == "par_called") == [
        "Sector 1",
        "Sector 2",
    ]
    assert {event["event"] for event in log if "by" in event} == {"alarm_cleared", "par_called"}
    assert not (tmp_path / "data").exists()


def test_roster_show_parse_and_hear_print_the_contracts_fields():
    unit = json_lines(parassist("roster", "show", ROSTER, "--json"))[3]
    assert {
        "unit": "Rescue 1",
        "sector": "Sector 3",
        "count": 2,
        "members": ["G. Kessler", "U. Lomax"],
    }.items() <= unit.items()
    short = [{"kind": "short", "unit": "Sector 2", "count": 1, "sure": True}]
    typed = json_lines(
        parassist("parse", "--roster", ROSTER, "--json", stdin="\ufeffSector 2 minus 1\n\nE6 PAR")
    )
    assert [line["reports"] for line in typed] == [
        short,
        [],
        [{"kind": "par", "unit": "Engine 6", "count": None, "sure": True}],
    ]
    (heard,) = json_lines(spawned("hear", "--roster", ROSTER, "--json", clip("sector-2-minus-1")))
    assert 0.8 < heard["reports"][0].pop("probability") <= 1
    assert heard["reports"] == short


def test_run_keeps_the_riding_list_and_resumes_an_open_incident():
    for change in (["load", ROSTER], ["on", "Pat Vance", "E6"], ["off", "u. lomax"]):
        assert parassist("roster", *change).returncode == 0
    assert [unit["count"] for unit in json_lines(parassist("roster", "show", "--json"))] == [
        5,
        3,
        3,
        1,
        2,
    ]
    first = spawned("run", "--no-audio", "--json", stdin="/frobnicate\nEngine 6, PAR of 4\n/quit\n")
    assert "shortfall" in names(json_lines(first))
    assert "no command /frobnicate" in first.stderr
    second = json_lines(
        spawned("run", "--no-audio", "--json", "--policy", "tags-30", stdin="/end because a test\n")
    )
    assert (names(second)[0], names(second)[-1]) == ("incident_resumed", "incident_ended")
    assert (
        json.loads(parassist("report", "--format", "json", "-o", "-").stdout)["policy"]
        == "sector-20"
    )


@pytest.mark.skipif(sys.platform == "win32", reason="It needs a pseudo-terminal")
def test_run_on_a_terminal_shows_the_board():
    ours, theirs = os.openpty()
    os.set_blocking(ours, False)
    screen = bytearray()

    def shows(text):
        try:
            screen.extend(os.read(ours, 65536))
        except BlockingIOError:
            return text in screen

    command = [*COMMAND, "run", "--roster", ROSTER, "--no-audio"]
    process = subprocess.Popen(
        command, stdin=theirs, stdout=theirs, stderr=theirs, env=os.environ | {"TERM": "xterm"}
    )
    try:
        until(lambda: shows(b"next PAR in"))
        os.write(ours, b"Sector 2 minus 1\r")
        until(lambda: shows(b"Outstanding: Sector 1, Sector 2, Sector 3"))
        os.write(ours, b"/quit\r")
        until(lambda: shows(b"still open") and process.poll() == 0)
    finally:
        process.kill()


def test_policy_new_writes_a_file_that_loads_and_never_overwrites(tmp_path):
    path = tmp_path / "ours.toml"
    assert parassist("policy", "new", path, "--from", "tags-30").returncode == 0
    assert json_lines(parassist("policy", "show", path, "--json"))[0]["interval"] == "30m"
    assert "exists" in refusal(parassist("policy", "new", path))
    assert len(json_lines(parassist("policy", "list", "--json"))) == 5


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["roster", "show", "nowhere.csv"], "Cannot read the roster"),
        (["parse", "--roster", __file__], "no header row"),
        (["parse", "--roster", ROSTER, "--policy", "sector20"], "Did you mean 'sector-20'"),
        (["parse", "--roster", ROSTER, "--set", "interval=20"], "not a duration"),
        (["hear", "--roster", ROSTER, ROSTER], "is not audio"),
        (["hear", "--roster", ROSTER, "--engine", "vosk", clip("ladder-2-par")], "no Vosk model"),
        (
            ["hear", "--roster", ROSTER, "--model", ROSTER.parent, clip("ladder-2-par")],
            "not a Whisper model",
        ),
        (["replay", ROSTER, "--roster", ROSTER], "line 2: expected a time"),
        (["run", "--no-audio"], "no riding list"),
        (["run", "--roster", ROSTER, "--no-audio", "--settings", ROSTER], "not valid TOML"),
        (["serve", "--roster", ROSTER, "--database", "mysql://x"], "takes a URL like"),
        (["report"], "no journal"),
    ],
)
def test_bad_input_is_one_clear_message(arguments, message):
    run = spawned if arguments[0] in ("run", "serve") else parassist
    assert message in refusal(run(*arguments))


def test_a_choice_of_shift_is_asked_for_and_remembered_and_who_is_left_out_is_told(tmp_path):
    (path := tmp_path / "day.csv").write_text("Shift,Unit,Name\nA,E6,Al\nB,E6,Bo\nB,E6,Cy (sick)")
    assert "--shift A or --shift B" in refusal(parassist("roster", "show", path))
    assert "Left out: Cy: sick (row 4)" in parassist("roster", "show", path, "--shift", "B").stdout
    assert "as was chosen on" in parassist("roster", "load", path).stderr
    done = parassist("roster", "show", "--json")
    assert ([unit["members"] for unit in json_lines(done)], "Cy: sick" in done.stderr) == (
        [["Bo"]],
        True,
    )
