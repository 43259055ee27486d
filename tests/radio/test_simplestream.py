import itertools
from contextlib import suppress
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from parassist.radio.origins import Wanted
from parassist.radio.packets import Unreadable
from parassist.radio.simplestream import Framing, SimplestreamFeed, read_message
from parassist.radio.transmission import RATE, to_pcm
from tests.support.files import sound
from tests.support.senders import frames, simplestream, simplestream_packet
from tests.support.wire import received, timed

FEED = partial(SimplestreamFeed, "1201")
REPLY = sound("sector-3-has-par")


def speakers(arrivals):
    return [(each.radio_id, each.flaw is None) for each in received(FEED, arrivals)]


def test_each_radio_is_a_transmission_of_its_own():
    start, end = (simplestream_packet(event=event) for event in ("call_start", "call_end"))
    overs = [*simplestream(REPLY, src=301), *simplestream(REPLY, src=302)]
    assert speakers([(0, start), *timed(overs), (8, end)]) == [("301", True), ("302", True)]


def test_an_id_that_comes_late_is_taken_and_the_last_speakers_is_not():
    unknown, old, new = (simplestream(REPLY, src=src) for src in (-1, 301, 302))
    assert speakers(timed(unknown[:30] + new[30:])) == [("302", True)]
    assert speakers(timed(old) + timed(unknown, start=3)) == [("301", True), (None, True)]
    assert speakers(timed(old[:45] + new[45:])) == [("301", False), ("302", False)]


@pytest.mark.parametrize("copy", [{}, {"talkgroup": 1300}, {"short_name": "second site"}], ids=str)
def test_a_voice_that_comes_twice_is_heard_once(copy):
    facts = {"src": 301, "patched_talkgroups": [1201, 1300]}
    arrivals = timed(simplestream(REPLY, **facts)) + timed(simplestream(REPLY, **facts | copy))
    (heard,) = received(FEED, arrivals)
    assert (heard.flaw, heard.seconds) == (None, pytest.approx(len(REPLY) / RATE + 0.5, abs=0.4))


def test_either_byte_order_any_rate_and_a_version_that_names_no_event():
    data = simplestream_packet(np.full(10, 0.5), ">", audio_sample_rate=16000.0)
    message = read_message(data.replace(b'"event"', b'"other"'))
    assert (message.event, message.rate, len(message.samples)) == ("audio", 16000, 10)


def test_bare_samples_name_the_setting():
    with pytest.raises(Unreadable, match="sendJSON"):
        read_message(to_pcm(REPLY[:160]))


@given(st.lists(st.integers(1, 900), min_size=1, max_size=6), st.sampled_from("<>"))
def test_fuzz_tcp_gives_each_radio_its_samples_however_it_is_cut(sizes, order):
    voice = frames(REPLY[8000:10_000])
    voice[1][:3] = np.frombuffer(b'\x10\0\0\0{"', "<i2") / 32767  # It begins like a header.
    sent = [simplestream_packet(x, order, src=10**n) for n, x in enumerate(voice)]
    stream, framing, at = (
        b"".join([*sent, simplestream_packet(None, order, event="call_end")]),
        Framing(),
        0,
    )
    messages = []
    for size in itertools.cycle(sizes):
        messages += map(read_message, framing(stream[at : at + size]))
        if (at := at + size) >= len(stream):
            break
    assert messages.pop().event == "call_end"
    for packet in map(read_message, sent):
        own = [each.samples for each in messages if each.radio_id == packet.radio_id]
        assert np.array_equal(np.concatenate(own), packet.samples)


ANYTHING = st.none() | st.integers() | st.floats() | st.text(max_size=5) | st.lists(st.integers())
KEYS = ("event", "talkgroup", "patched_talkgroups", "src", "audio_sample_rate", "short_name")


@given(
    st.lists(
        st.binary(max_size=60)
        | st.dictionaries(st.sampled_from(KEYS), ANYTHING).map(
            lambda facts: simplestream_packet(REPLY[:9], **facts)
        )
    )
)
def test_fuzz_any_packet_is_read_or_refused(packets):
    framing = Framing()
    for data in [*packets, *(each for packet in packets for each in framing(packet))]:
        with suppress(Unreadable):
            message = read_message(data)
            assert len(message.samples) <= len(data) // 2
            assert 8000 <= message.rate <= 48_000 or not len(message.samples)


@pytest.mark.parametrize("delay", [0.1, 0.3, 3])
def test_samples_that_tcp_framing_held_back_are_no_gap(delay):
    framing, over = Framing(), timed(simplestream(np.pad(REPLY, (0, 1600)), src=301))
    over.append((over[-1][0] + delay, simplestream_packet(event="call_end")))
    assert speakers([(at, x) for at, data in over for x in framing(data)]) == [("301", True)]


def in_turn(*overs):
    """Overs five seconds apart, each with its own facts."""
    return [
        x for n, facts in enumerate(overs) for x in timed(simplestream(REPLY, **facts), start=5 * n)
    ]


def test_a_second_system_is_heard_and_doubted_and_a_hop_is_not():
    assert speakers(in_turn({"freq": 851e6}, {"freq": 852e6})) == [(None, True)] * 2
    assert speakers(in_turn({}, {"short_name": "city"})) == [(None, True), (None, False)]
    before, after = (simplestream(REPLY, freq=hertz) for hertz in (851e6, 852e6))
    assert speakers(timed(before[:40] + after[40:])) == [(None, True)]


def test_a_second_conventional_frequency_is_doubted():
    overs = in_turn(*({"talkgroup": 1, "freq": hertz} for hertz in (154.28e6, 154.295e6)))
    heard = received(partial(SimplestreamFeed, "1"), overs)
    assert [each.flaw is None for each in heard] == [True, False]


def test_two_sites_that_carried_one_radio_at_once_are_one_system():
    copy = timed(simplestream(REPLY, src=301, short_name="north"))
    overs = in_turn({"src": 301}, {"src": 302, "short_name": "north"})
    assert speakers(overs + copy) == [("301", True), ("302", True)]


@pytest.mark.parametrize(
    ("wanted", "named"),
    [(Wanted.of("City", None), "system county"), (Wanted.of(None, 154.28), "155 MHz")],
)
def test_only_the_system_and_frequency_that_are_set_are_heard(wanted, named):
    feed = partial(FEED, wanted=wanted)
    (heard,) = received(feed, in_turn({"short_name": "city", "freq": 154_280_000}))
    assert heard.flaw is None
    with pytest.raises(Unreadable, match=named):
        received(feed, in_turn({"freq": 155e6}))
