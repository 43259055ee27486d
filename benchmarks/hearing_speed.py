"""Both listeners against stock faster-whisper, the time to the board, and the memory.

Give it mixed traffic: replies, trouble and other talk. The last clip must be one that the second
listener has to hear.
"""

import argparse
import os
import tempfile
import time
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from benchmarks.measures import machine, megabytes, milliseconds


def main() -> None:
    # As in `parassist.__main__`: the speech processes import this module too.
    from parassist.radio.activity import PAUSE
    from parassist.radio.files import read_audio

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("roster", type=Path)
    parser.add_argument("clips", type=Path, nargs="+")
    args = parser.parse_args()
    sounds = [read_audio(path) for path in args.clips]
    print(f"{len(sounds)} clips; {machine()}")

    with tempfile.TemporaryDirectory() as data, _assistant(args.roster, data, "off") as assistant:
        incident = _warmed_up(assistant, sounds[0])
        for samples in sounds:
            _send(assistant, incident, samples)
        print(f"Peak memory with no second listener: {_memory(assistant)}")

    with tempfile.TemporaryDirectory() as data, _assistant(args.roster, data, None) as assistant:
        incident = _warmed_up(assistant, sounds[0])
        ours, plain = [], []
        for samples in sounds:
            began = time.perf_counter()
            _send(assistant, incident, samples)
            plain += [samples] * assistant.recognition.second.is_idle
            _until(lambda: assistant.recognition.second.is_idle)
            ours.append(time.perf_counter() - began)
        waits = []
        for samples in plain * 3:
            if assistant.recognition.second.is_idle:
                _send(assistant, incident, sounds[-1])
                assert not assistant.recognition.second.is_idle, "The last clip was plain."
            waits.append(_send(assistant, incident, samples))
        print(f"Peak memory: {_memory(assistant)}")
        folder = assistant.recogniser.choice.folder

    print(f"The second listener heard {len(sounds) - len(plain)} of them")
    print(f"Time, as a share of stock faster-whisper's: {sum(ours) / _stock(folder, sounds):.2f}")
    print(
        "A plain transmission, from the cut to the board and the disk, with the second listener"
        f" busy: median {milliseconds(waits, 50)}, 95th percentile {milliseconds(waits, 95)}"
    )
    print(f"  (a link that signals no end of transmission first waits out a pause of {PAUSE} s)")


def _assistant(roster: Path, data: str, model: str | None) -> AbstractContextManager[Any]:
    from parassist.assistant.assembly import Assistant, Setup
    from parassist.assistant.devices import Hardware
    from parassist.policy import load_policy
    from parassist.roster import read_roster
    from parassist.settings import Settings

    settings, hardware = Settings(model=model), Hardware(audio=False)
    return Assistant(Setup(settings, Path(data), load_policy(), read_roster(roster), hardware))


def _warmed_up(assistant: Any, samples: Any) -> str:
    incident: str = assistant.open("Benchmark").incident
    assistant.synthesiser.render("All units, PAR check. Calling Sector 1.", on_air=True)
    _send(assistant, incident, samples)
    second = assistant.recognition.second
    _until(lambda: second.status is None or (second.status["ready"] and second.is_idle))
    return incident


def _send(assistant: Any, incident: str, samples: Any) -> float:
    """Return the seconds until the quick listener's reading is on the board and the disk."""
    from parassist.radio.transmission import Transmission

    began, sound = time.perf_counter(), Transmission(samples, assistant.runner.clock.now())
    assistant.recognition.receive(sound, incident).result()
    return time.perf_counter() - began


def _until(condition: Any) -> None:
    while not condition():
        time.sleep(0.01)


def _memory(assistant: Any) -> str:
    pids = {
        "the server": os.getpid(),
        "the quick listener": assistant.recogniser.worker.pid,
        "the second": assistant.recogniser.second.pid,
        "the voice": assistant.synthesiser.workers["neural"].pid,
    }
    sizes = {name: megabytes(pid) for name, pid in pids.items() if pid}
    parts = ", ".join(f"{name} {size:.0f}" for name, size in sizes.items())
    return f"{sum(sizes.values()):.0f} MB: {parts}"


def _stock(folder: Path, sounds: list[Any]) -> float:
    """Return the seconds that faster-whisper takes with the second listener's model."""
    from faster_whisper import WhisperModel

    model = WhisperModel(str(folder), compute_type="int8", cpu_threads=min(4, os.cpu_count() or 1))
    list(model.transcribe(sounds[0], "en")[0])
    began = time.perf_counter()
    for samples in sounds:
        list(model.transcribe(samples, "en")[0])
    return time.perf_counter() - began


if __name__ == "__main__":
    main()
