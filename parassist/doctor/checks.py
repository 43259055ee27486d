"""This module holds the checks of `parassist doctor`. Each tries one part for real.

A check returns a few words on what it found, or raises `InputError` to say what is wrong.
"""

import ctypes
import shutil
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from parassist.inputs import InputError
from parassist.journal import Journal, open_database
from parassist.live import wiring
from parassist.policy import load_policy
from parassist.radio.activity import Segmenter
from parassist.radio.files import read_audio
from parassist.radio.receiver import Intake, Source
from parassist.roster import read_riding_list
from parassist.roster.files.choices import Choices
from parassist.roster.riding_list import local_time
from parassist.schedule import SystemClock
from parassist.settings import Channel, Settings
from parassist.speech.models import catalogue
from parassist.speech.voices.synthesiser import Synthesiser
from parassist.understanding.hearing.recogniser import EngineChoice, Recogniser
from parassist.understanding.reading import Context, Scene, load_phrasebook
from parassist.understanding.reading.scene import Party
from parassist.understanding.reading.sentence_model import network

LISTEN_SECONDS = 1.5
LEAST_FREE_BYTES = 500 * 10**6
VISUAL_CPP = ("vcruntime140_1.dll", "msvcp140.dll", "msvcp140_1.dll")
INSTALL_VISUAL_CPP = "Install Microsoft's Visual C++ Redistributable (vc_redist.x64.exe)."

_SAMPLE = Path(__file__).with_name("sector-2-minus-1.flac")
_LIBRARY_ADVICE = "Mend whatever failed above, or reinstall parassist."
_MODELS_ADVICE = (
    "With the internet, run `parassist models install`. Also see `parassist models list`."
)
_SECTOR_2 = Scene((Party("Sector 2", is_sector=True),))
_DEVICE_ADVICE = (
    "Connect it, or name another in the settings. With no output, each console speaks."
    " With no input, nothing is heard until someone presses Microphone in a console."
)


@dataclass(frozen=True)
class Finding:
    """A finding is the result of checking one part, with advice in `mend` if it failed."""

    part: str
    ok: bool
    detail: str
    mend: str | None = None


def examine(
    settings: Settings,
    data: Path,
    in_use: Callable[[str], str | None] = lambda part: None,
) -> Iterator[Finding]:
    """Run every check, and yield a finding for each.

    A running server holds its devices and ports, so they cannot be opened again. `in_use` checks
    such a part instead, and returns None for any other.
    """
    for part, mend, check in _checks(settings, data):
        try:
            yield Finding(part, True, in_use(part) or check())
        except InputError as error:
            yield Finding(part, False, str(error), mend)
        except ImportError as error:
            yield Finding(part, False, f"A library did not load: {error}.", _LIBRARY_ADVICE)


def _checks(settings: Settings, data: Path) -> Iterator[tuple[str, str, Callable[[], str]]]:
    """Yield each part that these settings use: its name, advice on mending it, and its check."""
    if sys.platform == "win32":
        yield "Visual C++ runtime", INSTALL_VISUAL_CPP, _check_visual_cpp
    yield (
        "policy",
        "Mend the file, or start again with `parassist policy new`.",
        lambda: load_policy(settings.policy).name,
    )
    yield (
        "journal",
        "Free some space, or give another --data or --database.",
        partial(_check_journal, settings, data),
    )
    if path := settings.roster:
        yield "roster", "Mend the row named.", partial(_check_roster, path, data)
    yield "recogniser", _MODELS_ADVICE, partial(_with_recogniser, try_hearing, settings)
    yield "second listener", _MODELS_ADVICE, partial(_with_recogniser, try_second, settings)
    yield "sentence model", "Until then, enter each PAR by hand.", _check_sentence_model
    yield "voice", "Reinstall pyttsx3. On Windows or macOS, install a system voice.", _check_voices
    headset, wires = settings.headset, wiring.Wiring(settings)
    for channel in settings.channels or [Channel(name="Radio", input=wiring.DEFAULT_DEVICE)]:
        mend = (
            _DEVICE_ADVICE
            if channel.input
            else "Check the address, and that nothing else is using it."
        )
        if channel.is_live:
            yield f"{channel.name} input", mend, partial(_check_input, wires, channel)
        else:
            yield (
                f"{channel.name} uploads",
                "Set upload_key, and give it to the sender.",
                partial(_check_uploads, settings),
            )
        if channel.transmit:
            mend = "Check its sound output, and its serial port or rigctld."
            yield f"{channel.name} transmitter", mend, partial(_check_transmitter, wires, channel)
    if settings.speaker or not headset.output:
        yield "speaker", _DEVICE_ADVICE, partial(_check_output, wires, settings.speaker)
    if headset.output:
        yield "headset", _DEVICE_ADVICE, partial(_check_output, wires, headset.output)
    if headset.input:
        yield (
            "headset microphone",
            _DEVICE_ADVICE,
            lambda: _listen(wiring.microphone(headset.input)),
        )


