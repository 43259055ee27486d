"""Sequences that could lose a member, an alarm or the clock. Each scenario states its outcome:

    #? [no] EVENT[|EVENT] TIME[-TIME] [FIELDS]

A lone time allows five seconds, and a field that ends in ~ must only contain the text.
"""

import json
import re
from pathlib import Path

import pytest

from parassist.assistant.running.opening import opening
from parassist.assistant.tools.replay import read_scenario, replay
from parassist.journal.codec import log_line
from parassist.policy import load_policy
from parassist.roster import read_roster
from tests.support.fire import seconds

FOLDER = Path(__file__).with_name("faults")
OUTCOME = re.compile(r"^#\? (no )?([\w|]+) ([\d:]+)-?([\d:]*) ?(.*)$", re.MULTILINE)


def has(event, fields):
    return all(
        value in str(event.get(key[:-1])) if key.endswith("~") else event.get(key) == value
        for key, value in json.loads(fields or "{}").items()
    )


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.txt")), ids=lambda path: path.stem)
def test_the_outcome_is_right(path, recogniser):
    text = path.read_text()
    policy = load_policy(re.search(r"#\? policy (\S+)", text)[1])
    start = opening("Test fire", policy, read_roster(FOLDER / "roster.csv"))
    log = [log_line(x) for x in replay(start, read_scenario(path), recogniser, lambda _: None)]
    outcomes = OUTCOME.findall(text)
    assert len(outcomes) == text.count("#?") - 1
    for denied, names, first, last, fields in outcomes:
        until = seconds(last) if last else seconds(first) + 5
        then = (
            x for x in log if x["event"] in names.split("|") and seconds(first) <= x["at"] <= until
        )
        assert any(has(event, fields) for event in then) != bool(denied), (denied, names, first)
    assert "deadline_stalled" not in {event["event"] for event in log}
