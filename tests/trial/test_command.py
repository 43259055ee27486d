"""`parassist trial`, with the real recogniser and the real journal."""

import json
import os
import shutil
import subprocess
import threading
from collections import Counter, namedtuple
from datetime import datetime
from types import SimpleNamespace

import numpy as np
import pytest

from parassist.cli import trials
from parassist.inputs import InputError
from parassist.journal import Journal, open_database
from parassist.radio.files import encode_audio
from parassist.review.reviews import Reviews
from parassist.speech.transcript import Transcript
from parassist.trial import corrections, store
from parassist.trial.configuration import Cache, Configuration, TrialRecogniser
from parassist.trial.store import Trial
from parassist.trial.work import Work
from parassist.understanding.hearing.recogniser import Recogniser
from tests.support.engines import InThisProcess
from tests.support.files import FIXTURES, ROSTER, clip, sound
from tests.support.fire import Fire
from tests.support.processes import COMMAND, json_lines, parassist, refusal, until
from tests.support.senders import encoded, record
from tests.support.trials import COUNTED, keep, logger_file, logger_sound, scenario, trial

MAYDAY, PAR = "mayday-engine-6-trapped-in-the-basement", "ladder-2-par"
TYPED = (
    *("1:00 /par", "1:10 Sector 1 PAR", "1:20 Sector 2 PAR", "1:30 Sector 3 PAR", "5:00 /par"),
    *("5:10 I think Sector 1 has PAR", "9:00 Mayday, Engine 6", "9:30 Somebody help, we need help"),
)


@pytest.fixture
def journal(tmp_path):
    opened = open_database(tmp_path / "data")
    yield Journal(opened)
    opened.close()


def holding(folder, words):
    return [path for path in folder.rglob("*") if path.is_file() and words in path.read_bytes()]


def log_of(incident):
    return json.loads(parassist("report", incident, "--format", "json", "-o", "-").stdout)["log"]


def test_a_scenario_runs_as_in_replay_and_is_kept_as_a_trial(tmp_path):
    file = scenario(tmp_path / "elm.txt", *TYPED)
    [fire] = trial(file)
    replayed = json_lines(parassist("replay", file, "--roster", ROSTER, "--json"))
    kinds, log = Counter(x["event"] for x in replayed), log_of(fire["id"])
    assert {key: fire[key] for key in COUNTED} == {key: kinds[x] for key, x in COUNTED.items()}
    assert kinds["no_par"] and kinds["question_asked"] and kinds["mayday"]
    assert [x["event"] for x in log] == [*(x["event"] for x in replayed), "incident_ended"]
    [listed] = json_lines(parassist("journal", "list", "--json"))
    assert (listed["id"], listed["trial"], log[0]["trial"]) == (fire["id"], True, True)
    assert trial(file) == [fire], "The same command again keeps no second copy."
    assert parassist("journal", "verify").returncode == 0


