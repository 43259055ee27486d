"""This module downloads a speech model's files, and resumes a download that was cut off.

`huggingface_hub` gives the address, the digests and the connection. Its own download is not used,
since that starts again from nothing in each new process.
"""

import re
from collections.abc import Callable, Mapping
from pathlib import Path

from parassist.inputs import InputError
from parassist.speech.models import catalogue
from parassist.speech.models.catalogue import Offer
from parassist.speech.models.convert import CHECKPOINT_FILES

MAX_BYTES = 8 * 10**9
TIMEOUT = 30  # Seconds without a byte.

_VOSK = "https://alphacephei.com/vosk/models"
_CONVERTED_FILES = ("config.json", "tokenizer.json", "vocabulary.txt", "model.bin")

Progress = Callable[[Offer, int], None]  # It is called with the bytes downloaded so far.


def download(offer: Offer, folder: Path, progress: Progress, mirror: str | None = None) -> None:
    """Fill the folder with the model's files, each checked against its digest if it has one."""
    if mirror and not mirror.startswith(("http://", "https://")):
        raise InputError(f"The mirror must be an http or https address, not {mirror!r}.")
    folder.mkdir(parents=True, exist_ok=True)
    earlier = 0

    def count(done: int) -> None:
        progress(offer, earlier + done)

    for url, digest in _sources(offer, mirror):
        path = folder / url.rsplit("/", 1)[1]
        if not (digest and path.exists() and catalogue.digest(path) == digest):
            if not digest:  # A resumed download could not be verified, so start again.
                path.unlink(missing_ok=True)
            _fetch(url, path, count)
            if digest and catalogue.digest(path) != digest:
                path.unlink()
                raise InputError(f"{url} is not the file that was published: its digest differs.")
        earlier += path.stat().st_size


def _sources(offer: Offer, mirror: str | None) -> list[tuple[str, str | None]]:
    """Return each file's address, and its SHA-256 if that is known."""
    base = mirror and mirror.rstrip("/")
    if offer.engine == "vosk":
        return [(f"{base or _VOSK}/{offer.name}.zip", None)]
    if base:  # A mirror has a folder per model: the default two as published, others converted.
        files = offer.digests or _CONVERTED_FILES
        return [(f"{base}/{offer.folder_name}/{x}", offer.digests.get(x)) for x in files]

    from huggingface_hub import hf_hub_url

    revision, digests = (offer.revision, offer.digests) if offer.digests else _newest(offer)
    return [
        (hf_hub_url(offer.repository, name, revision=revision), digests.get(name))
        for name in CHECKPOINT_FILES
    ]


def _newest(offer: Offer) -> tuple[str, Mapping[str, str]]:
    """Ask the hub for a model's newest revision, and the digest of its weights."""
    from huggingface_hub import get_hf_file_metadata, hf_hub_url

    url = hf_hub_url(offer.repository, "model.safetensors")
    try:
        found = get_hf_file_metadata(url, timeout=TIMEOUT)
    except Exception as error:  # The library's errors and its HTTP client's share no base.
        raise _unreachable(url, error) from error
    if not (found.commit_hash and found.etag and re.fullmatch("[0-9a-f]{64}", found.etag)):
        raise InputError(f"The hub gives no digest for {url}, so it cannot be checked.")
    return found.commit_hash, {"model.safetensors": found.etag}


def _fetch(url: str, path: Path, count: Callable[[int], None]) -> None:
    """Download a file, resuming after whatever part of it is already at `path`."""
    from huggingface_hub import get_session

    had = path.stat().st_size if path.exists() else 0
    headers = {"Accept-Encoding": "identity"} | ({"Range": f"bytes={had}-"} if had else {})
    try:
        with get_session().stream(
            "GET", url, headers=headers, timeout=TIMEOUT, follow_redirects=True
        ) as response:
            if response.status_code == 416:  # Nothing is left to fetch. The caller checks it.
                return
            if response.status_code not in (200, 206):
                raise ConnectionError(f"{response.status_code} {response.reason_phrase}")
            with path.open("ab" if response.status_code == 206 else "wb") as file:
                for block in response.iter_bytes():
                    file.write(block)
                    if file.tell() > MAX_BYTES:
                        raise ConnectionError(f"it is larger than {MAX_BYTES // 10**9} GB")
                    count(file.tell())
    except Exception as error:
        raise _unreachable(url, error) from error


def _unreachable(url: str, error: Exception) -> InputError:
    why = str(error).strip().partition("\n")[0].rstrip(".") or type(error).__name__
    return InputError(f"Cannot download {url}: {why}.")
