"""This module prints an incident's events in a terminal."""

import typer

from parassist.cli.options import print_json
from parassist.incident.events import Event
from parassist.journal.codec import log_line
from parassist.saying import wording
from parassist.saying.narration import narrate, severity

_COLOURS = {"alarm": "bright_red", "warning": "yellow", "good": "green", "quiet": "bright_black"}


def styled(event: Event) -> str:
    """Return an event as a line of the log, with its time, coloured by its severity."""
    kind = severity(event)
    return typer.style(
        f"{wording.clock(event.at)}  {narrate(event)}", _COLOURS.get(kind), bold=kind == "alarm"
    )


def print_event(event: Event, json: bool = False) -> None:
    if json:
        print_json(log_line(event))
    else:
        typer.echo(styled(event))
