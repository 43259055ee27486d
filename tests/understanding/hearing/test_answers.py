"""The real recogniser, on yeses and noes through P25, just after a question to Engine 6."""

import numpy as np
import pytest

from parassist.understanding.conversation.context import after_question
from parassist.understanding.reading import Context, Kind
from tests.support.files import sound
from tests.support.speech import said

ASKED = after_question(Context(), "Engine 6")
QUESTION = "Engine 6, confirm: can you account for all four?"


@pytest.fixture
def heard(recogniser, scene):
    def kinds(samples, context=ASKED):
        reports = recogniser.hear(samples.astype(np.float32), scene, context).reports
        return {(r.kind, r.unit, r.sure) for r in reports if r.accounts or r.is_trouble}

    return kinds


@pytest.mark.parametrize(
    "name", ["affirmative", "affirmative.clipped", "engine-6-affirmative.clipped"]
)
def test_a_yes_counts_though_its_start_is_lost_and_only_after_a_question(heard, name):
    assert heard(sound(f"answers/{name}")) == {(Kind.PAR, "Engine 6", True)}
    assert not any(is_sure for _, _, is_sure in heard(sound(f"answers/{name}"), Context()))


@pytest.mark.parametrize(
    "name", ["negative.clipped", "not-yet.clipped", "engine-16-affirmative", "affirmative-i-think"]
)
def test_safety_rule_1_a_clipped_no_a_hedge_and_another_units_yes_are_no_par(heard, name):
    assert (Kind.PAR, "Engine 6", True) not in heard(sound(f"answers/{name}"))


def test_a_no_is_trouble(heard):
    assert heard(sound("answers/negative")) == {(Kind.NO_PAR, "Engine 6", True)}


@pytest.mark.parametrize("kept", [1, 0.7, 0.5, 0.3])
def test_safety_rule_1_its_own_question_is_no_answer_whole_or_clipped(heard, kept):
    question = said(QUESTION)
    length = int(kept * len(question))
    for part in (question[:length], question[-length:]):
        assert not any(is_sure for _, _, is_sure in heard(part))
