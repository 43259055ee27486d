"""This module defines the second listener, which transcribes what was not plain and clear.

It is a larger model than the quick listener's, with no tuning, so it is slower, and far better on
real speakers. It gives only words: `second_opinion` decides what they may change.
"""

from pathlib import Path
from typing import Protocol

from parassist.speech.features import Samples
from parassist.speech.transcript import StockWhisper, Transcript
from parassist.understanding.reading import Phrasebook, Scene

# A stock model hardly knows "PAR". Adding "power" stops it from writing "PAR" for every near miss.
_VOCABULARY = "Command, we have PAR. It has power."


class SecondListener(Protocol):
    """A second listener is any engine that can transcribe a transmission."""

    def transcribe(
        self, samples: Samples, scene: Scene, is_of_the_fire: bool, book: Phrasebook
    ) -> Transcript:
        """Transcribe a recording. `is_of_the_fire` says if it seems to concern this incident."""


class WhisperListener:
    """This second listener is a stock Whisper model, prompted with the board's call signs."""

    def __init__(self, folder: Path, gpu: bool = False) -> None:
        self._whisper = StockWhisper(folder, gpu, repeatable=["mayday"])

    def transcribe(
        self, samples: Samples, scene: Scene, is_of_the_fire: bool, book: Phrasebook
    ) -> Transcript:
        # Call signs in the prompt help with a reply, and would be invented in other talk.
        prompt = f"{scene.call_signs} {_VOCABULARY}" if is_of_the_fire else ""
        return self._whisper.transcribe(samples, prompt)
