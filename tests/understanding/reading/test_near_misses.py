"""Sentences that use the words of a PAR, and are none."""

from dataclasses import replace
from pathlib import Path

from parassist.roster import read_roster
from parassist.understanding.conversation import understand
from parassist.understanding.reading import Scene

HERE = Path(__file__).parent


def test_safety_rule_1_no_near_miss_is_a_sure_par():
    listed = Scene.of_roster(read_roster(HERE.parents[2] / "training/exams/roster.csv"))
    scene = Scene(tuple(replace(party, size=4, size_inside=4) for party in listed.parties))
    _, *lines = (HERE / "near-misses.txt").read_text(encoding="utf-8").splitlines()
    pars = [(line, r) for line in lines for r in understand(line, scene).reports if r.accounts]
    assert len(pars) > 100  # So many are near enough to be asked about.
    assert [line for line, report in pars if report.sure] == []
