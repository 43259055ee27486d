"""This module defines `parassist trial`, `scorecard` and `compare`."""

import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from parassist.cli import options as o
from parassist.cli.models import fetch_missing
from parassist.inputs import InputError
from parassist.policy import load_policy
from parassist.private import write_new_private
from parassist.roster import RidingList
from parassist.roster.riding_list import local_time

if TYPE_CHECKING:
    from parassist.journal import Journal
    from parassist.trial.configuration import Configuration
    from parassist.trial.store import Plan, Trial

WORK_FOR = 0.5  # Seconds between looks for an open incident.
REST_TIMES = 3  # While one is open, a command rests this many times as long as it works.

Day = Annotated[datetime | None, typer.Option(formats=["%Y-%m-%d"], metavar="YYYY-MM-DD")]


@contextmanager
def _progress_bar() -> Iterator[Callable[[str, float], None]]:
    """Yield a callback that draws a progress bar on standard error, if that is a terminal."""
    from rich import progress
    from rich.console import Console

    console, text = Console(stderr=True), progress.TextColumn("{task.description}", markup=False)
    columns = text, progress.BarColumn(), progress.TaskProgressColumn()
    with progress.Progress(
        *columns,
        console=console,
        transient=True,
        redirect_stdout=False,
        disable=not console.is_terminal,
    ) as bar:
        task = bar.add_task("", total=1)
        yield lambda text, share: bar.update(task, description=text, completed=share)


@contextmanager
def _giving_way(journal: "Journal") -> Iterator[Callable[[str, float], None]]:
    """Lower the priority, and yield a progress callback that rests while an incident is open.

    Priority alone is not enough, since a live incident's second listener has a low one too.
    """
    from parassist.speech.worker import lower_priority

    lower_priority()
    woke = time.monotonic()

    def show(text: str, share: float) -> None:
        nonlocal woke
        if (worked := time.monotonic() - woke) > WORK_FOR:
            if journal.incidents(only_open=True):
                draw(f"{text} (slowly, as an incident is open)", share)
                time.sleep(REST_TIMES * worked)
            woke = time.monotonic()
        draw(text, share)

    with _progress_bar() as draw:
        yield show


def _configuration(
    data: Path | None, overrides: list[str] | None = None, **flags: object
) -> "Configuration":
    """Return the words, policy and model of the data folder's settings, with any flags applied."""
    from parassist.trial.configuration import Configuration

    settings = o.settings_from(None, data, **flags)
    found = Configuration.of(settings, load_policy(settings.policy, overrides or ()))
    if caveat := found.choice.caveat:
        o.warn(f"warning: {caveat}")
    return found


def _kept_if_piped(path: Path, context: typer.Context) -> Path:
    """Return a path, or for a pipe a copy of what it holds, since a trial reads a file twice."""
    if not path.is_fifo():
        return path
    copy = Path(context.with_resource(tempfile.TemporaryDirectory()), "piped")
    with path.open("rb") as pipe, copy.open("wb") as file:
        shutil.copyfileobj(pipe, file)
    return copy


def trial(
    context: typer.Context,
    recordings: Annotated[
        list[Path],
        typer.Argument(help="Long recordings, folders of recorded calls, or scenarios."),
    ],
    roster: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="That day's riding list. Without one, the radio's."),
    ] = None,
    shift: o.Shift = None,
    date: o.Date = None,
    choose: o.Choose = None,
    policy: o.MaybePolicy = None,
    overrides: o.Overrides = None,
    units: o.Units = None,
    talkgroup: o.Talkgroups = None,
    together: Annotated[
        bool, typer.Option("--together", help="The files are channels that begin at one moment.")
    ] = False,
    phrases: o.Phrases = None,
    engine: o.Engine = None,
    model: o.Model = None,
    data: o.Data = None,
    database: o.DatabaseUrl = None,
    json: o.Json = False,
) -> None:
    """Hear past fires, and keep each as a trial to review. Run it again to resume it."""
    from parassist.live.incidents.opening import opening
    from parassist.trial import corrections
    from parassist.trial.recordings import needs_hearing, sources_in
    from parassist.trial.store import Plan
    from parassist.trial.work import Work

    answers = o.roster_answers(shift, date, choose)
    listed = o.riding_list_from(roster, data, answers, warns=False) if roster else RidingList(())
    plan = Plan(
        name=", ".join(each.resolve().name for each in recordings[:3]),
        created=time.time(),
        configuration=_configuration(
            data, overrides, policy=policy, phrases=phrases, engine=engine, model=model
        ),
        riding_list=listed,
        units=o.units_from(units),
        sources=sources_in([_kept_if_piped(each, context) for each in recordings]),
        talkgroup=talkgroup,
        together=together,
    )
    opening("Trial", plan.configuration.policy, listed.at(local_time()), plan.units)  # Check them.
    if any(map(needs_hearing, plan.sources)):
        fetch_missing(plan.configuration.choice)
    with o.journal_in(data, database, create=True) as journal:
        own = _trial_for(plan, o.data_folder(data))
        with own.locked(), _giving_way(journal) as show:
            if not own.exists:
                own.save(plan)
            for told in (*own.plan().left_out, *own.plan().warnings):
                o.warn(told)
            try:
                plan = Work(own, journal, o.warn, show).finish()
            except (InputError, OSError) as error:
                own.note_stop(str(error))
                raise InputError(f"{error} Run the same command to go on.") from error
        _print_fires(own, plan, journal, json)
        if not plan.fires:
            corrections.delete(own, journal)
    raise typer.Exit(2 if plan.left_out else 0)


