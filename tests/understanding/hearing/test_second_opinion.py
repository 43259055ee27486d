"""What the second listener's words may change in the quick listener's reading."""

import itertools
from dataclasses import replace

import pytest

from parassist.understanding.hearing import second_opinion
from parassist.understanding.hearing.quick_listener import FirstHearing
from parassist.understanding.reading import Context, Doubt, Kind, Reading, Report, read

GUESS = Report(Kind.MAYDAY).doubted(Doubt.GUESS)
NONSENSE = "The bread is on a rack"


@pytest.fixture
def both(scene):
    def hear(quick, second, unproved=False, is_familiar=False, is_clear=True, must_agree=False):
        reading = quick if isinstance(quick, Reading) else read(quick, scene)
        reports = tuple(r.doubted(Doubt.SOUND if unproved else None) for r in reading.reports)
        first = FirstHearing(replace(reading, reports=reports), scene, Context(), is_familiar)
        held = second_opinion.alarms_to_hold(first)
        change = second_opinion.revision(first, held, read(second, scene), is_clear, must_agree)
        return second_opinion.revised(second_opinion.without_held(first, held), change)

    return hear


def kinds(reading):
    return [(x.kind, x.unit, x.sure) for x in reading.reports if x.kind is not Kind.STATUS]


@pytest.mark.parametrize(
    ("quick", "second", "expected"),
    [
        (NONSENSE, "Engine 6 has PAR", [("par", "Engine 6", False)]),
        (NONSENSE, "Engine 6 minus 1", [("short", "Engine 6", False)]),
        (NONSENSE, "Mayday, mayday, Engine 6", [("mayday", "Engine 6", True)]),
        (NONSENSE, "Mayday", [("mayday", None, False)]),
        (NONSENSE, "Command from Engine 6, we are in rehab", [("move", "Engine 6", False)]),
        (NONSENSE, "Fire under control", [("benchmark", None, False)]),
        ("Engine 6 PAR", "Engine 16 has power", [("par", "Engine 6", True)]),
        (
            "Engine 6 PAR",
            "Engine 6 has no PAR",
            [("par", "Engine 6", False), ("no_par", "Engine 6", False)],
        ),
        ("Mayday, Engine 6", "Engine 6, maybe", [("mayday", "Engine 6", True)]),
        ("Mayday, mayday", "Mayday, mayday, Engine 6", [("mayday", "Engine 6", True)]),
        ("Engine 6 minus 1", "Engine 6 has PAR", [("short", "Engine 6", True)]),
        ("Engine 6 minus 1", "Engine 6 minus 2", [("short", "Engine 6", True)]),
    ],
)
def test_it_adds_alarms_questions_and_offers(both, quick, second, expected):
    assert kinds(both(quick, second)) == expected


def test_safety_rule_1_it_never_lowers_protection_and_never_drops_an_alarm(both, scene):
    lines = (
        *(NONSENSE, "Engine 6 has PAR", "Engine 6 plus 1", "Ladder 2 has PAR, Engine 6 minus 1"),
        *("Engine 6 is out of the building", "Fire under control", "Mayday, Ladder 2", ""),
        *("Engine 6 no PAR", "The roof has collapsed", "We have PAR", "Engine 6 is in rehab"),
    )
    for quick, second, unproved in itertools.product(lines, lines, (False, True)):
        first, final = read(quick, scene).reports, both(quick, second, unproved).reports
        allowed = () if unproved else first
        assert all(r in allowed for r in final if r.sure and r.needs_proof), (quick, second)
        for alarm in (r for r in allowed if r.is_danger and r.sure):
            assert any(r.sure and r.kind is alarm.kind for r in final), (quick, second)
        if any(r.is_trouble and r.unit for r in first):
            assert any(r.is_trouble for r in final), (quick, second)


def test_trouble_that_both_hear_alike_is_sure(both):
    assert kinds(both("Engine 6 minus 1", "Engine 6 is minus one", unproved=True))[0][2]
    assert not kinds(both("Engine 6 minus 1", "Engine 6 is minus two", unproved=True))[0][2]


@pytest.mark.parametrize("doubt", [{"is_clear": False}, {"is_familiar": True}])
def test_its_mayday_is_only_possible_if_it_is_unclear_or_the_quick_one_was_sure(both, doubt):
    assert kinds(both(NONSENSE, "Mayday, mayday", **doubt)) == [("mayday", None, False)]


def test_a_guess_in_nonsense_is_dropped_only_for_clear_and_harmless_words(both):
    guessed = Reading(NONSENSE, (GUESS,))
    assert kinds(both(guessed, "Responding to the address")) == []
    for kept in (
        both(guessed, "Responding to the address", is_clear=False),
        both(guessed, "Responding to the address", is_familiar=True),
        both(guessed, "Help, I can't get out, I'm out of air"),
        both("Mayday", "Responding to the address", unproved=True),
    ):
        assert [report.kind for report in kept.reports if report.is_danger] == ["mayday"]


@pytest.mark.parametrize("second", ["We have no part", "We have no power", "We have a car"])
def test_it_cannot_talk_away_a_no_par_that_names_no_unit(both, second):
    assert kinds(both("We have no PAR", second)) == [("no_par", None, False)]


def test_it_writes_the_transcript_unless_the_board_went_by_other_words(both):
    assert both(NONSENSE, "Responding to the address").text == "Responding to the address"
    assert both(NONSENSE, "").text == NONSENSE
    assert both("Engine 6 minus 1", "In a six, mine is one").text == "Engine 6 minus 1"


@pytest.mark.parametrize(
    ("second", "is_sure"),
    [("Engine 6 has PAR of 4", True), ("Engine 16 PAR of 4", False), ("Engine 6 PAR of 3", False)],
)
def test_with_both_engines_only_both_account(both, second, is_sure):
    assert kinds(both("Engine 6 PAR of 4", second, must_agree=True)) == [
        ("par", "Engine 6", is_sure)
    ]
