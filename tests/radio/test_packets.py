import io
import struct

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from parassist.radio import trunked
from parassist.radio.network import Sequencer
from parassist.radio.packets import Packet, read_rtp, read_usrp, write_usrp


@pytest.mark.parametrize(("kind", "subtype"), [(0, "ULAW"), (8, "ALAW")])
def test_g711_agrees_with_libsndfile(kind, subtype):
    codes = bytes(range(256))
    expected, _ = soundfile.read(
        io.BytesIO(codes), format="RAW", subtype=subtype, samplerate=8000, channels=1
    )
    assert np.array_equal(
        read_rtp(struct.pack("!BBHII", 0x80, kind, 1, 0, 9) + codes).samples, expected
    )


def test_rtp_skips_contributors_an_extension_and_padding():
    header = struct.pack("!BBHII", 0xB1, 0x80, 7, 0, 9) + b"CSRC" + b"\0\0\0\1" + b"EXTN"
    packet = read_rtp(header + b"\xff" * 160 + b"\0\0\3")
    assert (packet.sequence, len(packet.samples), packet.samples.any()) == (7, 160, False)


def test_usrp_round_trip():
    voice = read_usrp(write_usrp(70000, np.full(160, 0.5, np.float32)))
    assert (voice.sequence, voice.unkey, round(float(voice.samples[0]), 3)) == (
        70000 % 65536,
        False,
        0.5,
    )
    assert read_usrp(write_usrp(1, None)).unkey


def test_packets_are_put_in_order_across_the_wrap_and_losses_are_counted():
    sequencer, out = Sequencer(), []
    for number in (65534, 0, 65535, 65535, 1, 5, 6):
        out += sequencer.add(Packet(1, number, np.zeros(1)))
    out += sequencer.flush()
    assert [getattr(item, "sequence", f"lost {item}") for item in out] == [
        65534,
        65535,
        0,
        1,
        "lost 3",
        5,
        6,
    ]


@given(st.sampled_from([b"", b"USRP", b"\x80\0", b"\xbf\x08"]), st.binary(max_size=400))
def test_fuzz_any_datagram_is_a_packet_or_nothing(start, rest):
    for packet in filter(None, (read_rtp(start + rest), read_usrp(start + rest))):
        assert len(packet.samples) <= len(start + rest)
        assert np.all(np.abs(packet.samples) <= 1)


@given(
    st.lists(st.tuples(st.integers(0, 1), st.integers(0, 65535) | st.integers(0, 12)), max_size=30)
)
def test_fuzz_the_sequencer_never_invents_a_long_gap(numbers):
    sequencer = Sequencer()
    out = [
        item
        for stream, number in numbers
        for item in sequencer.add(Packet(stream, number, np.zeros(1)))
    ]
    assert all(item <= 200 for item in (*out, *sequencer.flush()) if isinstance(item, int))


JSONISH = st.lists(
    st.sampled_from(
        ['{"pos":', '"src":', '"emergency":', "1.5", "0", "7", "-1", ",", "}", '"', "true", "."]
    )
).map("".join)
VALUES = (
    st.sampled_from(["1", "1800000000", "2026-01-01T00:00:00Z", "0001-01-01T00:00+23:59"])
    | JSONISH
    | st.text(max_size=12)
)


@given(
    st.fixed_dictionaries(
        dict.fromkeys(("talkgroup", "system", "dateTime", "source", "sources", "patches"), VALUES)
    )
)
def test_fuzz_any_upload_keeps_all_of_its_sound_or_is_incomplete(fields):
    for given_fields in (fields, fields | {"talkgroup": "1", "system": "1", "dateTime": "1"}):
        try:
            call = trunked.read_upload(given_fields, has_audio=True)
        except trunked.Incomplete:
            continue
        assert (
            sum(len(part.samples) for part in call.transmissions(np.zeros(48000), 0, "1")) == 48000
        )
