"""The forms of CAD pages. Every page here is fictional."""

from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from parassist.inputs import InputError
from parassist.live.feeds.cad_pages import opens_an_incident, read_page, units_in
from parassist.roster.callsigns import Directory
from parassist.settings.model import DispatchSettings

E6, L2, R1 = "Engine 6", "Ladder 2", "Rescue 1"
# The units that are only numbers are there to be dispatched by mistake.
NAMES = (E6, L2, R1, "Engine 61", "Engine/Tanker 5", "2", "4B", "10", "12", "41", "42")
DIRECTORY = Directory((name, name) for name in NAMES)
ELM, HEAD, LINE = (
    "9 ELM ST",
    "ID: 77\nCALL: FIRE\nADDR: 9 ELM ST\n",
    "ID: 77 CALL: FIRE ADDR: 9 ELM ST ",
)


def units_of(page):
    return [name or f"?{spelling}" for spelling, name in units_in(page.units, DIRECTORY)]


@pytest.mark.parametrize(
    "text",
    [
        LINE + "UNIT: E6 L2",
        LINE + "STAMP: 04:10 UNIT: E6 L2",
        LINE + "\nNOTES: SMOKE UNITS: E6 L2",
        "CAD MSG: Call: FIRE Inc: 77 Loc: 9 ELM ST Units Paged: E6 L2",
        "ID:77;CALL:FIRE;ADDR:9 ELM ST;UNIT:E6,L2;",
        "Inc#: 77 | Nature: FIRE | Loc: 9 ELM ST | Units: E6/L2 | Time: 04:10",
        "Call: FIRE Location: 9 ELM ST / Map: R1 Units: E6 L2 Time: 12/10/26 04:10 CFS: 77",
        "[CAD] Event No.: 77 Type: FIRE Address: 9 ELM ST Assigned Units: E6 / L2",
        "QUILLON DISPATCH Call Type: FIRE Call #: 77 Location: 9 ELM ST Units: Engine 6/Ladder 2",
        "Units: E6, L2, Problem: FIRE, Add: 9 ELM ST, Run #: 77",
        "id: 77 call: FIRE addr: 9 ELM ST units: e6 l2",
        "Incident: 77 Type: FIRE Loc: 9 ELM ST Unit: E6 L2",
        "Incident: FIRE Incident Number: 77 Location: 9 ELM ST Apparatus: E6 L2",
        "Inc #: 77 Type: FIRE Hydrant Flow: 10 Loc: 9 ELM ST Run Card: 2 Units: E6 L2 Ops: R1",
        "CFS#: 77 Type: FIRE Apt: City: Loc: 9 ELM ST Cross Streets: A ST / B ST Units: E6 L2",
        "Call ID: 77 Type: FIRE Caller Location: 4 OAK RD Location: 9 ELM ST Units: E6 L2",
        "Inc#: 77 Type: FIRE Loc: 9 ELM ST Notes: CALLER STATES: SMOKE IN UNIT: R1 Units: E6 L2",
        "Inc#: 77 Type: FIRE Loc: 9 ELM ST Units: E6 L2 Notes: Location: rear Units: R1 Type: gas",
        "Type: FIRE Loc: 9 ELM ST Units: E6 L2 Comments: smoke at 04:10 Event Number: 77",
        "Notes: smoke Type: FIRE Loc: 9 ELM ST Units: E6 L2 Inc#: 77",
        LINE + "UNITS: E6 L2 https://cad.example/map?unit:R1&id:5",
        LINE + "UNITS: E6 L2 12/10/26 04:10:12",
        LINE + "UNITS: E6 L2 CALLER STATES: R1 IS BLOCKED IN",
        LINE + "UNITS: E6 L2 CANCELLED UNITS: R1",
        LINE + "INFO: SMOKE UNIT: E6 L2",
        "Call Number: 77\nCall Type: FIRE\nLocation: 9 ELM ST\nUnits Sent: 2\nE6\nL2",
        "Call Number: 77\nCall Type: FIRE\nLocation: 9 ELM ST\nQuillon FD ~ Units Sent: 2 E6, L2",
        "CAD_ID: 77\nCall_Type: FIRE\nIncident_Address: 9 ELM ST\nUnits_Responding: E6;L2",
        "EventNumber:77\nEventType:FIRE\nLocation:9 ELM ST\nUnit(s):E6 L2",
        "Call No : 77\n\nFire Call Type : FIRE\n\nLocation :\n9 ELM ST\n\nUnits :\n\nE6\n\nL2",
        "Caller ID: 555-0100\nHydrant Location: 2 OAK RD\n"
        "CFS: 77\nType: FIRE\nLoc: 9 ELM ST\nUnits: E6 L2",
        "Inc#: 77  Priority:\nType: FIRE  Call Time: 04:10\nLoc: 9 ELM ST  Box: 12\nUnits: E6 L2",
        "Subject: Page\nInc #: 77\nType: F\nProblem: FIRE\nLoc: 9 ELM ST\n"
        "Primary Unit: E6\nUnits: L2",
        HEAD + "UNIT: E6\nUNIT: L2",
        HEAD + "Units: 2\nE6\nL2",
        HEAD + "Units Assigned: (2) E6/L2",
        HEAD + "Units Sent: 2\nEngine 6: dispatched 04:10\nLadder 2 - enroute 4:12 PM",
        HEAD + "Units:\n- E6\n- L2\nCall Date/Time: 12/10/2026 04:10\nR1",
        HEAD + "UNIT: E6 L2\nR1 is out of service",
        HEAD + "UNIT: E6 L2\n12 Oak Road",
        HEAD + "UNIT: E6 L2\nCALLER STATES: R1",
        HEAD + "UNIT: E6 L2\nAvailable Units: R1\nUnit Count: 2",
        HEAD + "UNIT: E6 L2\nINFO: Call: back. Address: 4 OAK RD Units: R1 ID: 99",
        HEAD + "UNIT: E6 L2\nNarrative:\n04:10 smoke\nUnit: R1\nType: wood frame\nLocation: rear",
        HEAD + "INFO: smoke\nUNIT: E6 L2",
        HEAD + "INFO: smoke\nUnit: R1\nUnits: E6 L2",
    ],
)
def test_one_call_in_many_forms(text):
    page = read_page(text)
    assert (page.id, page.call, page.where, units_of(page)) == ("77", "FIRE", ELM, [E6, L2])


