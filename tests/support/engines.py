"""Stand-ins for the speech processes, for tests that are not about hearing or speaking.

The scripted listener knows each recording that a test has asked for, and hears it perfectly.
"""

import zlib
from functools import cache

import numpy as np

from parassist.inputs import InputError
from parassist.radio import matching
from parassist.radio.transmission import RATE
from parassist.speech.worker import EngineFailed
from parassist.understanding.conversation import understand
from parassist.understanding.hearing.quick_listener import FirstHearing
from parassist.understanding.reading.sentence_model import network
from tests.support.files import SCRIPT

LEAST_SHARED = 0.6
LETTERS_A_SECOND = 15


class InThisProcess:
    """It stands in for a `Worker`, and runs the engine here, which saves starting a process."""

    def __init__(self, name, build, gives_way=False):
        self.build, self._engine = build, None

    @property
    def pid(self):
        return 1 if self._engine else None

    def start(self):
        self.call(bool, 0)

    def call(self, job, limit):
        try:
            self._engine = self._engine or self.build()
            return job(self._engine)
        except InputError as error:
            raise EngineFailed(str(error)) from error

    def stop(self):
        self._engine = None


class ScriptedListener:
    """It stands in for the quick listener. A sound that it does not know has no words."""

    def __init__(self, book):
        self.book = book

    def use(self, book):
        self.book = book

    def problem(self):
        return network.problem()

    def hear(self, samples, scene, context):
        return FirstHearing(understand(_words(samples), scene, context, self.book), scene, context)

    def transcribe(self, samples, scene, wake_word):
        return _words(samples)


class ScriptedVoice:
    """It stands in for a voice, with a hiss that lasts as long as the words would."""

    def render(self, text):
        rng = np.random.default_rng(zlib.crc32(text.encode()))
        return rng.normal(0, 0.1, len(text) * RATE // LETTERS_A_SECOND).astype(np.float32)


def _words(samples):
    """Return the words of the known recording that has most in common with this sound."""
    heard, shares = matching.pattern(samples), {"": LEAST_SHARED}
    for key, (words, load) in list(SCRIPT.items()):
        pattern, length = _pattern(key, load)
        if found := matching.find(pattern, heard):
            shared = (found[1] - found[0]) / max(length, len(samples))
            shares[words] = max(shared, shares.get(words, 0))
    return max(shares, key=shares.get)


@cache
def _pattern(key, load):
    samples = load()
    return matching.pattern(samples), len(samples)
