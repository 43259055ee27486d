"""Scenario files that state their own outcome:

    #? policy NAME
    #? units none
    #? [no|max N] EVENT[|EVENT] TIME[-TIME] [FIELDS]

A lone time allows five seconds. A list matches in any order, and a field that ends in ~ must only
contain the text.
"""

import json
import re

from parassist.journal.codec import log_line
from parassist.live.incidents.opening import opening
from parassist.offline.replay import Cue, read_scenario, replay
from parassist.policy import load_policy
from parassist.roster import read_roster
from tests.support.fire import seconds

OUTCOME = re.compile(r"#\? (?:(no) |max (\d+) )?([\w|]+) ([\d:]+)-?([\d:]*) ?(.*)")


def played(path, recogniser, crews_answer=False):
    text = path.read_text()
    policy = load_policy(re.search(r"#\? policy (\S+)", text)[1])
    roster = next(p for p in (path.with_suffix(".csv"), path.with_name("roster.csv")) if p.exists())
    units = [] if "#? units none" in text else None
    start = opening("Test fire", policy, read_roster(roster), units)
    log = []
    cues = with_answers(read_scenario(path), log) if crews_answer else read_scenario(path)
    for event in replay(start, cues, recogniser, lambda _: None):
        log.append(event)
    return log


def with_answers(cues, log):
    """A crew whose PAR is asked about says yes at once. Command asks if the assistant cannot."""
    for cue in cues:
        seen = len(log)
        yield cue
        unsure = {x.report.unit for x in log[seen:] if x.event == "unsure"} - {None}
        for asked in [x for x in log[seen:] if x.event == "question_asked" and x.unit in unsure]:
            if asked.off_air:
                yield Cue(cue.at + 1, f"Command to {asked.unit}, do you have PAR?", cue.where)
            yield Cue(cue.at + 2, f"{asked.unit}, affirmative", cue.where)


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
