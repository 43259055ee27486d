"""Safety rule 1: a transmission that may have lost "minus 1" is marked, and a whole one is not."""

import random
import struct
from functools import partial

import numpy as np
import pytest

from parassist.radio.activity import Segmenter
from parassist.radio.gaps import stops_in_speech
from parassist.radio.gateway import RtpFeed, UsrpFeed
from parassist.radio.receiver import Intake
from parassist.radio.simplestream import SimplestreamFeed
from parassist.radio.transmission import RATE
from tests.support.files import sound
from tests.support.senders import mdc, rtp, silence, simplestream, usrp, usrp_packet
from tests.support.wire import are_whole, received, timed

REPLY = sound("sector-3-has-par")
IN_PAR = 75  # The packet in which its last word is loudest.
SIMPLESTREAM = partial(SimplestreamFeed, "1201")

each_link = pytest.mark.parametrize(
    ("feed", "packed"),
    [(RtpFeed, rtp), (UsrpFeed, usrp), (SIMPLESTREAM, partial(simplestream, src=301))],
    ids=["rtp", "usrp", "simplestream"],
)


def without(arrivals, *numbers):
    return [each for number, each in enumerate(arrivals) if number not in numbers]


@each_link
def test_a_whole_over_is_whole_through_jitter_lumps_and_a_delay_that_catches_up(feed, packed):
    steady, rng = timed(packed(REPLY)), random.Random(1)
    late = np.maximum.accumulate([at + rng.uniform(0, 0.03) for at, _ in steady])
    for times in (
        [at for at, _ in steady],
        late,
        [np.ceil(at / 0.18) * 0.18 for at, _ in steady],
        [max(at, 1.1) if at > 0.8 else at for at, _ in steady],
        [at * 1.03 for at, _ in steady],
        [at / 10 for at, _ in steady],
    ):
        (heard,) = received(feed, [(at, data) for at, (_, data) in zip(times, steady, strict=True)])
        assert heard.flaw is None
        assert len(REPLY) - RATE // 4 < len(heard.samples) < len(REPLY) + RATE


@each_link
def test_a_stream_that_stops_in_mid_speech(feed, packed):
    assert are_whole(feed, timed(packed(REPLY))[:IN_PAR]) == [False]


@each_link
@pytest.mark.parametrize(
    ("lost", "is_whole"),
    [((40,), True), ((40, 41, 42), False), ((20, 45, 70), False), (range(30, 65), False)],
)
def test_more_than_40_ms_lost_at_once_or_bit_by_bit(feed, packed, lost, is_whole):
    assert are_whole(feed, without(timed(packed(REPLY)), *lost)) == [is_whole]


@pytest.mark.parametrize(("feed", "packed"), [(RtpFeed, rtp), (UsrpFeed, usrp)])
def test_lost_first_words_and_an_outage_longer_than_a_pause(feed, packed):
    first = timed(packed(REPLY))
    second = timed(packed(REPLY, first=len(first)), start=6)
    assert are_whole(feed, first + second) == [True, True]
    assert are_whole(feed, first + second[20:]) == [True, False]
    assert are_whole(feed, first[:IN_PAR] + second) == [False, True]
    long = timed(packed(np.tile(REPLY, 3)))
    assert are_whole(feed, long[:IN_PAR] + long[IN_PAR + 120 :]) == [False, False]


def test_usrp_with_no_unkey_is_cut_off_even_in_a_pause():
    over = timed(usrp(np.concatenate([REPLY, silence(0.4)])))
    assert are_whole(UsrpFeed, over[:-1]) == are_whole(UsrpFeed, over[:-9] + over[-1:]) == [False]


def test_usrp_that_its_gateway_never_got_shows_by_the_clock():
    over = timed(usrp(REPLY))
    assert are_whole(UsrpFeed, over[:50] + [(at + 0.1, data) for at, data in over[50:]]) == [False]


def test_usrp_in_mu_law_with_pings_a_repeated_unkey_and_numbers_that_start_again():
    over = timed(usrp(REPLY, kind=6))
    extras = [(1.0, usrp_packet(0, 0, 3)), (over[-1][0], over[-1][1])]
    assert are_whole(UsrpFeed, over + extras + timed(usrp(REPLY), start=3)) == [True, True]


def test_rtp_measures_loss_in_time():
    assert are_whole(RtpFeed, without(timed(rtp(REPLY, 480), 0.06), 12)) == [False]
    assert are_whole(RtpFeed, without(timed(rtp(REPLY, 80), 0.01), 60, 61, 62, 63)) == [True]


def test_rtp_silence_that_was_left_out_on_purpose_is_no_loss():
    first = timed(rtp(REPLY))
    count, stamp, start = len(first), (len(first) + 15) * 160, first[-1][0] + 0.3
    noise = (start - 0.2, struct.pack("!BBHII", 0x80, 13, count, 0, 1) + b"\x40")
    marked = timed(rtp(REPLY, first=count, stamp=stamp, marked=True), start=start)
    after_noise = timed(rtp(REPLY, first=count + 1, stamp=stamp), start=start)
    unexplained = timed(rtp(REPLY, first=count, stamp=stamp), start=start)
    assert are_whole(RtpFeed, first + marked) == [True]
    assert are_whole(RtpFeed, [*first, noise, *after_noise]) == [True]
    assert are_whole(RtpFeed, first + unexplained) == [False]


def test_rtp_that_always_sends_is_cut_off_even_in_a_pause():
    stream = timed(rtp(np.concatenate([silence(6), REPLY, silence(2)])))
    assert (are_whole(RtpFeed, stream), are_whole(RtpFeed, stream[:-80])) == ([True], [False])


def test_rtp_of_two_senders_at_once():
    other = timed(rtp(sound("ladder-2-par"), stream=2), start=0.505)
    assert are_whole(RtpFeed, timed(rtp(REPLY)) + other) == [False]


@pytest.mark.parametrize(("lost", "is_whole"), [((), True), ((12,), False)])
def test_a_sound_card_or_browser_that_skips_a_block(lost, is_whole):
    heard = []
    intake = Intake(Segmenter(), lambda: 0.0, heard.append)
    blocks = np.concatenate([silence(1), REPLY, silence(3)])[: 60 * 1600].reshape(60, -1)
    for at, block in without(timed(blocks, 0.1), *lost):
        intake.feed(block.repeat(3), 48_000, at)
    assert [each.flaw is None for each in heard] == [is_whole]


def test_a_squelch_crash_and_an_id_burst_are_not_speech():
    crash = np.random.default_rng(1).standard_normal(RATE // 6).astype(np.float32) * 0.3
    cut = REPLY[: IN_PAR * 320]
    assert stops_in_speech(cut)
    assert not stops_in_speech(np.concatenate([REPLY, crash]))
    assert not stops_in_speech(np.concatenate([cut, mdc("0301", argument=0)]))


def test_rtp_with_a_hang_time_is_expected_to_keep_it_until_it_has_often_stopped_sooner():
    arrivals, count = [], 0
    for number, hang in enumerate([2, 0.3, 2, 2, 0.3, 0.3, 0.3]):
        over = rtp(np.concatenate([REPLY, silence(hang)]), first=count, marked=True)
        arrivals, count = arrivals + timed(over, start=8 * number), count + len(over)
    assert are_whole(RtpFeed, arrivals) == [True, False, True, True, False, False, True]
