from dataclasses import astuple

import pytest

from parassist.incident import Refused
from parassist.incident import actions as a
from parassist.roster import Member, Roster, Status, Unit
from tests.support.fire import Fire


def test_a_unit_goes_from_dispatch_to_release():
    fire = Fire(units=["E6"])
    for line, status in [
        ("/dispatch Ladder 2", "dispatched"),
        ("/stage L2", "staging"),
        ("/resource L2", "resource_area"),
        ("/assign L2 to Division 4", "working"),
        ("/rehab L2", "rehab"),
        ("/release L2", "released"),
    ]:
        fire.at("1:00", line)
        assert fire.state.board.crews["Ladder 2"].status == status
    fire.at("20:00")
    assert fire.outstanding == ["Engine 6"]


@pytest.mark.parametrize(("includes", "called"), [("working", False), ("working,staging", True)])
def test_staging_is_on_the_roll_only_by_policy(includes, called):
    fire = Fire("sector-20", f"roll_includes={includes}")
    fire.at("20:00")
    assert ("Truck 61" in fire.outstanding) is called


def test_a_stranger_who_joins_a_crew_is_in_its_head_count():
    fire = Fire()
    fire.at("1:00", "/check-in Pat Vance with Engine 6 from Hill Township")
    assert fire.at("20:10", "Engine 6, PAR of 4") == ["shortfall", "question_asked"]


def test_people_who_come_alone_form_a_crew():
    fire = Fire()
    fire.at("1:00", "/check-in Pat Vance", "/check-in Lee Webb with Crew 1", "/assign Crew 1")
    assert fire.at("20:10", "Crew 1, PAR of 2") == ["accounted"]


def test_a_call_back_member_is_taken_from_the_riding_list_and_not_doubled():
    fire = Fire(units=["Engine 6"])
    fire.at("1:00", "/check-in F. Jarrow with Engine 6")
    assert [crew.name for crew, p in fire.state.board.people() if p.name == "F. Jarrow"] == [
        "Engine 6"
    ]


def test_a_supervisor_with_no_crew_is_counted_and_only_the_sector_answers_for_them():
    fire = Fire()
    fire.at("1:00", "/sector Sector 2 under Chief Yates at second floor for attack hazard 3")
    fire.at("20:10", "Sector 1 PAR", "Sector 3 PAR", "Engine 16 PAR")
    assert fire.outstanding == ["Sector 2"]
    fire.at("20:20", "Sector 2, PAR of 4")
    assert fire.events("par_complete")[0].members == 13


def test_a_driver_marked_outside_stays_out_and_may_be_left_out_of_the_count():
    fire = Fire()
    fire.at("1:00", "/mark Brightwell as outside", "/enter Engine 6 at Alpha")
    assert len(fire.state.board.crews["Engine 6"].inside) == 3
    assert fire.at("20:10", "Engine 6, PAR of 3") == ["accounted"]
    assert fire.at("20:20", "Engine 6, PAR of 2") == ["shortfall", "question_asked"]


def test_leaving_by_another_point_notifies_the_first():
    fire = Fire()
    fire.at("1:00", "/enter Engine 6 at Alpha")
    assert fire.at("2:00", "/exit Ashby at alpha") == ["exited"]
    assert fire.at("3:00", "/exit Engine 6 at Charlie") == ["exited", "exit_notice"]
    assert fire.said("radio") == ["Entry point Alpha: 3 from Engine 6 came out at Charlie."]


def test_a_missing_member_keeps_their_last_known_place_when_the_crew_comes_out():
    fire = Fire("passport-15")
    fire.at("1:00", "/enter Engine 16 at Alpha", "Engine 16 to Command, we're in the basement")
    fire.at(
        "2:00", "Engine 16 has PAR except for Jarrow", "/exit Engine 16", "/report E16 at the yard"
    )
    (alarm,) = fire.state.emergencies
    assert (alarm.members, alarm.place) == (("F. Jarrow",), "in the basement")
    assert (fire.person("Jarrow")[1].inside, fire.person("Jarrow")[1].place) == (
        True,
        "in the basement",
    )


def test_whoever_has_not_come_out_of_a_short_crew_is_the_missing_one():
    fire = Fire()
    fire.at("1:00", "/enter Engine 16")
    fire.at("2:00", "Engine 16 minus 1")
    with pytest.raises(Refused, match="Name the members who came out"):
        fire.at("2:10", "/exit Engine 16")
    fire.at("2:20", "/exit Hartigan, Iwata")
    assert fire.missing == [("F. Jarrow", "Sector 2")]
    with pytest.raises(Refused, match=r"missing F\. Jarrow, not E\. Iwata"):
        fire.at("2:30", "/found Iwata")
    assert fire.at("2:40", "/found Jarrow") == ["member_found", "shortfall_resolved"]


