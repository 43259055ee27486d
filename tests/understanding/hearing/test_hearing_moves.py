"""Words that take a unit off the roll, or add a stranger, are proved against the sound."""

import numpy as np
import pytest

from parassist.incident.decisions import NEEDS
from parassist.understanding.hearing.quick_listener import QuickListener
from parassist.understanding.reading import Context
from tests.support.files import sound

REHAB = "command-from-engine-6-we-are-in-rehab"
NOT_OUT = "command-from-ladder-2-we-are-not-out-yet"
STRANGER = "command-from-engine-44-on-scene-with-4"


@pytest.fixture
def moves(recogniser, scene):
    def heard(samples):
        reports = recogniser.hear(samples.astype(np.float32), scene).reports
        return [
            r for r in reports if r.sure and r.kind == "move" and (r.takes_off_roll or r.stranger)
        ]

    return heard


def in_noise(speech, seed):
    return speech + 1.5 * np.random.default_rng(seed).standard_normal(len(speech)) * speech.std()


def test_clear_words_are_followed(moves):
    (rehab,), (stranger,) = moves(sound(REHAB)), moves(sound(STRANGER))
    assert (rehab.unit, rehab.move.status) == ("Engine 6", "rehab")
    assert (stranger.stranger, stranger.count) == ("Engine 44", 4)


@pytest.mark.parametrize(
    ("name", "true"), [(REHAB, "Engine 6"), (NOT_OUT, None), (STRANGER, "Engine 44")]
)
def test_safety_rule_1_heavy_noise_moves_nobody_wrongly_and_adds_no_phantom(moves, name, true):
    speech = sound(f"{name}.p25")
    for samples in (speech, *(in_noise(speech, seed) for seed in range(3))):
        assert {report.unit or report.stranger for report in moves(samples)} <= {true}


def test_a_move_that_is_not_proved_gives_the_crew_no_place(recogniser, scene, monkeypatch):
    hearing, speech = QuickListener(recogniser.book), sound(REHAB)
    assert "in rehab" in [r.place for r in hearing.hear(speech, scene, Context()).reading.reports]
    monkeypatch.setitem(NEEDS, "leaving", NEEDS["leaving"]._replace(to_act=1.1))
    unproved = hearing.hear(speech, scene, Context()).reading
    assert not any(report.sure and report.place for report in unproved.reports)
