"""This adds speech models, by download or from a file, and packs them for another computer."""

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
PACK_LIST = "parassist-models.txt"  # It marks a zip file as a pack of several models.

Verify = Callable[[Path], object]


def fetch(
    offer: Offer, progress: Progress, mirror: str | None = None, verify: Verify = bool
) -> Path:
    """Return the model's folder, after a download if it is not installed."""
    if found := catalogue.place_of(offer):
        return found
    with _installing(), FileLock(catalogue.home() / f".{offer.folder_name}.lock"):
        if found := catalogue.place_of(offer):  # Another process had the lock.
            return found
        so_far = catalogue.home() / f".{offer.folder_name}.partial"
        _check_room(offer, so_far)
        download(offer, so_far, progress, mirror)
        try:
            if offer.engine == "vosk":
                _unzip(so_far / f"{offer.name}.zip", so_far)
            return _put(_model_in(so_far, offer.name), offer.folder_name, verify)
        finally:
            shutil.rmtree(so_far, ignore_errors=True)


def install(
    source: str, verify: Verify, progress: Progress, mirror: str | None = None
) -> list[Path]:
    """Install by name, or from a zip file or a folder. Each appears whole, or not at all."""
    local, offer = Path(source), catalogue.offer_named(source)
    if offer and (source in OFFERS or not local.exists()):
        _refuse_if_there(offer.folder_name)
        return [fetch(offer, progress, mirror, verify)]
    if not local.exists():
        raise InputError(
            f"{source!r} is not a model on offer, a file or a folder.{did_you_mean(source, OFFERS)}"
        )
    with _installing(), tempfile.TemporaryDirectory(prefix=".", dir=catalogue.home()) as scratch:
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
        _refuse_if_there(name)
        return [_put(model, name, verify)]


def pack(models: Sequence[Path], target: Path) -> None:
    """Write those installed models as one zip file, which `install` takes."""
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


def _check_room(offer: Offer, so_far: Path) -> None:
    """Refuse a download that would fill the disk, which the journal may be on."""
    had = sum(path.stat().st_size for path in so_far.glob("*"))
    needed = int((offer.megabytes or 0) * 1.3e6) - had + SPARE_BYTES
    if (free := shutil.disk_usage(so_far.parent).free) < needed:
        raise InputError(
            f"{offer.name} needs {needed // 10**6} MB free in {so_far.parent}, which has"
            f" {free // 10**6}."
        )


def _is_a_pack(folder: Path) -> bool:
    return (folder / PACK_LIST).is_file()


def _unpack(folder: Path) -> list[Path]:
    """Install every model of a pack. One of the same name gives way, since it may be damaged."""
    models = [*filter(catalogue.engine_of, sorted(folder.iterdir()))]
    listed = (folder / PACK_LIST).read_text(encoding="utf-8", errors="replace").splitlines()
    if lacking := set(listed) - {model.name for model in models}:
        raise InputError(f"The pack lacks some of {min(lacking)}. Make it again.")
    for model in models:
        if name := catalogue.damaged_file(model, _pinned(model.name)):
            raise InputError(f"The pack's {model.name}/{name} is damaged. Make it again.")
    for model in models:
        if (old := catalogue.home() / model.name).exists():
            old.rename(folder / f".{model.name}.old")
    return [_put(model, model.name, bool) for model in models]


def _check(model: Path) -> None:
    catalogue.check(model, _pinned(model.name))


def _pinned(name: str) -> dict[str, str] | None:
    return dict(QUICK.digests) if name == QUICK.folder_name else None


def _put(model: Path, name: str, verify: Verify) -> Path:
    """Move a model into place. A published Whisper model is converted, unless it is to be tuned."""
    if name == QUICK.folder_name:
        if catalogue.damaged_file(model, QUICK.digests):
            raise InputError(f"That is not {QUICK.name} as it was published.")
    else:
        model = _converted(model) if convert.is_checkpoint(model) else model
        catalogue.check(model)
        verify(model)
    return model.rename(catalogue.home() / name)


def _converted(checkpoint: Path) -> Path:
    """Convert it in a process of its own, so that a live incident keeps its time and memory."""
    target, worker = checkpoint / "converted", Worker("converter", partial(Path, checkpoint), True)
    shutil.rmtree(target, ignore_errors=True)
    try:
        worker.call(partial(convert.convert, target=target), CONVERSION_LIMIT)
    finally:
        worker.stop()
    catalogue.record_digests(target)
    return target


def _refuse_if_there(name: str) -> None:
    if (target := catalogue.folders()[0] / name).exists():
        raise InputError(f"{target} is installed already. Delete it to install it again.")


@contextmanager
def _installing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        why = error.strerror or error
        raise InputError(f"Cannot install into {catalogue.folders()[0]}: {why}.") from error


def _model_in(folder: Path, source: str) -> Path:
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
