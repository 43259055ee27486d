"""This module stores the sound of each transmission as a clip in the data folder."""

import hashlib
import re
import secrets
import time
from contextlib import suppress
from pathlib import Path

from parassist.inputs import InputError
from parassist.journal.verification import CLIPS, PRUNED
from parassist.private import create_private, private_folder
from parassist.radio.files import encode_audio
from parassist.radio.transmission import Samples


class Clips:
    """This is the store of clips: FLAC files, in one folder for each incident."""

    def __init__(self, data: Path) -> None:
        self.folder = data / CLIPS

    def save(self, incident: str, samples: Samples) -> tuple[str, str]:
        """Write a clip, and return its name and its SHA-256 digest."""
        clip, content = f"{incident}/{secrets.token_hex(6)}.flac", encode_audio(samples)
        for folder in (self.folder, self.folder / incident):
            private_folder(folder)
        create_private(self.folder / clip, content)
        return clip, hashlib.sha256(content).hexdigest()

    def path(self, clip: str) -> Path:
        """Return the file of a named clip, or raise if the name is invalid or the clip is gone."""
        if not re.fullmatch(r"[\w-]+/\w+\.flac", clip) or not (self.folder / clip).is_file():
            raise InputError("That clip is not kept.")
        return self.folder / clip

    def prune(self, days: float, keep: set[str]) -> None:
        """Delete old clips, except those of the incidents in `keep`."""
        oldest = time.time() - days * 86400
        for path in self.folder.glob("*/*.flac"):
            with suppress(OSError):
                if path.parent.name not in keep and path.stat().st_mtime < oldest:
                    with (self.folder / PRUNED).open("a") as record:  # `verify` excuses these.
                        print(f"{path.parent.name}/{path.name}", file=record)
                    path.unlink()
                    path.parent.rmdir()
