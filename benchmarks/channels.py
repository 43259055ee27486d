"""How soon a plain reply is on the board while one fire's channels are all busy.

Give it mixed traffic: replies, trouble and other talk, at least a few clips for each channel. Each
channel carries its share of them in real time, with a gap of 0.5 to 3 s after each. Both listeners
are on. The same transmissions are then sent one at a time, for comparison.
"""

import argparse
import random
import tempfile
import time
from concurrent.futures import Future
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.hearing_speed import assistant_with, memory, wait_until, warmed_up
from benchmarks.measures import machine, milliseconds

GAPS = 0.5, 3.0


def main() -> None:
    # As in `parassist.__main__`: the speech processes import this module too.
    from parassist.radio.files import read_audio
    from parassist.radio.transmission import RATE

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("roster", type=Path)
    parser.add_argument("clips", type=Path, nargs="+")
    parser.add_argument("--channels", type=int, default=4)
    parser.add_argument("--seconds", type=float, default=360)
    args = parser.parse_args()
    sounds = [read_audio(path) for path in args.clips]
    random.Random(1).shuffle(sounds)
    lengths = [len(each) / RATE for each in sounds]
    busy = np.mean(lengths) / (np.mean(lengths) + np.mean(GAPS))
    print(f"{len(sounds)} clips of up to {max(lengths):.0f} s; {busy:.0%} on the air; {machine()}")

    slowest = []
    with tempfile.TemporaryDirectory() as data, assistant_with(args.roster, data) as assistant:
        incident = warmed_up(assistant, sounds[0])
        assistant.use(assistant.settings.overridden(upload_key="none is sent"))
        assistant.enter(
            incident, f"/add-channel {', '.join(map(str, range(1, args.channels + 1)))}"
        )
        wait_until(lambda: assistant.recogniser.spare.pid)
        assistant.recogniser.spare.start()  # This waits until it has loaded.
        traffic = _traffic(sounds, args.channels, args.seconds)
        for how, is_live in ((f"{args.channels} busy channels", True), ("One at a time", False)):
            replies, others = _play(assistant, incident, traffic, is_live)
            slowest.append(np.percentile(replies, 95))
            print(
                f"{how}, from the cut to the board and the disk: {len(replies)} plain"
                f" replies, median {milliseconds(replies, 50)}, 95th percentile"
                f" {milliseconds(replies, 95)}; {len(others)} others, {milliseconds(others, 50)}"
                f" and {milliseconds(others, 95)}, at worst {milliseconds(others, 100)}"
            )
        print(f"Peak memory: {memory(assistant)}")
    print(
        f"The replies' 95th percentile, against one at a time: {slowest[0] / slowest[1]:.1f} times"
    )


def _traffic(sounds: list[Any], channels: int, seconds: float) -> list[tuple[float, str, Any]]:
    """Return each transmission's end, channel and sound, in order. No clip is on two channels."""
    from parassist.radio.transmission import RATE

    rng, traffic = random.Random(2), []
    for number in range(channels):
        at = 0.0
        while at < seconds:
            samples = rng.choice(sounds[number::channels])
            at += rng.uniform(*GAPS) + len(samples) / RATE
            traffic.append((at, str(number + 1), samples))
    return sorted(traffic, key=lambda each: each[0])


def _play(
    assistant: Any, incident: str, traffic: list[tuple[float, str, Any]], is_live: bool
) -> tuple[list[float], list[float]]:
    """Return the seconds that each sure PAR took, and those that every other transmission took."""
    from parassist.radio.transmission import RATE, Transmission

    replies: list[float] = []
    others: list[float] = []

    def note(cut_at: float, done: Future[Any]) -> None:
        events = (x for receipt in done.result() for x in receipt.events)
        reports = [x for event in events if event.event == "transmission" for x in event.reports]
        is_reply = any(report.sure and report.accounts for report in reports)
        (replies if is_reply else others).append(time.perf_counter() - cut_at)

    began = time.perf_counter()
    for at, channel, samples in traffic:
        cut_at = began + at if is_live else time.perf_counter()
        time.sleep(max(0.0, cut_at - time.perf_counter()))
        spoken_at = assistant.runner.clock.now() - len(samples) / RATE
        done = assistant.recognition.receive(Transmission(samples, spoken_at, channel), incident)
        done.add_done_callback(partial(note, cut_at))
        if not is_live:
            done.result()
    wait_until(lambda: len(replies) + len(others) == len(traffic))
    return replies, others


if __name__ == "__main__":
    main()
