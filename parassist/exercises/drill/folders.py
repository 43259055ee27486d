"""This module stores each drill with its clips, in the layout that `parassist evaluate` reads."""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from parassist.exercises.drill.progress import Drill
from parassist.exports.csv_json import csv_of
from parassist.incident.reports import Report
from parassist.inputs import InputError, read_bytes
from parassist.private import private_folder, write_private
from parassist.radio.files import encode_audio
from parassist.radio.transmission import Samples
from parassist.roster import Roster

FOLDER = "drills"

_ID, _CLIP = re.compile(r"drill-[0-9a-f-]+"), re.compile(r"[0-9]+\.flac")
_DRILL, _REPORTS = TypeAdapter(Drill), TypeAdapter(tuple[Report, ...])


class Folders:
    """This is the store of drills, with one folder for each under the data folder."""

    def __init__(self, data: Path) -> None:
        self._root = data / FOLDER

    def of(self, id: str) -> Path:
        """Return a drill's folder, or raise if there is no such drill."""
        if not (_ID.fullmatch(id) and (self._root / id).is_dir()):
            raise InputError(f"There is no drill {id!r}.")
        return self._root / id

    def ids(self) -> list[str]:
        """Return the ID of every stored drill, newest first."""
        found = (path.parent.name for path in self._root.glob("*/drill.json"))
        return sorted(filter(_ID.fullmatch, found), reverse=True)

    def create(self, drill: Drill, roster: Roster) -> None:
        """Make a new drill's folder, with the roster that its script was written from."""
        private_folder(self._root)
        rows = [
            (x.name, ";".join(m.name for m in x.members), x.count, x.sector, ";".join(x.aliases))
            for x in roster.units
        ]
        table = csv_of([("unit", "members", "count", "sector", "aliases"), *rows])
        write_private(self._root / drill.id / "roster.csv", table)
        self.save(drill)

    def save(self, drill: Drill) -> None:
        """Write drill.json, and labels.jsonl with what each clip was meant to say."""
        labels = (
            {
                "file": take.clip,
                "said": drill.lines[index].words,
                "heard": take.heard,
                "asked": drill.lines[index].question and drill.lines[index].unit,
                "condition": f"drill on {drill.channel}",
                "reports": _REPORTS.dump_python(
                    drill.lines[index].truth, mode="json", exclude_defaults=True
                ),
            }
            for index, take in sorted(drill.takes.items())
        )
        lines = "".join(f"{json.dumps(label)}\n" for label in labels)
        write_private(self._root / drill.id / "labels.jsonl", lines.encode())
        stored = _DRILL.dump_json(drill, indent=1, exclude_none=True)
        write_private(self._root / drill.id / "drill.json", stored)

    def keep_clip(self, drill: Drill, samples: Samples) -> str:
        """Write a drill's next numbered clip, and return its file name."""
        name = f"{len(drill.takes) + len(drill.asides) + 1:03}.flac"
        write_private(self._root / drill.id / name, encode_audio(samples))
        return name

    def load(self, id: str) -> Drill:
        path = self.of(id) / "drill.json"
        try:
            return _DRILL.validate_json(read_bytes(path, "drill"))
        except ValidationError as error:
            raise InputError(f"{path} is damaged, or is from a newer parassist.") from error

    def clip(self, id: str, name: str) -> Path:
        """Return the path of one of a drill's clips, or raise if there is none of that name."""
        if not (_CLIP.fullmatch(name) and (path := self.of(id) / name).is_file()):
            raise InputError("That clip is not kept.")
        return path

    def files(self, id: str) -> Iterator[tuple[str, bytes]]:
        """Yield the name and content of each file that `parassist evaluate` needs of a drill."""
        for path in sorted(self.of(id).iterdir()):
            if _CLIP.fullmatch(path.name) or path.name in ("labels.jsonl", "roster.csv"):
                yield f"{id}/{path.name}", path.read_bytes()
