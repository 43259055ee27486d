"""MDC-1200 bursts and CTCSS tones."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from parassist.radio.activity import Segmenter
from parassist.radio.files import read_audio
from parassist.radio.mdc import Meaning, bursts
from parassist.radio.signalling import split_by_radio, without_tones
from parassist.radio.transmission import RATE, Transmission, tone
from tests.support.files import FIXTURES, TESTS, sound
from tests.support.senders import mdc, silence

REPLY = sound("sector-3-has-par")


def hiss(length, level, seed=1):
    return np.random.default_rng(seed).standard_normal(length).astype(np.float32) * level


def after(radio_id):
    return mdc(radio_id, argument=0)


def voices(*parts):
    return split_by_radio(Transmission(np.concatenate(parts), 0))


def radios(*parts):
    return [each.radio_id for each in voices(*parts)]


@pytest.mark.parametrize(
    ("name", "meaning", "radio_id"),
    [
        ("id-7118-after-voice", Meaning.AFTER_SPEECH, "7118"),
        ("emergency-7127", Meaning.EMERGENCY, "7127"),
    ],
)
def test_bursts_from_an_independent_encoder(name, meaning, radio_id):
    (burst,) = bursts(read_audio(FIXTURES / f"mdc-{name}.flac"))
    assert (burst.meaning, burst.radio_id) == (meaning, radio_id)


@given(
    st.integers(0, 0xFFFF),
    st.sampled_from([1, -1, 0.01]),
    st.floats(0.997, 1.003),
    st.integers(0, 40),
    st.sets(st.integers(0, 111), max_size=1),
    st.integers(0, 99),
)
def test_fuzz_any_id_at_any_polarity_clock_and_preamble_in_noise(
    number, gain, clock, preamble, wrong_bits, seed
):
    sent = mdc(f"{number:04X}", preamble=preamble, clock=clock, wrong_bits=wrong_bits)
    samples = np.pad(sent, 1000 + seed)
    (burst,) = bursts((samples + hiss(len(samples), 0.08, seed)) * gain)
    assert (burst.meaning, burst.radio_id) == (Meaning.BEFORE_SPEECH, f"{number:04X}")
    assert 700 < burst.start <= 1000 + seed
    assert 0 <= burst.end - (1000 + seed + len(sent)) < 300


@given(st.sets(st.integers(0, 111), min_size=2, max_size=40))
def test_fuzz_a_damaged_burst_gives_its_own_id_or_none(wrong_bits):
    (burst,) = bursts(np.pad(mdc("1A2B", wrong_bits=wrong_bits), 500))
    assert (burst.meaning, burst.radio_id) in [
        (Meaning.BEFORE_SPEECH, "1A2B"),
        (Meaning.OTHER, None),
    ]


def test_speech_noise_and_tones_hold_no_burst_and_no_tone_is_taken_from_speech():
    speech = [read_audio(path) for path in sorted((TESTS / "clips").glob("*.flac"))]
    others = [hiss(RATE * 20, 0.2), tone(1200, 1), tone(1800, 1), silence(1), silence(0)]
    assert [burst for each in (*speech, *others) for burst in bursts(each)] == []
    assert all(without_tones(each) is each for each in speech)


@pytest.mark.parametrize("parts", [(mdc("0301", preamble=60), REPLY), (REPLY, after("0301"))])
def test_the_id_goes_with_the_voice_and_the_burst_does_not(parts):
    (voice,) = voices(*parts)
    assert (voice.radio_id, voice.flaw, voice.emergency) == ("0301", None, False)
    assert len(REPLY) - 300 < len(voice.samples) <= len(REPLY)


def test_two_radios_in_quick_succession_are_parted_and_one_that_keys_again_is_not():
    gap = silence(0.6)
    assert radios(mdc("0301"), REPLY, gap, mdc("0302"), REPLY) == ["0301", "0302"]
    assert radios(REPLY, after("0301"), gap, REPLY, after("0302")) == ["0301", "0302"]
    assert radios(mdc("0301"), REPLY, after("0301"), gap, mdc("0301"), REPLY) == ["0301"]


def test_safety_rule_1_an_id_is_not_lent_to_another_radios_voice():
    gap = silence(0.6)
    assert radios(mdc("0301"), gap, REPLY) == radios(REPLY, gap, after("0301")) == [None]
    assert radios(REPLY, gap, REPLY, after("0301")) == [None]
    assert radios(mdc("0301"), REPLY, after("0302")) == [None]
    assert radios(mdc("0301", opcode=0x63), REPLY) == [None]  # A radio check names its target.


def test_a_burst_that_breaks_into_a_word_cuts_it_off():
    voice, button = voices(REPLY[:24_000], mdc("0302", opcode=0))
    assert (bool(voice.flaw), voice.emergency, button.radio_id, button.emergency) == (
        True,
        False,
        "0302",
        True,
    )


@pytest.mark.parametrize("noise", [0, 0.15], ids=["squelched", "open squelch"])
def test_a_lone_emergency_burst_is_found_in_a_live_stream(noise):
    for offset in range(0, 4000, 700):
        stream = np.pad(mdc("0302", opcode=0, preamble=3), (6 * RATE + offset, 3 * RATE))
        cut = Segmenter().feed(stream + hiss(len(stream), noise), 9)
        assert [x.radio_id for each in cut for x in split_by_radio(each) if x.emergency] == ["0302"]


@pytest.mark.parametrize("hertz", [67, 141.3, 203.5, 254.1])
@pytest.mark.parametrize("level", [0.02, 0.3])
def test_a_ctcss_tone_is_taken_out_and_the_voice_is_left(hertz, level):
    hum = level * np.sin(2 * np.pi * hertz * np.arange(len(REPLY)) / RATE).astype(np.float32)
    left = without_tones(REPLY + hum)
    assert abs(np.dot(left, hum) / np.dot(hum, hum)) < 0.01
    assert np.corrcoef(left, REPLY)[0, 1] > 0.95


@pytest.mark.parametrize(
    ("given", "radio_id", "is_doubted"),
    [
        ("28962", "7122", False),  # The same ID, in decimal.
        ("7122", "7122", False),
        ("28933", "7122", True),  # Perhaps the speaker before.
        ("0A0B", "7122", True),
        ("6822673", "6822673", False),  # A trunked radio's, which no burst could carry.
    ],
)
def test_a_links_id_against_the_bursts(given, radio_id, is_doubted):
    sound = Transmission(np.concatenate([mdc("7122"), REPLY]), 0, radio_id=given)
    assert [(x.radio_id, bool(x.flaw)) for x in split_by_radio(sound)] == [(radio_id, is_doubted)]


def test_a_decimal_id_for_a_whole_call_does_not_cover_its_second_speaker():
    samples = np.concatenate([mdc("7122"), REPLY, mdc("7105"), REPLY])
    parts = split_by_radio(Transmission(samples, 0, radio_id="28962"))
    assert [each.radio_id for each in parts] == ["7122", "7105"]
