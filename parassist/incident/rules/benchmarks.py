"""These rules record benchmarks, such as "all clear", and hazards, such as a collapse.

Depending on the policy, either may call a PAR.
"""

from typing import Literal

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident import places
from parassist.incident.batch import Batch, Refused
from parassist.incident.reports import Report
from parassist.incident.rules import alarms, rollcall
from parassist.policy import Benchmark

# Seconds in which a hazard that the same speaker repeats is the same one. Later, it may be new.
SAME_HAZARD_WITHIN = 90.0


def record_benchmark(batch: Batch, name: Benchmark, report: Report, with_par: bool) -> None:
    """Record a benchmark or hazard, and call any PAR or No-PAR that the policy ties to it.

    A hazard always voids the answers given so far to an open roll call (safety rule 5). `with_par`
    means that the unit gave its PAR in the same transmission. It is then not asked for its own PAR
    again, unless it reported a hazard.
    """
    policy, unit = batch.state.policy, report.unit
    last = batch.state.benchmarks.get(name)
    batch.emit(e.Benchmark(name, unit, report.what))
    offers = [number for number, each in batch.state.unsure.items() if each.report.name is name]
    batch.emit(*(e.SuggestionLapsed(number, "it has been recorded since") for number in offers))
    if name in policy.no_par_on:
        alarms.raise_no_par(batch, name.value, ())

    # Good news that is both entered by a person and heard on the radio must not call two PARs.
    # A hazard calls one each time, because a second collapse may be a new one.
    is_echo = not name.is_hazard and last is not None and batch.now - last < policy.reply_window
    if name in policy.par_on and not is_echo:
        rollcall.call_everyone(batch, name.value)
        return
    if name.is_hazard:
        rollcall.void_answers(batch, name.value)
    gave_par = with_par and not name.is_hazard
    wanted = name in policy.crew_par_on and not gave_par
    if unit and wanted and rollcall.crews_called(batch.state, unit):
        rollcall.call_units(batch, name.value, (unit,))


def novelty(batch: Batch, report: Report) -> Literal["new", "echo", "unclear"]:
    """Return whether a reported benchmark is "new", an "echo" of an earlier one, or "unclear".

    News is relayed, read back and mentioned again, however much later, and all of that is one
    event. A hazard or an "all clear" is new if it is said to be another, or comes from another crew
    or place. A hazard that the same crew repeats after a while is unclear. A report that is no
    benchmark is always "new".
    """
    state, name = batch.state, report.name
    if name is None or name not in state.benchmarks:
        return "new"
    since = batch.now - state.benchmarks[name]
    if name is Benchmark.EVACUATION:  # A repeat is a new order if crews are still inside.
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
    patience = SAME_HAZARD_WITHIN if report.sure else state.policy.attempt_gap
    return "unclear" if name.is_hazard and since >= patience else "echo"


def withdraw(batch: Batch, action: a.WithdrawBenchmark) -> None:
    """Take back a benchmark that was recorded by mistake."""
    if action.name not in batch.state.benchmarks:
        raise Refused(f"{action.name} has not been reported.")
    batch.emit(e.BenchmarkWithdrawn(action.name))
