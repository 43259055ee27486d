"""This module defines `parassist report` and `parassist journal`, which read the stored record."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from parassist.cli import options as o
from parassist.inputs import InputError
from parassist.private import create_private, private_folder, write_new_private

if TYPE_CHECKING:
    from parassist.journal import Journal

app = typer.Typer(help="List, verify and back up the journal.", no_args_is_help=True)

Incident = Annotated[
    str | None, typer.Argument(help="An id from `journal list`.  [default: the latest]")
]


def _incident_or_latest(journal: "Journal", incident: str | None) -> str:
    """Return the incident that was named, or else the latest real one, or else a trial's."""
    if incident is None and not journal.incidents():
        raise InputError("The journal has no incidents.")
    return incident or min(journal.incidents(), key=lambda each: bool(each.trial)).id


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
    """Export an incident's record. Exits 1 if it was changed, and says so in the file."""
    from parassist import exports
    from parassist.journal import verification

    suffix = output.suffix.lstrip(".").lower() if output else ""
    kind = kind or (suffix if suffix in exports.MEDIA_TYPES else "pdf")
    with o.journal_in(data, database) as journal:
        incident = _incident_or_latest(journal, incident)
        try:
            entries = journal.load(incident)
            checked = verification.of_incident(journal, incident, len(entries))
            content = exports.export(entries, kind, checked)
        except InputError as error:
            faults = list(journal.faults(incident))
            if not faults or kind not in exports.MEDIA_TYPES:
                raise
            failed = exports.verdict(verification.Verification(faults=faults))
            o.warn(" ".join([failed, *faults, f"No file was written. {error}"]))
            raise typer.Exit(1) from error
    if output == Path("-"):
        sys.stdout.buffer.write(content)
    else:
        write_new_private(output or Path(f"{incident}.{kind}"), content)
        print(f"Wrote {output or f'{incident}.{kind}'}")
    o.warn(" ".join([exports.verdict(checked), *checked.faults, *checked.unchecked]))
    raise typer.Exit(1 if checked.faults else 0)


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
                        "trial": bool(each.trial),
                    }
                )
            else:
                standing = "trial" if each.trial else "ended" if each.ended else "OPEN "
                print(f"{each.id}  {stamp(each.opened)}  {standing}  {each.name}")


@app.command()
def verify(data: o.Data = None, database: o.DatabaseUrl = None) -> None:
    """Check the incidents, riding lists and clips. Exits 1 if any was changed or removed."""
    from parassist.journal import verification

    with o.journal_in(data, database) as journal:
        checked, incidents = verification.of_everything(journal), len(journal.last_entry_numbers())
    if checked.is_intact:
        counts = f"{checked.entries} entries in {incidents} incidents, and {checked.clips} clips"
        print(f"The journal is intact: {counts}.")
    elif not checked.faults:
        print("The journal holds no incidents. If it should, restore it from a backup.")
    for line in (*checked.faults, *(f"Not checked: {each}" for each in checked.unchecked)):
        print(line)
    raise typer.Exit(1 if checked.faults else 0)


@app.command()
def backup(
    target: Annotated[Path, typer.Argument(help="A new file, or a folder for journal.sqlite.")],
    clips: Annotated[
        bool, typer.Option("--clips", help="With the audio clips. The target is then a folder.")
    ] = False,
    data: o.Data = None,
    database: o.DatabaseUrl = None,
) -> None:
    """Copy the journal to an SQLite file. It is safe during an incident."""
    from parassist.journal.verification import CLIPS

    try:
        with o.journal_in(data, database) as journal:
            if clips and not target.exists():
                private_folder(target)
            file = target / "journal.sqlite" if clips or target.is_dir() else target
            journal.database.backup(file)
        # Clips are copied after the journal, so that the copy has every clip that it names.
        if clips and (source := o.data_folder(data) / CLIPS).is_dir():
            private_folder(target / CLIPS)
            for path in sorted(source.rglob("*")):
                copy = target / CLIPS / path.relative_to(source)
                private_folder(copy) if path.is_dir() else create_private(copy, path.read_bytes())
    except OSError as error:
        raise InputError(f"Cannot back up to {target}: {error.strerror}.") from error
    print(f"Wrote {file}" + ", with its clips" * clips)


@app.command("delete-trial")
def delete_trial(
    id: Annotated[str, typer.Argument(help="The id of a trial, or of one of its fires.")],
    data: o.Data = None,
    database: o.DatabaseUrl = None,
) -> None:
    """Delete a trial, or one of its fires. A real incident is never deleted."""
    from parassist.trial import corrections

    with o.journal_in(data, database) as journal:
        corrections.delete_by_id(id, journal)
    print(f"Deleted {id}")


@app.command()
def verdicts(
    folder: Path, incident: Incident = None, data: o.Data = None, database: o.DatabaseUrl = None
) -> None:
    """Export the clips that a person gave a verdict on, as a folder for `parassist evaluate`."""
    from parassist.exports.verdicts import labelled_files

    with o.journal_in(data, database) as journal:
        entries = journal.load(_incident_or_latest(journal, incident))
    for name, content in labelled_files(entries, o.data_folder(data) / "clips"):
        write_new_private(folder / name, content)
    print(f"Wrote {folder}")
