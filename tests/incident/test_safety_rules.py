"""The safety rules over random incidents. `tests/support/model` holds the rules themselves.

RANDOM_FIRES=FIRST:LAST runs those seeds in place of the usual ones.
"""

import ast
import os
from pathlib import Path

import pytest

from parassist.incident import actions as a
from parassist.incident import state_after
from parassist.journal import codec
from parassist.saying.narration import narrate
from tests.support import model
from tests.support.random_fires import ACTIONS, RandomFire

SEEDS = range(*map(int, os.environ.get("RANDOM_FIRES", "0:120").split(":")))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_safety_rules_hold_and_every_deadline_ends(seed):
    RandomFire(seed).burn(150 if seed % 20 == 0 else 35).settle()


def test_safety_rule_10_a_random_incident_comes_back_from_its_journal():
    fire = RandomFire(1).burn(300)
    assert state_after(codec.decode(x.event, codec.encode(x)) for x in fire.log) == fire.state
    assert all(map(narrate, fire.log))


def test_the_random_incidents_have_every_action():
    assert {*ACTIONS} == {*a.Action.__subclasses__()}


def test_the_model_shares_no_code_with_the_product():
    trees = [ast.parse(path.read_text()) for path in Path(model.__file__).parent.glob("*.py")]
    imports = [
        x for tree in trees for x in ast.walk(tree) if isinstance(x, ast.Import | ast.ImportFrom)
    ]
    assert imports
    assert not [line for line in map(ast.unparse, imports) if "parassist" in line]
