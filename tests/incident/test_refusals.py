"""A command that cannot be done says why, and changes nothing."""

import pytest

from parassist.incident import Refused
from parassist.incident import actions as a
from parassist.incident.reports import Kind, Report, Situation
from tests.support.fire import Fire

CALDER = "Engine 6, we're missing Calder"
ROOF = "/sector Roof under Lee Moss"


@pytest.mark.parametrize(
    ("before", "command", "why"),
    [
        ([], "/ack", "no alarm to acknowledge"),
        ([], "/ack 7", "no open alarm number 7"),
        ([], "/clear", "no alarm to clear"),
        ([], "/release-radio", "not being held"),
        ([], "/alarm-level 99", "from 1 to"),
        ([], "/done", "no such step"),
        ([], "/withdraw collapse", "has not been reported"),
        ([], "/withdraw Engine 6", "no answer to withdraw"),
        (["/par"], "/withdraw Engine 6", "no answer to withdraw"),
        ([], "/no-answer Engine 6", "No roll call is waiting"),
        (["/par", "Engine 6 PAR"], "/no-answer Engine 6", "No roll call is waiting"),
        (["/release Truck 61"], "/par Truck 61", "nobody on scene"),
        ([], "/confirm 3", "not a possible alarm"),
        (["/mayday"], "/dismiss 1", "not a possible alarm"),
        (["We're minus 1"], "/confirm 1", "which unit"),
        (["We're minus 1"], a.Correct(1, ()), "nothing to act on"),
        ([], a.EnterReport(Report(Kind.BENCHMARK)), "which benchmark"),
        ([], a.EnterReport(Report(Kind.SHORT, "Engine 6", 0)), "too low a count"),
        ([], a.SetInterval(0), "between 1 second"),
        ([], a.SetClock(-1), "up to 24 hours"),
        ([], "/snooze", "No reminder is showing"),
        ([], a.Snooze("rehap"), "Did you mean"),
        ([], a.AddUnit("???", 2), "cannot be said"),
        ([], a.Assign("Engine 6", "???"), "cannot be said"),
        ([], "/dispatch Engine 6 with 9", "has 4 on the board"),
        ([], "/stage Sector 1", "is a sector"),
        ([ROOF], "/assign Roof to Sector 1", "sector's own crew"),
        (["/release Truck 61"], "/rit Truck 61", "nobody on scene"),
        (["/move Norwood, Ortega to Engine 6"], "/rit Truck 61", "nobody on scene"),
        ([], a.ReportSituation("Engine 6", Situation()), "Give a location"),
        ([], a.ReportSituation("Engine 6", Situation(air_percent=101)), "percentage"),
        ([], a.CheckIn(" "), "member's name"),
        (["/release Truck 61"], "/check-in Pat Vance with Truck 61", "not on scene"),
        ([], a.Split((), "Crew 9"), "Name the members"),
        ([CALDER], "/move Calder to Ladder 2", "found first"),
        (["/enter Calder"], "/mark Calder as outside", "exit first"),
        ([], "/sector Roof hazard 12", "hazard rank"),
        (["/enter Engine 6"], "/enter Engine 6", "left to go in"),
        ([], a.Enter(()), "Name a crew"),
        (["/check-in Jo Calder"], "/check-out Calder", "could be"),
        ([CALDER, "/found Calder"], "/found Calder", "found already"),
        ([CALDER], "/found Jarrow", "Nobody who is missing could be"),
    ],
)
def test_what_is_refused(before, command, why):
    fire = Fire()
    fire.at("1:00", *before)
    state = fire.state
    with pytest.raises(Refused, match=why):
        fire.do(fire.read(command) if isinstance(command, str) else command)
    assert fire.state is state


@pytest.mark.parametrize(
    ("before", "command", "events"),
    [
        ([], "/dispatch Engine 6 with 4", []),
        ([ROOF], "/assign Roof to Roof", []),
        ([CALDER], "/move Ashby to Ladder 2", ["member_moved", "crew_recalled"]),
        (["/enter Calder"], "/mark Calder as crew", ["duty_set"]),
        (["/benchmark loss stopped"], "/withdraw loss stopped", ["benchmark_withdrawn"]),
    ],
)
def test_what_is_close_to_that_and_allowed(before, command, events):
    fire = Fire()
    fire.at("1:00", *before)
    assert fire.at("1:10", command) == events


def test_a_policy_with_no_interval_has_no_pars_to_resume():
    with pytest.raises(Refused, match="no periodic PAR"):
        Fire("events-only").at("1:00", "/resume-pars")
