"""This module lists the speech models, finds the installed ones, and checks them for damage."""

import hashlib
import json
import os
import re
import shutil
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import platformdirs
from filelock import FileLock

from parassist.inputs import InputError
from parassist.speech.models import convert
from parassist.speech.models.tuning import RADIO_TUNING, Stored

DIGESTS = "sha256.json"  # This file is written beside each model that parassist converts.


@dataclass(frozen=True)
class Offer:
    """An offer is a model that can be downloaded. With no `digests`, the hub's digest is used."""

    name: str
    engine: str = "whisper"
    megabytes: int | None = None
    revision: str = "main"
    digests: Mapping[str, str] = field(default_factory=dict, hash=False)

    @property
    def repository(self) -> str:
        return self.name if "/" in self.name else f"openai/whisper-{self.name}"

    @property
    def folder_name(self) -> str:
        return self.name.removeprefix("openai/").replace("/", "--")


QUICK = Offer(
    "openai/whisper-tiny.en",
    megabytes=153,
    revision="87c7102498dcde7456f24cfd30239ca606ed9063",
    digests={
        "config.json": "b5366317df280f79e6cc366f259f379674f81a8721d458acf2e00680ccb10b1d",
        "generation_config.json": (
            "38744c19d5cede6ff4dab5079c6d6ddc02ca726960bbef208fb602ad5a030eab"
        ),
        "tokenizer.json": "5eb60cec1e77aeeb6869a2bb5a8e01a84c3fe5d072d75369343021fe6f5310d0",
        "model.safetensors": "db59695928ded6043adaef491a53ef4e12da9611184d77c53baa691a60b958ad",
    },
)
SECOND = Offer(
    "openai/whisper-small",
    megabytes=969,
    revision="973afd24965f72e36ca33b3055d56a652f456b4d",
    digests={
        "config.json": "e6a2b489da1b5aed65a8eb8d1e7466fa867ad5643a8bc138ba708bd56b2875c4",
        "generation_config.json": (
            "71565b8ef50d0bf7a1193ed4bbed195b94e70c18894d81bba2f1233dcec3ab53"
        ),
        "tokenizer.json": "27fc476bfe7f17299480be2273fc0608e4d5a99aba2ab5dec5374b4482d1a566",
        "model.safetensors": "1d7734884874f1a1513ed9aa760a4f8e97aaa02fd6d93a3a85d27b2ae9ca596b",
    },
)
# Vosk's largest English model is left out: its graph is static, so it would ignore any grammar.
OFFERS = {
    offer.name: offer
    for offer in (
        QUICK,
        SECOND,
        Offer("base.en", megabytes=292),
        Offer("small.en", megabytes=969),
        Offer("medium.en", megabytes=3060),
        Offer("vosk-model-small-en-us-0.15", "vosk", 40),
        Offer("vosk-model-en-us-0.22-lgraph", "vosk", 130),
    )
}


def offer_named(name: str) -> Offer | None:
    """Return the offer with this name, or a new one for any Hugging Face `owner/...whisper...`."""
    known = next((x for x in OFFERS.values() if name in (x.name, x.folder_name)), None)
    is_on_the_hub = re.fullmatch(r"\w[\w.-]*/[\w.-]*whisper[\w.-]*", name, re.ASCII | re.IGNORECASE)
    return known or (Offer(name) if is_on_the_hub and not Path(name).parent.exists() else None)


def not_installed_message(offer: Offer) -> str:
    """Return a message that says a model is missing, what that costs, and how to install it."""
    loss = "THE RADIO IS NOT HEARD" if offer == QUICK else "there is no second listener"
    named = "" if offer in (QUICK, SECOND) else f" --model {offer.name}"
    return (
        f"{offer.name} is not installed, so {loss}. With no internet here, run"
        f" `parassist models pack models.zip{named}` on a computer that has it, bring that file,"
        " and run `parassist models install models.zip`."
    )


def folders() -> list[Path]:
    """Return where models are looked for. New ones are installed in the first."""
    if chosen := os.environ.get("PARASSIST_MODELS"):
        return [Path(chosen)]
    return [platformdirs.user_data_path("parassist", appauthor=False) / "models", Path("models")]


def home() -> Path:
    """Return the folder that models are installed in, which is made if it is missing."""
    folder = folders()[0]
    folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)  # It may be the data folder.
    folder.mkdir(exist_ok=True)
    return folder


def engine_of(folder: Path) -> str | None:
    """Return "whisper" or "vosk" for the model in a folder, or None if it holds no model."""
    is_converted = (folder / "model.bin").is_file() and (folder / "tokenizer.json").is_file()
    if is_converted or convert.is_checkpoint(folder):
        return "whisper"
    if (folder / "am" / "final.mdl").is_file() or (folder / "final.mdl").is_file():
        return "vosk"
    return None


