"""This module defines `parassist policy`, which lists, shows and writes policies."""

from pathlib import Path
from typing import Annotated

import typer

from parassist.cli import options as o
from parassist.policy import DEFAULT, builtin_names, load_policy, render

app = typer.Typer(help="List, show and write policies.", no_args_is_help=True)


@app.command("list")
def list_policies(json: o.Json = False) -> None:
    """List the built-in policies."""
    for policy in map(load_policy, builtin_names()):
        if json:
            o.print_json({"name": policy.name, "summary": policy.summary})
        else:
            print(f"{policy.name:<12} {policy.summary}{' (default)' * (policy.name == DEFAULT)}")


@app.command()
def show(
    policy: Annotated[str, typer.Argument()] = DEFAULT,
    overrides: o.Overrides = None,
    json: o.Json = False,
) -> None:
    """Check a built-in policy or a file, and print every key of it."""
    loaded = load_policy(policy, overrides or ())
    if json:
        o.print_json(loaded.model_dump(mode="json"))
    else:
        print(render(loaded), end="")


@app.command()
def new(
    file: Annotated[Path, typer.Argument()] = Path("policy.toml"),
    base: Annotated[str, typer.Option("--from", help="The policy to start from.")] = DEFAULT,
) -> None:
    """Write a commented policy file to edit."""
    o.write_new(file, render(load_policy(base).model_copy(update={"name": file.stem})).encode())
    print(f"Wrote {file}. Edit it, then check it with `parassist policy show`.")
