import numpy as np
import pytest

from parassist.radio import matching
from parassist.radio.activity import Segmenter
from parassist.radio.transmission import RATE
from tests.support.files import sound
from tests.support.senders import silence


def cut(*parts, hiss=0.0):
    stream = np.concatenate([silence(6), *parts, silence(3)])
    stream += np.random.default_rng(1).standard_normal(len(stream)).astype(np.float32) * hiss
    found = Segmenter().feed(stream, len(stream) / RATE)
    return [each for each in found if each.spoken_at > 1]


@pytest.mark.parametrize("hiss", [0, 0.03])
def test_a_pause_does_not_split_a_transmission_and_a_gap_does(hiss):
    reply = sound("sector-2-minus-1")
    half = len(reply) // 2
    first, second = cut(reply[:half], silence(1.2), reply[half:], silence(3), reply, hiss=hiss)
    assert first.seconds > len(reply) / RATE + 1
    assert first.spoken_at == pytest.approx(6.2, abs=0.4)
    assert (first.flaw, second.flaw) == (None, None)


def test_a_quiet_input_is_heard_and_a_click_is_not():
    assert len(cut(sound("ladder-2-par") * 0.01)) == 1
    assert cut(np.ones(200, np.float32)) == []


def test_endless_talk_is_cut_with_an_overlap_and_marked():
    talk = np.tile(sound("mayday-engine-6-trapped-in-the-basement"), 12)
    parts = cut(talk)
    assert len(parts) > 1
    assert all(part.flaw for part in parts)
    assert sum(len(part.samples) for part in parts) > len(talk)


def test_an_echo_is_found_through_the_vocoder_and_the_same_words_from_another_voice_are_not():
    ours = matching.pattern(sound("sector-3-does-not-have-par"))
    start, _ = matching.find(
        ours,
        matching.pattern(np.concatenate([silence(2), sound("sector-3-does-not-have-par.p25")])),
    )
    assert start / RATE == pytest.approx(2, abs=0.4)
    assert matching.find(matching.pattern(sound("sector-3-has-par")), ours) is None