def _check_visual_cpp() -> str:
    """Check for the Visual C++ runtime, which the speech engines need and Python partly lacks."""
    missing = []
    for name in VISUAL_CPP:
        try:
            ctypes.CDLL(name)
        except OSError:
            missing.append(name)
    if missing:
        raise InputError(f"It is not installed: Windows cannot find {', '.join(missing)}.")
    return "installed"


def _check_roster(path: Path, data: Path) -> str:
    listed = read_riding_list(path, now := local_time(), Choices.kept_in(data))
    return " ".join([f"{len(listed.at(now).units)} units.", *listed.warnings_at(now)])


def _check_journal(settings: Settings, data: Path) -> str:
    """Check that the journal opens, and that the data folder is writable and has room."""
    database = open_database(data, settings.database)
    try:
        count = len(Journal(database).incidents())
        tempfile.TemporaryFile(dir=data).close()
    except OSError as error:
        raise InputError(f"Cannot write in {data}: {error.strerror}.") from error
    finally:
        database.close()
    free = shutil.disk_usage(data).free
    if free < LEAST_FREE_BYTES:
        raise InputError(f"Only {free // 10**6} MB is free in {data}.")
    return f"{database.name}, {count} incidents, {free // 10**9} GB free"


def _with_recogniser(attempt: Callable[[Recogniser], str], settings: Settings) -> str:
    """Run a check with a temporary recogniser that is built from the settings."""
    choice = EngineChoice.of(settings.engine, settings.model, settings.gpu)
    with closing(Recogniser(choice, load_phrasebook(settings.phrases))) as recogniser:
        return attempt(recogniser)


def try_hearing(recogniser: Recogniser) -> str:
    """Say what the quick listener hears in the sample recording. Raise if it hears nothing."""
    recogniser.check()
    return _describe_heard(
        "whisper", recogniser.hear_first(read_audio(_SAMPLE), _SECTOR_2, Context()).reading.text
    )


def try_second(recogniser: Recogniser) -> str:
    """Say what the second listener hears in the sample recording. Raise if it hears nothing."""
    choice = recogniser.choice
    if choice.second is None:
        return "it is turned off"
    if isinstance(choice.second, catalogue.Offer) and not choice.folder:
        raise InputError(catalogue.not_installed_message(choice.second))
    heard = _describe_heard(
        choice.engine, recogniser.second_transcript(read_audio(_SAMPLE), _SECTOR_2).text
    )
    return f"{heard}. {choice.caveat}" if choice.caveat else heard


def _describe_heard(engine: str, text: str) -> str:
    if not text:
        raise InputError(f"The {engine} engine heard no words in a recording of speech.")
    return f'{engine} heard "{text}"'


def _check_sentence_model() -> str:
    if problem := network.problem():
        raise InputError(problem)
    return "loaded"


def _check_voices() -> str:
    """Check both voices, since each is the other's fallback."""
    with closing(Synthesiser("neural", "pyttsx3")) as synthesiser:
        for on_air in (True, False):
            synthesiser.mend(on_air)
        if synthesiser.problem:
            raise InputError(synthesiser.problem)
    return "the neural voice and pyttsx3 each rendered a sentence"


def _check_output(wires: wiring.Wiring, name: str | None) -> str:
    output = wires.private_output(name)
    output.check()
    return output.card.label


def _check_input(wires: wiring.Wiring, channel: Channel) -> str:
    return _listen(wires.source(channel))


def _listen(source: Source) -> str:
    """Listen to an input for a moment and describe its level. Raise if it has a problem."""
    intake = Intake(Segmenter(), SystemClock().now, lambda transmission: None)
    timer = threading.Timer(LISTEN_SECONDS, lambda: setattr(intake, "stopping", True))
    timer.daemon = True
    timer.start()
    source.listen(intake)
    if intake.problem:
        raise InputError(intake.problem)
    return loudness(intake)


def loudness(intake: Intake) -> str:
    """Describe an input's recent level, such as "open, peaking at 40% of full scale"."""
    peak = float(abs(intake.recent()).max(initial=0))
    return (
        f"open, peaking at {peak:.0%} of full scale" if peak > 1e-4 else "open, and silent just now"
    )


def _check_uploads(settings: Settings) -> str:
    if not settings.upload_key:
        raise InputError("Call upload is off, so this talkgroup cannot be heard.")
    return "on, at /api/call-upload"


def _check_transmitter(wires: wiring.Wiring, channel: Channel) -> str:
    wires.transmitter(channel).check()
    return "reached and unkeyed; nothing was transmitted"
