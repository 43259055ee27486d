"""Trials in the browser: the upload, the split, the review, the scorecard and learning words."""

import json
import os
import re
import signal
from collections import Counter
from pathlib import Path

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from parassist.review.claims import Claim
from parassist.trial import uploads
from tests.support.files import ROSTER, sound
from tests.support.fire import Fire
from tests.support.inboxes import Web
from tests.support.pages import PHONE, click
from tests.support.processes import until
from tests.support.senders import record
from tests.support.speech import said
from tests.support.trials import COUNTED, keep, logger_file

CALL = "All units from Command, give me a PAR."
COUNT_PLAYS = """window.played = [];
const play = Audio.prototype.play;
Audio.prototype.play = function () {
  this.addEventListener("playing", () => played.push(this.src));
  return play.call(this);
};
null;"""


def own_recordings(folder):
    """A spoken fire joined into one long file, and a recorder's calls of another day."""
    (calls := folder / "calls").mkdir()
    record(calls, "a", sound("engine-6-has-the-car"), start_time=1_780_000_000)
    record(calls, "b", sound("ladder-2-is-parked"), start_time=1_780_000_030, talkgroup=1300)
    fire = logger_file(
        folder / "Tac 1 2026-03-12 14-00-00.flac",
        (5, "command-from-engine-44-on-scene-with-4"),
        (15, said("Command from Ladder 2, on scene.")),
        (60, said(CALL)),
        (70, "ladder-2-par"),
        (80, said("Engine 44 has PAR with 4.")),
        (300, "mayday-engine-6-trapped-in-the-basement"),
    )
    return [fire, calls]


def downloaded(page, button):
    with page.expect_download() as download:
        click(page, button)
    return download.value.path()


def test_from_an_upload_to_a_scorecard_that_agrees_with_the_log(
    serve_here, visit, inspect, tmp_path
):
    named = [Path(x) for x in os.environ.get("TRIAL_OF", "").split(os.pathsep) if x]
    given, broken = named or own_recordings(tmp_path), tmp_path / "broken.wav"
    broken.write_bytes(b"RIFF\0\0\0\0WAVE and no more")
    with Web() as inbox:
        server = serve_here(notify={"urls": [inbox.url]})
        page = visit(server, "/#trials")
        page.evaluate(COUNT_PLAYS)
        page.get_by_label("Recordings").set_input_files([*filter(Path.is_file, given), broken])
        page.get_by_label("Or a folder").set_input_files(next(filter(Path.is_dir, given)))
        inspect(page, "trial-upload")
        click(page, "Start the trial")
        expect(page.get_by_text("You can close this page")).to_be_visible()
        expect(page.get_by_role("progressbar")).to_be_visible()
        split = page.get_by_role("button", name="Correct the split")
        expect(page.get_by_role("progressbar")).to_be_hidden(timeout=900_000)
        assert inbox.got == []
    expect(page.get_by_role("alert")).to_have_text(re.compile("^broken.wav is not audio"))
    inspect(page, "trial-fires")
    assert split.is_visible() and server.get("trends?days=36500")["incidents"] == []

    fires = server.http.get("/api/incidents").json()
    log = Counter(
        x["event"]
        for fire in fires
        for x in server.events(fire["id"])
        if x["event"] != "question_asked" or x["unit"]
    )
    assert all(fire["trial"] for fire in fires) and log["accounted"]
    assert named or (len(fires), log["accounted"], log["par_complete"], log["mayday"]) == (
        2,
        2,
        1,
        1,
    )
    fullest = max(fires, key=lambda fire: len(server.events(fire["id"], "accounted")))
    click(page, f"Review: {fullest['name']}")
    current, steps = page.get_by_role("region", name="Now reviewing"), page.locator(".steps button")
    expect(current).to_contain_text("1 of")
    page.wait_for_function("() => played.length > 0")
    inspect(page, "trial-review")
    kinds = steps.all_inner_texts()
    current.get_by_role("button", name="Right").dblclick()
    expect(page.get_by_text(f"1 of {len(kinds)} marked")).to_be_visible()
    page.keyboard.press("ArrowLeft")
    for place in range(len(kinds)):
        expect(current).to_contain_text(f"{place + 1} of {len(kinds)}")
        page.keyboard.press("w" if place == kinds.index("PAR") else "r")
    expect(page.get_by_role("heading", name="All are marked.")).to_be_visible()
    page.get_by_text("The whole fire:").click()
    page.get_by_role("button", name="Add what it missed").first.click()
    click(page, "Add")
    expect(page.get_by_text("Missed: mayday")).to_be_visible()
    inspect(page, "trial-missed")
    click(page, "See the scorecard")
    expect(page.get_by_role("listitem").filter(has_text="False PARs")).to_contain_text(
        f"1 of {kinds.count('PAR')}"
    )

    click(page, "Scorecard")
    expect(page.get_by_role("region", name="By channel")).to_be_visible()
    expect(page.get_by_text(f"{log['transmission']} transmissions")).to_be_visible()
    inspect(page, "trial-scorecard")
    card = json.loads(downloaded(page, "JSON").read_text())
    assert {key: card["counts"][key] for key in COUNTED} == {
        key: log[x] for key, x in COUNTED.items()
    }
    assert (card["counts"]["pars_wrong"], card["counts"]["missed_alarms"]) == (1, 1)
    text = " ".join(PdfReader(downloaded(page, "PDF")).pages[0].extract_text().split())
    assert card["summary"] in text
    inspect(visit(server, "/#scorecard", **PHONE), "trial-scorecard-phone")
    if not named:
        correct_the_split_and_delete(server, page, inspect)


