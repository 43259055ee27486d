"""How often a recording is taken for cut off: as it is, and when it is cut at a random moment."""

import argparse
from pathlib import Path

import numpy as np

from parassist.radio.files import read_audio
from parassist.radio.gaps import stops_in_speech


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "folder", type=Path, help="WAV and FLAC files, each of whole transmissions."
    )
    paths = [p for p in parser.parse_args().folder.rglob("*") if p.suffix in (".wav", ".flac")]
    sounds, rng = [read_audio(path) for path in sorted(paths)], np.random.default_rng(0)
    cut = [sound[: int(len(sound) * rng.uniform(0.4, 0.8))] for sound in sounds]
    for name, each in (("Whole", sounds), ("Cut", cut)):
        print(f"{name}: {sum(map(stops_in_speech, each))} of {len(each)} are taken for cut off")


if __name__ == "__main__":
    main()
