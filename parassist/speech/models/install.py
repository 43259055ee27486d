"""This module installs speech models, by download or from a file, and packs them to be copied."""

import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from filelock import FileLock

from parassist.inputs import InputError, did_you_mean
from parassist.speech.models import catalogue, convert
from parassist.speech.models.catalogue import OFFERS, QUICK, SECOND, Offer
from parassist.speech.models.download import MAX_BYTES, Progress, download
from parassist.speech.worker import Worker

CONVERSION_LIMIT = 1800  # Seconds.
SPARE_BYTES = 200 * 10**6
PACK_LIST = "parassist-models.txt"  # This file marks a zip file as a pack of several models.

Verify = Callable[[Path], object]  # It raises if the model in that folder does not work.


def fetch(
    offer: Offer, progress: Progress, mirror: str | None = None, verify: Verify = bool
) -> Path:
    """Return the model's folder, after a download if it is not installed."""
    if found := catalogue.installed_folder(offer):
        return found
    with _explaining_os_errors(), FileLock(catalogue.home() / f".{offer.folder_name}.lock"):
        if found := catalogue.installed_folder(offer):  # Another process had the lock.
            return found
        partial_folder = catalogue.home() / f".{offer.folder_name}.partial"
        _check_room(offer, partial_folder)
        download(offer, partial_folder, progress, mirror)
        try:
            if offer.engine == "vosk":
                _unzip(partial_folder / f"{offer.name}.zip", partial_folder)
            return _move_into_place(
                _model_in(partial_folder, offer.name), offer.folder_name, verify
            )
        finally:
            shutil.rmtree(partial_folder, ignore_errors=True)


def install(
    source: str, verify: Verify, progress: Progress, mirror: str | None = None
) -> list[Path]:
    """Install models by name, or from a zip file or folder, and return their folders.

    Each model appears complete, or not at all.
    """
    local, offer = Path(source), catalogue.offer_named(source)
    if offer and (source in OFFERS or not local.exists()):
        _refuse_if_installed(offer.folder_name)
        return [fetch(offer, progress, mirror, verify)]
    if not local.exists():
        raise InputError(
            f"{source!r} is not a model on offer, a file or a folder.{did_you_mean(source, OFFERS)}"
        )
    with (
        _explaining_os_errors(),
        tempfile.TemporaryDirectory(prefix=".", dir=catalogue.home()) as scratch,
    ):
        staged = Path(scratch, "model")
        if local.is_dir():
            shutil.copytree(local if _is_a_pack(local) else _model_in(local, source), staged)
        else:
            _unzip(local, staged)
        if _is_a_pack(staged):
            return _unpack(staged)
        model = _model_in(staged, source)
        known = (x for x in (QUICK, SECOND) if not catalogue.damaged_file(model, x.digests))
        name = next((x.folder_name for x in known), local.resolve().name.removesuffix(".zip"))
        _refuse_if_installed(name)
        return [_move_into_place(model, name, verify)]


def pack(models: Sequence[Path], target: Path) -> None:
    """Write installed models into one zip file, which `install` accepts on another computer."""
    unfinished = target.with_name(f"{target.name}.partial")
    try:
        with zipfile.ZipFile(unfinished, "w", strict_timestamps=False) as archive:
            names = [model.resolve().name for model in models]
            archive.writestr(PACK_LIST, "\n".join(names))
            for name, model in zip(names, models, strict=True):
                _check(model)
                for path in sorted(model.rglob("*")):
                    archive.write(path, Path(name, path.relative_to(model)))
        unfinished.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {target}: {error.strerror or error}.") from error
    finally:
        unfinished.unlink(missing_ok=True)


def _check_room(offer: Offer, partial_folder: Path) -> None:
    """Refuse a download that would fill the disk, which other data may need."""
    had = sum(path.stat().st_size for path in partial_folder.glob("*"))
    needed = int((offer.megabytes or 0) * 1.3e6) - had + SPARE_BYTES
    if (free := shutil.disk_usage(partial_folder.parent).free) < needed:
        raise InputError(
            f"{offer.name} needs {needed // 10**6} MB free in {partial_folder.parent}, which has"
            f" {free // 10**6}."
        )


def _is_a_pack(folder: Path) -> bool:
    return (folder / PACK_LIST).is_file()


def _unpack(folder: Path) -> list[Path]:
    """Install every model in a pack, replacing any of the same name, which may be damaged."""
    models = [*filter(catalogue.engine_of, sorted(folder.iterdir()))]
    listed = (folder / PACK_LIST).read_text(encoding="utf-8", errors="replace").splitlines()
    if lacking := set(listed) - {model.name for model in models}:
        raise InputError(f"The pack lacks some of {min(lacking)}. Make it again.")
    for model in models:
        if name := catalogue.damaged_file(model, _pinned_digests(model.name)):
            raise InputError(f"The pack's {model.name}/{name} is damaged. Make it again.")
    for model in models:
        if (old := catalogue.home() / model.name).exists():
            old.rename(folder / f".{model.name}.old")
    return [_move_into_place(model, model.name, bool) for model in models]


def _check(model: Path) -> None:
    catalogue.check(model, _pinned_digests(model.name))


def _pinned_digests(name: str) -> dict[str, str] | None:
    """Return the digests that this model must match, or None to use those recorded with it."""
    return dict(QUICK.digests) if name == QUICK.folder_name else None


def _move_into_place(model: Path, name: str, verify: Verify) -> Path:
    """Check a model and move it to the models folder, converting it unless it is to be tuned."""
    if name == QUICK.folder_name:
        if catalogue.damaged_file(model, QUICK.digests):
            raise InputError(f"That is not {QUICK.name} as it was published.")
    else:
        model = _converted(model) if convert.is_checkpoint(model) else model
        catalogue.check(model)
        verify(model)
    return model.rename(catalogue.home() / name)


def _converted(checkpoint: Path) -> Path:
    """Convert a published model in a low-priority process, to spare the server time and memory."""
    target, worker = checkpoint / "converted", Worker("converter", partial(Path, checkpoint), True)
    shutil.rmtree(target, ignore_errors=True)
    try:
        worker.call(partial(convert.convert, target=target), CONVERSION_LIMIT)
    finally:
        worker.stop()
    catalogue.record_digests(target)
    return target


def _refuse_if_installed(name: str) -> None:
    if (target := catalogue.folders()[0] / name).exists():
        raise InputError(f"{target} is installed already. Delete it to install it again.")


@contextmanager
def _explaining_os_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        why = error.strerror or error
        raise InputError(f"Cannot install into {catalogue.folders()[0]}: {why}.") from error


def _model_in(folder: Path, source: str) -> Path:
    """Return this folder if it is a model, or else its first subfolder that is one."""
    model = next(filter(catalogue.engine_of, [folder, *sorted(folder.glob("*"))]), None)
    if model is None:
        raise InputError(f"{source} holds neither a Vosk model nor a Whisper model.")
    return model


def _unzip(archive: Path, folder: Path) -> None:
    try:
        with zipfile.ZipFile(archive) as opened:
            if sum(entry.file_size for entry in opened.infolist()) > MAX_BYTES:
                raise InputError(f"{archive.name} unpacks to more than {MAX_BYTES // 10**9} GB.")
            opened.extractall(folder)  # It keeps every entry inside the folder.
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(f"{archive.name} is not a zip file, or is damaged.") from error