def correct_the_split_and_delete(server, page, inspect):
    page.goto(f"{server.url}/#trials/{server.get('trials')['trials'][0]['id']}")
    click(page, "Correct the split")
    page.get_by_role("button", name="Leave out").last.click()
    click(page, "Split in two")
    click(page, "Split there")
    page.get_by_label("Name").last.fill("The mayday")
    inspect(page, "trial-split")
    click(page, "Save the split")
    row = page.get_by_role("row", name="The mayday")
    expect(row).to_contain_text("1 of 1", timeout=120_000)
    expect(page.get_by_text("in no fire, and so are not scored: 2")).to_be_visible()
    row.get_by_role("button", name="Play back").click()
    expect(page.get_by_role("heading", name="TRIAL PLAYBACK The mayday")).to_be_visible()
    page.goto(f"{server.url}/#trials")
    page.get_by_role("button", name="Delete").click()
    page.get_by_role("alert").get_by_role("button", name="Delete").click()
    expect(page.get_by_role("table", name="Trials")).to_be_hidden()
    assert server.http.get("/api/incidents").json() == []


def begin(server, riders="today", **options):
    options = {"name": "A day", "riders": riders, "all_on_scene": True, **options}
    return server.http.post("/console/trials", params=options, content=options.pop("body", b""))


def send(server, id, name, content):
    return server.http.post(f"/console/trials/{id}/files", params={"name": name}, content=content)


@pytest.mark.slow
def test_a_trial_stops_for_a_real_incident_and_outlasts_a_crash(serve_here):
    server = serve_here()
    background, real = server.services.background, server.open()
    id = begin(server, "file", file="day.csv", body=ROSTER.read_bytes()).json()["id"]
    send(server, id, "elm.txt", b"1:00 Mayday, Engine 6").raise_for_status()
    send(server, id, "sly.txt", f"1:00 @{ROSTER}".encode()).raise_for_status()
    server.post(f"trials/{id}/start", {"left_out": []})
    assert server.get(f"trials/{id}")["text"] == "Waiting until no incident is open"
    server.type(real, "/end")
    first = until(lambda: background._process)
    real = server.open()
    until(lambda: background._process is None)
    assert first.exitcode == -signal.SIGKILL
    server.type(real, "/end")
    until(lambda: background._process).kill()
    trial = until(lambda: (x := server.get(f"trials/{id}"))["stage"] == "done" and x, 90)
    assert [fire["counts"]["maydays"] for fire in trial["fires"]] == [1]
    assert trial["left_out"] == ["sly.txt, line 1 names a clip that was not uploaded."]
    assert server.assistant.runner.incidents == {}


