import io
import subprocess
import sys
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from parassist.inputs import InputError
from parassist.roster import read_roster
from parassist.roster.callsigns import Directory, sound_alikes
from parassist.spoken_numbers import say
from tests.support import rosters
from tests.support.processes import COMMAND

CLEAN = "unit,name,sector\nEngine 4,José Muñoz,Roof\nEngine 4,Ann Lee,Roof\nLadder 1,Bo Kim,\n"
EXPECTED = [("Engine 4", "Roof", ["José Muñoz", "Ann Lee"]), ("Ladder 1", None, ["Bo Kim"])]


def summary(roster):
    return [(u.name, u.sector, [member.name for member in u.members]) for u in roster.units]


def workbook(rows, merge=()):
    def merged(book):
        for cells in merge:
            book["Today"].merge_cells(cells)

    return rosters.workbook({"Notes": [["Notes on another sheet"]], "Today": rows}, merged)


FORMS = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252", "mac_roman")
    },
    **{repr(mark): CLEAN.replace(",", mark) for mark in (";", "\t", "|", " , ")},
    "old Mac lines": CLEAN.replace("\n", "\r"),
    "a title": f"Station 4, B shift\n\n{CLEAN}\nTotal,3\n",
    "a repeated header": CLEAN.replace("Ladder", "unit,name,sector\nLadder"),
    "staffing export": CLEAN.replace("unit,name,sector", "PUnitAbrvCh,RscMasterNameCh,Division"),
    "two spellings": CLEAN.replace("Engine 4,Ann", "E-4,Ann"),
    "first row only": (
        "Rig,Member,Sector\nEngine 4,José Muñoz,Roof\n,Ann Lee,\n,VACANT,\nLadder 1,Bo"
        " Kim,\n,(open),"
    ),
    "split names": (
        "Last Name,First Name,Company,Sector,Phone\nMuñoz,José,Engine 4,Roof,1\nLee,Ann,Engine"
        " 4,Roof,2\nKim,Bo,Ladder 1,,3"
    ),
    "a column for each seat": (
        "Apparatus,Officer,Driver,FF 1,Sector\nEngine 4,José Muñoz,-,Ann Lee,Roof\nLadder 1,Bo"
        " Kim,Vacant,,\nMedic 2,,,,"
    ),
    "xlsx": workbook(
        [
            ["Riding list"],
            ["Unit", "Name", "Sector"],
            ["Engine 4", "José Muñoz", "Roof"],
            [None, "Ann Lee"],
            ["Ladder 1", "Bo Kim"],
        ],
        merge=["A1:C1", "A3:A4", "C3:C4"],
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_roster(read, form):
    assert summary(read(FORMS[form])) == EXPECTED


def test_a_count_stands_in_for_names(read):
    (unit,) = read(
        workbook([["Unit", "Staffing", "Radio ID", "Status"], [3688, 4.0, 7101.0, "Staged"]])
    ).units
    assert (unit.name, unit.count, unit.radio_ids, unit.status) == ("3688", 4, ("7101",), "staging")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            CLEAN + "Ladder 1,ann lee,",
            "row 5: ann lee is on Ladder 1 here and on Engine 4 in row 3",
        ),
        (
            CLEAN + "Engine 4,Cy Orr,Attic",
            "row 5: Engine 4 has the sector Attic here but Roof in row 2",
        ),
        (CLEAN + "Engine 4,Orr, Cy,Roof", "row 5: 'Roof' is beyond the last heading"),
        (CLEAN + 'Engine 4,"Cy Orr,\nEngine 4,Di Poe,', "row 5: a quotation mark"),
        ("unit,name\nE1,#REF!", "row 2: '#REF!' is a formula that failed"),
        ("unit," + ",".join(f"Seat {n}" for n in range(60)), "more than 60 columns"),
        (b"%PDF-1.7", "is a PDF"),
        ("unit,name\n,Al Ray", "row 2: no unit is given for Al Ray"),
        ("unit,count\nE1,4\nE2,n/a", "E2 has no count and no names"),
        ("unit,name\nE1,José Peña\nE1,Al".encode() + b"\xff Ray", "damaged character on line 3"),
        ("unit,count\nE1,four", "row 2: the count 'four'"),
        ("unit,name,count\nE1,Al Ray,1\nE1,Cy Orr,1", "count of 1 but names 2"),
        ("unit,name,status\nE1,Al Ray,rehad", "Did you mean 'rehab'"),
        ("unit,name\nT1,Al Ray\nTruck 1,Cy Orr\nTanker 1,Di Poe", "could be Truck 1 or Tanker 1"),
        ("unit,name,aliases\nEngine 1,Al Ray,E2\nEngine 2,Cy Orr,", "also means Engine 2"),
        ("unit,name\n", "lists no members"),
        ("", "no header row"),
        (b"PK\x03\x04 broken", "cannot be read as a workbook"),
        (b"\xd0\xcf\x11\xe0", "cannot be read as a workbook"),
        (b"\x89PNG\0\0\0\x01 and so on", "not a text file"),
        ("unit,name\n" + "E1,\n" * 20_001, "more than 20000 rows"),
    ],
    ids=lambda value: repr(value[:30]),
)
def test_what_could_change_a_head_count_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (CLEAN.encode("cp1252"), "was read as cp1252"),
        ('unit,name\nE1,"Al\nRay"', "several names. Took 'Al' and 'Ray'"),
        ("unit,count\nE1,4\nE2,0", "'E2' was left out: it has nobody on it"),
        ("unit,name,Sectr\nE1,Al Ray,Roof", "cannot place the column 'Sectr'"),
        ("unit,name\nEngine 15,Al Ray\nEngine 50,Cy Orr", "Engine 15 and Engine 50 sound alike"),
        ("unit,name\nE1,Al Ray\nE1,Cy Orr\n,Di Poe", "Di Poe: no unit is given. Took E1"),
        ("Unit,Officer,Knob\nE1,Al Ray,Cy Orr", "'Knob' holds 'Cy Orr'. Took it as a seat"),
    ],
)
def test_every_other_guess_is_a_warning(read, content, warning):
    read(content)
    assert warning in " ".join(read.warnings)


