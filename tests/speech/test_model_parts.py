import numpy as np
import pytest
from faster_whisper import WhisperModel
from faster_whisper.feature_extractor import FeatureExtractor

from parassist.speech import features
from parassist.speech.levels import levels_of
from parassist.speech.models import convert
from parassist.speech.models.tuning import RADIO_TUNING, Stored, tuned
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


def test_a_closed_squelch_does_not_pass_for_a_quiet_background():
    hiss = np.random.default_rng(1).standard_normal(features.RATE).astype(np.float32)
    assert levels_of(np.pad(hiss, features.RATE)).signal_to_noise < 3
