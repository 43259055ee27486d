"""One cell may hold a whole crew. It is never counted too low in silence (safety rule 1)."""

import pytest

from parassist.inputs import InputError

in_each_layout = pytest.mark.parametrize(
    "layout",
    [
        "Engine 6\t{}\nLadder 2\tDi Poe\tEd Fox",
        "Engine 6: {}\nLadder 2: Di Poe, Ed Fox",
        'Unit,Crew\nEngine 6,"{}"\nLadder 2,Di Poe; Ed Fox',
        'Unit,Officer,Driver\nEngine 6,"{}",\nLadder 2,Di Poe,Ed Fox',
        'Unit,Name\nEngine 6,"{}"\nLadder 2,Di Poe\nLadder 2,Ed Fox',
    ],
    ids=["tabs", "colon", "crew", "seats", "names"],
)


@in_each_layout
def test_riders_who_are_only_a_number_are_counted(read, layout):
    for crew in (
        "Capt Ray + 3",
        "Ray+3",
        "Ray plus three",
        "Ray w/ 3 FFs",
        "Ray (+3)",
        "Ray & Kim and 2 more",
        "Al Ray, Bo Kim, 2 FFs",
        "Ray + 2 + student",
        "Ray, three others",
        "1 officer, 3 firefighters",
        "A/Lt Ray + 3",
        "Ray (sick) + 4",
    ):
        assert read.counts(layout.format(crew)) == {"Engine 6": 4, "Ladder 2": 2}, crew


@in_each_layout
def test_what_may_be_more_members_is_warned_of(read, layout):
    for crew in (
        "Ray (4)",
        "Ray x4",
        "4 (Ray)",
        "1/3",
        "Ray and crew",
        "Ray and crew of 3",
        "Ray - Kim - Orr",
        "Ray w/ Kim",
        "Al Ray, Bo Kim, probie",
        "Al Ray, Do, Bo Kim",
        "Al Ray, Bo Kim, both cadets",
        "A. Ray (Capt) B. Kim (Eng)",
        "Capt Ray FF Kim",
        "Ashby. Calder. Quayle.",
        "Ray Kim Orr Poe",
        "Al Ray (Bo Kim riding along)",
    ):
        read(layout.format(crew))
        assert read.warnings, crew


@in_each_layout
def test_one_long_name_is_one_member_with_no_warning(read, layout):
    for name in (
        "John A. Smith",
        "J. R. R. Ray",
        "Maria del Carmen Ruiz",
        "Capt. Robert (Bob) Smith Jr.",
        "FF/EMT Mary Ann Van Dyke",
        "Terry Crews",
        "Pierre Cadet",
        "Ida Ten Eyck",
        "Ray (trade w/ Kim)",
        "Ray (OT +2 hrs)",
    ):
        assert (read.counts(layout.format(name))["Engine 6"], read.warnings) == (1, []), name


def test_a_number_in_a_cell_of_its_own(read):
    assert read.counts("Engine 6\tAl Ray\t+3") == {"Engine 6": 4}
    assert read.counts("Unit,Officer,Driver\nE6,Al Ray,two probies") == {"E6": 3}
    read("Engine 6\tAl Ray\t4")
    assert "'4' was left out" in read.warnings[0]
    assert read.counts("Unit,Officer,Crew\nE6,Al Ray,3") == {"E6": 3}
    assert "'Crew' to count everyone" in read.warnings[0]


def test_the_unnamed_go_with_their_hours_and_must_fit_the_count(read):
    assert read.counts("Unit,Name,Hours\nE6,Ray + 3,0700-1900\nE6,Kim + 3,1900-0700") == {"E6": 4}
    assert read.counts("Unit,Name,Status\nE6,Ray + 3,Sick\nE6,Kim,") == {"E6": 1}
    with pytest.raises(InputError, match="count of 3 but names 4"):
        read("Unit,Name,Count\nE6,Ray + 3,3")
    with pytest.raises(InputError, match="cannot tell how many"):
        read("Unit,Crew\nE6,Ray (0700-1900) + 3; Kim (1900-0700) + 3")


def test_a_surname_with_a_badge_number_is_a_member_and_a_radio_is_listed_as_left_out(read):
    text = "Truck 2: Gorski #1203, Hakim #12, Lee 2875, Jelinek 4471, HT 314\nEngine 6: Ray, Kim"
    assert read.counts(text) == {"Truck 2": 4, "Engine 6": 2}
    assert list(read.left_out) == ["HT 314"]


@pytest.mark.parametrize("order", [1, -1])
def test_a_second_rig_answers_for_a_crew_only_if_it_has_its_unnamed_riders_too(read, order):
    def units(second_crew):
        rows = ["Engine 6,Al Ray; Bo Kim + 2", f"Brush 6,{second_crew}"][::order]
        return read("\n".join(["Unit,Crew", *rows])).units

    (whole,) = units("Al Ray; Bo Kim + 2")
    assert (whole.count, {whole.name, *whole.aliases}) == (4, {"Engine 6", "Brush 6"})
    for part in ("Al Ray; Bo Kim", "Al Ray; Bo Kim + 1"):
        assert [(x.name, x.count, x.aliases) for x in units(part)] == [("Engine 6", 4, ())]


def test_a_letter_that_only_folds_to_a_number_word_is_no_count(read):
    assert read.counts("Unit,Crew\nE6,Al Ray + f\u0131ve") == {"E6": 2}
