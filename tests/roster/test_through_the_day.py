"""Shifts, dates and hours, and what is chosen among them."""

from datetime import date, datetime
from pathlib import Path

import pytest

from parassist.inputs import InputError
from parassist.roster import Member, read_riding_list, shifts
from parassist.roster.files import times
from parassist.roster.files.choices import Choices, NeedsChoice

SHIFTS = {
    "a column": "Shift,Unit,Name\nA,E6,Al Ray\nB,E6,Bo Kim\nB,E6,Cy Orr",
    "blocks": "A SHIFT\nUnit,Name\nE6,Al Ray\n\nB SHIFT\nUnit,Name\nE6,Bo Kim\nE6,Cy Orr",
    "a column each": "Unit,A Shift,B Shift\nE6,Al Ray,Bo Kim\nE6,,Cy Orr",
}
DATES = "Date,Unit,Name\n12/24/2026,E6,Al Ray\n12/25/2026,E6,Bo Kim\n12/25/2026,E6,Cy Orr"


def at(text):
    return datetime.fromisoformat(f"2026-12-{text}")


def riding(listed, when):
    return [member.name for unit in listed.at(at(when)).units for member in unit.members]


@pytest.mark.parametrize("layout", SHIFTS)
def test_several_shifts_are_a_question(read, layout):
    with pytest.raises(NeedsChoice, match=r"holds the shifts A and B. Give --shift A or --shift B"):
        read(SHIFTS[layout])
    with pytest.raises(NeedsChoice, match="'C' is not one of the choices"):
        read(SHIFTS[layout], shift="C")
    assert read.names(SHIFTS[layout], shift="b shift") == ["Bo Kim", "Cy Orr"]


def test_a_choice_is_remembered_for_its_layout_and_is_stale_the_next_day(tmp_path):
    def read(content, when, **given):
        choices = Choices.kept_in(tmp_path, given)
        listed = read_riding_list(Path("list"), at(when), choices, content.encode())
        choices.keep_in(tmp_path, at(when).date())
        return listed

    read(SHIFTS["a column"], "24 08:00", shift="A")
    again = read(SHIFTS["a column"].replace("Al Ray", "Di Poe"), "25 08:00")
    assert riding(again, "25 08:00") == ["Di Poe"]
    assert again.stale_warning(at("25 06:00")) is None
    assert "is for Thursday 24 December 2026" in again.stale_warning(at("25 08:00"))
    with pytest.raises(NeedsChoice):
        read(SHIFTS["a column each"], "25 08:00")
    (tmp_path / "roster-choices.json").write_text('{"a": 1}')
    with pytest.raises(NeedsChoice):
        read(SHIFTS["a column"], "25 08:00")


def test_several_dates_are_a_question_and_today_follows_the_calendar(read):
    with pytest.raises(NeedsChoice, match="holds the dates 2026-12-24 and 2026-12-25"):
        read(DATES)
    assert read.names(DATES, date="12/25/2026") == ["Bo Kim", "Cy Orr"]
    assert "is for Friday 25 December 2026" in read.warnings[0]
    read(DATES, date="today", change="08:00")
    expected = [["Al Ray"], ["Al Ray"], ["Bo Kim", "Cy Orr"], ["Bo Kim", "Cy Orr"]]
    moments = ("24 23:59", "25 07:59", "25 08:00", "27 12:00")
    assert [riding(read.listed, each) for each in moments] == expected
    assert [bool(read.listed.stale_warning(at(each))) for each in moments] == [False] * 3 + [True]