def test_a_workbook_that_unpacks_huge_is_refused_unopened(read):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 30_000_000)
    with pytest.raises(InputError, match="unpacks to more than"):
        read(file.getvalue())


@pytest.mark.skipif(sys.platform != "linux", reason="It needs ulimit -v")
def test_a_workbook_with_a_vast_merged_range_is_read_under_a_cap_on_memory(tmp_path):
    source, file = zipfile.ZipFile(io.BytesIO(FORMS["xlsx"])), tmp_path / "vast.xlsx"
    with zipfile.ZipFile(file, "w") as archive:
        for name in source.namelist():
            archive.writestr(
                name, source.read(name).replace(b'ref="A1:C1"', b'ref="E1:XFD1048576"')
            )
    capped = ["sh", "-c", 'ulimit -v 1000000 && exec "$@"', "sh", *COMMAND, "roster", "show", file]
    assert b"Ann Lee" in subprocess.run(capped, capture_output=True, check=True, timeout=60).stdout


CELLS = st.sampled_from(
    ["unit", "name", "count", "Officer", "E1", "Engine 1", "3", "²", "-", '"', "", "Roof", "sector"]
)


@given(
    st.lists(st.lists(CELLS | st.text(max_size=5), max_size=4).map(",".join), max_size=6),
    st.binary(max_size=4),
)
def test_fuzz_any_file_is_a_roster_or_a_message(rows, junk):
    for header in ("", "unit,name,count\n", "unit,Officer,sector\n"):
        try:
            roster = read_roster("fuzz", data=(header + "\n".join(rows)).encode() + junk)
        except InputError:
            continue
        assert all(unit.count > 0 for unit in roster.units)


@pytest.mark.parametrize(
    ("digits", "words"),
    [
        ("6", "six"),
        ("61", "sixty-one"),
        ("101", "one oh one"),
        ("300", "three hundred"),
        ("3688", "thirty-six eighty-eight"),
    ],
)
def test_a_number_is_said_as_crews_say_it_and_found_again(digits, words):
    assert say(digits) == words
    assert Directory([(f"Engine {digits}", "it")]).find(f"engine {words}") == ["it"]


def test_sound_alikes():
    names = ["Engine 14", "Engine 40", "Engine 4", "Ladder 40", "Tanker 2", "Tender 2"]
    assert {*sound_alikes(names)} == {("Engine 14", "Engine 40"), ("Tanker 2", "Tender 2")}