def caveat(folder: Path) -> str | None:
    """Return a warning if this is a Vosk model with a fixed graph, which ignores any grammar.

    Vosk itself says so only in its own log.
    """
    if engine_of(folder) != "vosk" or not any(
        (folder / each).is_file() for each in ("graph/HCLG.fst", "HCLG.fst")
    ):
        return None
    return (
        f"The Vosk model {folder.name} has a fixed graph (HCLG.fst), so it ignores the grammar of"
        " call signs and phrases. Use a small or lgraph model."
    )


def installed(engine: str | None = None) -> list[Path]:
    """Return the folders of the installed models, for one engine or for all."""
    found = [path for folder in folders() for path in sorted(folder.glob("[!.]*"))]
    return [path for path in found if engine_of(path) and engine in (None, engine_of(path))]


def installed_folder(offer: Offer) -> Path | None:
    """Return the folder that a model is installed in, or None if it is not installed."""
    return next((path for path in installed() if path.name == offer.folder_name), None)


def find(engine: str, model: str | None) -> Path:
    """Return a model's folder, from its path or installed name. None means the first installed."""
    places = " or ".join(map(str, folders()))
    if model is None:
        if not installed(engine):
            raise InputError(
                f"There is no {engine.title()} model in {places}. "
                "Add one with `parassist models install`, or give its folder with --model."
            )
        return installed(engine)[0]
    path = next((path for path in installed() if path.name == model), Path(model))
    if not path.is_dir():
        raise InputError(f"The model {model!r} is not a folder, and is not installed in {places}.")
    if engine_of(path) != engine:
        published = ", ".join(convert.CHECKPOINT_FILES)
        whisper = f"model.bin and tokenizer.json, or else {published}"
        needs = "am/final.mdl" if engine == "vosk" else whisper
        raise InputError(f"{path} is not a {engine.title()} model: it needs {needs}.")
    return path


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def record_digests(folder: Path) -> None:
    """Write the SHA-256 of each file in a folder beside them, so that damage can be found later."""
    digests = {path.name: digest(path) for path in sorted(folder.iterdir())}
    (folder / DIGESTS).write_text(json.dumps(digests, indent=1), encoding="utf-8")


def damaged_file(folder: Path, digests: Mapping[str, str] | None = None) -> str | None:
    """Return the name of a file that is missing or fails its digest, or None if all are sound.

    The digests default to those that are recorded in the folder.
    """
    if digests is None:
        try:
            digests = dict(json.loads((folder / DIGESTS).read_text(encoding="utf-8")))
        except FileNotFoundError:  # Another program converted it.
            return None
        except (ValueError, TypeError):
            return DIGESTS
    present = {path.name for path in folder.iterdir() if path.is_file()}
    return next((x for x in digests if x not in present or digest(folder / x) != digests[x]), None)


def check(folder: Path, digests: Mapping[str, str] | None = None) -> None:
    """Raise `InputError` if any of a model's files is missing or damaged."""
    if name := damaged_file(folder, digests):
        raise InputError(f"{folder / name} is damaged. Delete that folder, and install it again.")


def loadable(folder: Path, tuning: Path | None = None) -> Path:
    """Return a folder with this Whisper model in CTranslate2's format, converting it if needed."""
    try:
        if convert.is_checkpoint(folder):
            return _converted(folder, tuning)
        if tuning:
            raise InputError(f"{folder} lacks the published weights. Delete it, and start again.")
        check(folder)
    except OSError as error:
        raise InputError(f"The model {folder} cannot be made ready: {error}.") from error
    return folder


def quick_listener(tuning: Path = RADIO_TUNING) -> Path:
    """Return the folder of the radio-tuned model, ready to load.

    Its base model is kept as published, so that a new tuning needs no network.
    """
    if not (folder := installed_folder(QUICK)):
        raise InputError(not_installed_message(QUICK))
    return loadable(folder, tuning)


def _converted(checkpoint: Path, tuning: Path | None) -> Path:
    """Return the cached conversion of a published model, making it if it is missing or damaged."""
    if tuning:
        key = digest(tuning)
    else:
        status = (checkpoint / "model.safetensors").stat()
        key = hashlib.sha256(f"{status.st_size} {status.st_mtime_ns}".encode()).hexdigest()
    target = home() / ".converted" / f"{checkpoint.resolve().name}-{key[:12]}"
    if _is_intact(target):
        return target
    target.parent.mkdir(exist_ok=True)
    with FileLock(f"{target}.lock"), tempfile.TemporaryDirectory(dir=target.parent) as scratch:
        if not _is_intact(target):  # Another process may have made it meanwhile.
            check(checkpoint, QUICK.digests if tuning else None)
            staged = Path(scratch, "model")
            convert.convert(checkpoint, staged, Stored(tuning) if tuning else None)
            record_digests(staged)
            shutil.rmtree(target, ignore_errors=True)
            staged.rename(target)
    return target


def _is_intact(folder: Path) -> bool:
    return (folder / DIGESTS).is_file() and not damaged_file(folder)