def _trial_for(plan: "Plan", data: Path) -> "Trial":
    """Return the trial for a plan, which is the same one for the same files and options."""
    from parassist.trial.configuration import digest
    from parassist.trial.store import Trial

    files = (x for each in plan.sources for x in (each, *sorted(each.rglob("*"))) if x.is_file())
    versions = [(file.stat().st_size, file.stat().st_mtime) for file in files]
    asked = plan.model_dump(mode="json", exclude={"created"})
    return Trial(data, f"trial-{digest(asked, versions, length=8)}")


def _print_fires(own: "Trial", plan: "Plan", journal: "Journal", json: bool) -> None:
    from parassist.exports.history import stamp
    from parassist.review.counting import LOGGED, digest_of
    from parassist.review.scorecard import logged

    for fire in plan.fires or ():
        incident = own.incident_of(fire)
        counts = digest_of(journal.load(incident)).total
        if json:
            facts = {"id": incident, "name": fire.name, "opened": stamp(fire.start)}
            o.print_json(facts | {key: counts[key] for key in LOGGED.values()} | {"trial": own.id})
        else:
            print(f"{incident}  {stamp(fire.start)}  {fire.name}: {logged(counts)}")
    if plan.fires and not json:
        print(f"This is {own.id}. Review it in the console, under Training.")


def scorecard(
    incident: Annotated[
        str | None, typer.Argument(help="An id from `journal list`.  [default: every fire]")
    ] = None,
    since: Day = None,
    until: Day = None,
    kind: Annotated[str | None, typer.Option(help="Only trial, listen_only or live.")] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write a PDF to this file.")
    ] = None,
    data: o.Data = None,
    database: o.DatabaseUrl = None,
    json: o.Json = False,
) -> None:
    """Score the assistant at one fire or over a period, from the logs and the reviews."""
    from parassist.review import scorecard as scoring
    from parassist.review.reviews import Reviews

    scope = scoring.Scope(incident, since and since.date(), until and until.date(), kind)
    with o.journal_in(data, database) as journal:
        card = scoring.scorecard_for(Reviews(journal), scope)
    if output:
        from parassist.review.scorecard_pdf import render

        write_new_private(output, render(card))
    if json:
        o.print_json(card)
    elif output:
        print(f"Wrote {output}")
    else:
        figures = (f"{x['title']:<36}{x['value']:<12}{x['text']}" for x in card["figures"].values())
        rolls = (f"{x['count']:>5}  {x['name']}" for x in card["rolls"])
        print(card["title"], card["summary"], *card["notes"], "", *figures, sep="\n")
        print("", "Roll calls", *rolls, "", card["method"], sep="\n")


def compare(
    phrases: o.Phrases = None,
    policy: o.MaybePolicy = None,
    overrides: o.Overrides = None,
    engine: o.Engine = None,
    model: o.Model = None,
    data: o.Data = None,
    database: o.DatabaseUrl = None,
    json: o.Json = False,
) -> None:
    """Run the reviewed fires with a change of words, policy or model. Nothing is saved.

    Exits 1 if the change would count a PAR that a reviewer says was none.
    """
    from parassist.review.reviews import Reviews
    from parassist.trial import comparison

    flags = {"phrases": phrases, "policy": policy, "engine": engine, "model": model}
    now, proposed = _configuration(data), _configuration(data, overrides, **flags)
    if now == proposed:
        raise InputError("Nothing would change. Give --phrases, --policy, --set or --model.")
    with o.journal_in(data, database) as journal, _giving_way(journal) as show:
        result = comparison.compare(Reviews(journal), now, proposed, show, fetch_missing)
    o.print_json(result) if json else _print_comparison(result)
    raise typer.Exit(1 if result["false_pars"] else 0)


def _print_comparison(result: dict[str, Any]) -> None:
    from parassist.inputs import tidy
    from parassist.saying.wording import clock

    print(result["summary"], *result["left_out"], "", sep="\n")
    for total in result["totals"]:
        print(f"{total['before']:>5} ->{total['after']:>5}  {total['name']}")
    for change in result["changes"]:
        verdict = "FALSE PAR" if change["is_false_par"] else change["verdict"]
        where = f"{change['name']}, {clock(change['at'])}"
        print(f'{verdict:<13} {where}: "{tidy(change["words"])}". {change["text"]}.')
