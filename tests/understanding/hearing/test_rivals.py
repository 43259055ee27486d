import json

import pytest

from parassist.understanding.hearing import confidence
from parassist.understanding.hearing.rivals import repairs, rivals
from parassist.understanding.reading import Context, load_phrasebook
from parassist.understanding.reading.reader import spans_of


def test_worse_evidence_never_gives_more_confidence():
    fitted = json.loads(confidence.WEIGHTS.read_text(encoding="utf-8"))
    assert min(each[name] for each in fitted.values() for name in each if name != "base") >= 0


@pytest.mark.parametrize(
    ("text", "rival"),
    [
        ("Engine 16 has PAR.", "Engine 60 has PAR."),
        ("Engine 16 has PAR.", "Engine 6 has PAR."),
        ("Engine six has PAR.", "Engine 16 has PAR."),
        ("Ladder 2 has PAR.", "Ladder 2 has no PAR."),
        ("Ladder 2 has PAR.", "Ladder 2 has power."),
        ("Ladder 2, PAR.", "Ladder 2, do you have PAR."),
        ("Ladder 2 has PAR with 4.", "Ladder 2 has PAR with 3."),
        ("Ladder 2 is plus 1.", "Ladder 2 is minus 1."),
        ("Ladder 2, we are all here.", "Ladder 2, we aren't all here."),
        ("Ladder 2 is out.", "Ladder 2 is not out."),
    ],
)
def test_each_deciding_word_has_its_rivals(scene, text, rival):
    spans = spans_of(text, scene, Context(), load_phrasebook())
    assert rival in [each for span in spans for each in rivals(text, span, scene)]


@pytest.mark.parametrize("text", ["Engine 60 is inside.", "Ensign 16 is inside."])
def test_a_call_sign_that_is_not_on_the_board_is_weighed_against_those_that_are(scene, text):
    spans = spans_of(text, scene, Context(), load_phrasebook())
    assert "Engine 16 is inside." in repairs(text, spans, scene)
