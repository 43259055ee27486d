"""`parassist report` and `parassist journal`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from parassist.cli import options as o
from parassist.inputs import InputError

if TYPE_CHECKING:
    from parassist.journal import Journal

app = typer.Typer(help="List, verify and back up the journal.", no_args_is_help=True)

Incident = Annotated[
    str | None, typer.Argument(help="An id from `journal list`.  [default: the latest]")
]


def _or_latest(journal: "Journal", incident: str | None) -> str:
    if incident is None and not journal.incidents():
        raise InputError("The journal has no incidents.")
    return incident or journal.incidents()[0].id


def report(
    incident: Incident = None,
    kind: Annotated[
        str | None,
        typer.Option(
            "--format", help="pdf, csv or json.  [default: by the output's name, else pdf]"
        ),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The file, or - for standard output.")
    ] = None,
    data: o.Data = None,
    database: o.DatabaseUrl = None,
) -> None:
    """Export an incident's record."""
    from parassist import exports

    suffix = output.suffix.lstrip(".").lower() if output else ""
    kind = kind or (suffix if suffix in exports.MEDIA_TYPES else "pdf")
    with o.journal_in(data, database) as journal:
        incident = _or_latest(journal, incident)
        entries = journal.load(incident)
        content = exports.export(entries, kind, journal.seal(incident, len(entries)))
    if output == Path("-"):
        sys.stdout.buffer.write(content)
        return
    o.write_new(output or Path(f"{incident}.{kind}"), content)
    print(f"Wrote {output or f'{incident}.{kind}'}")


@app.command("list")
def list_incidents(
    data: o.Data = None, database: o.DatabaseUrl = None, json: o.Json = False
) -> None:
    """List the incidents, the newest first."""
    from parassist.exports.history import stamp

    with o.journal_in(data, database) as journal:
        for each in journal.incidents():
            if json:
                o.print_json(
                    {
                        "id": each.id,
                        "name": each.name,
                        "opened": stamp(each.opened),
                        "ended": each.ended and stamp(each.ended),
                    }
                )
            else:
                print(
                    f"{each.id}  {stamp(each.opened)}  {'ended' if each.ended else 'OPEN '} "
                    f" {each.name}"
                )


@app.command()
def verify(data: o.Data = None, database: o.DatabaseUrl = None) -> None:
    """Check every incident's hash chain. Exits 1 if an entry was changed or removed."""
    with o.journal_in(data, database) as journal:
        heads = journal.heads()
        faults = [fault for incident in heads for fault in journal.faults(incident)]
    count = sum(heads.values()) + len(heads)
    print("\n".join(faults) or f"The journal is intact: {count} entries in {len(heads)} incidents.")
    raise typer.Exit(1 if faults else 0)


@app.command()
def backup(
    target: Annotated[Path, typer.Argument(help="A new file, or a folder for journal.sqlite.")],
    data: o.Data = None,
    database: o.DatabaseUrl = None,
) -> None:
    """Copy the journal to an SQLite file. It is safe during an incident."""
    target = target / "journal.sqlite" if target.is_dir() else target
    with o.journal_in(data, database) as journal:
        journal.database.backup(target)
    print(f"Wrote {target}")


@app.command()
def verdicts(
    folder: Path, incident: Incident = None, data: o.Data = None, database: o.DatabaseUrl = None
) -> None:
    """Export the clips that a person gave a verdict on, as a folder for `parassist evaluate`."""
    from parassist.exports.verdicts import labelled_files

    with o.journal_in(data, database) as journal:
        entries = journal.load(_or_latest(journal, incident))
    for name, content in labelled_files(entries, o.data_folder(data) / "clips"):
        o.write_new(folder / name, content)
    print(f"Wrote {folder}")
