"""Words that corrections suggest, and what a change would do to the reviewed fires."""

import json
from dataclasses import replace

import pytest

from parassist.incident import actions as a
from parassist.incident.reports import Kind, Report
from parassist.inputs import InputError
from parassist.review.claims import Claim
from parassist.review.lessons import danger, lessons_of
from parassist.review.suggestions import Suggestions
from parassist.roster import Roster, Unit
from parassist.saying import wording
from parassist.understanding.conversation import understand
from parassist.understanding.reading import Scene
from parassist.understanding.reading.phrasebook.book import extended
from tests.support.files import clip
from tests.support.fire import Fire
from tests.support.processes import json_lines, parassist, refusal
from tests.support.trials import keep, scenario, trial

CALL = "All units from Command, give me a PAR"


def reviewed(reviews, *lines, id="fire", **more):
    """Each line is what was said, and what a reviewer says of it: a claim, or a verdict."""
    fire = Fire(listen_only=True, trial="trial-00000001", **more)
    for number, (line, _) in enumerate(lines):
        fire.at(f"{1 + number // 3}:{number % 3 * 20:02}", line)
    fire.at("9:00")
    items = reviews.one(keep(reviews.journal, fire, id)).digest.items
    for number, (_, word) in enumerate(lines, start=1):
        if isinstance(word, Claim):
            reviews.add_missed(id, number, word, "Ashby")
        elif word:
            [item] = [x for x in items if x.transmission == number]
            reviews.mark(id, item.key, word, "Ashby")


def suggested(reviews, words=None):
    lessons = [*lessons_of(reviews.journal, reviews.gather().reviews)]
    found, is_done = Suggestions().of(lessons, words or {}, 600)
    assert is_done
    return found


def test_a_code_is_learned_from_what_dispatchers_entered_after_it(reviews):
    fire = Fire(units=[])
    for minute, unit in enumerate(["Engine 6", "Ladder 2", "Engine 16"], start=1):
        fire.at(f"{minute}:00", f"Dispatch from {unit}, 10-26")
        fire.at(f"{minute}:20")
        fire.do(replace(fire.read(f"/stage {unit}"), by="Ashby"))
    keep(reviews.journal, fire)
    [found] = suggested(reviews)
    assert (found.text, found.refusal) == ('"10-26" was corrected to "staging" 3 times.', None)
    assert suggested(reviews, found.candidate.added_to({})) == []


def test_a_nickname_and_a_code_that_joins_the_call_sign_are_learned_from_a_review(reviews):
    reviewed(
        reviews,
        ("Engine 6 10-84", Claim("on_scene", "Engine 6")),
        ("Rescue 1 10-84", Claim("on_scene", "Rescue 1")),
        ("The big stick has PAR", Claim("par", "Ladder 2")),
        ("Command from the big stick, we have PAR", Claim("par", "Ladder 2")),
        ("Engine 16 is up the creek", Claim("mayday")),
        units=[],
    )
    assert {each.candidate for each in suggested(reviews)} == {
        ("codes", "on_scene", "10-84"),
        ("nicknames", "Ladder 2", "the big stick"),
    }


def test_a_code_for_trouble_is_learned_whole_however_it_is_written(reviews):
    reviewed(
        reviews,
        (
            "Command from Ladder 2, we have a signal ninety on the third floor",
            Claim("short", "Ladder 2"),
        ),
        ("Ladder 2, we have a Signal 90, okay", Claim("short", "Ladder 2")),
        ("Engine 6, we have a signal 19", Claim("short", "Engine 6")),
    )
    assert [each.candidate for each in suggested(reviews)] == [("alarms", "short", "signal 90")]


def test_a_verdict_at_the_time_teaches_a_phrase(reviews):
    fire = Fire()
    fire.at("1:00", "/par")
    for number, unit in enumerate(["Engine 6", "Ladder 2"], start=1):
        fire.at(f"1:{number}0", f"{unit}, all noses counted and present")
        fire.at(f"1:{number}5")
        fire.do(a.Confirm(max(fire.state.unsure), by="Ashby"))
    keep(reviews.journal, fire)
    [found] = suggested(reviews)
    assert found.candidate[:2] == ("replies", "par") and "noses" in found.candidate.phrase


def test_a_phrase_that_would_count_a_reviewed_near_miss_is_refused(reviews):
    reviewed(
        reviews,
        ("Engine 6, we are solid", Claim("par", "Engine 6")),
        ("Ladder 2, we are solid", Claim("par", "Ladder 2")),
        ("Rescue 1, we are solid", Claim("short", "Rescue 1")),
    )
    [found] = suggested(reviews)
    assert '"Rescue 1, we are solid" at Test fire would count as "Rescue 1: PAR"' in found.refusal


@pytest.mark.parametrize("words", ["I think we have PAR", "the 4 musketeers are good"])
def test_no_hedge_and_no_head_count_goes_into_a_phrase_for_par(reviews, words):
    units = "Engine 6", "Ladder 2"
    reviewed(reviews, *((f"{unit}, {words}", Claim("par", unit)) for unit in units))
    assert suggested(reviews) == []


