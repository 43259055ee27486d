"""Where the board says that a crew was last known to be. A search starts from this."""

import pytest

from tests.support.fire import Fire

DRIVER_OUT = "/mark Brightwell as outside"


@pytest.mark.parametrize(
    ("lines", "place"),
    [
        ([], "Sector 1"),
        (["/sector Sector 1 at second floor"], "second floor"),
        (["/enter E6 at Alpha"], "inside, entered at Alpha"),
        (["/enter Calder at Alpha"], "inside, entered at Alpha"),
        (["/enter E6", "/exit E6"], "outside"),
        (["/enter E6", "/exit E6 at Bravo"], "outside at Bravo"),
        (["/report E6 at attic"], "attic"),
        (["/report E6 at attic", "/report E6 air 50"], "attic"),
        (["/report E6 at attic", "/assign E6 to Sector 2"], "Sector 2"),
        (["/enter E6", "/report E6 at attic", "/assign E6 to Sector 2"], "attic"),
        (["/resource E6"], "resource area"),
        (["/rehab E6", "/assign E6"], None),
    ],
)
def test_a_crews_last_known_place(lines, place):
    fire = Fire()
    fire.at("1:00", *lines)
    assert fire.state.board.last_known_place(("Engine 6",)) == place


@pytest.mark.parametrize("first", [DRIVER_OUT, "/enter Ashby, Calder"])
def test_a_crews_place_is_not_given_to_whoever_stayed_outside(first):
    fire = Fire()
    fire.at("1:00", first, "/report E6 at attic")
    assert [fire.person(name)[1].place for name in ("Calder", "Brightwell")] == ["attic", None]


def test_a_crews_time_inside_runs_from_the_first_member_in():
    fire = Fire()
    fire.at("1:00", "/enter Ashby")
    fire.at("5:00", "/enter Calder")
    assert fire.state.board.crews["Engine 6"].entered_at == 60


def test_one_at_a_time_a_sector_with_anyone_inside_is_called_first():
    fire = Fire("sector-20", "one_at_a_time=10s")
    fire.at("1:00", "/assign Truck 61 to Sector 3", "/enter Rescue 1", "/par")
    assert fire.events("par_called")[0].units[0] == "Sector 3"


def test_only_a_company_on_scene_can_be_at_another_incident_too():
    fire = Fire()
    fire.at("1:00", "/release Ladder 2", "/check-in Pat Vance", "/sector Roof under Lee Moss")
    fire.at("1:10", "/dispatch Medic 9 with 2", "/stage Medic 9", "/check-in Jo Park with Medic 9")
    companies = {"Engine 6", "Engine 16", "Rescue 1", "Truck 61", "Medic 9"}
    assert fire.state.board.companies_on_scene == companies
