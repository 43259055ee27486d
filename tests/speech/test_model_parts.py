import json

import numpy as np
import pytest
from faster_whisper import WhisperModel
from faster_whisper.feature_extractor import FeatureExtractor

from parassist.speech import features
from parassist.speech.levels import levels_of
from parassist.speech.models import convert
from parassist.speech.models.tuning import RADIO_TUNING, Stored, tuned
from parassist.understanding.hearing import confidence
from parassist.understanding.hearing.rivals import repairs, rivals
from parassist.understanding.reading import Context, load_phrasebook
from parassist.understanding.reading.reader import spans_of
from tests.support.files import sound


@pytest.mark.parametrize("bands", [80, 128])
def test_the_spectrogram_is_the_one_that_whisper_was_trained_on(bands):
    samples = sound("ladder-2-par")
    theirs = FeatureExtractor(bands)(np.pad(samples, (0, 4 * features.RATE - len(samples))))
    assert np.allclose(features.mel(samples, 4, bands), theirs[:, :400], atol=1e-3)


@pytest.mark.slow
def test_a_conversion_is_heard_rightly_by_another_program(quick_model, tmp_path):
    convert.convert(quick_model, tmp_path / "stock")
    theirs = WhisperModel(str(tmp_path / "stock"), compute_type="int8")
    parts, _ = theirs.transcribe(sound("all-units-evacuate-the-building"), beam_size=1)
    assert "evacuate the building" in " ".join(part.text for part in parts).lower()


def test_the_tuning_changes_weights_that_the_published_model_has(quick_model):
    tuning, stock = Stored(RADIO_TUNING), dict(convert.weights(quick_model))
    changed = {x.removesuffix(".up").removesuffix(".down") for x in tuning if "letters" not in x}
    assert len(changed) > 70
    assert all((tuned(name, stock[name], tuning) != stock[name]).any() for name in changed)
    assert RADIO_TUNING.stat().st_size <= 8_000_000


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


def test_a_closed_squelch_does_not_pass_for_a_quiet_background():
    hiss = np.random.default_rng(1).standard_normal(features.RATE).astype(np.float32)
    assert levels_of(np.pad(hiss, features.RATE)).signal_to_noise < 3
