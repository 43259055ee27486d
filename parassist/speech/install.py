"""Adding a speech model: the only use that parassist makes of the internet, and only when asked."""

import http.client
import shutil
import tempfile
import urllib.request
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from parassist.inputs import InputError, did_you_mean
from parassist.speech import catalogue

MAX_BYTES = 8 * 10**9

_VOSK = "https://alphacephei.com/vosk/models/{name}.zip"
_WHISPER = "https://huggingface.co/Systran/faster-whisper-{name}/resolve/main/{file}"
_WHISPER_FILES = ("config.json", "tokenizer.json", "vocabulary.txt", "model.bin")

Progress = Callable[[str, int, int | None], None]  # A file, its bytes so far, and its size.


@dataclass(frozen=True)
class Offer:
    name: str
    engine: str
    megabytes: int


# Vosk's largest English model is left out: its graph is static, so it would ignore the roster.
OFFERS = {
    offer.name: offer
    for offer in (
        Offer("vosk-model-small-en-us-0.15", "vosk", 40),
        Offer("vosk-model-en-us-0.22-lgraph", "vosk", 130),
        Offer("base.en", "whisper", 145),
        Offer("small.en", "whisper", 480),
        Offer("medium.en", "whisper", 1500),
    )
}


def install(
    source: str, verify: Callable[[Path], object], progress: Progress, mirror: str | None = None
) -> Path:
    """By name, or from a zip file or a folder. It appears whole and working, or not at all."""
    local, offer = Path(source), OFFERS.get(source)
    if not offer and not local.exists():
        raise InputError(
            f"{source!r} is not a model on offer, a file or a folder.{did_you_mean(source, OFFERS)}"
        )
    target = catalogue.folders()[0] / (
        offer.name if offer else local.resolve().name.removesuffix(".zip")
    )
    if target.exists():
        raise InputError(f"{target} is installed already. Delete it to install it again.")
    try:
        target.parent.parent.mkdir(mode=0o700, parents=True, exist_ok=True)  # The data folder.
        target.parent.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".", dir=target.parent) as scratch:
            staged = Path(scratch, "model")
            if offer:
                _fetch(offer, staged, progress, mirror)
            elif local.is_dir():
                shutil.copytree(_model_in(local, source), staged)
            else:
                _unzip(local, staged)
            model = _model_in(staged, source)
            verify(model)
            model.rename(target)
    except OSError as error:
        raise InputError(
            f"Cannot install into {target.parent}: {error.strerror or error}."
        ) from error
    return target


def _model_in(folder: Path, source: str) -> Path:
    model = next(filter(catalogue.engine_of, [folder, *sorted(folder.glob("*"))]), None)
    if model is None:
        raise InputError(f"{source} holds neither a Vosk model nor a CTranslate2 Whisper model.")
    return model


def _fetch(offer: Offer, folder: Path, progress: Progress, mirror: str | None) -> None:
    base = mirror and mirror.rstrip("/")
    if offer.engine == "vosk":
        archive = folder.with_name(f"{offer.name}.zip")
        _download(
            f"{base}/{archive.name}" if base else _VOSK.format(name=offer.name), archive, progress
        )
        _unzip(archive, folder)
        return
    folder.mkdir()
    for file in _WHISPER_FILES:
        url = f"{base}/{offer.name}/{file}" if base else _WHISPER.format(name=offer.name, file=file)
        _download(url, folder / file, progress)


def _download(url: str, path: Path, progress: Progress) -> None:
    if not url.startswith(("http://", "https://")):
        raise InputError(f"The mirror must be an http or https address, not {url!r}.")
    done = 0
    try:
        with urllib.request.urlopen(url, timeout=30) as response, path.open("wb") as file:
            size = int(response.headers.get("Content-Length") or 0) or None
            while (block := response.read(1 << 18)) and done <= MAX_BYTES:
                done += file.write(block)
                progress(path.name, done, size)
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise InputError(f"Cannot download {url}: {getattr(error, 'reason', error)}.") from error
    if done != (size or done) or done > MAX_BYTES:
        raise InputError(f"The download of {url} stopped after {done} bytes. Try again.")


def _unzip(archive: Path, folder: Path) -> None:
    try:
        with zipfile.ZipFile(archive) as opened:
            if sum(entry.file_size for entry in opened.infolist()) > MAX_BYTES:
                raise InputError(f"{archive.name} unpacks to more than {MAX_BYTES // 10**9} GB.")
            opened.extractall(folder)  # It keeps every entry inside the folder.
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(f"{archive.name} is not a zip file, or is damaged.") from error