@pytest.mark.parametrize(
    ("text", "apartment", "units"),
    [
        (LINE + "Unit: 4B Units: E6", "Unit 4B", [E6]),
        (LINE + "Unit: L2 Assigned Units: E6", "Unit L2", [E6]),
        (HEAD + "Unit: 2\nrear door\nUnits: E6", "Unit 2", [E6]),
        (LINE + "UNIT: 2", "UNIT 2", []),
        (LINE + "UNIT: L2 PRI: 1 UNIT: E6", "UNIT L2", [E6]),
        (LINE + "Apt/Unit: L2 Unit: E6", "Apt/Unit L2", [E6]),
        (HEAD + "Unit: 4B\nUnits: E6", "Unit 4B", [E6]),
        (HEAD + "Unit: 4B\nUNIT: E6", "Unit 4B", [E6]),
        (HEAD + "UNIT: E6\nUnit: 4B", "Unit 4B", [E6]),
        (HEAD + "Unit: L2\nUnits Sent: 1\nE6", "Unit L2", [E6]),
        (HEAD + "Unit: 2\nPRI: 1\nUnit: E6", "Unit 2", [E6]),
        ("CALL: FIRE\nADDR: 9 ELM ST Unit: L2\nUNIT: E6", "Unit L2", [E6]),
        ("CALL: FIRE\nADDR: 9 ELM ST Unit: L2", "Unit L2", []),
    ],
)
def test_an_apartment_is_no_unit(text, apartment, units):
    page = read_page(text)
    assert (page.where, units_of(page)) == (f"{ELM}, {apartment}", units)


@pytest.mark.parametrize(
    ("text", "units"),
    [
        (HEAD + "Units Sent: 2", []),
        (
            HEAD + "Units:\nE6 Dispatched: 04:10:02\nL2 Dispatched: 04:10:05 Out: 04:11",
            [E6, "Ladder 2"],
        ),
        (
            HEAD + "Units: E6 Disp: 04:10\nL2 Disp: 04:10\nNotes: none\nR1 Disp: late",
            [E6, "Ladder 2"],
        ),
        (HEAD + "Units Dispatched: 2", []),
        (HEAD + "Number of Units: 2", []),
        (HEAD + "Units: N/A", []),
        (HEAD + "Units Sent: 2\n2\nE6", ["2", E6]),
        (HEAD + "Units Sent: 41, 42", ["41", "42"]),
        (HEAD + "Assigned Units: 41 42", ["41", "42"]),
        (HEAD + "UNIT: 2", ["2"]),
        (HEAD + "UNIT: 41\nUNIT: E6", ["41", E6]),
        (HEAD + "UNITS: 10/12/41", ["10", "12", "41"]),
        (HEAD + "UNIT: E6/1", [E6, "?1"]),
        (HEAD + "UNIT: SQUAD/Engine/Tanker 5/L2", ["?SQUAD", "Engine/Tanker 5", L2]),
        (HEAD + "UNIT: Engine\n6", [E6]),
        (HEAD + "INFO: smoke from Unit: L2", []),
        (LINE + "INFO: SMOKE FROM UNIT: L2", []),
        (LINE + "INFO: SMOKE SHOWING UNIT: 4B", []),
        (LINE + "Notes: CALLER SEES UNITS: R1", []),
        ("CALL: FIRE IN UNIT: L2\nADDR: 9 ELM ST", []),
        ("CALL: FIRE\nCALLER STATES: smoke, unit: L2", []),
    ],
)
def test_only_units_that_were_sent_are_read(text, units):
    assert units_of(read_page(text)) == units


