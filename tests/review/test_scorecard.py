"""What there is to review at a fire, and what the marks add up to."""

import io
import json
import shutil
import sqlite3
from collections import Counter
from contextlib import closing
from dataclasses import replace
from datetime import date

import pytest
from pypdf import PdfReader

from parassist.incident import actions as a
from parassist.inputs import InputError
from parassist.journal import Entry, Journal, open_database
from parassist.review import intervals
from parassist.review.claims import Claim
from parassist.review.counting import LOGGED, ROLLS, digest_of
from parassist.review.reviews import Reviews
from parassist.review.scorecard import Scope, scorecard_for
from tests.support.files import FIXTURES
from tests.support.fire import Fire
from tests.support.processes import json_lines, parassist, refusal
from tests.support.random_fires import RandomFire
from tests.support.trials import OPENED, keep

CALL = "All units from Command, give me a PAR"
ALL = "Sector 1 PAR", "Sector 2 PAR", "Sector 3 PAR"


def say(fire, minute, *lines, **fields):
    """Each line has a moment of its own, as on a radio."""
    for second, line in enumerate(lines):
        fire.at(f"{minute}:{second * 5:02}")
        fire.do(replace(fire.read(line), **fields))


def recorded(trial="trial-00000001"):
    """One roll finishes, one needs a question, one has a silent crew, and nobody calls one."""
    fire = Fire(listen_only=True, trial=trial)
    say(fire, 1, "Engine 6 going in", CALL, *ALL, channel="Tac 1")
    say(fire, 5, CALL, "Sector 1 PAR", "Sector 2 PAR", "I think Sector 3 has PAR", channel="Tac 1")
    say(fire, 12, CALL, "Sector 1 PAR", "Sector 2 PAR", channel="Tac 1")
    say(fire, 25, "Engine 6 is out of the building", "Ladder 2 is in rehab", channel="Tac 2")
    say(fire, 26, "Somebody help, we need help in here", "Uh, Rescue 1, over", channel="Tac 2")
    return fire


def judge(reviews, incident, wrong=lambda item: False):
    for item in reviews.one(incident).digest.items:
        reviews.mark(incident, item.key, "wrong" if wrong(item) else "right", "Ashby")


def test_a_review_has_only_what_mattered_in_order(reviews):
    items = reviews.one(keep(reviews.journal, recorded())).digest.items
    assert [item.title for item in items if item.kind != "par"] == [
        "It would have asked Sector 3: can you account for your crew of two?",
        "No-PAR for Sector 3: answered, but not understood",
        "No-PAR for Sector 3: not accounted for in time",
        "It took Engine 6 to be out of the building",
        "It took Ladder 2 to be in rehab",
        "Possible mayday",
    ]
    assert [item.claim.unit[-1] for item in items if item.kind == "par"] == [*"1231212"]
    assert [item.awaits_question for item in items if item.since] == [True, False]


def test_a_roll_that_only_a_question_failed_is_apart_from_a_false_no_par(reviews):
    incident = keep(reviews.journal, recorded())
    judge(reviews, incident, wrong=lambda item: item.kind == "alarm")
    card = scorecard_for(reviews, Scope(incident))
    assert [row["count"] for row in card["rolls"]] == [1, 0, 0, 1, 1, 1, 0]
    assert (card["counts"]["alarms_wrong"], card["counts"]["no_pars_awaiting_question"]) == (2, 1)
    figures = {key: (x["count"], x["of"]) for key, x in card["figures"].items()}
    assert figures == {
        "false_pars": (0, 7),
        "missed_alarms": (0, 0),
        "false_alarms": (2, 1),
        "rolls_unaided": (1, 3),
        "crews_heard": (11, 12),
        "questions": (1, 3),
        "touches": (0, 0),
        "wrong_moves": (0, 2),
    }
    assert (
        "No false PAR in 7 is not proof: as many as 1 in 2 could still be false." in card["notes"]
    )
    channels = {row["name"]: row["counts"] for row in card["by_channel"]}
    assert [(x["rolls"], x["alarms_wrong"], x["moves_right"]) for x in channels.values()] == [
        (3, 1, 0),
        (0, 1, 2),
    ]


def test_nothing_reads_as_a_result_until_it_is_reviewed(reviews):
    card = scorecard_for(reviews, Scope(keep(reviews.journal, recorded())))
    assert card["notes"][0].startswith(
        "Not yet reviewed: 7 counted PARs, 3 alarms, 1 question and 2"
    )
    unknown = [key for key, figure in card["figures"].items() if figure["value"] == "Not known"]
    assert unknown == ["false_pars", "missed_alarms", "false_alarms", "touches", "wrong_moves"]


