"""Recordings and typed fires to run as trials."""

import numpy as np

from parassist.journal import Entry
from parassist.radio.files import encode_audio
from parassist.radio.transmission import RATE
from tests.support.files import ROSTER, sound
from tests.support.processes import json_lines, parassist

OPENED = 1_780_000_000.0
# Each count that a trial prints, with its event in the log.
COUNTED = {
    "transmissions": "transmission",
    "pars_called": "par_called",
    "pars_complete": "par_complete",
    "no_pars": "no_par",
    "maydays": "mayday",
    "possible_alarms": "possible_alarm",
    "questions": "question_asked",
}


def logger_sound(*lines, seconds=None):
    """Each line is a time in seconds, and a clip's name or its samples. Between them is silence."""
    placed = [(int(at * RATE), sound(x) if isinstance(x, str) else x) for at, x in lines]
    whole = np.zeros(int((seconds or lines[-1][0] + 10) * RATE), np.float32)
    for start, samples in placed:
        whole[start : start + len(samples)] += samples
    return whole


def logger_file(path, *lines, **more):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(encode_audio(logger_sound(*lines, **more), path.suffix[1:].upper()))
    return path


def scenario(path, *lines):
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def trial(*arguments):
    """Run the command with the tests' roster, and return its line for each fire."""
    return json_lines(parassist("trial", *arguments, "--roster", ROSTER, "--json"))


def keep(journal, fire, id="fire", opened=OPENED):
    """End a `Fire` and put it in the journal, as the trial or the live incident that it was."""
    fire.do(fire.read("/end because it is over"))
    entries = [Entry(id, number, opened + x.at, x) for number, x in enumerate(fire.log)]
    if fire.log[0].trial:
        journal.keep_trial(entries)
    else:
        journal.database.lead()
        journal.append(entries)
    return id
