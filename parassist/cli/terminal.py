"""This module shows a live incident in a terminal: a scrolling log, a status board and a prompt."""

import sys
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from prompt_toolkit import ANSI, PromptSession
from prompt_toolkit.application import get_app
from prompt_toolkit.completion import WordCompleter
from prompt_toolkit.patch_stdout import patch_stdout

from parassist.cli import board, log
from parassist.cli.options import warn
from parassist.commands import typed_commands
from parassist.console.views import incident_view
from parassist.incident import events as e
from parassist.inputs import InputError
from parassist.live.assistant import Assistant
from parassist.live.incidents.live_incident import Update
from parassist.saying.announcements import Announcement, Urgency

_TERMINAL_COMMANDS = {
    "play [NUMBER]": "Play the last transmission, or an unsure one",
    "help": "This list",
    "quit": "Leave. The incident stays open, and `parassist run` resumes it",
}


def help_text() -> str:
    groups = {
        name: {command.usage: command.help for command in group}
        for name, group in typed_commands.GROUPS.items()
    }
    lines = ["Type what the radio would say, such as: Sector 2 minus 1"]
    for name, commands in (groups | {"Terminal": _TERMINAL_COMMANDS}).items():
        lines += [name, *(f"  /{usage:<38} {words}" for usage, words in commands.items())]
    return "\n".join(lines)


class Terminal:
    """This terminal interface prints an assistant's events, and passes typed lines to it."""

    def __init__(self, assistant: Assistant, json: bool) -> None:
        self._assistant, self._json = assistant, json
        self._over = threading.Event()
        # A paused terminal blocks whoever prints, and that must not be the runner.
        self._printer = ThreadPoolExecutor(1, "printer")
        assistant.runner.listeners.append(self._print)

    def _print(self, updates: Sequence[Update]) -> None:
        for event in (event for update in updates for event in update.outcome.events):
            self._printer.submit(log.print_event, event, self._json)
            if isinstance(event, e.IncidentEnded):
                self._over.set()

    def flush(self) -> None:
        """Wait until every queued event has been printed, and stop the printing thread."""
        self._printer.shutdown()

    def interact(self, incident: str) -> None:
        """Take typed or piped lines until the incident ends, or the user quits."""
        if sys.stdin.isatty() and sys.stdout.isatty() and not self._json:
            self._prompt(incident)
            return
        # The incident goes on after piped input ends, so the input is read in another thread.
        threading.Thread(target=self._read_lines, args=(incident,), daemon=True).start()
        while not self._over.wait(0.2):
            pass

    def _read_lines(self, incident: str) -> None:
        # Unbuffered, since a thread that is blocked in a buffered read can crash the exit.
        with open(sys.stdin.fileno(), "rb", buffering=0, closefd=False) as lines:
            for line in lines:
                self._handle_line(incident, line.decode(errors="replace").lstrip("\ufeff"))

    def _prompt(self, incident: str) -> None:
        """Show the live board above a prompt, and handle each line until the session is over."""
        runner = self._assistant.runner
        live = runner.live(incident)

        def screen() -> ANSI:
            app = get_app()
            if self._over.is_set() and app.is_running and not app.is_done:
                app.exit(result="")
            view = incident_view(live.state, runner.elapsed(live))
            return ANSI(f"\n{board.render(view, app.output.get_size().columns - 1)}\n> ")

        verbs = [f"/{usage.split()[0]}" for usage in (*typed_commands.BY_VERB, *_TERMINAL_COMMANDS)]
        session: PromptSession[str] = PromptSession(
            screen,
            refresh_interval=0.25,
            erase_when_done=True,
            completer=WordCompleter(verbs, sentence=True),
            complete_while_typing=False,
            reserve_space_for_menu=0,
            placeholder=ANSI("\x1b[90mwhat the radio said, or /help"),
        )
        with patch_stdout(raw=True):
            while not self._over.is_set():
                try:
                    self._handle_line(incident, session.prompt())
                except (KeyboardInterrupt, EOFError):
                    warn(
                        "The clock is still running. Type /end to end the incident, or /quit to"
                        " leave."
                    )

    def _handle_line(self, incident: str, line: str) -> None:
        """Run a line if it is /quit, /help or /play, and otherwise pass it to the assistant."""
        verb, _, rest = line.strip().lower().partition(" ")
        try:
            if verb == "/quit":
                self._over.set()
            elif verb == "/help":
                print(help_text(), file=sys.stderr if self._json else sys.stdout)
            elif verb == "/play":
                self._play(incident, rest.strip("# "))
            elif verb and not self._assistant.enter(incident, line).saved:
                warn("That was done, but it is not on disk yet.")
        except InputError as error:
            warn(str(error))

    def _play(self, incident: str, number: str) -> None:
        """Play the clip behind the unsure report or possible alarm `number`, or else the latest."""
        live = self._assistant.runner.live(incident)
        events = [entry.event for entry in list(live.recent)]
        doubts = (
            x
            for x in events
            if isinstance(x, e.Unsure | e.PossibleAlarm) and str(x.number) == number
        )
        wanted = {doubt.transmission for doubt in doubts}
        clips = [
            x.clip
            for x in events
            if isinstance(x, e.Transmission) and x.clip and (x.number in wanted or not number)
        ]
        if not clips:
            raise InputError("There is no such clip.")
        path = self._assistant.clips.path(clips[-1])
        warn(f"The clip is {path}")
        self._assistant.announcer.play(
            path, Announcement("command", "A recorded transmission", Urgency.ANSWER)
        )