def test_an_upload_stays_in_its_folder_and_one_that_is_too_large_stops_no_other(
    serve_here, visit, tmp_path, monkeypatch
):
    monkeypatch.setattr(uploads, "MAX_BYTES", 1_000_000)
    server = serve_here()
    server.open()  # So that nothing is run.
    id = begin(server).json()["id"]
    for name in ("../../out.txt", "/abs.txt", "C:\\con.txt", f"/{tmp_path}/far.txt"):
        send(server, id, name, b"1:00 /par").raise_for_status()
    kept = [*tmp_path.rglob("*.txt")]
    assert len(kept) == 4 and all(f"{id}/uploads/" in each.as_posix() for each in kept)
    assert "has been uploaded" in send(server, id, "/abs.txt", b"").json()["detail"]
    assert send(server, id, "big.wav", bytes(1_000_001)).status_code == 413
    assert begin(server, "file", file="day.csv", body=b"\0\1").status_code == 422

    page = visit(server, "/#trials")
    files = [("big.wav", bytes(1_000_001)), ("<b>elm.txt", b"1:00 /par")]
    page.get_by_label("Recordings").set_input_files(
        [{"name": name, "mimeType": "audio/wav", "buffer": content} for name, content in files]
    )
    click(page, "Start the trial")
    expect(page.get_by_role("alert")).to_have_text(
        "big.wav is left out. It has 2 MB, and the limit is 1 MB. Split it."
    )
    expect(page.get_by_text("Waiting until no incident is open")).to_be_visible()


def test_a_suggestion_is_tried_and_added_by_a_person_and_a_dangerous_one_is_refused(
    serve_here, visit, inspect
):
    server, fire = serve_here(), Fire(listen_only=True, trial="trial-00000001")
    lines = [
        ("Engine 6 10-26", Claim("rehab", "Engine 6")),
        ("Ladder 2 10-26", Claim("rehab", "Ladder 2")),
        ("Engine 16, we are solid", Claim("par", "Engine 16")),
        ("Ladder 2, we are solid", Claim("par", "Ladder 2")),
        ("Rescue 1, we are solid", Claim("short", "Rescue 1")),
    ]
    for minute, (line, _) in enumerate(lines, start=1):
        fire.at(f"{minute}:00", line)
    keep(server.assistant.journal, fire)
    for number, (_, claim) in enumerate(lines, start=1):
        server.post("reviews/fire/missed", {"transmission": number, **claim._asdict()})
    page = visit(server, "/#settings/words")
    refused = page.get_by_role("region", name="Suggested: we are solid")
    expect(refused).to_contain_text('"Rescue 1, we are solid" at Test fire would count as')
    expect(page.get_by_text('"10-26" was corrected to "in rehab" 2 times. Add it?')).to_be_visible()
    inspect(page, "words-suggested")
    assert "Nothing was saved" in server.post(
        "settings/words", {"words": {"replies": {"par": ["we are solid"]}}}, 422
    )
    click(page, "Add it")
    refused.get_by_role("button", name="Never suggest it").click()
    expect(refused).to_be_hidden()
    click(page, "Try it on the reviewed fires")
    expect(page.get_by_text("In 1 reviewed fire: 2 better, 0 worse")).to_be_visible(timeout=90_000)
    inspect(page, "words-compared")
    assert server.get("settings/words")["words"] == {}
    click(page, "Save")
    expect(page.get_by_text("Saved.")).to_be_visible()
    assert server.get("settings/words")["words"] == {"codes": {"rehab": ["10-26"]}}
