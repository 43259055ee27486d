"""`parassist models` lists, installs, packs and checks the speech models."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from parassist.cli import options as o
from parassist.inputs import InputError
from parassist.speech.models import catalogue
from parassist.speech.models.catalogue import OFFERS, QUICK, SECOND, Offer

if TYPE_CHECKING:
    from parassist.speech.models.download import Progress
    from parassist.understanding.hearing.recogniser import EngineChoice

app = typer.Typer(help="List, install, pack and check speech models.", no_args_is_help=True)

QUICK_NAME = "tiny.en"  # What the quick listener is called on the command line.

Mirror = Annotated[str | None, typer.Option(metavar="URL", help="Download from here instead.")]


@contextmanager
def _progress_bars() -> Iterator["Progress"]:
    """Yield a callback that draws a progress bar for each download, on standard error."""
    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.DownloadColumn(),
    )
    bars = progress.Progress(*columns, console=Console(stderr=True), redirect_stdout=False)
    tasks: dict[Offer, progress.TaskID] = {}

    def show(offer: Offer, done: int) -> None:
        if offer not in tasks:
            bars.start()
            size = offer.megabytes and offer.megabytes * 10**6
            tasks[offer] = bars.add_task(f"Downloading {offer.name}", total=size)
        bars.update(tasks[offer], completed=done)

    try:
        yield show
    finally:
        if tasks:
            bars.stop()


def _fetch(offer: Offer, mirror: str | None = None) -> Path:
    """Return a model's folder, first downloading it with a progress bar if it is not installed."""
    from parassist.speech.models.install import fetch

    try:
        with _progress_bars() as show:
            return fetch(offer, show, mirror)
    except InputError as error:
        raise InputError(f"{error} {catalogue.not_installed_message(offer)}") from error


def fetch_missing(choice: "EngineChoice") -> None:
    """Download the models that are not installed. Only the quick listener's failure is an error."""
    for offer in choice.missing:
        try:
            _fetch(offer)
        except InputError as error:
            if offer == QUICK:
                raise
            o.warn(f"warning: {error}")


def _test_model(path: Path | None, phrases: Path | None) -> str:
    """Test the model at `path`, or else the quick listener, and return what it heard."""
    from parassist.doctor import checks
    from parassist.understanding.hearing.recogniser import EngineChoice, Recogniser
    from parassist.understanding.reading import load_phrasebook

    choice = EngineChoice(catalogue.engine_of(path) or "whisper", path) if path else EngineChoice()
    with closing(Recogniser(choice, load_phrasebook(phrases), is_live=False)) as recogniser:
        attempt = checks.try_second if path else checks.try_hearing
        return attempt(recogniser)


def _second_listeners() -> dict[str, Path]:
    """Return the models that can be a second listener, by name."""
    return {x.name: x for x in catalogue.installed() if x.name != QUICK.folder_name}


@app.command("list")
def list_models(json: o.Json = False) -> None:
    """List the models that are installed, and those on offer."""
    rows = {
        offer.folder_name: (offer.engine, False, f"about {offer.megabytes} MB to download")
        for offer in OFFERS.values()
    }
    rows |= {
        path.name: (catalogue.engine_of(path) or "", True, catalogue.caveat(path) or str(path))
        for path in catalogue.installed()
    }
    roles = {
        QUICK_NAME: "the quick listener, tuned for radio; ",
        SECOND.folder_name: "the usual second listener; ",
    }
    for name, (engine, installed, where) in (
        {QUICK_NAME: rows.pop(QUICK.folder_name)} | rows
    ).items():
        note = roles.get(name, "") + where
        if json:
            o.print_json({"name": name, "engine": engine, "installed": installed, "note": note})
        else:
            print(f"{name:<30} {engine:<8} {'installed' if installed else '':<10} {note}")


@app.command()
def install(
    source: Annotated[
        str | None,
        typer.Argument(help="A name, a zip file or a folder. With none, the usual two models."),
    ] = None,
    mirror: Mirror = None,
    phrases: o.Phrases = None,
) -> None:
    """Install models by download, or from a file or folder."""
    from parassist.speech.models import install as installing

    if source in (None, QUICK_NAME):
        paths = [_fetch(offer, mirror) for offer in ([QUICK] if source else _needed_offers(None))]
    else:
        with _progress_bars() as show:
            paths = installing.install(
                source or "", lambda x: _test_model(x, phrases), show, mirror
            )
    for path in paths:
        use = f" Use it with: --engine {catalogue.engine_of(path)} --model {path.name}"
        is_usual = path.name in (QUICK.folder_name, SECOND.folder_name)
        print(f"Installed {path}." + ("" if is_usual else use))
        if caveat := catalogue.caveat(path):
            o.warn(f"warning: {caveat}")


def _needed_offers(model: str | None) -> list[Offer]:
    """Return the quick listener's download, and the second listener's if it has one."""
    from parassist.understanding.hearing.recogniser import EngineChoice

    offers = (QUICK, EngineChoice.of(model=model).second)
    return [offer for offer in dict.fromkeys(offers) if isinstance(offer, Offer)]


@app.command()
def pack(
    file: Annotated[Path, typer.Argument(help="The zip file to write.")],
    model: o.Model = None,
    mirror: Mirror = None,
) -> None:
    """Put the models in one file, for `models install` on a computer with no internet."""
    from parassist.speech.models import install as installing
    from parassist.understanding.hearing.recogniser import EngineChoice

    if file.is_dir() or not file.parent.is_dir():
        raise InputError(f"Cannot write {file}: give a file's name, in a folder that exists.")
    paths = [_fetch(offer, mirror) for offer in _needed_offers(model)]
    own = EngineChoice.of(model=model).second
    installing.pack(paths + ([own] if isinstance(own, Path) else []), file)
    print(f"Wrote {file}. On the other computer, run: parassist models install {file.name}")


@app.command()
def check(name: Annotated[str | None, typer.Argument()] = None, phrases: o.Phrases = None) -> None:
    """Have every installed model, or this one, hear a recording. Exits 1 if any cannot."""
    models: dict[str, Path | None] = {QUICK_NAME: None, **_second_listeners()}
    if name and (offer := catalogue.offer_named(name)):
        name = QUICK_NAME if offer == QUICK else offer.folder_name
    if name and name not in models and not catalogue.engine_of(Path(name)):
        raise InputError(f"{name!r} is not an installed model or a model's folder.")
    all_well = True
    for each in [name] if name else models:
        try:
            print(f"ok    {each}: {_test_model(models.get(each, Path(each)), phrases)}")
        except InputError as error:
            print(f"FAIL  {each}: {error}")
            all_well = False
    raise typer.Exit(0 if all_well else 1)
