"""Looking at an assistant that runs inside the test."""

import threading
from contextlib import closing, contextmanager

from parassist.console.server import Server
from parassist.incident import actions as a
from parassist.live.devices import _Wired
from tests.support.processes import Client, until


def events(assistant, incident, name=None, **fields):
    return [
        entry.event
        for entry in assistant.runner.entries(incident)
        if name in (None, entry.event.event)
        and all(getattr(entry.event, k, None) == v for k, v in fields.items())
    ]


def wait_for(assistant, incident, name, **fields):
    return until(lambda: events(assistant, incident, name, **fields), 60)


@contextmanager
def in_process(assistant):
    """The assistant and its web server, where the test can reach inside them."""
    with assistant, Server(assistant, "127.0.0.1", 0) as server:
        client = Client(server.url.rstrip("/"))
        client.assistant, client.services = assistant, server.services
        with closing(client.http):
            yield client


@contextmanager
def stall(assistant):
    """Hold the runner's thread, as a bug might."""
    over = threading.Event()

    def hold(updates):
        over.wait()

    assistant.runner.listeners.append(hold)
    assistant.runner.post(next(iter(assistant.runner.incidents)), a.Tick())
    try:
        yield
    finally:
        over.set()


class Tape:
    """An output that keeps what it is given. It plays for as long as `hold` is set."""

    def __init__(self, assistant):
        self.words, self.sounds, self.cut_off, self.hold = [], [], [], False
        self.speech_queue = assistant.devices.speech_queue("speaker", self)
        self.speech_queue.on_speak = self.words.append
        assistant.devices.loudspeakers.append(self.speech_queue)
        assistant.devices._wired["tape"] = _Wired(None, self.speech_queue)

    def check(self):
        pass

    def play(self, samples, interrupted):
        self.sounds.append(samples)
        until(lambda: not self.hold or interrupted(), 60)
        if self.hold:
            self.cut_off.append(self.words[-1])
        return not self.hold