def test_a_shortfall_ends_when_a_person_names_and_moves_the_member():
    fire = Fire()
    fire.at("20:10", "Sector 1 plus 1", "Sector 2 minus 1", "Sector 3 PAR")
    assert "Check by name against the surplus in Sector 1." in fire.said()[-1]
    fire.at("20:20", "/found Jarrow with Ladder 2")
    assert (fire.state.shortfalls, fire.person("Jarrow")[0].name) == ({}, "Ladder 2")
    assert fire.at("20:30", "Sector 2 PAR", "Ladder 2 PAR")[-1] == "par_complete"


def test_finding_the_wrong_member_ends_nothing():
    fire = Fire()
    fire.at("20:10", "Engine 16, we're missing Jarrow")
    with pytest.raises(Refused, match=r"missing F\. Jarrow, not E\. Iwata"):
        fire.at("20:20", "/found Iwata")


@pytest.mark.parametrize("change", ["/release E16", "/rehab E16", "/assign E16 to Sector 1"])
def test_a_crew_that_leaves_or_moves_while_outstanding_must_answer_itself(change):
    fire = Fire()
    fire.at("20:10", change)
    fire.at("20:20", "Sector 1 PAR", "Sector 2 PAR", "Sector 3 PAR")
    assert fire.outstanding == ["Engine 16"]
    fire.at("23:00")
    assert fire.events("no_par")[0].units == ("Engine 16",)


@pytest.mark.parametrize(
    "change", ["/move Jarrow to Rescue 1", "/check-in Pat Vance with Rescue 1"]
)
def test_a_par_does_not_cover_someone_who_joined_after_it(change):
    fire = Fire()
    fire.at("20:10", "Rescue 1 PAR", change)
    assert "Rescue 1" in fire.outstanding


def test_a_crew_that_splits_or_goes_to_work_joins_the_open_roll():
    fire = Fire()
    fire.at("20:10", "/split Calder and Dunmore as Attack 2", "/assign Truck 61")
    assert {"Attack 2", "Truck 61"} <= {*fire.outstanding}


def test_a_relief_takes_a_members_place():
    fire = Fire()
    fire.at("1:00", "/relieve Lomax with Pat Vance")
    assert [p.name for p in fire.state.board.crews["Rescue 1"].members] == [
        "G. Kessler",
        "Pat Vance",
    ]


def test_a_transfer_of_command_is_recorded_with_a_briefing():
    fire = Fire()
    fire.at("1:00", "/command Ashby", "/enter Engine 16", "/command Chief Yates")
    assert fire.events("role_assigned")[-1].previous == "N. Ashby"
    assert fire.said()[-1] == "Chief Yates has Command. 3 inside."


def test_a_can_report_is_recorded_from_the_radio():
    fire = Fire()
    fire.at("1:00", "Command from Engine 6, conditions heavy smoke, actions venting, needs a fan")
    situation = fire.state.board.crews["Engine 6"].situation
    assert (situation.conditions, situation.activity, situation.needs) == (
        "heavy smoke",
        "venting",
        "a fan",
    )


def test_an_assignment_heard_on_the_radio_changes_no_sector_until_it_is_accepted():
    fire = Fire()
    assert fire.at("1:00", "Truck 61, take Division 4") == ["status_changed"]
    fire.at("1:05", "Truck 61 copy")
    assert fire.state.board.crews["Truck 61"].sector == "Division 4"


@pytest.mark.parametrize("trouble", ["/enter Engine 6", "/mayday", "/par", "Engine 6 minus 1"])
def test_an_unfinished_incident_ends_only_with_a_reason(trouble):
    fire = Fire()
    with pytest.raises(Refused, match="Not ended"):
        fire.at("1:00", trouble, "/end")
    fire.at("1:10", "/end because it was a drill")
    (ended,) = fire.events("incident_ended")
    assert ended.overridden
    assert ended.reason == "it was a drill"


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["/enter Engine 6", "/release Engine 6"], "4 inside"),
        (["/enter Engine 6", "/check-out Ashby"], "is inside"),
        (["/mark Lomax as ems", "/enter Lomax"], "EMS only"),
        (["/check-in N. Ashby with Ladder 2"], "already on scene with Engine 6"),
        (["/assign Engin 61"], "no unit or sector 'Engin 61'. Did you mean"),
        (["/assign Engine 6 to Ladder 2"], "a unit, not a sector"),
        (["/dispatch Tanker 9"], "how many"),
        (["/move Nobody to Engine 6"], "Nobody on the board"),
        (["/exit Engine 6"], "recorded as inside"),
    ],
)
def test_what_the_board_refuses(lines, message):
    with pytest.raises(Refused, match=message):
        Fire().at("1:00", *lines)


