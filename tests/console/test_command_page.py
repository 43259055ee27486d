"""Command's phone, with a recording as the browser's microphone."""

import numpy as np
import soundfile
from playwright.sync_api import expect

from parassist.radio.transmission import RATE
from tests.support.processes import until
from tests.support.speech import command

PHONE = {"viewport": {"width": 390, "height": 800}, "is_mobile": True, "has_touch": True}


def test_command_speaks_and_is_answered(serve_here, visit, inspect, tmp_path):
    script = [
        ("assistant-call-a-par", 3),
        ("assistant-stop-pars", 7),
        ("confirm", 3),
        ("assistant-whos-outstanding", 60),
    ]
    speech = [np.pad(command(name), (0, pause * RATE)) for name, pause in script]
    soundfile.write(tmp_path / "command.wav", np.concatenate([np.zeros(2 * RATE), *speech]), RATE)
    flags = (
        "--use-fake-ui-for-media-stream",
        "--use-fake-device-for-media-stream",
        f"--use-file-for-fake-audio-capture={tmp_path}/command.wav",
    )
    server = serve_here()
    incident = server.open()

    page = visit(server, "/command", flags, **PHONE)
    page.get_by_role("button", name="12 Elm Street").click()
    expect(page.get_by_text("Outstanding: Sector 1, Sector 2 and Sector 3.")).to_be_visible(
        timeout=60_000
    )
    inspect(page, "phone-command")
    for event in ("par_called", "pars_stopped"):
        assert server.events(incident, event, by="console (headset)")

    page.close()
    until(lambda: server.events(incident, "fault", part="Command page"))
