"""Benchmarks and hazards, which may call a PAR."""

from typing import Literal

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident import places
from parassist.incident.batch import Batch, Refused
from parassist.incident.reports import Report
from parassist.incident.rules import alarms, rollcall
from parassist.policy import Benchmark

PASSED_ON_WITHIN = 90.0  # Seconds. The same voice saying it later may mean a second one.


def benchmark(batch: Batch, name: Benchmark, report: Report, with_par: bool) -> None:
    policy, unit = batch.state.policy, report.unit
    last = batch.state.benchmarks.get(name)
    batch.emit(e.Benchmark(name, unit, report.what))
    offers = [number for number, each in batch.state.unsure.items() if each.report.name is name]
    batch.emit(*(e.SuggestionLapsed(number, "it has been recorded since") for number in offers))
    if name in policy.no_par_on:
        alarms.no_par(batch, name.value, ())

    # Good news may be entered by a person and heard as well. A second collapse may be a new one.
    is_echo = not name.is_hazard and last is not None and batch.now - last < policy.reply_window
    if name in policy.par_on and not is_echo:
        rollcall.call_everyone(batch, name.value)
        return
    if name.is_hazard:
        rollcall.void_answers(batch, name.value)
    gave_par = with_par and not name.is_hazard
    wanted = name in policy.crew_par_on and not gave_par
    if unit and wanted and rollcall.crews_called(batch.state, unit):
        rollcall.call(batch, name.value, (unit,))


def novelty(batch: Batch, report: Report) -> Literal["new", "echo", "unclear"]:
    """News is relayed, read back and mentioned again, however much later. That is one event."""
    state, name = batch.state, report.name
    if name is None or name not in state.benchmarks:
        return "new"
    since = batch.now - state.benchmarks[name]
    if name is Benchmark.EVACUATION:  # It is ordered again if some are still in, or back in.
        is_needed = any(crew.inside for crew in state.board.crews.values())
        is_late = since >= state.policy.reply_window
        return "new" if is_needed and is_late and not report.retold else "echo"
    if name is Benchmark.DEFENSIVE or not (name.is_hazard or name is Benchmark.ALL_CLEAR):
        return "echo"
    if report.another or report.retold:
        return "new" if report.another else "echo"
    if report.unit is None:  # With no call sign, a hazard could be anybody's.
        return "new" if name.is_hazard else "echo"
    # A supervisor passes on what its own crews report.
    own = {report.unit, *(crew.name for crew in state.board.under(report.unit))}
    if own.isdisjoint(state.reported_by[name]) or places.is_elsewhere(
        report.what, state.reported_of[name]
    ):
        return "new"
    patience = PASSED_ON_WITHIN if report.sure else state.policy.attempt_gap
    return "unclear" if name.is_hazard and since >= patience else "echo"


def withdraw(batch: Batch, action: a.WithdrawBenchmark) -> None:
    if action.name not in batch.state.benchmarks:
        raise Refused(f"{action.name} has not been reported.")
    batch.emit(e.BenchmarkWithdrawn(action.name))