def test_the_list_changes_by_itself_and_whoever_is_off_can_be_checked_in(read):
    rows = ["E6,Al Ray,0700,0700", "E6,Bo Kim,7:00 AM,7:00 PM", "E6,Cy Orr,19:00,06:59"]
    roster = read("\n".join(["Unit,Name,From,To", *rows, "M1,Bo Kim,1900,2400"]))
    assert read.left_out["Cy Orr"] == "rides E6 from 19:00 to 07:00"
    assert "Cy Orr" in [member.name for member in roster.pool]
    assert [riding(read.listed, each) for each in ("24 18:59", "24 19:00", "25 06:59")] == [
        ["Al Ray", "Bo Kim"],
        ["Al Ray", "Cy Orr", "Bo Kim"],
        ["Al Ray", "Cy Orr"],
    ]
    assert riding(shifts.sign_on(read.listed, Member("Cy Orr"), "E6"), "24 12:00")[-1] == "Cy Orr"


def export(*records):
    rows = (f"E6,{name},2026-12-{start},2026-12-{end}" for name, start, end in records)
    return "\n".join(["PUnitAbrvCh,RscMasterNameCh,StaffingStartDt,StaffingEndDt", *rows])


def test_an_export_of_two_days_with_their_times_needs_no_choice(read):
    read(export(("Al Ray", "24 07:00", "25 07:00"), ("Bo Kim", "25 07:00", "26 07:00")))
    assert [riding(read.listed, x) for x in ("25 06:59", "25 07:00")] == [["Al Ray"], ["Bo Kim"]]


def test_safety_rule_1_a_list_that_has_run_out_keeps_its_whole_crew_under_a_warning(read):
    day = [(name, "23 07:00", "24 07:00") for name in ("Al Ray", "Bo Kim")]
    split = [("Cy Orr", "23 07:00", "24 01:00"), ("Di Poe", "24 01:00", "24 07:00")]
    names = read.names(export(*day, *split, ("Ed Fox", "23 07:00", "25 07:00")))
    assert names == ["Al Ray", "Bo Kim", "Cy Orr", "Ed Fox"]
    assert "is for Wednesday 23 December 2026" in read.warnings[0]


def test_a_tour_of_48_hours_is_not_stale_on_its_second_day(read):
    assert (read.names(export(("Al Ray", "23 07:00", "25 07:00"))), read.warnings) == (
        ["Al Ray"],
        [],
    )


@pytest.mark.parametrize(
    "text", ["12/23/26", "23.12.2026", "Dec 23rd", "23-Dec-26", "Wednesday, December 23, 2026"]
)
def test_a_date_in_the_title(read, text):
    assert times.date_in(f"Station 4 roster, {text}", date(2026, 12, 24)) == date(2026, 12, 23)
    read(f'"Roster for {text}"\nUnit,Name\nE6,Al Ray')
    assert "is for Wednesday 23 December" in read.warnings[0]


@pytest.mark.parametrize(
    ("content", "cause", "answers"),
    [
        (
            "Name,Company,Assignment\nAl Ray,E6,E6\nBo Kim,E6,L2",
            "row 3: Company and Assignment disagree",
            {"unit=Company": {"E6": 2}, "unit=Assignment": {"E6": 1, "L2": 1}},
        ),
        (
            'Unit,Crew\nM1,"Ray, Kim"',
            "may be 2 members",
            {"commas=members": {"M1": 2}, "commas=last-first": {"M1": 1}},
        ),
        (
            "Unit,Name,Partner\nM1,Al Ray,Bo Kim",
            "the column 'Partner' may hold members",
            {"column=members": {"M1": 2}, "column=other": {"M1": 1}},
        ),
        (
            "Unit,Name\nE6,Al Ray\nE6,Bo Kim\nSick,Bo Kim",
            "Bo Kim is on E6, but off in row 4",
            {"off=riding": {"E6": 2}, "off=off": {"E6": 1}},
        ),
    ],
)
def test_what_a_file_leaves_open_is_asked(read, content, cause, answers):
    with pytest.raises(InputError, match=cause) as asked:
        read(content)
    for answer, counts in answers.items():
        assert f"--choose {answer}" in str(asked.value)
        assert read.counts(content, **dict([answer.split("=")])) == counts
