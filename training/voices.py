"""This module synthesises speech with Kokoro-82M's voices, blends of them, and flite."""

import random
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import onnxruntime
import soundfile
import soxr
from kokoro_onnx.tokenizer import Tokenizer
from numpy.typing import NDArray

from training import kokoro

RATE = 8000
Array = NDArray[np.float32]
Blend = dict[str, float]  # Voices and their weights.

_TRAINING = "am_fenrir af_sarah bm_daniel am_adam af_heart am_michael bm_george af_bella am_echo"
_CALIBRATION = "am_puck bf_emma af_kore"
_CHECKING = "am_eric am_liam am_onyx af_nova af_river af_jessica bm_lewis bm_fable bf_alice"
# The three sets share no voice. Confidence is fitted on the second; the third is only reported.
VOICES = {
    "training": [*_TRAINING.split(), "flite:rms"],
    "calibration": _CALIBRATION.split(),
    "checking": [*_CHECKING.split(), "flite:awb"],
}
_KEPT_FOR_CALIBRATION = ("em_alex", "hm_psi", "jm_kumo", "pm_santa", "zm_yunyang", "if_sara")


class Voices:
    """This synthesiser speaks in any of the training, calibration or checking voices."""

    def __init__(self, styles: Path, features: bool = False, sound: bool = True) -> None:
        self._styles = {
            path.stem: np.fromfile(path, dtype=np.float32).reshape(-1, 1, 256)
            for path in sorted(styles.glob("*.bin"))
        }
        self._tokenizer = Tokenizer()
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        options.log_severity_level = 3
        self._session = onnxruntime.InferenceSession(kokoro.model(features, sound), options)

    def pick(self, group: str, rng: random.Random) -> Blend:
        """Pick a voice from the group, usually blended with another so that none can be learned.

        The checking voices and flite's are never blended.
        """
        first = rng.choice(VOICES[group])
        if group == "checking" or ":" in first or rng.random() < 0.15:
            return {first: 1.0}
        english = [name for name in VOICES[group] if ":" not in name and name != first]
        accented = [
            name
            for name in self._styles
            if name[0] not in "ab" and (name in _KEPT_FOR_CALIBRATION) == (group == "calibration")
        ]
        weight = rng.uniform(0.15, 0.85)
        return {first: weight, rng.choice(rng.choice([english, accented])): 1 - weight}

    def speak(self, text: str, blend: Blend, speed: float) -> Array:
        """Return the text as speech at 8 kHz, with the silence trimmed from its ends."""
        first = next(iter(blend))
        if first.startswith("flite:"):
            return flite(text, first.removeprefix("flite:"), speed)
        return trimmed(soxr.resample(self.run(text, blend, speed)[1][0].ravel(), 24000, RATE))

    def run(
        self, text: str, blend: Blend, speed: float, accent: str = "en-us"
    ) -> tuple[Array, list[Array]]:
        """Run Kokoro, and return the blended style and each output of the model."""
        tokens = self._tokenizer.tokenize(self._tokenizer.phonemize(text, accent))
        style = sum(self._styles[name][len(tokens)] * weight for name, weight in blend.items())
        inputs = {"input_ids": [[0, *tokens, 0]], "style": style, "speed": np.float32([speed])}
        return style.ravel(), self._session.run(None, inputs)


def flite(text: str, voice: str, speed: float) -> Array:
    """Return the text as speech at 8 kHz, from the flite program."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "speech.wav")
        stretch = f"duration_stretch={1 / speed}"
        command = ["flite", "-voice", voice, "--setf", stretch, "-t", text, "-o", str(path)]
        subprocess.run(command, check=True)
        audio, rate = soundfile.read(path, dtype="float32")
    return trimmed(soxr.resample(audio, rate, RATE))


def trimmed(audio: Array) -> Array:
    """Return the audio without most of the silence at its start and end."""
    loud = np.flatnonzero(np.abs(audio) > 0.01 * np.abs(audio).max())
    return audio[max(0, loud[0] - 200) : loud[-1] + 400]
