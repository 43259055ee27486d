"""Scenario files that state their own outcome:

    #? policy NAME
    #? units none
    #? [no|max N] EVENT[|EVENT] TIME[-TIME] [FIELDS]

A lone time allows five seconds. A list matches in any order, and a field that ends in ~ must only
contain the text.
"""

import json
import re

from parassist.assistant.running.opening import opening
from parassist.assistant.tools.replay import read_scenario, replay
from parassist.journal.codec import log_line
from parassist.policy import load_policy
from parassist.roster import read_roster
from tests.support.fire import seconds

OUTCOME = re.compile(r"#\? (?:(no) |max (\d+) )?([\w|]+) ([\d:]+)-?([\d:]*) ?(.*)")


def played(path, recogniser):
    text = path.read_text()
    policy = load_policy(re.search(r"#\? policy (\S+)", text)[1])
    roster = next(p for p in (path.with_suffix(".csv"), path.with_name("roster.csv")) if p.exists())
    units = [] if "#? units none" in text else None
    start = opening("Test fire", policy, read_roster(roster), units)
    return list(replay(start, read_scenario(path), recogniser, lambda _: None))


def unmet(path, events):
    log = [log_line(event) for event in events]
    stated = re.findall(r"^#\? (?!policy|units).*", path.read_text(), re.MULTILINE)
    assert stated
    return [
        line for line in (*stated, "#? no deadline_stalled 0:00-999:00") if not holds(line, log)
    ]


def holds(line, log):
    denied, most, names, first, last, fields = OUTCOME.fullmatch(line).groups()
    until = seconds(last) if last else seconds(first) + 5
    then = (x for x in log if x["event"] in names.split("|") and seconds(first) <= x["at"] <= until)
    found = sum(has(event, json.loads(fields or "{}")) for event in then)
    return found <= int(most or 0) if denied or most else found > 0


def has(event, fields):
    def matches(key, value):
        if key.endswith("~"):
            return value in str(event.get(key[:-1]))
        found = event.get(key)
        return sorted(found or []) == sorted(value) if isinstance(value, list) else found == value

    return all(matches(*each) for each in fields.items())