def test_a_crew_that_all_stays_outside_is_still_counted():
    fire = Fire()
    fire.at("1:00", "/mark Kessler as outside", "/mark Lomax as outside", "/par Rescue 1")
    assert "shortfall" in fire.at("1:10", "Rescue 1 PAR with 1")


def test_the_board_begins_with_the_rosters_seats_radios_and_supervisors():
    chief = Unit("Roof", (Member("A. Vane", radio_id="7"),), sector="Roof")
    engine = Unit("Engine 1", (Member("B. Ward", radio_id="8"),), unnamed=1, radio_ids=("8", "9"))
    board = Fire(roster=Roster((chief, engine))).state.board
    assert board.names_under("Engine 1") == ("B. Ward", "Engine 1 seat 2")
    assert (board.crews["Engine 1"].radio_ids, board.sectors["Roof"].supervisor) == (
        ("9",),
        "A. Vane",
    )


@pytest.mark.parametrize(
    ("before", "change", "joins"),
    [
        (["/par"], "/dispatch Medic 9 with 2", []),
        (["/par"], "/resource Truck 61", []),
        (["/par Engine 6"], "/assign Truck 61", []),
        (["/par"], "/enter Truck 61", ["Truck 61"]),
        (["/enter Calder", "/par"], "/move Calder to Truck 61", ["Truck 61"]),
        (["/par", "Engine 6 PAR"], "/move Norwood to Engine 6", ["Engine 6"]),
        (["/par", "Engine 6 PAR"], "/split Calder as Crew 9", ["Crew 9"]),
        (["/par", "Engine 6 PAR"], "/assign Engine 6 to Sector 2", []),
        (["/par", "Engine 6 PAR"], "/mark Calder as ems", []),
        (["/mark Calder as outside", "/par", "Engine 6 PAR"], "/mark Calder as crew", ["Engine 6"]),
        (["/mark Calder as outside", "/par", "Engine 6 PAR"], "/mark Calder as outside", []),
        (["/par Engine 6"], "/check-in Pat Vance with Rescue 1", []),
        (["/par"], "/sector Roof under Lee Moss", ["Roof"]),
    ],
)
def test_who_a_change_of_the_board_adds_to_an_open_roll(before, change, joins):
    fire = Fire()
    fire.at("1:00", *before)
    owing = fire.outstanding
    fire.at("1:10", change)
    assert [crew for crew in fire.outstanding if crew not in owing] == joins


def test_a_stranger_unit_that_arrives_at_work_joins_the_open_roll():
    fire = Fire()
    fire.at("1:00", "/par")
    fire.do(a.AddUnit("Medic 9", 2, Status.WORKING))
    assert "Medic 9" in fire.outstanding


@pytest.mark.parametrize("change", ["/enter Norwood", "/move Calder to Truck 61"])
def test_a_crew_with_anyone_inside_is_at_work(change):
    fire = Fire()
    fire.at("1:00", "/enter Calder", change)
    assert fire.state.board.crews["Truck 61"].status is Status.WORKING


@pytest.mark.parametrize(("first", "then"), [("rit", "backup-rit"), ("backup-rit", "rit")])
def test_one_crew_is_not_both_the_rit_and_its_backup(first, then):
    fire = Fire()
    fire.at("1:00", f"/{first} Truck 61", f"/{then} Truck 61")
    assert fire.state.board.roles == {then.replace("-", "_"): "Truck 61"}


def test_whoever_checks_out_gives_up_their_sector_and_their_role():
    fire = Fire()
    fire.at("1:00", "/sector Sector 1 under Ashby", "/officer Ashby", "/command E16")
    fire.at("1:10", "/check-out Ashby")
    assert fire.state.board.sectors["Sector 1"].supervisor is None
    assert fire.state.board.roles == {"command": "Engine 16"}


def test_describing_a_sector_keeps_what_is_not_said_again():
    fire = Fire()
    fire.at("1:00", "/sector Sector 1 under Ashby at attic for search hazard 5", "/sector sector 1")
    sector = fire.state.board.sectors["Sector 1"]
    assert astuple(sector) == ("Sector 1", "N. Ashby", "attic", "search", 5)


def test_a_supervisor_whose_crew_has_gone_is_counted_with_the_sector():
    fire = Fire()
    fire.at("1:00", "/release Truck 61", "/sector Roof under Norwood")
    assert fire.person("Norwood")[0].name == "Roof"


def test_a_member_who_comes_back_takes_the_duty_that_is_given():
    fire = Fire()
    fire.at("1:00", "/release Truck 61", "/check-in Z. Norwood with Engine 6 as ems")
    assert fire.person("Norwood")[1].duty == "ems"
