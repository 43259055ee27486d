"""A second, independent account of an incident, for the property tests.

It imports nothing from parassist. It is shown each action, the events that followed and the board
afterwards, follows every person through them, and asserts the safety rules. Each assertion's
message begins with the number of its rule in docs/architecture.md.
"""

from tests.support.model.people import People
from tests.support.model.questions import Questions
from tests.support.model.roll import Roll
from tests.support.model.trouble import GOOD_NEWS, TROUBLE, Trouble


class Model:
    def __init__(self, policy, roster):
        self.people = People(roster)
        self.trouble = Trouble(policy, self.people)
        self.roll = Roll(policy, self.people, self.trouble)
        self.questions = Questions(policy, self.people)
        self._doubts = {}

    def watch(self, action, events, board, now):
        act = Act(action, now, self._doubts)
        for event in events:
            if event.event in ("unsure", "possible_alarm"):
                self._doubts[event.number] = event.report, event.spoken_at
            assert event.event != "deadline_stalled", "7: a deadline did not end"
            for part in (self.trouble, self.people, self.roll, self.questions):
                getattr(part, f"on_{event.event}", lambda *_: None)(event, act)
        for part in (self.people, self.trouble, self.roll, self.questions):
            part.check(act, events, board)


class Act:
    """An action, with the reports that it amounts to, and when they were spoken."""

    def __init__(self, action, now, doubts):
        self.action, self.name, self.now = action, type(action).__name__, now
        self.reports, self.spoken = [], now
        self.is_heard = self.name in ("Hear", "HearAgain")
        if self.is_heard:
            self.reports, self.spoken = list(action.reports), action.spoken_at
        elif self.name == "EnterReport":
            self.reports = [action.report]
        elif self.name in ("Confirm", "Correct"):
            report, self.spoken = doubts[action.number]
            named = {"unit": getattr(action, "unit", None) or report.unit}
            self.reports = getattr(action, "reports", [type(report)(**vars(report) | named)])

    def is_sure(self, report):
        if self.name == "HearAgain":  # The second listener's word is enough only for danger.
            return report.sure and (report.kind in TROUBLE or report.name not in (None, *GOOD_NEWS))
        return report.sure or not self.is_heard

    def sure(self, unit, *kinds):
        return [r for r in self.reports if self.is_sure(r) and r.unit == unit and r.kind in kinds]
