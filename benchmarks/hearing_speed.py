"""Our whole hearing against stock faster-whisper, clip by clip, and the time to the board."""

import argparse
import os
import tempfile
import time
from pathlib import Path
from typing import Any

from benchmarks.measures import machine, megabytes, milliseconds


def main() -> None:
    # As in `parassist.__main__`: the speech processes import this module too.
    from parassist.assistant.assembly import Assistant, Setup
    from parassist.assistant.devices import Hardware
    from parassist.policy import load_policy
    from parassist.radio.activity import PAUSE
    from parassist.radio.files import read_audio
    from parassist.radio.transmission import Transmission
    from parassist.roster import read_roster
    from parassist.settings import Settings

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("roster", type=Path)
    parser.add_argument("clips", type=Path, nargs="+")
    args = parser.parse_args()
    sounds = [read_audio(path) for path in args.clips]

    with tempfile.TemporaryDirectory() as data:
        setup = Setup(
            Settings(), Path(data), load_policy(), read_roster(args.roster), Hardware(audio=False)
        )
        with Assistant(setup) as assistant:
            incident = assistant.open("Benchmark").incident
            assistant.recogniser.check()
            assistant.synthesiser.render("All units, PAR check. Calling Sector 1.", on_air=True)
            ours_alone = megabytes(os.getpid())
            stock = _stock()
            ours, theirs = [], []
            for samples in [sounds[0], *sounds]:  # The first warms both up.
                began = time.perf_counter()
                assistant.recognition.receive(
                    Transmission(samples, assistant.runner.clock.now()), incident
                ).result()
                between = time.perf_counter()
                list(stock.transcribe(samples)[0])
                ours.append(between - began)
                theirs.append(time.perf_counter() - between)
            parts = (assistant.recogniser.worker, assistant.synthesiser.workers["neural"])
            workers = [megabytes(worker.pid) for worker in parts]

    print(f"{len(sounds)} clips; {machine()}")
    print(f"Time, as a share of stock faster-whisper's: {sum(ours[1:]) / sum(theirs[1:]):.2f}")
    print(
        f"From the cut to the board and the disk: median {milliseconds(ours[1:], 50)}, 95th"
        f" percentile {milliseconds(ours[1:], 95)}"
    )
    print(f"  (a link that signals no end of transmission first waits out a pause of {PAUSE} s)")
    print(
        f"Peak memory: {ours_alone + sum(workers):.0f} MB, of which the recogniser {workers[0]:.0f}"
        f" and the voice {workers[1]:.0f}"
    )


def _stock() -> Any:
    from faster_whisper import WhisperModel

    from parassist.speech.catalogue import embedded

    return WhisperModel(
        str(embedded()), compute_type="int8", cpu_threads=min(4, os.cpu_count() or 1)
    )


if __name__ == "__main__":
    main()
