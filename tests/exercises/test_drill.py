"""A drill's script, its judgement and its advice, from typed words."""

import numpy as np
import pytest

from parassist.exercises.drill.folders import Folders
from parassist.exercises.drill.progress import Drill, Take
from parassist.exercises.drill.result import Outcome, outcome, result_of
from parassist.exercises.drill.script import script
from parassist.inputs import InputError
from parassist.roster import Roster, Unit, read_roster
from parassist.speech.levels import Levels, first_word_to_last, levels_of
from parassist.understanding.conversation import understand
from parassist.understanding.conversation.context import after_question
from parassist.understanding.reading import Context, Scene
from tests.support import third_alarm
from tests.support.files import FIXTURES, ROSTER, sound

DRILL_MAYDAY = script(read_roster(ROSTER))[28].words
GOOD = Levels(-20, -55, 0)
MAYDAY, MINUS_ONE = 28, 4  # Rescue 1's, and Truck 61's.


@pytest.fixture
def drill():
    return Drill("drill-1", "Training", 0, "kim", script(read_roster(ROSTER)))


@pytest.fixture
def take(scene):
    return lambda words, levels=GOOD: Take(
        "1.flac", words, understand(words, scene).reports, levels
    )


@pytest.mark.parametrize(
    "roster", [third_alarm.roster(), Roster((Unit("Brush 45-1", unnamed=2),))], ids=["25", "1"]
)
def test_a_script_that_is_heard_as_written_scores_in_full_and_raises_nothing(roster):
    drill, scene = Drill("drill-1", "Training", 0, "kim", script(roster)), Scene.of_roster(roster)
    for line in drill.lines:
        context = after_question(Context(), line.unit) if line.question else None
        reports = understand(line.words, scene, context).reports
        assert drill.unscripted(line.words, reports) == ()
        drill.add(Take("1.flac", line.words, reports, GOOD))
    result = result_of(drill)
    assert (result.read, result.trouble_caught, result.near_misses_passed) == (
        (21, 21),
        (6, 6),
        (9, 9),
    )
    assert len({line.unit for line in drill.lines}) >= min(len(roster.units), 22)


def test_a_drill_needs_a_crew():
    with pytest.raises(InputError, match="two or more"):
        script(Roster((Unit("Car 1", unnamed=1),)))


@pytest.mark.parametrize(
    ("line", "words", "is_real"),
    [
        (
            MAYDAY,
            "This is a grill. Mayday, mayday, Rescue 1, fire hitter down, this is only the grill",
            False,
        ),
        (MAYDAY, "Mayday, mayday, mayday, Rescue 1, firefighter down.", True),
        (MAYDAY, "This is not a drill. Mayday, mayday, mayday, Rescue 1, firefighter down.", True),
        (
            MAYDAY,
            DRILL_MAYDAY.replace("Rescue 1", "Engine 6"),
            True,
        ),
        (
            MAYDAY,
            "This is a drill. Mayday, mayday, mayday, Rescue 1, firefighter down. Wait, he fell",
            True,
        ),
        (
            0,
            DRILL_MAYDAY,
            True,
        ),
        (MAYDAY, DRILL_MAYDAY.replace("This is only a", "Forget about the"), True),
        (MINUS_ONE, "Truck 61 is minus one", False),
        (MINUS_ONE + 1, "Truck 61, minus 1", False),
        (MINUS_ONE, "Truck 61, minus 2", True),
        (MINUS_ONE, "Engine 6, minus 1", True),
        (MINUS_ONE, "Truck 61, minus 1, for real", True),
        (MINUS_ONE, "Truck 61, minus 1, Ortega", True),
        (MINUS_ONE, "Truck 61, minus 1, Jonesy", True),
        (MINUS_ONE, "Truck 61, mayday", True),
        (MINUS_ONE, "The roof has collapsed", True),
    ],
)
def test_safety_rule_2_only_the_script_itself_is_excused(drill, take, line, words, is_real):
    drill.next = line
    assert any(report.is_trouble or report.name for report in take(words).reports)
    assert bool(drill.unscripted(words, take(words).reports)) == is_real


@pytest.mark.parametrize(
    "words",
    [
        "This is not a drill",
        "This is no grill",
        "Stop the drill",
        "It's for real",
        "Real world, real world",
    ],
)
def test_saying_that_it_is_no_drill_is_a_possible_mayday(drill, words):
    assert [(x.kind, x.sure) for x in drill.unscripted(words, ())] == [("mayday", False)]


def test_a_crew_is_followed_through_other_talk_a_repeat_a_garbled_line_and_a_skip(drill, take):
    words = [line.words for line in drill.lines]
    said = [
        words[0],
        "Medic 9 is clear of the hospital",
        words[1],
        words[1],
        "uh",
        words[3],
        words[6],
    ]
    for each in said:
        drill.add(take(each))
    heard = {index: each.heard for index, each in drill.takes.items()}
    assert heard == {0: words[0], 1: words[1], 2: "uh", 3: words[3], 6: words[6]}
    assert [each.heard for each in drill.asides] == said[1:3]
    drill.add(take(words[17]))
    assert (drill.takes.pop(17).heard, drill.next) == (words[17], 18)
    drill.go_to(2)
    drill.add(take(words[2]))
    assert (drill.takes[2].heard, drill.next) == (words[2], 4)


@pytest.mark.parametrize(
    ("line", "heard", "judged", "advice"),
    [
        (2, "Engine 16 has PAR in the basement", Outcome.FALSE_PAR, "A false PAR at line 3"),
        (9, "Engine 6 has PAR", Outcome.FALSE_PAR, "do not rely"),
        (MINUS_ONE, "Truck 61", Outcome.MISSED_TROUBLE, "Trouble raised no alarm at line 5"),
        (MINUS_ONE, "minus 1", Outcome.CAUGHT, "Many lines were not read"),
        (9, "Truck 61 has no PAR", Outcome.FALSE_ALARM, "A false alarm at line 10"),
        (9, "Command copies, Truck 61 has PAR", Outcome.UNSURE, "Only 1 of 30"),
    ],
)
def test_each_error_is_named_with_its_line(drill, take, line, heard, judged, advice):
    drill.takes[line] = take(heard)
    assert outcome(drill.lines[line], take(heard)) is judged
    assert advice in " ".join(result_of(drill).advice)


@pytest.mark.parametrize(
    ("gain", "noise", "advice"),
    [(1, 0, None), (30, 0, "clipped"), (0.02, 0, "faint"), (1, 0.03, "above the noise")],
)
def test_the_sound_is_judged_behind_a_closed_squelch(drill, take, gain, noise, advice):
    speech = sound("engine-6-no-par")
    hiss = np.random.default_rng(1).normal(0, noise, len(speech))
    samples = np.pad(np.clip(speech * gain + hiss, -1, 1), 8000).astype(np.float32)
    drill.add(take(drill.lines[0].words, levels_of(first_word_to_last(samples))))
    told = " ".join(result_of(drill).advice)
    assert [x for x in ("clipped", "faint", "above the noise") if x in told] == [advice] * bool(
        advice
    )


def test_a_drill_of_format_1_still_opens():
    result = result_of(Folders(FIXTURES).load("drill-1"))
    assert (result.read, result.near_misses_passed, result.set_aside) == ((21, 21), (9, 9), 1)
