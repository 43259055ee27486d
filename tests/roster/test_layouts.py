"""The shapes that departments keep their lists in. Every name is fictional."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from parassist.inputs import InputError
from tests.support.rosters import Reader

A, B, C, D, E = "Al Ray", "Bo Kim", "Cy Orr", "Di Poe", "Ed Fox"

# In each, Engine 6 is A, B and C, and Ladder 2 is D and E. Zed Yu, if he is there, is not riding.
LAYOUTS = {
    "an officer beside a crew": f"Unit,Officer,Crew\nEngine 6,{A},{B}; {C}\nLadder 2,{D},{E}",
    "other seats": f"Rig,Boss,Chauffeur,Knob\nEngine 6,{A},{B},{C}\nLadder 2,{D},X,{E}",
    "no heading over the units": f",Captain,Driver,FF\nEngine 6,{A},{B},{C}\nLadder 2,{D},{E},OPEN",
    "headings of its own": f"Truck,Folks\nEngine 6,{A} & {B} & {C}\nLadder 2,{D} and {E}",
    "no headings": f"Engine 6,{A},{B},{C}\nLadder 2,{D},{E}",
    "typed with colons": f"Today\nEngine 6: {A}, {B}, {C}\nLadder 2: {D} and {E}",
    "typed with dashes": f"Engine 6 - {A}, {B}, {C}\nLadder 2 {D}, {E}",
    "one column": f"Today\n\nEngine 6\n{A}\n{B}\n{C}\n\nLadder 2\n{D}\n{E}\n\nOff duty\nZed Yu",
    "side by side": f"""Station 1,,,Station 2,
        Unit,Name,,Unit,Name
        Engine 6,{A},,Ladder 2,{D}
        ,{B},,,{E}
        ,{C},,,""",
    "leave at the side": f"""Riding,,,On leave,
        Unit,Name,,Name,Type
        Engine 6,{A},,Zed Yu,Annual
        ,{B},,,
        ,{C},,,
        Ladder 2,{D},,,
        ,{E},,,""",
    "across the top": f"""Seat,Engine 6,Ladder 2
        Officer,{A},{D}
        Driver,{B},{E}
        FF,{C},X
        Count,3,2

        Vacation,,Zed Yu""",
    "cards": f"""Engine 6,,,,Ladder 2,
        Capt,{A},HT 314,,Lt,{D}
        Eng,{B},HT 315,,Eng,{E}
        FF,{C},HT 316,,FF,Zed Yu (sick)""",
    "ticks": f"Name,Engine 6,Ladder 2,Off\n{A},X,,\n{B},X,,\n{C},X,,\n{D},,X,\n{E},,X,\nZed Yu,,,X",
    "in groups": f"""Rank,Name,Work Code
        Station 1,,
        Engine 6,,
        Captain,{A},REG
        Engineer,Zed Yu,SL
        Engineer,{B},OT
        Firefighter,{C},REG
        Station 2,,
        Ladder 2,,
        Captain,{D},REG
        Engineer,{E},TW""",
    "a second table": f"""Unit,Officer,Driver,FF 1
        Engine 6,{A},{B},{C}
        Rescue 1,OOS,,

        Truck,Lieutenant,Tiller
        Ladder 2,{D},{E}
        Sick: Zed Yu
        Prepared by:,Flo Day""",
    "in the order of names": f"""Name,Title,Assigned To,Phone,Cert
        Zed Yu,FF,FMLA,555-0188,EMT
        {A},Capt,Engine 6,555-0140,EMT
        {D},Capt,Ladder 2,555-0700,Paramedic
        {B},Eng,Engine 6,555-0142,EMT
        {E},Eng,Ladder 2,555-0145,EMT
        {C},FF,Engine 6,555-0115,EMT""",
    "covered and detailed": f"""Unit,Name,Covered by,Notes
        Engine 6,{A},,
        Engine 6,Zed Yu,{B},
        Engine 6,{E},,Detailed to Ladder 2
        Engine 6,{C},,OT for sick leave
        Ladder 2,{D},,""",
    "a section of those who are off": f"""Unit,Name
        Engine 6,{A}
        Engine 6,{B}
        Engine 6,{C}
        Ladder 2,{D}
        Ladder 2,{E}

        OFF DUTY,
        Engine 6,Zed Yu""",
    "those who are off at the side, with their reasons": f"""Unit,Name,,Off Today,Reason
        Engine 6,{A},,Zed Yu,Vacation
        Engine 6,{B}
        Engine 6,{C}
        Ladder 2,{D}
        Ladder 2,{E}
        Approved,Flo Day""",
    "a column of those who are off": f"""Unit,Officer,Crew,Sick
        Engine 6,{A},{B} / {C},Zed Yu
        Ladder 2,{D},{E},""",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_crews(read, layout):
    crews = {x.name: sorted(m.name for m in x.members) for x in read(LAYOUTS[layout]).units}
    assert crews == {"Engine 6": [A, B, C], "Ladder 2": [D, E]}
    assert ("Zed Yu" in LAYOUTS[layout]) == any("Zed Yu" in what for what in read.left_out)


@given(st.sampled_from(list(LAYOUTS)), st.integers(0, 12), st.integers(0, 6), st.booleans())
def test_fuzz_a_name_that_is_put_anywhere_is_never_lost_in_silence(layout, row, column, is_new_row):
    rows, read = [line.strip().split(",") for line in LAYOUTS[layout].split("\n")], Reader()
    row = 1 + row % len(rows)
    if is_new_row or row == len(rows):
        rows.insert(row, [])
    rows[row] += [""] * (column + 1 - len(rows[row]))
    if rows[row][column]:
        return
    rows[row][column] = "Gus Lund"
    try:
        roster = read("\n".join(map(",".join, rows)))
    except InputError:
        return
    told = f"{roster} {read.left_out} {read.warnings}"
    assert all(name in told for name in ("Gus Lund", A, B, C, D, E))
    counts = {unit.name: unit.count for unit in roster.units}
    assert read.warnings or (counts["Engine 6"] >= 3 and counts["Ladder 2"] >= 2)


@pytest.mark.parametrize(
    ("cell", "names"),
    [
        ("Al Ray, Bo Kim", [A, B]),
        ("A. Ray, B. Kim + C. Orr", ["A. Ray", "B. Kim", "C. Orr"]),
        ("Ray, Kim, Orr", ["Ray", "Kim", "Orr"]),
        ("Ray, Kim and Orr", ["Ray", "Kim", "Orr"]),
        ("Ray, Al; Kim, Bo", ["Ray, Al", "Kim, Bo"]),
        ("Ray, A.", ["Ray, A."]),
        ("Al Ray, Jr. & Bo Kim", ["Al Ray, Jr.", B]),
        ("Al Ray (FF/EMT)\nBo Kim", ["Al Ray (FF/EMT)", B]),
        ("Al Ray (OT) / Bo Kim (vacation) / OPEN", [A]),
        ("Al Ray for Bo Kim", [A]),
        ("Driver: Al Ray; Nozzle: vacant", [A]),
        ("Kelly; Hall; Day; Page", ["Kelly", "Hall", "Day", "Page"]),
    ],
)
def test_the_names_in_a_cell(read, cell, names):
    assert read.names(f'Unit,Crew\nEngine 6,"{cell}"') == names


@pytest.mark.parametrize(
    ("content", "counts"),
    [
        ("Unit,Officer,Total Staffing,Min Staffing\nE6,Lt. Ray,4,3", {"E6": 4}),
        ("Unit,Assigned Personnel,On Duty\nE6,Al Ray | Bo Kim,2", {"E6": 2}),
        ("Unit,Name,On,Off\nE6,Al Ray,07:00,19:00\nE6,Bo Kim,19:00,07:00", {"E6": 1}),
        ("Radio #,Type,Officer,Crew\n101,Engine,Al Ray,Bo Kim", {"101": 2}),
        ("Unit,Officer,Jump Seat L\nE6,Ray #4510,Kim #1808\nHouse watch,0800-1200,", {"E6": 2}),
        ('Unit,Crew\nE6,"Ray, Al / Kim, Bo"\nB1,"Orr, Cy"', {"E6": 2, "B1": 1}),
        ("Seat,E6,L2\nSwamper,Ray,Kim\nDriver,Orr,", {"E6": 2, "L2": 1}),
    ],
)
def test_a_column_is_known_by_what_it_holds(read, content, counts):
    assert read.counts(content) == counts


def test_a_surname_of_two_words_is_one_member_where_surnames_come_first(read):
    content = 'Unit,Name\nE6,"Ray, Al"\nE6,"Van Dyke, Mary Ann"\nE6,"Kim, Bo"'
    assert read.counts(content) == {"E6": 3}


@pytest.mark.parametrize(
    "rows",
    [
        f"Engine 6 / Brush 6,{A},{B}",
        f"Engine 6,{A},{B}\nBrush 6,{A},{B}",
        f"Brush 6,Cross-staffed with E6,\nEngine 6,{A},{B}",
    ],
)
def test_one_crew_with_two_call_signs_is_counted_once_and_answers_to_both(read, rows):
    (unit,) = read(f"Unit,Officer,Driver\n{rows}").units
    assert (unit.name, unit.count, unit.aliases) == ("Engine 6", 2, ("Brush 6",))


def test_safety_rule_1_part_of_a_crew_on_a_second_rig_does_not_answer_for_all_of_it(read):
    (unit,) = read(f"Unit,Officer,Driver,FF\nEngine 6,{A},{B},{C}\nBrush 6,{B},{C},").units
    assert (unit.count, unit.aliases, read.left_out) == (
        3,
        (),
        {"Brush 6": "part of Engine 6's crew"},
    )


@pytest.mark.parametrize("remark", ["Sick after 1400", "off until 1900", "leave 0700-1200"])
def test_leave_that_may_be_for_part_of_the_day_keeps_the_member_with_a_warning(read, remark):
    assert read.counts(f"Unit,Name,Notes\nE6,{A},\nE6,{B},{remark}") == {"E6": 2}
    assert remark in read.warnings[0]


def test_a_member_list_with_no_units_is_a_pool(read):
    roster = read(f"Name,Rank,Radio ID,Status\n{A},Chief,71,Active\n{B},FF,,Junior\n{C},FF,,LOA")
    pool = [(member.name, member.position, member.radio_id) for member in roster.pool]
    assert (roster.units, pool) == ((), [(A, "Chief", "71"), (B, "FF", None)])
    assert read.left_out == {C: "LOA"}


@pytest.mark.parametrize("note", ["Sick callback", "Vacation hire-back", "Sick leave holdover"])
def test_a_member_who_is_called_in_for_leave_rides(read, note):
    assert read.counts(f"Unit,Name,Notes\nE6,{A},\nE6,{B},{note}") == {"E6": 2}
