"""Time a trial of a logger's file that is a third talk, and compare its memory at two lengths.

Give it clips of radio traffic. They are laid out in order, over and over, each time with fresh
noise, so that nothing is heard from the cache. Linux only.
"""

import argparse
import itertools
import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import soundfile

from benchmarks.measures import machine, megabytes
from parassist.radio.files import read_audio
from parassist.radio.transmission import RATE, Samples, resampled

LOGGER_RATE = 8000
HISS = 0.001


def write_logger_file(path: Path, clips: list[Samples], hours: float) -> None:
    rng, written = np.random.default_rng(1), 0
    with soundfile.SoundFile(path, "w", LOGGER_RATE, 1, "PCM_16") as file:
        for clip in itertools.cycle(clips):
            sound = np.pad(clip, len(clip))[: int(hours * 3600 * LOGGER_RATE) - written]
            if not len(sound):
                return
            file.write(np.clip(sound + rng.normal(0, HISS, len(sound)), -1, 1))
            written += len(sound)


def run_trial(file: Path, options: list[str]) -> tuple[float, int, float, float]:
    """Return the seconds, the transmissions, and the peak megabytes of the command and in all."""
    command = [sys.executable, "-m", "parassist", "trial", str(file), "--json", "--units", "none"]
    began, peaks = time.perf_counter(), dict[int, float]()
    with tempfile.TemporaryDirectory() as data:
        process = subprocess.Popen([*command, "--data", data, *options], stdout=subprocess.PIPE)
        while process.poll() is None:
            with suppress(OSError, IndexError):  # A process may end while it is being read.
                children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text()
                peaks |= {pid: megabytes(pid) for pid in (process.pid, *map(int, children.split()))}
            time.sleep(0.5)
        fires = [json.loads(line) for line in process.communicate()[0].splitlines()]
    assert process.returncode == 0
    heard = sum(fire["transmissions"] for fire in fires)
    return time.perf_counter() - began, heard, peaks[process.pid], sum(peaks.values())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clips", type=Path, nargs="+")
    parser.add_argument("--hours", type=float, nargs="+", default=[1, 10])
    parser.add_argument("--roster")
    parser.add_argument("--model", help="the second listener, or off")
    args = parser.parse_args()
    clips = [resampled(read_audio(path), RATE, LOGGER_RATE) for path in args.clips]
    options = [f"--{key}={value}" for key in ("roster", "model") if (value := vars(args)[key])]
    print(f"{len(clips)} clips, of {sum(map(len, clips)) / LOGGER_RATE:.0f} s in all; {machine()}")
    first = None
    for hours in args.hours:
        with tempfile.TemporaryDirectory() as folder:
            write_logger_file(file := Path(folder, "logger.wav"), clips, hours)
            seconds, heard, own, total = run_trial(file, options)
        first = first or total
        print(
            f"{hours:g} h, {heard} transmissions: {seconds / 60:.1f} min, which is"
            f" {seconds / hours / 3600:.2f} of the radio's time. Peak memory {total:.0f} MB, of"
            f" which the command has {own:.0f}: {total / first:.2f} times the first length's.",
            flush=True,
        )


if __name__ == "__main__":
    main()
