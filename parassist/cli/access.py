"""This module defines `parassist user` and `parassist token`, for accounts and API tokens."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from parassist.cli import options as o

if TYPE_CHECKING:
    from parassist.journal.accounts import Accounts

users = typer.Typer(
    help="Accounts for the console. Once one exists, everyone signs in.", no_args_is_help=True
)
tokens = typer.Typer(
    help="API tokens, with which a CAD system opens incidents and adds units.", no_args_is_help=True
)


@contextmanager
def _accounts(data: Path | None, database: str | None) -> Iterator["Accounts"]:
    """Open the journal, creating it if necessary, and yield its accounts."""
    from parassist.journal.accounts import Accounts

    with o.journal_in(data, database, create=True) as journal:
        yield Accounts(journal.database)


@users.command("add")
def add_user(
    name: str,
    role: Annotated[str, typer.Option(help="dispatcher, command or viewer.")] = "dispatcher",
    data: o.Data = None,
    database: o.DatabaseUrl = None,
) -> None:
    """Add an account. The password is asked for, or read from a pipe."""
    if sys.stdin.isatty():
        password = typer.prompt("Password", hide_input=True, confirmation_prompt=True)
    else:
        password = sys.stdin.readline().rstrip("\r\n")
    with _accounts(data, database) as accounts:
        accounts.add_user(name, role, password)
    print(f"Added {name} as {role}.")


@users.command("list")
def list_users(data: o.Data = None, database: o.DatabaseUrl = None) -> None:
    """List the accounts."""
    with _accounts(data, database) as accounts:
        for user in accounts.users():
            print(f"{user.name:<30} {user.role}")


@users.command("remove")
def remove_user(name: str, data: o.Data = None, database: o.DatabaseUrl = None) -> None:
    """Remove an account, and sign it out everywhere."""
    with _accounts(data, database) as accounts:
        accounts.remove_user(name)


@tokens.command("add")
def add_token(name: str, data: o.Data = None, database: o.DatabaseUrl = None) -> None:
    """Make a token and print it. It is not shown again."""
    with _accounts(data, database) as accounts:
        print(accounts.issue(name, "cad"))


@tokens.command("list")
def list_tokens(data: o.Data = None, database: o.DatabaseUrl = None) -> None:
    """List the tokens' names."""
    with _accounts(data, database) as accounts:
        for token in accounts.tokens():
            if token.role == "cad":
                print(token.name)


@tokens.command("remove")
def remove_token(name: str, data: o.Data = None, database: o.DatabaseUrl = None) -> None:
    """Revoke a token."""
    with _accounts(data, database) as accounts:
        accounts.remove_token(name)
