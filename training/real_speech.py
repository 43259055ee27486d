"""This module reads folders of real speech at 8 kHz, and says what is kept out of training."""

import csv
import random
from dataclasses import dataclass
from pathlib import Path

import soundfile

from parassist.speech.features import Samples


@dataclass(frozen=True)
class Row:
    """A row is one recording of a real speaker, with its transcript."""

    path: Path
    speaker: str
    text: str

    @property
    def source(self) -> str:
        """Return the name of the data set that the recording is from, such as "an4"."""
        return self.path.parent.name

    def audio(self) -> Samples:
        samples: Samples = soundfile.read(self.path, dtype="float32")[0]
        return samples


def rows(folder: Path) -> list[Row]:
    """Return every recording that the folder's `transcripts*.tsv` files list."""
    return [
        Row(folder / row["file"], row.get("speaker", ""), row["text"])
        for table in sorted(folder.glob("transcripts*.tsv"))
        for row in csv.DictReader(table.read_text(encoding="utf-8").splitlines(), delimiter="\t")
    ]


def calls(folder: Path, held_out: bool) -> list[Path]:
    """Return the real radio calls that are trained on, or the last third, which never are."""
    paths = sorted(folder.glob("*.wav"))
    cut = len(paths) * 2 // 3
    return paths[cut:] if held_out else paths[:cut]


def held_out(row: Row) -> bool:
    """Return whether the row's speaker is kept out of training.

    About one speaker in seven is, in the data sets that have many.
    """
    has_many = row.source not in ("librispeech", "rhymes")
    return has_many and random.Random(row.speaker).random() < 0.15
