"""This module defines the commands that run live incidents: `run`, `serve` and `demo`."""

import os
import signal
import sys
import tempfile
import threading
import time
import webbrowser
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from parassist.cli import options as o
from parassist.cli.live_options import LiveOptions, with_live_options
from parassist.incident import actions as a
from parassist.inputs import InputError

if TYPE_CHECKING:
    from parassist.live.assistant import Assistant, Setup


def _build_assistant(setup: "Setup") -> "Assistant":
    """Build the assistant, and print warnings about its riding list and its model downloads."""
    from parassist.live.assistant import Assistant

    assistant = Assistant(setup)
    assistant.recognition.downloads.listeners.append(o.warn)
    o.print_roster_warnings(assistant.riding_lists.current)
    if problem := assistant.riding_lists.problem:
        o.warn(f"warning: {problem}")
    return assistant


def _stop_cleanly_on_sigterm() -> None:
    """Treat SIGTERM as Ctrl+C, so that transmitters are unkeyed and the journal is closed."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)


@with_live_options
def run(
    options: LiveOptions,
    name: Annotated[str, Option(help="The incident's name.")] = "Incident",
    units: o.Units = None,
    new: Annotated[
        bool, Option("--new", help="End an incident that was left open, and start afresh.")
    ] = False,
    json: o.Json = False,
) -> None:
    """Keep one live incident in the terminal. An incident that was left open is resumed."""
    from parassist.cli.terminal import Terminal

    assistant = _build_assistant(options.setup())
    terminal = Terminal(assistant, json)
    _stop_cleanly_on_sigterm()
    try:
        with suppress(KeyboardInterrupt), assistant:
            incident = _resume_or_open(assistant, name, units, new)
            terminal.interact(incident)
    finally:
        terminal.flush()
    if assistant.runner.incidents:
        o.warn(
            "The incident is still open, and nothing is keeping its time. `parassist run`"
            " resumes it."
        )


def _resume_or_open(assistant: "Assistant", name: str, units: str | None, new: bool) -> str:
    """Resume the incident that was left open, or else open one, and return its ID.

    With `new`, an incident that was left open is ended instead of resumed.
    """
    from parassist.live.incidents.opening import opening

    left_open = list(assistant.runner.incidents.values())
    if not assistant.runner.leading or len(left_open) > 1:
        raise InputError(
            "Several incidents are open, or another server has them. Use `parassist serve`."
        )
    if left_open and not new:
        (live,) = left_open
        o.warn(f"Resuming {live.state.name}, with its own roster and policy. --new starts afresh.")
        assistant.tune_in(live)
        return live.id
    present = o.units_from(units)
    # Refuse a bad name before ending anything.
    opening(name, assistant.policy, assistant.roster, present)
    for live in left_open:
        assistant.runner.do(live.id, a.End("a new incident was started with --new"))
    return assistant.open(name, present).incident


@with_live_options
def serve(
    options: LiveOptions,
    port: Annotated[int, Option(min=0, max=65535)] = 8470,
    host: Annotated[
        str, Option(help="Any address but loopback needs accounts, and uses HTTPS.")
    ] = "127.0.0.1",
    cert: Annotated[
        Path | None, Option(metavar="FILE", help="A PEM certificate, in place of a generated one.")
    ] = None,
    key: Annotated[Path | None, Option(metavar="FILE", help="Its private key.")] = None,
    upload_key: Annotated[
        str | None,
        Option(envvar="PARASSIST_UPLOAD_KEY", help="Turn call upload on, with this key."),
    ] = None,
) -> None:
    """Serve the dispatcher console, Command's page and the API."""
    from parassist.console.server import Server
    from parassist.live.devices import Hardware
    from parassist.radio import soundcard

    setup = options.setup(upload_key=upload_key)
    if setup.hardware.audio:
        hardware = Hardware(
            default_input=soundcard.exists("input"),
            default_output=soundcard.exists("output"),
            # A missing sound card must not stop the start: the console is where it is changed.
            is_patient=not (options.input_device or options.speaker),
        )
        setup = replace(setup, hardware=hardware)
    assistant = _build_assistant(setup)
    assistant.journal.database.claim_folder()
    server = Server(assistant, host, port, cert, key)
    _stop_cleanly_on_sigterm()
    with suppress(KeyboardInterrupt), assistant, server:
        o.warn(
            f"The console is at {server.url}" + ("" if assistant.runner.leading else " (standby)")
        )
        if server.services.is_new:
            o.warn("Open it in a browser on this computer, and it will lead you through set-up.")
        if not assistant.devices.loudspeakers:
            o.warn("No loudspeaker is in use here, so the browser will play the announcements.")
        if fingerprint := server.phones.fingerprint:
            o.warn(f"Its certificate is self-signed. SHA-256 fingerprint: {fingerprint}")
        for live in assistant.runner.incidents.values():
            assistant.tune_in(live)
        server.wait()


def demo(
    stay: Annotated[bool, Option("--stay", help="Keep the console running afterwards.")] = False,
    no_browser: Annotated[
        bool, Option("--no-browser", help="Only print the console's address.")
    ] = False,
    no_audio: o.NoAudio = False,
    json: o.Json = False,
) -> None:
    """Play a short fictional fire: the board fills, a good PAR, then "minus 1" and No-PAR."""
    from parassist.cli.terminal import Terminal
    from parassist.console.server import Server
    from parassist.exercises import demo as fire
    from parassist.live.assistant import Assistant, Setup
    from parassist.live.devices import Hardware
    from parassist.schedule import VirtualClock
    from parassist.settings import Settings
    from parassist.speech.models.catalogue import QUICK

    speaker, clock = None if no_audio else fire.speaker(), VirtualClock(time.time())
    _stop_cleanly_on_sigterm()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        setup = Setup(
            Settings(),
            Path(folder),
            fire.policy(),
            o.roster_from(fire.ROSTER),
            Hardware(audio=bool(speaker), default_input=False),
        )
        assistant = Assistant(setup, clock)
        assistant.recognition.downloads.listeners.append(o.warn)
        terminal = Terminal(assistant, json)
        with suppress(KeyboardInterrupt), assistant, Server(assistant, "127.0.0.1", 0) as server:
            o.warn(f"A fictional fire, on a fast clock. The console is at {server.url}")
            opened = not no_browser and _open_browser(server.url)
            if opened:
                server.wait_for_a_console(8)
            assistant.recognition.downloads.wait_for_the_quick_listener(lambda _: None)
            if QUICK in assistant.recogniser.choice.missing:
                raise InputError("The demo needs the speech model, which is not installed.")
            fire.Demo(assistant, clock, speaker, watched=opened or sys.stdout.isatty()).play()
            if stay:
                o.warn("The console stays up, on a normal clock. Ctrl+C ends the demo.")
            while stay:
                time.sleep(0.1)
                clock.advance(0.1)
            server.say_goodbye("The demo is over. Run it with --stay to keep the console.")
        terminal.flush()


def _open_browser(url: str) -> bool:
    """Start opening the URL in a browser, and return whether there is a browser to use.

    On Linux with no display this does nothing, since Python would start a text browser in this very
    terminal.
    """
    has_display = any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")))
    if sys.platform == "linux" and not has_display:
        return False
    try:
        browser = webbrowser.get()
    except webbrowser.Error:
        return False
    # Some launchers do not return until the browser is closed.
    threading.Thread(target=browser.open, args=(url,), daemon=True).start()
    return True
