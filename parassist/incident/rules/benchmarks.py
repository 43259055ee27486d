"""Benchmarks and hazards, which may call a PAR."""

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.rules import alarms, rollcall
from parassist.incident.turn import Refused, Turn
from parassist.policy import Benchmark


def benchmark(turn: Turn, name: Benchmark, unit: str | None, with_par: bool) -> None:
    policy = turn.state.policy
    last = turn.state.benchmarks.get(name)
    turn.emit(e.Benchmark(name, unit))
    if name in policy.no_par_on:
        alarms.no_par(turn, name.value, ())

    # Good news gets passed up the chain, and is one event. A second collapse may be a new one.
    is_echo = not name.is_hazard and last is not None and turn.now - last < policy.reply_window
    if name in policy.par_on and not is_echo:
        rollcall.call_everyone(turn, name.value)
        return
    if name.is_hazard:
        rollcall.void_answers(turn, name.value)
    gave_par = with_par and not name.is_hazard
    wanted = name in policy.crew_par_on and not gave_par
    if unit and wanted and rollcall.crews_called(turn.state, unit):
        rollcall.call(turn, name.value, (unit,))


def withdraw(turn: Turn, action: a.WithdrawBenchmark) -> None:
    if action.name not in turn.state.benchmarks:
        raise Refused(f"{action.name} has not been reported.")
    turn.emit(e.BenchmarkWithdrawn(action.name))
