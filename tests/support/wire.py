"""A network feed with no socket, on a clock that the test moves."""

import numpy as np

from parassist.radio.activity import Segmenter
from parassist.radio.ports import Arrival
from parassist.radio.receiver import Intake


def timed(packets, every=0.02, start=0.0):
    return [(start + (number + 1) * every, data) for number, data in enumerate(packets)]


def received(make_feed, arrivals):
    """The transmissions that these packets, each with its time, amount to."""
    heard, now = [], -1.0
    feed = make_feed(Intake(Segmenter("Fireground"), lambda: now, heard.append))
    ticks = [(at, None) for at in np.arange(-1, max(at for at, _ in arrivals) + 3, 0.1)]
    for now, data in sorted([*arrivals, *ticks], key=lambda pair: pair[0]):
        feed.pass_time(now)
        if data is not None:
            feed.take(Arrival(now, "127.0.0.1", data))
    return heard


def are_whole(make_feed, arrivals):
    return [sound.flaw is None for sound in received(make_feed, arrivals)]
