"""How the cost of a roll call that nobody answers grows with its units."""

import time

from benchmarks.measures import machine
from parassist.incident import actions as a
from parassist.live.incidents.machine import IncidentMachine
from parassist.live.incidents.opening import opening
from parassist.policy import load_policy
from parassist.roster import Roster, Unit

SIZES = (400, 800, 1600, 3200)
RUNS = 7


def seconds(units: int, in_a_sector: int | None) -> float:
    """From the call, through three calls by name, to No-PAR, with every announcement."""
    crews = (
        Unit(f"Engine {n}", unnamed=4, sector=in_a_sector and f"Sector {n // in_a_sector}")
        for n in range(units)
    )
    machine = IncidentMachine([opening("Benchmark", load_policy(), Roster(tuple(crews)))])
    began = time.process_time()
    machine.do(a.CallPar(), 0)
    while machine.due is not None and not machine.state.emergencies:
        machine.do(a.Tick(), machine.due)
    return time.process_time() - began


def main() -> None:
    print(machine())
    for name, in_a_sector in (("No sectors", None), ("Five to a sector", 5)):
        costs = [min(seconds(units, in_a_sector) for _ in range(RUNS)) for units in SIZES]
        for units, before, cost in zip(SIZES[1:], costs, costs[1:], strict=False):
            print(
                f"{name}: {units} units cost {cost / before:.2f} times {units // 2} ({cost:.3f} s)"
            )


if __name__ == "__main__":
    main()
