"""The operating system's voice, through pyttsx3, which renders it to a file."""

import ctypes
import os
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile
import soxr

from parassist.inputs import InputError
from parassist.speech.features import RATE, Samples

WORDS_PER_MINUTE = 175


class SystemVoice:
    def __init__(self) -> None:
        if sys.platform == "linux":
            _load_espeak()
        import pyttsx3

        self._engine = pyttsx3.init()
        self._engine.setProperty("rate", WORDS_PER_MINUTE)
        if sys.platform == "linux":
            self._engine.setProperty("voice", "gmw/en-US")
        self._errors: list[Exception] = []
        self._finished: list[bool] = []
        self._engine.connect("error", lambda exception, **_: self._errors.append(exception))
        self._engine.connect(
            "finished-utterance", lambda completed, **_: self._finished.append(completed)
        )

    def render(self, text: str) -> Samples:
        self._finished.clear()
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "speech.wav")
            self._engine.save_to_file(text, str(path))
            self._engine.runAndWait()
            while not self._finished and not self._errors:  # The worker's time limit ends a hang.
                time.sleep(0.005)
            if self._errors or not path.exists():
                raise InputError(
                    f"The voice could not speak: {self._errors or 'it wrote no file'}."
                )
            audio, rate = soundfile.read(path, dtype="float32", always_2d=True)
        loud = np.flatnonzero(np.abs(audio[:, 0]) > 0.005)
        if not len(loud) or loud[-1] < rate * 0.05 * len(text.split()):
            raise InputError("The voice wrote a silent or cut-off file.")
        samples: Samples = soxr.resample(audio[: loud[-1] + 1, 0], rate, RATE)
        return samples


def _load_espeak() -> None:
    """The copy that pip installed, loaded first so that pyttsx3 finds it by name."""
    import espeakng_loader

    os.environ["ESPEAK_DATA_PATH"] = str(Path(espeakng_loader.get_data_path()).parent)
    ctypes.CDLL(espeakng_loader.get_library_path(), mode=ctypes.RTLD_GLOBAL)
