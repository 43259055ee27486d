"""This module speaks with the operating system's voice, which pyttsx3 renders to a file."""

import ctypes
import os
import re
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import soundfile
import soxr

from parassist.inputs import InputError
from parassist.speech.features import RATE, Samples

WORDS_PER_MINUTE = 175


class SystemVoice:
    """This voice speaks through pyttsx3, whose drivers each finish a sentence differently.

    eSpeak's driver sends an event, some time after `runAndWait` has returned. Windows' sends none
    for a file, which is complete when that call returns. On Windows and macOS a used engine ends
    its next sentence before it has begun, so each sentence gets a new engine. The process is kept,
    since it is slow to start.
    """

    def __init__(self) -> None:
        self._is_espeak = sys.platform not in ("win32", "darwin")
        if sys.platform == "linux":
            _load_espeak()
        self._errors: list[Exception] = []
        self._finished: list[bool] = []
        self._engine: Any = self._new_engine()

    def _new_engine(self) -> Any:
        import pyttsx3

        engine = pyttsx3.Engine()
        engine.connect("error", lambda exception, **_: self._errors.append(exception))
        engine.connect(
            "finished-utterance", lambda completed, **_: self._finished.append(completed)
        )
        engine.setProperty("rate", WORDS_PER_MINUTE)
        if self._is_espeak:
            engine.setProperty("voice", "gmw/en-US")
        return engine

    def render(self, text: str) -> Samples:
        """Return the text as audio. Raise if the driver fails, or its file is silent or short."""
        self._finished.clear()
        engine = self._engine or self._new_engine()
        self._engine = engine if self._is_espeak else None
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            path = Path(folder, "speech.wav")
            # The text may come from a user. Windows would take "<" as markup, and macOS "[[".
            engine.save_to_file(re.sub(r"[<>\[\]]", " ", text), str(path))
            engine.runAndWait()
            while self._is_espeak and not (self._finished or self._errors):
                time.sleep(0.005)  # The worker's time limit ends a hang.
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
    """Load the copy of eSpeak that pip installed, so that pyttsx3 then finds it by name."""
    import espeakng_loader

    os.environ["ESPEAK_DATA_PATH"] = str(Path(espeakng_loader.get_data_path()).parent)
    ctypes.CDLL(espeakng_loader.get_library_path(), mode=ctypes.RTLD_GLOBAL)
