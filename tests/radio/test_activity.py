import av
import numpy as np
import pytest
import soxr

from parassist.inputs import InputError
from parassist.radio import matching
from parassist.radio.activity import Segmenter
from parassist.radio.files import decode_audio, read_audio
from parassist.radio.transmission import RATE
from tests.support.files import sound


def silence(seconds):
    return np.zeros(int(seconds * RATE), np.float32)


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


@pytest.mark.parametrize(
    ("suffix", "codec", "rate"),
    [
        ("wav", "pcm_s24le", 96000),
        ("flac", "flac", 11025),
        ("mp3", "mp3", 22050),
        ("m4a", "aac", 44100),
    ],
)
def test_each_format_at_any_rate(tmp_path, suffix, codec, rate):
    original, path = sound("ladder-2-par"), tmp_path / f"clip.{suffix}"
    with av.open(str(path), "w") as container:
        stream = container.add_stream(codec, rate, layout="stereo")
        frame = av.AudioFrame.from_ndarray(
            np.tile(soxr.resample(original, RATE, rate), (2, 1)), "fltp", "stereo"
        )
        frame.rate = rate
        container.mux([*stream.encode(frame), *stream.encode(None)])
    for decoded in (read_audio(path), decode_audio(path.read_bytes())):
        assert len(decoded) == pytest.approx(len(original), rel=0.1)
        assert matching.find(matching.pattern(original), matching.pattern(decoded))


@pytest.mark.parametrize(
    "content", [b"", b"words", b"RIFF\0\0\0\0WAVE", b"ffconcat version 1.0\nfile clip.wav\n"]
)
def test_what_is_not_audio_is_refused(content):
    with pytest.raises(InputError, match="not WAV, FLAC, MP3 or M4A"):
        decode_audio(content)