@pytest.mark.parametrize(
    ("text", "meanings"),
    [
        ("Engine 6 10-84", ["Engine 6 at work"]),
        ("Engine 6 1084 with 4", ["Engine 6 at work with 4"]),
        ("Command from Engine 6, we are ten nineteen", ["Engine 6 released"]),
        ("Engine 6, we are not 10-19", []),
        ("Engine 6 is one short now", ["Engine 6 minus 1"]),
    ],
)
def test_a_code_stands_for_its_plain_words_and_hides_no_alarm(scene, text, meanings):
    book = extended({"codes": {"on_scene": ["10-84", "short now"], "released": ["10-19"]}}, "x")
    reports = understand(text, scene, book=book).reports
    assert [wording.report(x) for x in reports if x.sure] == meanings


def test_a_code_never_swallows_a_call_sign_and_a_bare_number_takes_nobody_out():
    book = extended({"codes": {"on_scene": ["10-8"], "out": ["10-50"]}}, "The words")
    scene = Scene.of_roster(Roster((Unit("Engine 108", unnamed=4), Unit("Engine 6", unnamed=4))))
    for text in ("Engine 108 minus 1", "108 minus 1", "Engine ten eight PAR", "Engine 6, 1050"):
        assert understand(text, scene, book=book) == understand(text, scene)


def test_words_that_would_hide_a_reviewed_alarm_are_refused_even_if_a_nickname_clashes(reviews):
    reviewed(reviews, ("Engine 6 we're bailing out", "right"))
    lessons = [*lessons_of(reviews.journal, reviews.gather().reviews)]
    words = {"codes": {"out": ["bailing out"]}, "nicknames": {"Ladder 2": ["Engine 6"]}}
    assert "Engine 6 we're bailing" in danger(lessons, extended({}, "x"), extended(words, "x"))


def test_a_par_that_a_dispatcher_entered_teaches_no_words(reviews):
    fire = Fire()
    fire.at("1:00", "/par", "Engine 6, let me look around", "Ladder 2, let me look around")
    fire.at("1:30")
    for unit in ("Engine 6", "Ladder 2"):
        fire.do(a.EnterReport(Report(Kind.PAR, unit), by="Ashby"))
    assert reviews.one(keep(reviews.journal, fire)).labels == []


@pytest.mark.parametrize("code", ["1", "no", "engine 6"])
def test_a_code_cannot_be_a_count_a_common_word_or_a_call_sign(code):
    with pytest.raises(InputError, match="cannot be a code"):
        extended({"codes": {"on_scene": [code]}}, "The words")


def test_new_words_are_tried_on_the_reviewed_fires(reviews, tmp_path):
    (words := tmp_path / "words.toml").write_text('[replies]\npar = ["we are all accounted up"]')
    assert "Nothing would change" in refusal(parassist("compare"))
    assert "No fire has been reviewed" in refusal(parassist("compare", "--phrases", words))
    replies = [(f"Sector {number}, we are all accounted up", "right") for number in (1, 2, 3)]
    reviewed(reviews, (CALL, None), *replies)
    [result] = json_lines(parassist("compare", "--phrases", words, "--json"))
    assert (result["better"], result["worse"]) == (3, 0)
    totals = {x["key"]: (x["before"], x["after"]) for x in result["totals"]}
    assert (totals["rolls_unaided"], totals["questions"]) == ((0, 1), (3, 0))
    reviews.mark("fire", reviews.one("fire").digest.items[0].key, "", "Ashby")
    reviews.add_missed("fire", 2, Claim("short", "Sector 1"), "Ashby")
    done = parassist("compare", "--phrases", words)
    assert done.returncode == 1 and "2 better, 1 worse" in done.stdout
    assert "FALSE PAR" in done.stdout and "Sector 1: PAR was unsure, and is now sure" in done.stdout


@pytest.mark.slow
def test_a_policy_is_tried_on_the_clips_and_a_fire_without_them_is_left_out(reviews, tmp_path):
    lines = f"1:00 {CALL}", "1:10 Sector 1 PAR", "1:20 Sector 2 PAR"
    late = f"3:30 @{clip('sector-3-has-par')}", "9:00 /wait"
    fires = trial(*(scenario(tmp_path / f"{x}.txt", f"0:01 {x}", *lines, *late) for x in "ab"))
    for fire in fires:
        reviews.mark(fire["id"], reviews.one(fire["id"]).listened_key, "yes", "Ashby")
    next((tmp_path / "data" / "clips" / fires[1]["id"]).iterdir()).unlink()
    result = json.loads(parassist("compare", "--set", "reply_window=2m", "--json").stdout)
    totals = {x["key"]: (x["before"], x["after"]) for x in result["totals"]}
    assert (totals["rolls_unaided"], totals["no_pars"]) == ((1, 0), (0, 1))
    assert result["left_out"] == ["b is left out. Its clips are no longer kept."]
