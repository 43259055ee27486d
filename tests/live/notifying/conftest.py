import pytest

from parassist.live.notifying import courier, faults, notifier
from tests.support.inboxes import Web


@pytest.fixture(autouse=True)
def hurry(monkeypatch):
    monkeypatch.setattr(notifier, "LOOK_EVERY", 0.02)
    monkeypatch.setattr(courier, "FIRST_PAUSE", 0.02)
    monkeypatch.setattr(courier, "LONGEST_PAUSE", 0.05)
    monkeypatch.setattr(faults, "LASTS", 0.1)
    monkeypatch.setattr(faults, "MENDED_AFTER", 0.1)


@pytest.fixture
def web():
    with Web() as server:
        yield server
        server.answering.set()


@pytest.fixture
def notifying(make_assistant, web):
    """It makes an assistant that sends to `web`, and to any other addresses given."""

    def make(*urls, events=None, **more):
        notify = {"urls": [*urls, web.url]} | ({"events": events} if events else {})
        return make_assistant(speech="scripted", notify=notify, **more)

    return make
