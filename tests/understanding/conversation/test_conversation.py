import pytest

from parassist.incident.reports import Kind, Report
from parassist.understanding.conversation import Circumstances, action_for, context_at
from parassist.understanding.reading import Reading
from tests.support.fire import Fire

PAR, SHORT = Report(Kind.PAR, "Engine 6"), Report(Kind.SHORT, "Ladder 2", 1)


@pytest.mark.parametrize(
    ("call", "spoken_at", "expected"),
    [
        ("/par Engine 6", 65, "Engine 6"),
        ("/par Engine 6", 59, None),
        ("/par Engine 6", 76, None),
        ("/par Engine 6, Ladder 2", 65, None),
    ],
)
def test_a_unit_is_just_called_only_if_alone_and_for_a_short_while(call, spoken_at, expected):
    fire = Fire()
    fire.at("1:00", call)
    assert context_at(fire.state, spoken_at).just_called == expected


def test_safety_rule_1_flawed_sound_doubts_a_par_and_leaves_trouble_sure():
    known = Circumstances(0, flaw="packets were lost")
    par, short = action_for(Reading("", (PAR, SHORT)), Fire().state, known).reports
    assert (par.sure, par.doubt, short) == (False, "packets were lost", SHORT)


def test_an_emergency_button_is_a_possible_mayday_unless_one_was_said():
    known, mayday = Circumstances(0, emergency_button=True), Report(Kind.MAYDAY, "Engine 6")
    (possible,) = action_for(Reading(""), Fire().state, known).reports
    assert (possible.kind, possible.sure) == (Kind.MAYDAY, False)
    assert action_for(Reading("", (mayday,)), Fire().state, known).reports == (mayday,)