def test_marks_can_be_changed_and_what_was_missed_is_counted(reviews):
    incident = keep(reviews.journal, recorded())
    review, seal = reviews.one(incident), reviews.journal.last_entry_numbers()
    par = review.digest.items[0]
    for value in ("right", "", "wrong"):
        reviews.mark(incident, par.key, value, "Ashby")
    reviews.add_missed(incident, 16, Claim("mayday"), "Ashby")
    reviews.add_missed(incident, 16, Claim("on_scene", "Squad 9: Alpha"), "Ashby")
    card = scorecard_for(reviews, Scope(incident))
    assert [card["figures"][key]["value"] for key in ("false_pars", "missed_alarms")] == [
        "1 of 1"
    ] * 2
    assert any("Nobody has listened" in note for note in card["notes"])
    reviews.mark(incident, review.listened_key, "yes", "Ashby")
    reviews.mark(incident, reviews.one(incident).missed[0].key, "", "Ashby")
    card = scorecard_for(reviews, Scope(incident))
    assert (card["counts"]["missed_alarms"], card["counts"]["missed_other"]) == (0, 1)
    assert not any("Nobody has listened" in note for note in card["notes"])
    assert reviews.journal.last_entry_numbers() == seal
    for arguments, why in [
        ((99, Claim("mayday")), "no transmission 99"),
        ((1, Claim("par")), "which unit"),
        ((par.transmission, par.claim), "was not missed"),
    ]:
        with pytest.raises(InputError, match=why):
            reviews.add_missed(incident, *arguments, "Ashby")
    with pytest.raises(InputError, match="not something to mark"):
        reviews.mark(incident, par.key, "maybe", "Ashby")


def test_a_dispatchers_entries_are_touches_and_no_items(reviews):
    fire = Fire()
    say(fire, 20, "Sector 1 PAR", "Sector 2 PAR", "I think Sector 3 has PAR", clip="a/b.flac")
    fire.at("20:20")
    fire.do(a.Confirm(1, by="Ashby"))
    say(fire, 25, "/rehab Engine 6", "/mayday Ladder 2", by="Ashby")
    card = scorecard_for(reviews, Scope(keep(reviews.journal, fire)))
    counts = card["counts"]
    assert (counts["touches"], counts["rolls_helped"], counts["rolls_unaided"]) == (3, 1, 0)
    assert [item.kind for item in reviews.one("fire").digest.items] == ["par", "par", "question"]


def test_a_roll_that_finished_on_a_false_par_is_no_success(reviews):
    judge(reviews, keep(reviews.journal, recorded()), wrong=lambda item: item.transmission == 4)
    counts = scorecard_for(reviews, Scope())["counts"]
    assert (counts["rolls_unaided"], counts["rolls_false"], counts["rolls"]) == (0, 1, 3)


def test_nor_is_a_roll_that_left_out_a_crew_which_was_wrongly_moved_off_it(reviews):
    say(fire := Fire(), 1, "Engine 16 is in rehab")
    say(fire, 20, "Sector 1 PAR", "Sector 3 PAR")
    judge(reviews, keep(reviews.journal, fire), wrong=lambda item: item.kind == "move")
    counts = scorecard_for(reviews, Scope())["counts"]
    assert (counts["pars_complete"], counts["rolls_unaided"], counts["rolls_false"]) == (1, 0, 1)


def test_each_unit_of_a_no_par_has_a_mark_and_the_alarm_is_counted_once(reviews):
    fire = Fire(listen_only=True, trial="trial-00000001")
    say(fire, 1, CALL)
    fire.at("9:00")
    judge(reviews, keep(reviews.journal, fire), wrong=lambda item: "Sector 3" not in item.title)
    counts = scorecard_for(reviews, Scope())["counts"]
    assert len(reviews.one("fire").digest.items) == 3
    assert (counts["no_pars"], counts["alarms_right"], counts["alarms_wrong"]) == (1, 1, 1)
    assert any("Nobody has listened" in x for x in scorecard_for(reviews, Scope())["notes"])


def test_an_error_that_a_new_split_leaves_out_is_still_told(reviews):
    judge(reviews, keep(reviews.journal, recorded()), wrong=lambda item: item.transmission == 4)
    reviews.journal.delete_trial("fire")
    assert scorecard_for(reviews, Scope())["notes"][0].startswith("Left out: 1 error that")
    assert scorecard_for(reviews, Scope(since=date(2026, 7, 1)))["notes"] == []


def test_typed_replies_are_a_persons_help_and_no_pars_to_review(reviews):
    say(fire := Fire(), 20, *ALL, by="Ashby")
    counts = scorecard_for(reviews, Scope(keep(reviews.journal, fire)))["counts"]
    assert (counts["rolls_helped"], counts["pars_unreviewed"], counts["touches"]) == (1, 0, 3)


def test_transmissions_that_begin_together_are_marked_apart(reviews):
    (fire := Fire()).at("1:00", "Engine 6, uh", "Ladder 2, uh")
    reviews.add_missed(keep(reviews.journal, fire), 1, Claim("mayday"), "Ashby")
    assert [each.transmission for each in reviews.one("fire").missed] == [1]


