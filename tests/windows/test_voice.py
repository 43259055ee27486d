"""pyttsx3's real Windows driver, over a stand-in for SAPI that speaks as it does."""

from functools import partial
from operator import methodcaller

import pytest

from parassist.radio.transmission import RATE
from parassist.speech.voices.synthesiser import Synthesiser
from parassist.speech.worker import EngineFailed, Worker
from tests.support.windows import windows_voice

pytestmark = pytest.mark.slow


def test_sentence_after_sentence_from_one_process():
    synthesiser = Synthesiser(local="pyttsx3")
    worker = synthesiser.workers["pyttsx3"] = Worker("pyttsx3 voice", windows_voice)
    try:
        synthesiser.mend()
        ready = worker.pid
        for words in (1, 5, 2, 9):
            spoken = synthesiser.render("<silence/> " + "word " * words)
            assert len(spoken) / RATE == pytest.approx(0.3 * (words + 1), abs=0.02)
        assert (synthesiser.problem, worker.pid) == (None, ready)
    finally:
        synthesiser.close()


def test_a_voice_that_fails_says_why():
    worker = Worker("pyttsx3 voice", partial(windows_voice, fails=True))
    with pytest.raises(EngineFailed, match=r"could not speak.*no audio device"):
        worker.call(methodcaller("render", "Check."), 30)
