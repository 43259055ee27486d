"""This package is the `parassist` command line.

Each command imports its heavy modules when it runs, so that the small commands start quickly.
"""

import io
import os
import sys
from typing import Annotated

import typer

from parassist import __version__
from parassist.cli import (
    access,
    journal,
    live,
    models,
    offline,
    policies,
    rosters,
    setting_up,
    trials,
)
from parassist.inputs import InputError

app = typer.Typer(
    help="Times the PAR, calls the roll, hears the replies, and escalates to No-PAR.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    live.demo,
    live.run,
    live.serve,
    offline.replay,
    offline.parse,
    offline.hear,
    offline.evaluate,
    trials.trial,
    trials.scorecard,
    trials.compare,
    journal.report,
    setting_up.init,
    setting_up.doctor,
):
    app.command()(command)
app.add_typer(rosters.app, name="roster")
app.add_typer(policies.app, name="policy")
app.add_typer(models.app, name="models")
app.add_typer(journal.app, name="journal")
app.add_typer(access.users, name="user")
app.add_typer(access.tokens, name="token")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"parassist {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def main() -> None:
    """Run the command line. Bad input prints a message, not a traceback, and exits with 2."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace", line_buffering=True)
    try:
        app(prog_name="parassist")
    except InputError as error:
        print(f"parassist: {error}", file=sys.stderr)
        sys.exit(2)
    except ImportError as error:
        if "DLL load failed" not in str(error):
            raise
        print(
            f"parassist: {str(error).rstrip('.')}. Windows may lack the Visual C++ runtime."
            " Run `parassist doctor`.",
            file=sys.stderr,
        )
        sys.exit(2)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