def test_a_false_par_in_either_trial_of_a_recording_is_counted(reviews):
    keep(reviews.journal, recorded("trial-00000001"), "first")
    keep(reviews.journal, recorded("trial-00000002"), "again", OPENED + 60)
    judge(reviews, "first", wrong=lambda item: item.kind == "alarm")
    reviews.mark("again", reviews.one("again").digest.items[0].key, "wrong", "Ashby")
    card = scorecard_for(reviews, Scope())
    assert (card["figures"]["false_pars"]["value"], card["counts"]["alarms_wrong"]) == ("1 of 7", 2)


def test_a_period_counts_a_recording_once_and_says_what_it_leaves_out(reviews, tmp_path):
    keep(reviews.journal, recorded("trial-00000001"), "first")
    keep(reviews.journal, recorded("trial-00000002"), "again", OPENED + 60)
    judge(reviews, "first")
    for id, days in (("later", 40), ("altered", 41)):
        say(fire := Fire(), 20, *ALL)
        keep(reviews.journal, fire, id, OPENED + days * 86400)
    with closing(sqlite3.connect(tmp_path / "data" / "journal.sqlite")) as database, database:
        database.execute("UPDATE entry SET utc = 1.5 WHERE incident = 'altered' AND number = 2")
    card = scorecard_for(reviews, Scope())
    assert [fire["id"] for fire in card["fires"]] == ["later", "first"]
    assert [row["name"] for row in card["by_month"]] == ["2026-05", "2026-07"]
    assert [note[:22] for note in card["notes"][-2:]] == [
        "Left out, as the very ",
        "Left out, as damaged o",
    ]
    assert len(scorecard_for(reviews, Scope(kind="trial"))["fires"]) == 1
    assert scorecard_for(reviews, Scope(since=date(2026, 7, 1)))["counts"]["pars_complete"] == 1


@pytest.mark.parametrize("seed", range(25))
def test_the_counts_agree_with_any_log(seed):
    log = RandomFire(seed).burn(60).log
    digest = digest_of([Entry("fire", n, OPENED + x.at, x) for n, x in enumerate(log)])
    counted = [x for x in log if x.event != "question_asked" or (x.unit and not x.passed_on)]
    logged = Counter(LOGGED[type(event)] for event in counted if type(event) in LOGGED)
    assert {key: digest.total[key] for key in logged} == logged
    assert sum(digest.total[key] for key in ROLLS) == logged["pars_called"]
    assert all(item.transmission or item.since is not None for item in digest.items)


@pytest.mark.parametrize(
    ("interval", "count", "total", "low", "high"),
    [
        (intervals.of_share, 0, 40, 0, 1 - 0.025 ** (1 / 40)),
        (intervals.of_share, 40, 40, 0.025 ** (1 / 40), 1),
        (intervals.of_share, 5, 20, 0.08657, 0.49105),
        (intervals.of_share, 1500, 3000, 0.48195, 0.51805),
        (intervals.of_rate, 0, 1, 0, 3.68888),
        (intervals.of_rate, 10, 2, 2.39769, 9.19518),
    ],
)
def test_intervals_are_the_exact_ones(interval, count, total, low, high):
    assert interval(count, total) == pytest.approx((low, high), abs=2e-5)


def test_the_command_gives_text_json_and_a_pdf(reviews, tmp_path):
    fire = recorded()
    fire.log[0] = replace(fire.log[0], name="Rue Émile 東")
    judge(reviews, incident := keep(reviews.journal, fire))
    [card] = json_lines(parassist("scorecard", incident, "--json", "-o", tmp_path / "card.pdf"))
    assert card == json.loads(json.dumps(scorecard_for(reviews, Scope(incident))))
    pdf = " ".join(
        " ".join(x.extract_text().split()) for x in PdfReader(tmp_path / "card.pdf").pages
    )
    for text in (pdf, parassist("scorecard", incident).stdout):
        assert "Rue Émile" in text and "東" in text and "is not proof" in text
        assert "0 in 7 reviewed PARs. The true figure is likely 0% to 41%." in text
    assert "not both" in refusal(parassist("scorecard", incident, "--kind", "live"))
    assert "no incident" in refusal(parassist("scorecard", "nothing"))
    parassist("report", incident, "-o", tmp_path / "report.pdf")
    page = PdfReader(io.BytesIO((tmp_path / "report.pdf").read_bytes())).pages[0].extract_text()
    assert "did not attend this fire" in page and "set 2 alarms aside" in page


def test_the_marks_of_a_released_journal_still_find_their_items(tmp_path):
    shutil.copy(FIXTURES / "format-9.sqlite", tmp_path / "journal.sqlite")
    with closing(open_database(tmp_path)) as database:
        card = scorecard_for(Reviews(Journal(database)), Scope("format-9-trial"))
    kept = "pars_right", "alarms_wrong", "moves_right", "missed_alarms", "listened_to"
    assert (card["unreviewed"], [card["counts"][key] for key in kept]) == (0, [7, 2, 2, 1, 1])
