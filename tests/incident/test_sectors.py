"""Several units in one act, and the naming, renaming and closing of sectors."""

from dataclasses import replace

import pytest

from parassist.incident import Refused, apply_all, deadlines, decide
from parassist.incident import actions as a
from parassist.incident.rules import rollcall
from parassist.inputs import InputError
from tests.support.fire import Fire
from tests.support.random_fires import RandomFire


def test_several_units_are_one_act_and_one_wrong_name_moves_none():
    fire = Fire(units=[])
    assert fire.at("1:00", "/dispatch E6, L2 and E16").count("status_changed") == 3
    with pytest.raises(Refused, match="Engine 99"):
        fire.at("2:00", "/assign E6, Engine 99 to Roof")
    assert "Roof" not in fire.state.board.sectors
    fire.at("2:00", "/assign E6, L2, and E16 to Roof", "/dispatch Search and Rescue 4 with 2")
    assert len(fire.state.board.under("Roof")) == 3
    assert "Search and Rescue 4" in fire.state.board.crews
    with pytest.raises(InputError, match="Name a unit"):
        fire.read("/stage ,")


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("Secotr 2", "Sector 2"),
        ("Divison 7", "Division 7"),
        ("Division Charly", "Division Charlie"),
        ("Charlie Division", "Division Charlie"),
        ("Basment", "Basement"),
    ],
)
def test_a_mistyped_sector_is_queried_until_a_person_insists(typed, meant):
    fire = Fire()
    fire.at("1:00", "/sector Division Charlie", "/sector Basement")
    for line in (f"/assign E6 to {typed}", f"/sector {typed} at the rear"):
        with pytest.raises(Refused, match=f"Did you mean {meant}"):
            fire.at("1:00", line)
    assert "assigned" in fire.at("1:00", f"/sector {typed}", f"/assign E6 to {typed}")


@pytest.mark.parametrize("name", ["Sector 4", "Division 2", "Sector Delta", "Roof", "Section 9"])
def test_a_plainly_new_sector_is_opened(name):
    assert "sector_set" in Fire().at("1:00", f"/assign E6 to {name}")


def test_a_renamed_sector_answers_by_its_new_name_and_its_last_answer_can_be_withdrawn():
    fire = Fire()
    fire.at("1:00", "/check-in Chief Yates with Sector 2", "Sector 2 minus 1", "Sector 2 PAR")
    with pytest.raises(Refused, match="open roll call"):
        fire.at("1:10", "/rename Sector 2 to Basement")
    fire.at("1:20", "Sector 1 PAR", "Sector 3 PAR", "/rename Sector 2 to Basement")
    assert [*fire.state.board.sectors] == ["Sector 1", "Basement", "Sector 3"]
    assert "shortfall_restored" in fire.at("1:30", "/withdraw Basement")
    assert "par_complete" in fire.at("1:40", "Basement has PAR")
    with pytest.raises(Refused, match="There is a Sector 1 already"):
        fire.at("1:50", "/rename Basement to Sector 1")
    with pytest.raises(Refused, match="Chief Yates is counted with Basement"):
        fire.at("1:50", "/close Basement")


def test_the_crews_of_a_closed_sector_keep_their_place_and_are_called_by_name():
    fire = Fire()
    fire.at("1:00", "/sector Sector 1 at the attic", "/close Sector 1", "/par")
    assert {"Engine 6", "Ladder 2"} <= {*fire.events("par_called")[0].units}
    assert fire.state.board.last_known_place(("Engine 6",)) == "the attic"


def test_renaming_or_closing_changes_no_deadline_and_loses_nobody():
    changed = 0
    for seed in range(30):
        fire = RandomFire(seed).burn(25)
        before, now = fire.state, fire.now
        for name in before.board.sectors:
            for action in (a.RenameSector(name, "North"), a.CloseSector(name)):
                try:
                    state = apply_all(before, decide(before, action, now))
                except Refused:
                    continue
                changed += 1
                people = [[p.name for _, p in each.board.people()] for each in (before, state)]
                assert people[0] == people[1]
                assert [*rollcall.no_pars(state)] == [*rollcall.no_pars(before)]
                assert min(each.at for each in deadlines(state)) > now
                live = replace(state, policy=None, conversations={}, missing={}, reported_by={})
                assert f"sector='{name}'" not in repr(live)
                assert name not in (
                    *state.board.crews,
                    *state.undo,
                    *state.owes_par,
                    *state.heard_on,
                )
    assert changed > 20
