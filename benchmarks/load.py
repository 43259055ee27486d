"""50 incidents of 30 units, 20 consoles and four busy radio channels, against the real server.

The consoles, the dispatcher and the radio senders run on the same cores as the server.
"""

import argparse
import asyncio
import itertools
import socket
import tempfile
import threading
import time
from collections import defaultdict
from pathlib import Path

import numpy as np
from websockets.asyncio.client import connect

from benchmarks.fleet import write_roster
from benchmarks.measures import machine, milliseconds
from parassist.exercises import demo
from parassist.radio.files import read_audio
from parassist.radio.packets import PACKET_RATE, USRP_SAMPLES, write_usrp
from parassist.radio.transmission import RATE, resampled
from tests.support.processes import Served, free_port

INCIDENTS, UNITS, CONSOLES, CHANNELS = 50, 30, 20, 4
INTERVAL = 15
BETWEEN_TRANSMISSIONS = 1.0
TYPED_EVERY = 0.2


def keep_busy(port: int, stop: threading.Event) -> None:
    clips = [
        resampled(read_audio(path), RATE, PACKET_RATE)
        for path in sorted(demo.FOLDER.glob("clips/*par*"))
    ]
    sequence = itertools.count()
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        for clip in itertools.cycle(clips):
            for frame in [
                *np.array_split(clip, range(USRP_SAMPLES, len(clip), USRP_SAMPLES)),
                None,
            ]:
                sender.sendto(write_usrp(next(sequence), frame), ("127.0.0.1", port))
                time.sleep(USRP_SAMPLES / PACKET_RATE)
            if stop.wait(BETWEEN_TRANSMISSIONS):
                return


async def watch(url: str, arrivals: dict[str, list[float]]) -> None:
    async with connect(
        url.replace("http", "ws") + "/console/live", max_size=None, proxy=None
    ) as link:
        while True:
            message = await link.recv(decode=False)
            if (start := message.rfind(b"tag")) > 0 and message[start + 3 : start + 4] == b"x":
                arrivals[message[start : start + 10].decode()].append(time.perf_counter())


async def type_replies(server: Served, incidents: list[str], seconds: float) -> list[float]:
    """For each typed reply, the time until the last console has it."""
    arrivals: dict[str, list[float]] = defaultdict(list)
    consoles = [asyncio.create_task(watch(server.url, arrivals)) for _ in range(CONSOLES)]
    await asyncio.sleep(6)
    sent = {}
    for number in range(int(seconds / TYPED_EVERY)):
        tag = "tagx" + f"{number:06}".translate(str.maketrans("0123456789", "bcdfghjklm"))
        sent[tag] = time.perf_counter()
        await asyncio.to_thread(
            server.type,
            incidents[number % INCIDENTS],
            f"Engine {number % UNITS + 1} has PAR. {tag}",
        )
        await asyncio.sleep(max(0, sent[tag] + TYPED_EVERY - time.perf_counter()))
    await asyncio.sleep(1)
    for console in consoles:
        console.cancel()
    missed = [tag for tag in sent if len(arrivals[tag]) != CONSOLES]
    print(f"Typed replies that missed a console: {len(missed)} of {len(sent)}")
    return [max(arrivals[tag]) - sent[tag] for tag in sent if tag not in missed]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    seconds = parser.parse_args().seconds
    ports, stop = [free_port(socket.SOCK_DGRAM) for _ in range(CHANNELS)], threading.Event()
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder)
        (data / "settings.toml").write_text(
            "".join(f'[[channels]]\nname = "{p}"\nusrp = "{p}"\n' for p in ports)
        )
        options = (
            "--set",
            f"interval={INTERVAL}s",
            "--set",
            "reply_window=10m",
            "--set",
            "attempt_gap=10m",
        )
        server = Served(data, *options, roster=write_roster(data / "roster.csv", UNITS)).start()
        try:
            incidents = [time.sleep(0.1) or server.open(f"Fire {n}") for n in range(INCIDENTS)]
            for port in ports:
                threading.Thread(target=keep_busy, args=(port, stop)).start()
            delays = asyncio.run(type_replies(server, incidents, seconds))
            logs = [event for incident in incidents for event in server.events(incident)]
        finally:
            stop.set()
            server.kill()
    late = [
        e["at"] % INTERVAL
        for e in logs
        if e["event"] == "par_joined" or e.get("reason") == "periodic"
    ]
    spoken = [e["at"] - e["spoken_at"] for e in logs if e["event"] == "transmission" and e["clip"]]
    print(machine())
    print(
        f"{len(late)} deadlines: {milliseconds(late, 50)} late at the median,"
        f" {milliseconds(late, 99)} at the 99th percentile"
    )
    print(
        f"A typed reply reaches every console: median {milliseconds(delays, 50)}, 99th percentile"
        f" {milliseconds(delays, 99)}"
    )
    print(
        f"{len(spoken)} transmissions heard, {milliseconds(spoken, 95)} after they began at the"
        " 95th percentile"
    )


if __name__ == "__main__":
    main()
