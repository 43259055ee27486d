"""Sequences that could lose a member, an alarm or the clock. Each scenario states its outcome."""

from pathlib import Path

import pytest

from tests.support.scenarios import played, unmet

SCENARIOS = sorted(Path(__file__).with_name("faults").glob("*.txt"))


@pytest.mark.parametrize("path", SCENARIOS, ids=lambda path: path.stem)
def test_the_outcome_is_right(path, recogniser):
    assert unmet(path, played(path, recogniser)) == []
