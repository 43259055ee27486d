import io
import struct
from contextlib import suppress

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from parassist.radio.packets import Packet, Unreadable, read_rtp, read_usrp, write_usrp
from parassist.radio.sequencer import Sequencer
from tests.support.senders import mu_law, usrp_packet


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
    expected = [(65534, None), (65535, 0), (0, 0), (1, 0), (5, 3), (6, 0)]
    assert [(packet.sequence, lost) for packet, lost in out] == expected


@pytest.mark.parametrize("order", "<>")
def test_usrp_mu_law_with_its_type_in_either_byte_order(order):
    head = struct.pack("!4s4I", b"USRP", 1, 0, 1, 0) + struct.pack(f"{order}3I", 6, 0, 0)
    assert read_usrp(head + mu_law(np.full(160, 0.5))).samples == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize(
    ("read", "data", "cause"),
    [
        (read_rtp, struct.pack("!BBHII", 0x80, 18, 1, 0, 9) + bytes(20), "G.729"),
        (read_rtp, struct.pack("!BBHII", 0x80, 111, 1, 0, 9) + bytes(60), "payload type 111"),
        (read_rtp, usrp_packet(1), "USRP, and not RTP"),
        (read_usrp, usrp_packet(1, kind=5, payload=bytes(80)), "ADPCM"),
        (read_usrp, usrp_packet(1, payload=bytes(640)), "8 kHz"),
    ],
)
def test_what_cannot_be_read_is_named(read, data, cause):
    with pytest.raises(Unreadable, match=cause):
        read(data)


@given(
    st.sampled_from([b"", b"USRP", usrp_packet(1, kind=6), b"\x80\0", b"\xbf\x08"]),
    st.binary(max_size=400),
    st.sampled_from([read_rtp, read_usrp]),
)
def test_fuzz_any_datagram_is_read_or_refused(start, rest, read):
    with suppress(Unreadable):
        if packet := read(start + rest):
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
    assert all((lost or 0) <= 200 for _, lost in (*out, *sequencer.flush()))
