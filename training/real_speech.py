"""Folders of real speakers at 8 kHz, and which speakers are kept out of training."""

import csv
import random
from dataclasses import dataclass
from pathlib import Path

import soundfile

from parassist.speech.features import Samples


@dataclass(frozen=True)
class Row:
    path: Path
    speaker: str
    text: str

    @property
    def source(self) -> str:
        return self.path.parent.name

    def audio(self) -> Samples:
        samples: Samples = soundfile.read(self.path, dtype="float32")[0]
        return samples


def rows(folder: Path) -> list[Row]:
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
    """About one speaker in seven, of the sources that have many."""
    has_many = row.source not in ("librispeech", "rhymes")
    return has_many and random.Random(row.speaker).random() < 0.15
