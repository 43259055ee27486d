from functools import cache, partial

import numpy as np

from parassist.radio.transmission import RATE
from parassist.speech.voices.neural_voice import NeuralVoice
from parassist.speech.voices.pronunciation import spoken
from tests.support.files import SCRIPT, sound


def command(name):
    return sound(f"headset/{name}")


@cache
def _voice():
    return NeuralVoice()


@cache
def said(words):
    """In the neural voice, as a crew might read it."""
    SCRIPT[words] = words, partial(said, words)
    return np.pad(_voice().render(spoken(words)), RATE // 4)
