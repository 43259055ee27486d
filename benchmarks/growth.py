"""Whether cost and memory grow with an incident, and how long a vast one takes to resume."""

import gc
import os
import statistics
import tempfile
import time
from contextlib import closing
from pathlib import Path

from benchmarks.fleet import write_roster
from benchmarks.measures import machine, megabytes
from parassist.incident import actions as a
from parassist.incident.reports import Kind, Report
from parassist.journal import Entry, Journal, open_database
from parassist.live.assistant import Assistant, Setup
from parassist.live.devices import Hardware
from parassist.live.incidents.machine import IncidentMachine
from parassist.live.incidents.opening import opening
from parassist.policy import load_policy
from parassist.roster import read_roster
from parassist.schedule import VirtualClock
from parassist.settings import Settings

INTERVAL = 1200
USUAL_PARS, USUAL_UNITS = 9, 30  # Three hours.
VAST_PARS, VAST_UNITS = 72, 200  # A day.


def setup_in(folder: Path, units: int) -> Setup:
    roster = read_roster(write_roster(folder / "roster.csv", units))
    return Setup(Settings(), folder, load_policy(), roster, Hardware(audio=False))


def growth(folder: Path) -> None:
    clock, marks = VirtualClock(time.time()), []
    with Assistant(setup_in(folder, USUAL_UNITS), clock) as assistant:
        incident, costs = assistant.open("Benchmark").incident, []
        for par in range(1, 10 * USUAL_PARS + 1):
            clock.advance(INTERVAL)
            assistant.runner.do(incident, a.Tick())
            for unit in range(1, USUAL_UNITS + 1):
                began = time.perf_counter()
                assistant.enter(incident, f"Engine {unit} has PAR")
                costs.append(time.perf_counter() - began)
            if par in (USUAL_PARS, 10 * USUAL_PARS):
                gc.collect()
                recent = statistics.median(costs[-4 * USUAL_UNITS :])
                marks.append(
                    (
                        assistant.runner.live(incident).length,
                        recent,
                        megabytes(os.getpid(), "VmRSS"),
                    )
                )
    (entries, cost, memory), (more, later_cost, later_memory) = marks
    print(
        f"At {more} entries against {entries}: one more reply costs {later_cost / cost:.2f} times"
        f" as much ({later_cost * 1000:.1f} ms),"
    )
    print(
        f"  and idle memory is {later_memory / memory:.2f} times as large ({later_memory:.0f} MB)"
    )


def restart(folder: Path) -> None:
    """Every unit answers every PAR for itself."""
    setup = setup_in(folder, VAST_UNITS)
    log = [opening("A day", setup.policy, read_roster(folder / "roster.csv"))]
    machine, events = IncidentMachine(log), [*log]
    for par in range(1, VAST_PARS + 1):
        while machine.due is not None and machine.due <= par * INTERVAL:
            events += machine.do(a.Tick(), machine.due).events
        for name in machine.state.board.crews:
            at = par * INTERVAL + 5
            events += machine.do(
                a.Hear(f"{name} has PAR", (Report(Kind.PAR, name),), at), at
            ).events
    with closing(open_database(folder)) as database:
        database.lead()
        opened = round(time.time()) - events[-1].at
        Journal(database).append([Entry("day", n, opened + x.at, x) for n, x in enumerate(events)])
    count = len(events)
    del events
    began = time.perf_counter()
    with Assistant(setup) as assistant:
        assistant.runner.live("day")
        print(
            f"24 hours, {VAST_UNITS} units, {count} entries: resumed in"
            f" {time.perf_counter() - began:.2f} s"
        )


def main() -> None:
    print(machine())
    for measure in (growth, restart):
        with tempfile.TemporaryDirectory() as folder:
            measure(Path(folder))


if __name__ == "__main__":
    main()