@pytest.mark.parametrize(
    ("text", "call", "where"),
    [
        ("CALL: FIRE: STRUCTURE\nADDR: 9 ELM ST: @MILL", "FIRE: STRUCTURE", "9 ELM ST: @MILL"),
        ("Type: MUTUAL AID: BARN Loc: I-9 MM 4:5", "MUTUAL AID: BARN", "I-9 MM 4:5"),
        ("Type: SERVICE CALL: WATER Loc: 9 ELM ST", "SERVICE CALL: WATER", ELM),
        ("Type: SERVICE CALL Time: 04:10 Loc: 9 ELM ST", "SERVICE CALL", ELM),
        ("Type: HAZMAT INCIDENT Location: 9 ELM ST", "HAZMAT INCIDENT", ELM),
        ("Type: BREAK IN Location: 9 ELM ST", "BREAK IN", ELM),
        (
            "Call: Shed Fire Location: 9 Elm Place City: Quillon",
            "Shed Fire",
            "9 Elm Place, Quillon",
        ),
        ("CALL: FIRE CALLER STATES: SMOKE ADDR: 9 ELM ST", "FIRE", ELM),
        ("Type: FIRE\nCommon Name: MILL\nLoc: 9 ELM ST\nVenue: OAKS", "FIRE", f"MILL, {ELM}, OAKS"),
    ],
)
def test_a_type_and_an_address_are_kept_whole(text, call, where):
    page = read_page(text)
    assert (page.call, page.where) == (call, where)


@pytest.mark.parametrize(
    ("text", "id", "has_id"),
    [
        ("ID: FD:26 1041\nCALL: FIRE", "FD:26 1041", True),
        ("Incident #: 5001\nCALL: FIRE\nINFO: smoke\nID: 77", "77", True),
        ("CALL: FIRE\nPLACE: MILL\nADDRESS: 9 ELM ST\nCITY: OAKS", f"MILL, {ELM}, OAKS", False),
        ("CALL: FIRE\nADDR: 9 ELM ST\nApt: 4\nVenue: OAKS\nRun #: 5001", ELM, False),
        ("CALL: FIRE\nADDR: 9 ELM ST Apt: 4", "9 ELM ST Apt: 4", False),
        ("CALL: FIRE", "FIRE", False),
        ("Type: F\nRun #: 5001\nINFO: smoke\nADDR: 9 ELM ST\nCALL: FIRE", ELM, False),
        ("CALL: FIRE\nPLACE: MILL\nLocation: rear", "MILL", False),
        ("Incident: 69D03 Loc: 9 ELM ST", ELM, False),
        ("Call: FIRE Location: 9 ELM ST Units: E6 Time: 04:10", ELM, False),
        ("Call: FIRE\nLocation: 9 ELM ST\nCity: OAKS", f"{ELM}, OAKS", False),
        ("Call: 5001\nType: FIRE\nAddress: 9 ELM ST", "5001", True),
        ("Run #: PENDING\nType: FIRE\nLoc: 9 ELM ST", ELM, False),
        ("Type: FIRE Loc: 9 ELM ST Notes: patient ID: 5001", ELM, False),
    ],
)
def test_what_matches_a_page_to_its_incident(text, id, has_id):
    page = read_page(text)
    assert (page.id, page.has_id) == (id, has_id)


@pytest.mark.parametrize(
    ("text", "opens"),
    [
        ("CALL: 12B3 DWELLING", True),
        ("CALL: 10-D-2 BARN", True),
        ("CALL: 6C1 COMMERCIAL ALARM", True),
        ("CALL: 1 A 2ND ALARM", True),
        ("CALL: ALS2 DWELLING", True),
        ("CALL: EMS BOX: HOUSE FIRE", True),
        ("Call Type: MEDICAL\nNature: KITCHEN FIRE", True),
        ("CALL: 12B3", False),
        ("CALL: 17-A-01G", False),
        ("CALL: 12B3 SEIZURE", False),
        ("Call: CHEST PAIN Location: 9 LAKE RD Units: Rescue 1", False),
    ],
)
def test_no_code_or_cut_hides_a_fire(text, opens):
    page = read_page(text)
    assert opens_an_incident(page.call, DispatchSettings(), page.details, page.other_types) is opens


def test_what_is_not_read_is_kept():
    page = read_page("Type: FIRE Map: A1 Pri: 1 Time: 04:10 Notes: see https://cad.example/a:b")
    assert page.details == "Priority 1. Map: A1 Time: 04:10 Notes: see https://cad.example/a:b"


SCRAPS = "Call Type|Call|Unit|Units Sent|Incident|Notes|Loc|City|Apt|#|:|: | |/|\n|2|E6|(s)|_|'s"


@given(st.lists(st.sampled_from(SCRAPS.split("|")) | st.text(max_size=2), max_size=30))
def test_fuzz_any_mix_of_keys_is_a_page_or_is_refused(scraps):
    with suppress(InputError):
        page = read_page("".join(scraps))
        assert page.id and all(units_of(page))
