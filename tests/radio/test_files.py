from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from parassist.inputs import InputError
from parassist.radio import matching
from parassist.radio.files import Recording, encode_audio
from parassist.radio.transmission import RATE
from tests.support.files import sound
from tests.support.senders import encoded, silence

MAYDAY = sound("mayday-engine-6-trapped-in-the-basement")
REPLY = np.pad(sound("ladder-2-par"), (0, len(MAYDAY) - len(sound("ladder-2-par"))))
MP3 = encoded(sound("sector-3-has-par"), "mp3", "mp3", bit_rate=16_000)


def heard(data):
    return Recording(data).transmissions(0)


def is_same(one, other):
    return bool(matching.find(matching.pattern(one), matching.pattern(other)))


@pytest.mark.parametrize(
    ("container", "codec", "rate"),
    [
        ("wav", "pcm_s24le", 96000),
        ("flac", "flac", 11025),
        ("mp3", "mp3", 22050),
        ("ipod", "aac", 44100),
        ("asf", "wmav2", 8000),
        ("au", "pcm_mulaw", 8000),
        ("webm", "libopus", 48000),
        ("caf", "alac", 16000),
    ],
)
def test_each_format_at_any_rate(tmp_path, container, codec, rate):
    path = tmp_path / "no suffix"
    path.write_bytes(encoded([MAYDAY, MAYDAY], container, codec, rate, 48_000))
    for source in (path, path.read_bytes()):
        (each,) = heard(source)
        assert len(each.samples) == pytest.approx(len(MAYDAY), rel=0.1)
        assert (is_same(MAYDAY, each.samples), each.flaw) == (True, None)


@pytest.mark.parametrize(
    ("channels", "expected"),
    [
        ([MAYDAY, -MAYDAY], [MAYDAY]),
        ([0 * MAYDAY, MAYDAY], [MAYDAY]),
        ([0.03 * MAYDAY, MAYDAY], [MAYDAY]),
        ([MAYDAY, REPLY], [MAYDAY, REPLY]),
        ([0.02 * MAYDAY, REPLY], [MAYDAY, REPLY]),
        ([MAYDAY, 0 * MAYDAY, REPLY, -REPLY], [MAYDAY, REPLY]),
    ],
    ids=["opposite", "right only", "crosstalk", "two radios", "one is quiet", "four"],
)
def test_channels_are_heard_apart_and_copies_are_left_out(channels, expected):
    recording = Recording(encoded(channels, "wav", "pcm_s16le"))
    by_start = recording.transmissions(0)
    by_length = sorted(recording.cut_up(), key=lambda each: -each.seconds)
    for sounds in (by_start, by_length):
        assert all(is_same(x, y.samples) for x, y in zip(expected, sounds, strict=True))


@pytest.mark.parametrize(
    ("data", "is_whole"),
    [
        (MP3, True),
        (MP3[:-50], True),
        (MP3 + b"\xff\xe3" + bytes(range(100)), True),
        (MP3[: len(MP3) * 2 // 3], False),
        (MP3[:-300] + bytes(range(256)) * 8, False),
        (MP3[:2000] + bytes(600) + MP3[2600:], False),
    ],
    ids=["whole", "last frame", "scraps", "cut in a word", "spoilt tail", "a hole"],
)
def test_a_damaged_mp3_is_read_and_marked_if_a_word_may_be_gone(data, is_whole):
    (each,) = heard(data)
    assert (each.seconds > 1.2, each.flaw is None) == (True, is_whole)


@pytest.mark.parametrize(
    ("container", "codec"), [("flac", "flac"), ("ogg", "libopus"), ("ipod", "aac"), ("mp3", "mp3")]
)
def test_a_hole_that_the_format_skips_over_is_noticed(container, codec):
    data = encoded(np.tile(MAYDAY, 2), container, codec, 16_000)
    (each,) = heard(data[: len(data) // 2] + bytes(3000) + data[len(data) // 2 + 3000 :])
    assert each.flaw


@pytest.mark.parametrize(
    ("container", "codec"), [("wav", "pcm_s16le"), ("flac", "flac"), ("mp3", "mp3")]
)
def test_a_file_that_ends_in_a_pause_before_its_header_says_is_cut_off(container, codec):
    hiss = np.random.default_rng(1).standard_normal(6 * RATE).astype(np.float32) * 0.003
    data = encoded(np.concatenate([sound("ladder-2-par"), hiss]), container, codec)
    assert [bool(heard(x)[0].flaw) for x in (data, data[: len(data) * 2 // 3])] == [False, True]


def test_files_of_two_rates_that_were_joined():
    (each,) = heard(MP3 + encoded([MAYDAY, MAYDAY], "mp3", "mp3", 44_100))
    assert is_same(MAYDAY, each.samples)


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"words",
        b"RIFF\0\0\0\0WAVE",
        b"ffconcat version 1.0\nfile clip.wav\n",
        b"#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\nclip.wav\n#EXT-X-ENDLIST\n",
    ],
)
def test_what_is_not_audio_is_refused_and_a_playlist_is_not_followed(
    content, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "clip.wav").write_bytes(encode_audio(MAYDAY, "WAV"))
    with pytest.raises(InputError, match="is not audio"):
        heard(content)


SEEDS = [
    MP3,
    encode_audio(MAYDAY[:9000]),
    encoded([MAYDAY[:4000], silence(0.25)], "wav", "pcm_s16le"),
]


@given(
    st.sampled_from(SEEDS),
    st.lists(st.tuples(st.integers(0, 80) | st.integers(0, 5000), st.binary(max_size=4))),
    st.integers(0, 9000),
)
def test_fuzz_a_damaged_file_is_sound_or_is_refused(data, changes, length):
    for at, scrap in changes:
        data = data[:at] + scrap + data[at + len(scrap) :]
    with suppress(InputError):
        for each in heard(data[: length or None]):
            assert np.isfinite(each.samples).all()
            assert 0 < len(each.samples) <= 300 * RATE
