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

    with (
        tempfile.TemporaryDirectory() as data,
        assistant_with(args.roster, data, "off") as assistant,
    ):
        incident = warmed_up(assistant, sounds[0])
        for samples in sounds:
            _send(assistant, incident, samples)
        print(f"Peak memory with no second listener: {memory(assistant)}")

    with tempfile.TemporaryDirectory() as data, assistant_with(args.roster, data) as assistant:
        incident = warmed_up(assistant, sounds[0])
        ours, is_plain, replies = [], [], []
        for samples in sounds:
            began = time.perf_counter()
            reports = _send(assistant, incident, samples)
            is_plain.append(assistant.traffic.second.is_idle)
            replies += [samples] * (is_plain[-1] and any(report.accounts for report in reports))
            wait_until(lambda: assistant.traffic.second.is_idle)
            ours.append(time.perf_counter() - began)
        waits = []
        for samples in replies * 5:
            if assistant.traffic.second.is_idle:
                _send(assistant, incident, sounds[-1])
                assert not assistant.traffic.second.is_idle, "The last clip was plain."
            began = time.perf_counter()
            _send(assistant, incident, samples)
            waits.append(time.perf_counter() - began)
        print(f"Peak memory: {memory(assistant)}")
        folder = assistant.recogniser.choice.folder

    times = [*zip(ours, _stock(folder, sounds), is_plain, strict=True)]
    print("Time, as a share of stock faster-whisper's:")
    for name, kinds in (("in all", {True, False}), ("heard once", {True}), ("twice", {False})):
        mine, theirs = ([each[side] for each in times if each[2] in kinds] for side in (0, 1))
        print(f"  {name}: {sum(mine) / sum(theirs):.2f}, on {len(mine)} clips")
    print(
        f"{len(waits)} plain replies, from the cut to the board and the disk, with the second"
        f" listener busy: median {milliseconds(waits, 50)},"
        f" 95th percentile {milliseconds(waits, 95)}"
    )
    print(f"  (a link that signals no end of transmission first waits out a pause of {PAUSE} s)")


def assistant_with(
    roster: Path, data: str, model: str | None = None
) -> AbstractContextManager[Any]:
    from parassist.live.assistant import Assistant, Setup
    from parassist.live.devices import Hardware
    from parassist.policy import load_policy
    from parassist.roster import read_roster
    from parassist.settings import Settings

    settings, hardware = Settings(model=model), Hardware(audio=False)
    return Assistant(Setup(settings, Path(data), load_policy(), read_roster(roster), hardware))


def warmed_up(assistant: Any, samples: Any) -> str:
    incident: str = assistant.open("Benchmark").incident
    assistant.synthesiser.render("All units, PAR check. Calling Sector 1.", on_air=True)
    _send(assistant, incident, samples)
    second = assistant.traffic.second
    wait_until(lambda: second.status is None or (second.status["ready"] and second.is_idle))
    return incident


def _send(assistant: Any, incident: str, samples: Any) -> list[Any]:
    """Return the quick listener's reports, once they are on the board and the disk."""
    from parassist.radio.transmission import Transmission

    sound = Transmission(samples, assistant.runner.clock.now())
    receipts = assistant.recognition.receive(sound, incident).result()
    heard = (x for receipt in receipts for x in receipt.events if x.event == "transmission")
    return [report for event in heard for report in event.reports]


def wait_until(condition: Any) -> None:
    while not condition():
        time.sleep(0.01)


def memory(assistant: Any) -> str:
    pids = {
        "the server": os.getpid(),
        "the quick listener": assistant.recogniser.worker.pid,
        "its spare": assistant.recogniser.spare.pid,
        "the second": assistant.recogniser.second.pid,
        "the voice": assistant.synthesiser.workers["neural"].pid,
    }
    sizes = {name: megabytes(pid) for name, pid in pids.items() if pid}
    parts = ", ".join(f"{name} {size:.0f}" for name, size in sizes.items())
    total, repeated = sum(sizes.values()), sum(_shared(pid) for pid in pids.values() if pid)
    return f"{total:.0f} MB ({total - repeated:.0f} with shared libraries counted once): {parts}"


def _shared(pid: int) -> float:
    """Return the megabytes of a process that belong to the others that map the same pages."""
    rollup = Path(f"/proc/{pid}/smaps_rollup").read_text()
    resident, own = (int(rollup.split(f"\n{field}:")[1].split()[0]) for field in ("Rss", "Pss"))
    return (resident - own) / 1000


def _stock(folder: Path, sounds: list[Any]) -> list[float]:
    """Return the seconds that faster-whisper takes on each, with the second listener's model."""
    from faster_whisper import WhisperModel

    model = WhisperModel(str(folder), compute_type="int8", cpu_threads=min(4, os.cpu_count() or 1))
    list(model.transcribe(sounds[0], "en")[0])
    times = []
    for samples in sounds:
        began = time.perf_counter()
        list(model.transcribe(samples, "en")[0])
        times.append(time.perf_counter() - began)
    return times


if __name__ == "__main__":
    main()
