"""Whole fires with nobody typing. They are fictional, model-written and model-labelled."""

from pathlib import Path

import pytest

from parassist.incident import state_after
from parassist.journal import codec
from parassist.understanding.conversation import context_at
from tests.support.scenarios import played, unmet

FIRES = sorted(Path(__file__).with_name("fires").glob("*.txt"))


@pytest.mark.parametrize("path", FIRES, ids=lambda path: path.stem)
def test_the_board_follows_a_whole_fire(path, recogniser):
    log = played(path, recogniser, crews_answer=True)
    assert unmet(path, log) == []
    said = [event for event in log if event.event == "said" and event.to == "command"]
    assert max(len(event.text.split()) for event in said) <= 25


def test_a_restart_in_the_middle_of_an_exchange_knows_what_was_ordered(recogniser):
    log = played(FIRES[0], recogniser)
    order = next(
        index
        for index, event in enumerate(log)
        if event.event == "transmission" and any(report.sector for report in event.reports)
    )
    stored = [codec.decode(event.event, codec.encode(event)) for event in log[: order + 1]]
    live, resumed = (
        context_at(state_after(x), log[order].at + 5) for x in (log[: order + 1], stored)
    )
    assert resumed == live
    assert [each.sector for each in resumed.orders] == [log[order].reports[0].sector]
