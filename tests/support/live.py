"""Looking at a rig that runs inside the test."""

import threading
from contextlib import closing, contextmanager

from parassist.console.server import Server
from parassist.incident import actions as a
from tests.support.processes import Client, until


def events(rig, incident, name=None, **fields):
    return [
        entry.event
        for entry in rig.station.entries(incident)
        if name in (None, entry.event.event)
        and all(getattr(entry.event, k, None) == v for k, v in fields.items())
    ]


def wait_for(rig, incident, name, **fields):
    return until(lambda: events(rig, incident, name, **fields), 60)


@contextmanager
def in_process(rig):
    """The rig and its web server, where the test can reach inside them."""
    with rig, Server(rig, "127.0.0.1", 0) as server:
        client = Client(server.url.rstrip("/"))
        with closing(client.http):
            yield client


@contextmanager
def stall(rig):
    """Hold the station's thread, as a bug might."""
    over = threading.Event()

    def hold(updates):
        over.wait()

    rig.station.listeners.append(hold)
    rig.station.post(next(iter(rig.station.incidents)), a.Tick())
    try:
        yield
    finally:
        over.set()


class Tape:
    """An output that keeps what it is given. It plays for as long as `hold` is set."""

    def __init__(self, rig):
        self.words, self.sounds, self.cut_off, self.hold = [], [], [], False
        self.mouth = rig.mouth("speaker", self)
        self.mouth.on_speak = self.words.append
        rig.loudspeakers.append(self.mouth)

    def check(self):
        pass

    def play(self, samples, interrupted):
        self.sounds.append(samples)
        until(lambda: not self.hold or interrupted(), 60)
        if self.hold:
            self.cut_off.append(self.words[-1])
        return not self.hold
