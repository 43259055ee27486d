"""`parassist models`."""

from pathlib import Path
from typing import Annotated

import typer

from parassist.cli import options as o
from parassist.inputs import InputError
from parassist.speech import catalogue

app = typer.Typer(help="List, install and check speech models.", no_args_is_help=True)

EMBEDDED = "tiny.en"


def _try(path: Path | None, phrases: Path | None) -> str:
    """Load the model and have it hear a recording."""
    from parassist import demo
    from parassist.assistant.tools.doctor import try_model
    from parassist.speech.recogniser import EngineChoice

    choice = (
        EngineChoice.of(catalogue.engine_of(path) or "whisper", str(path))
        if path
        else EngineChoice()
    )
    return try_model(choice, phrases, demo.sample_speech())


@app.command("list")
def list_models(json: o.Json = False) -> None:
    """List the models that are installed, and those on offer."""
    from parassist.speech.install import OFFERS

    rows = {EMBEDDED: ("whisper", True, "embedded, tuned for radio")}
    rows |= {
        name: (offer.engine, False, f"about {offer.megabytes} MB to download")
        for name, offer in OFFERS.items()
    }
    rows |= {
        path.name: (catalogue.engine_of(path) or "", True, catalogue.caveat(path) or str(path))
        for path in catalogue.installed()
    }
    for name, (engine, installed, note) in rows.items():
        if json:
            o.print_json({"name": name, "engine": engine, "installed": installed, "note": note})
        else:
            print(f"{name:<30} {engine:<8} {'installed' if installed else '':<10} {note}")


@app.command()
def install(
    source: Annotated[str, typer.Argument(help="A name from the list, a zip file or a folder.")],
    mirror: Annotated[
        str | None, typer.Option(metavar="URL", help="Download from here instead.")
    ] = None,
    phrases: o.Phrases = None,
) -> None:
    """Install a model by download, or from a file or folder."""
    from rich import progress
    from rich.console import Console

    from parassist.speech import install as installing

    columns = (
        progress.TextColumn("{task.description}"),
        progress.BarColumn(),
        progress.DownloadColumn(),
    )
    with progress.Progress(*columns, console=Console(stderr=True)) as bars:
        tasks: dict[str, progress.TaskID] = {}

        def show(file: str, done: int, size: int | None) -> None:
            if file not in tasks:
                tasks[file] = bars.add_task(file, total=size)
            bars.update(tasks[file], completed=done)

        path = installing.install(source, lambda model: _try(model, phrases), show, mirror)
    print(
        f"Installed {path}. Use it with: --engine {catalogue.engine_of(path)} --model {path.name}"
    )
    if caveat := catalogue.caveat(path):
        o.warn(f"warning: {caveat}")


@app.command()
def check(name: Annotated[str | None, typer.Argument()] = None, phrases: o.Phrases = None) -> None:
    """Have every installed model, or this one, hear a recording. Exits 1 if any cannot."""
    models: dict[str, Path | None] = {EMBEDDED: None} | {
        path.name: path for path in catalogue.installed()
    }
    if name and name not in models and not catalogue.engine_of(Path(name)):
        raise InputError(f"{name!r} is not an installed model or a model's folder.")
    all_well = True
    for each in [name] if name else models:
        try:
            print(f"ok    {each}: {_try(models.get(each, Path(each)), phrases)}")
        except InputError as error:
            print(f"FAIL  {each}: {error}")
            all_well = False
    raise typer.Exit(0 if all_well else 1)
