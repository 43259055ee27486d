"""The sound of each transmission, kept in the data folder."""

import re
import secrets
import time
from contextlib import suppress
from pathlib import Path

from parassist.inputs import InputError
from parassist.radio.files import encode_audio
from parassist.radio.transmission import Samples


class Clips:
    def __init__(self, data: Path) -> None:
        self.folder = data / "clips"

    def save(self, incident: str, samples: Samples) -> str:
        clip = f"{incident}/{secrets.token_hex(6)}.flac"
        path = self.folder / clip
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(encode_audio(samples))
        return clip

    def path(self, clip: str) -> Path:
        if not re.fullmatch(r"[\w-]+/\w+\.flac", clip) or not (self.folder / clip).is_file():
            raise InputError("That clip is not kept.")
        return self.folder / clip

    def prune(self, days: float, keep: set[str]) -> None:
        """Delete old clips, except those of the incidents in `keep`."""
        oldest = time.time() - days * 86400
        for path in self.folder.glob("*/*.flac"):
            with suppress(OSError):
                if path.parent.name not in keep and path.stat().st_mtime < oldest:
                    path.unlink()
                    path.parent.rmdir()