@pytest.mark.slow
def test_a_day_is_split_into_fires_and_a_damaged_file_stops_no_other(tmp_path):
    day = tmp_path / "logger"
    logger_file(day / "Tac 1_2026-03-12_14-00-00.flac", (300, PAR), (2400, MAYDAY))
    logger_file(day / "Tac 2 20260312 144000.wav", (20, "engine-6-has-power-secured"))
    (day / "broken.wma").write_bytes(os.urandom(3000) + b"\0")
    whole = encode_audio(logger_sound((2, PAR), seconds=30), "WAV")
    (day / "cut short.wav").write_bytes(whole[: len(whole) // 3])
    done = parassist("trial", day, tmp_path / "absent.wav", "--roster", ROSTER, "--json")
    first, second, third = fires = [json.loads(line) for line in done.stdout.splitlines()]
    broken, short, absent = done.stderr.splitlines()
    assert done.returncode == 2
    assert "broken.wma is not audio" in broken and "absent.wav" in absent
    assert "cut short.wav is damaged or cut short" in short
    assert [(x["transmissions"], x["maydays"]) for x in fires] == [(1, 0), (2, 1), (1, 0)]
    assert first["opened"].startswith("2026-03-12T14:05:0") and third["id"] != second["id"]
    heard = [x for x in log_of(second["id"]) if x["event"] == "transmission"]
    assert [x["channel"] for x in heard] == ["Tac 1", "Tac 2"]
    assert "and 4 clips" in parassist("journal", "verify").stdout


@pytest.mark.slow
def test_a_recorders_folder_needs_no_riding_list(tmp_path):
    (folder := tmp_path / "calls").mkdir()
    arrival = sound("command-from-engine-44-on-scene-with-4")
    record(folder, "a", arrival, start_time=1_780_000_000)
    record(folder, "b", sound(PAR), start_time=1_780_000_030, talkgroup=1300)
    (folder / "c.json").write_text("{")
    (folder / "c.wav").write_bytes(encode_audio(sound(MAYDAY), "WAV"))
    done = parassist("trial", folder, "--talkgroup", "1201", "--json")
    [fire] = [json.loads(line) for line in done.stdout.splitlines()]
    assert "c.json is not a trunk-recorder call record" in refusal(done)
    assert datetime.fromisoformat(fire["opened"]).timestamp() == 1_780_000_000
    report = json.loads(parassist("report", fire["id"], "--format", "json", "-o", "-").stdout)
    assert [(x["unit"], x["staffing"]) for x in report["units"]] == [("Engine 44", 4)]
    assert fire["transmissions"] == 1


@pytest.mark.slow
def test_each_track_is_a_channel_and_a_patched_copy_proves_no_par(tmp_path):
    left = logger_sound((2, PAR), seconds=20)
    right = logger_sound((2.3, PAR), (12, "engine-6-has-the-car"), seconds=20)
    (tmp_path / "two.wav").write_bytes(encoded(np.stack([left, right]), "wav", "pcm_s16le"))
    [fire] = trial(tmp_path / "two.wav")
    heard = [x for x in log_of(fire["id"]) if x["event"] == "transmission"]
    assert [x["channel"] for x in heard] == ["track 1", "track 2", "track 2"]
    assert [x["reports"][0]["sure"] for x in heard[:2]] == [True, False]


@pytest.mark.slow
def test_a_transmission_that_a_logger_cut_between_two_files_is_heard_whole(tmp_path):
    whole, cut = logger_sound((8.6, "ladder-2-has-par-except-for-garrett"), seconds=20), 160_000
    for name, part in (("135950", whole[:cut]), ("140000", whole[cut:])):
        (tmp_path / f"Tac 1 20260312 {name}.wav").write_bytes(encode_audio(part, "WAV"))
    [fire] = trial(*tmp_path.glob("*.wav"))
    [heard] = [x for x in log_of(fire["id"]) if x["event"] == "transmission"]
    assert [(x["kind"], x["unit"]) for x in heard["reports"]] == [("short", "Ladder 2")]


@pytest.mark.slow
def test_files_with_no_time_are_apart_unless_they_are_said_to_be_together(tmp_path):
    one = logger_file(tmp_path / "tac.wav", (1, PAR))
    other = logger_file(tmp_path / "dispatch.wav", (6, MAYDAY))
    assert [x["transmissions"] for x in trial(one, other)] == [1, 1]
    assert [x["transmissions"] for x in trial(one, other, "--together")] == [2]


@pytest.mark.slow
def test_a_trial_that_is_killed_resumes_and_keeps_each_fire_once(tmp_path, journal):
    for day in (1, 2, 3):
        logger_file(tmp_path / "days" / f"2026-03-0{day} 0900.flac", (1, PAR), (8, MAYDAY))
    arguments = [tmp_path / "days", "--roster", ROSTER, "--json"]
    with subprocess.Popen([*COMMAND, "trial", *arguments]) as process:
        [kept, *_] = until(journal.incidents, 120)
        process.kill()
    assert len(journal.incidents()) < 3
    seal = journal.seal(kept.id, 3)
    fires = json_lines(parassist("trial", *arguments))
    assert [(x["transmissions"], x["maydays"]) for x in fires] == [(2, 1)] * 3
    assert len(journal.incidents()) == 3 and journal.seal(kept.id, 3) == seal
    assert "and 6 clips" in parassist("journal", "verify").stdout


def kept_sounds(tmp_path, *files):
    """Each file is when it begins and ends, and when its one sound does."""
    own = Trial(tmp_path, "trial-00000001")
    for number, (began, ended, at, until_) in enumerate(files):
        sounds = [store.Sound(file=str(number), at=at, seconds=until_ - at)]
        own.keep_cut(number, store.Cut(began=began, ended=ended, sounds=sounds))
    found = own.transmissions(SimpleNamespace(sources=files))
    return ["".join([each.file, *each.rest]) for each in found]


def test_only_sound_that_runs_on_across_adjoining_files_is_joined_in_any_order(tmp_path):
    assert kept_sounds(tmp_path, (15, 20, 15, 17), (13, 15, 13, 15), (10, 13, 11, 13)) == ["210"]
    assert kept_sounds(tmp_path, (10, 12.1, 10, 12.1), (13, 15, 13, 15)) == ["0", "1"]
    assert kept_sounds(tmp_path, (0, 60, 50, 55), (60, 120, 60, 62)) == ["0", "1"]


@pytest.mark.slow
@pytest.mark.parametrize("extra", [30, 130])
def test_the_first_call_of_a_folder_is_heard_whatever_fraction_its_time_has(tmp_path, extra):
    (folder := tmp_path / "calls").mkdir()
    samples = np.pad(sound(MAYDAY)[: len(sound(MAYDAY)) // 160 * 160], (0, 1600 + extra))
    name = "20260312_140000_County_Site1_Fire__TO_1201_FROM_7105.wav"
    (folder / name).write_bytes(encode_audio(samples, "WAV"))
    assert [(x["transmissions"], x["maydays"]) for x in trial(folder)] == [(1, 1)]


def test_a_scenario_may_be_utf_16_or_come_through_a_pipe(tmp_path):
    (tmp_path / "elm").write_text("1:00 Mayday, Engine 6", encoding="utf-16")
    sources = [tmp_path / "elm"]
    if hasattr(os, "mkfifo"):
        os.mkfifo(pipe := tmp_path / "pipe")
        threading.Thread(target=pipe.write_text, args=["2:00 Mayday"], daemon=True).start()
        sources.append(pipe)
    assert [fire["maydays"] for fire in trial(*sources)] == [1] * len(sources)


def test_a_folder_that_cannot_be_written_stops_the_trial_and_loses_no_fire(tmp_path, monkeypatch):
    file = scenario(tmp_path / "elm.txt", "1:00 /clear", "2:00 Mayday, Engine 6")
    write = store.write_private

    def failing(path, content):
        if b"no alarm to clear" in content:
            raise InputError("Cannot write it.")
        write(path, content)

    with monkeypatch.context() as patch:
        patch.setattr(store, "write_private", failing)
        patch.setattr(store, "TRIES", 2)
        assert "Cannot write it. Run the same" in refusal(
            parassist("trial", file, "--roster", ROSTER)
        )
    assert trial(file)[0]["maydays"] == 1


def test_the_second_listeners_words_outlast_a_crash(tmp_path, monkeypatch, scene):
    heard = []
    answer = Transcript("Engine 6 has PAR", True)
    monkeypatch.setattr(Recogniser, "second_transcript", lambda *_: heard.append(1) or answer)
    for _ in range(2):
        recogniser = TrialRecogniser(Configuration(policy=Fire().state.policy))
        recogniser.cache = Cache(tmp_path / "heard.jsonl")
        assert recogniser.second_transcript(sound(PAR), scene) == answer
        with (tmp_path / "heard.jsonl").open("a") as file:
            file.write('\n["cut sho')
    recogniser.second_transcript(sound(MAYDAY), scene)
    assert len(heard) == 2


@pytest.mark.slow
def test_a_new_split_runs_only_what_changed_and_keeps_the_review(tmp_path, journal, monkeypatch):
    monkeypatch.setattr("parassist.understanding.hearing.recogniser.Worker", InThisProcess)
    file = logger_file(tmp_path / "day.flac", (5, PAR), (100, MAYDAY), (2200, PAR))
    first, last = trial(file)
    own, reviews = Trial(tmp_path / "data", first["trial"]), Reviews(journal)
    [item] = reviews.one(first["id"]).digest.items
    reviews.mark(first["id"], item.key, "right", "Ashby")
    whole, other = own.plan().fires
    middle = whole.start + 50
    halves = [whole.model_copy(update=x) for x in ({"end": middle}, {"start": middle})]
    with pytest.raises(InputError, match="have transmissions in common"):
        corrections.split_anew(own, journal, [whole, halves[1]])
    corrections.split_anew(own, journal, [*halves, other])
    assert [x.id for x in journal.incidents()] == [last["id"]]
    Work(own, journal).finish()
    review = reviews.one(own.incident_of(halves[1]))
    assert [review.verdict(x) for x in review.digest.items] == ["right"]
    assert "3 incidents, and 3 clips" in parassist("journal", "verify").stdout


@pytest.mark.slow
def test_a_trial_is_deleted_whole_and_a_real_incident_never_is(tmp_path, journal):
    real = keep(journal, Fire(), "real")
    spoken = scenario(tmp_path / "a.txt", f"0:05 @{clip(PAR)}")
    one, other = trial(spoken, logger_file(tmp_path / "b.flac", (1, MAYDAY)))
    assert holding(tmp_path / "data", b"trapped")
    assert "never deleted" in refusal(parassist("journal", "delete-trial", real))
    assert "no trial" in refusal(parassist("journal", "delete-trial", "../clips"))
    assert parassist("report", "--format", "json", "-o", "-").stdout.startswith('{"id": "real"')
    assert parassist("journal", "delete-trial", other["id"]).returncode == 0
    assert {x.id for x in journal.incidents()} == {real, one["id"]}
    assert holding(tmp_path / "data", b"trapped") == []
    assert len([*(tmp_path / "data").rglob("*.flac")]) == 1
    assert parassist("journal", "delete-trial", one["trial"]).returncode == 0
    assert [x.id for x in journal.incidents()] == [real]
    assert [x for name in ("trials", "clips") for x in (tmp_path / "data" / name).iterdir()] == []
    assert parassist("journal", "verify").returncode == 0


def test_a_trial_leaves_room_on_the_disk_and_goes_on_once_there_is_more(tmp_path, monkeypatch):
    file, usage = scenario(tmp_path / "elm.txt", *TYPED), namedtuple("usage", "free")
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "disk_usage", lambda _: usage(store.SPARE_BYTES - 1))
        assert "Make room" in refusal(parassist("trial", file, "--roster", ROSTER))
    assert trial(file)[0]["maydays"] == 1


def test_the_command_rests_only_while_an_incident_is_open(tmp_path, make_assistant, monkeypatch):
    rests = []
    monkeypatch.setattr(trials, "WORK_FOR", 0)
    monkeypatch.setattr(
        trials,
        "time",
        namedtuple("time", "time monotonic sleep")(
            trials.time.time, trials.time.monotonic, rests.append
        ),
    )
    with make_assistant(speech="scripted") as assistant:
        trial(scenario(tmp_path / "a.txt", *TYPED))
        assert rests == []
        incident = assistant.open("A real fire").incident
        trial(scenario(tmp_path / "b.txt", *TYPED))
        assert len(rests) >= len(TYPED)
        assert [*assistant.runner.incidents] == [incident]
        assert not assistant.runner.live(incident).state.alarms


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("empty.wav", b"", "is not audio"),
        ("silent.wav", encode_audio(np.zeros(16_000), "WAV"), "holds no radio traffic"),
        ("notes.txt", b"Engine 6 has PAR", "line 1: expected a time"),
    ],
    ids=["empty", "silent", "text"],
)
def test_a_trial_of_nothing_says_why_and_leaves_nothing(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    assert message in refusal(parassist("trial", tmp_path / name))
    assert [*(tmp_path / "data" / "trials").iterdir()] == []


def test_a_recording_of_weeks_is_refused_unread(tmp_path, monkeypatch):
    monkeypatch.setattr("parassist.trial.recordings.MAX_HOURS", 0.001)
    assert "is too long" in refusal(parassist("trial", logger_file(tmp_path / "a.flac", (1, PAR))))


def test_the_folder_of_a_released_trial_opens(tmp_path):
    shutil.copytree(FIXTURES / "trial", tmp_path / "trials" / "trial-00000001")
    [own] = Trial.all_in(tmp_path)
    plan = own.plan()
    [fire], [cut] = plan.fires, own.cuts(plan)
    assert own.incident_of(fire) == "20260312-trial-abd2c8"
    assert [fire.has(each) for each in cut.sounds] == [True, True]
