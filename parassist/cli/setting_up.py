"""This module defines `parassist init` and `parassist doctor`, for setting up a computer."""

from dataclasses import asdict

import typer

from parassist.cli import options as o
from parassist.inputs import InputError, tidy
from parassist.private import create_private, private_folder


def init(data: o.Data = None, settings: o.SettingsFile = None) -> None:
    """Write a commented settings file for this computer."""
    from parassist.radio import soundcard
    from parassist.settings import FILE_NAME, TEMPLATE

    text = TEMPLATE.read_text(encoding="utf-8")
    for direction in ("input", "output"):
        names = soundcard.names(direction) if soundcard.exists(direction) else ["none"]
        text += (
            f"\n# Sound {direction}s found: "
            + "".join(f"\n#   {tidy(name)}" for name in names)
            + "\n"
        )
    path = settings or o.data_folder(data) / FILE_NAME
    try:
        private_folder(o.data_folder(data))
        path.parent.mkdir(parents=True, exist_ok=True)
        create_private(path, text.encode())  # It may come to hold the upload key.
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error
    print(f"Wrote {path}. Edit it, then run `parassist doctor`.")


def doctor(
    roster: o.MaybeRoster = None,
    policy: o.MaybePolicy = None,
    engine: o.Engine = None,
    model: o.Model = None,
    data: o.Data = None,
    database: o.DatabaseUrl = None,
    settings: o.SettingsFile = None,
    json: o.Json = False,
) -> None:
    """Try the devices, links, voice and model, and say how to mend each. Exits 1 on a fault."""
    from parassist.doctor.checks import examine

    chosen = o.settings_from(
        settings, data, roster=roster, policy=policy, engine=engine, model=model, database=database
    )
    all_well = True
    for finding in examine(chosen, o.data_folder(data)):
        all_well &= finding.ok
        if json:
            o.print_json(asdict(finding))
        else:
            print(f"{'ok  ' if finding.ok else 'FAIL'}  {finding.part}: {finding.detail}")
            print(f"      To mend: {finding.mend}\n" if finding.mend else "", end="")
    raise typer.Exit(0 if all_well else 1)
