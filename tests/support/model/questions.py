"""Who has been asked what, so that a yes counts only where it answers a question."""

ANSWER_WITHIN, QUIET = 15, 5


class Questions:
    def __init__(self, policy, people):
        self.policy, self.people = policy, people
        self.unit = self.began = self.answer_by = None  # Of the last question that went on the air.
        self.who = set()  # The people that it was about.
        self.heard_since = []  # When each transmission was spoken.
        self.asked = {}  # By unit: questions since anything else happened to it.
        self.channels, self.asked_on = (), None
        self.last_heard, self.heard_on = {}, {}  # The time by channel, and the channel by unit.

    def where(self, event):
        return event.channel or (self.channels[0] if self.channels else None)

    def on_channel_set(self, event, act):
        dropped, self.channels = {*self.channels} - {*event.channels}, event.channels
        self.heard_on = {unit: x for unit, x in self.heard_on.items() if x not in dropped}

    def on_question_asked(self, event, act):
        if event.unit is None:
            return
        self.asked[event.unit] = self.asked.get(event.unit, 0) + (not event.passed_on)
        assert self.asked[event.unit] <= 2, "2: a third question"
        self.unit = None if event.off_air else event.unit
        self.began, self.answer_by = event.at, event.at + ANSWER_WITHIN
        self.who, self.heard_since = self.people.under(event.unit), []
        self.asked_on = self.where(event)

    def on_shortfall(self, event, act):
        """A new low count may be asked about, even in the same turn."""
        self.asked[event.unit] = min(self.asked.get(event.unit, 0), 1)

    def on_question_aired(self, event, act):
        self.began = float("inf") if event.seconds is None else event.at - event.seconds
        self.answer_by = event.at + ANSWER_WITHIN

    def on_transmission(self, event, act):
        for report in (r for r in event.reports if r.is_answer and r.sure and r.kind == "par"):
            assert report.unit == self.unit, "1: a yes to no question"
            assert self.where(event) == self.asked_on, "1: a yes on another channel"
            assert self.began <= event.spoken_at <= self.answer_by, "1: a yes out of its time"
            is_next = not any(self.began <= at <= event.spoken_at for at in self.heard_since)
            assert report.unit in event.text or is_next, "1: another's yes"
            assert self.people.under(report.unit) <= self.who, "1: a yes for someone not asked of"
        self.heard_since += [event.spoken_at] * (self.where(event) == self.asked_on)
        self.last_heard[self.where(event)] = event.at
        for turn in event.turns if event.channel else ():
            if not turn.presumed and turn.act != "hail":
                self.heard_on[turn.speaker] = event.channel

    def on_par_called(self, event, act):
        self.unit = None

    on_mayday = on_question_lapsed = on_par_called

    def on_attempt(self, event, act):
        is_ours = act.name != "NoAnswer" and event.heard is None
        if is_ours and event.number > 1 and not self.policy.one_at_a_time:
            quiet = min(QUIET, self.policy.attempt_gap)
            own = self.heard_on.get(event.unit)
            where = [own] if own else self.channels or [None]
            assert all(event.at >= self.last_heard.get(x, -quiet) + quiet for x in where), (
                "8: it called over crews that were answering"
            )

    def check(self, act, events, board):
        shown = {each["unit"] for each in board["unclear"]}
        restarted = {getattr(x, "unit", None) for x in events if x.event == "reply_unclear"}
        is_afresh = any(x.event in ("par_called", "shortfall", "verdict") for x in events)
        self.asked = {
            unit: min(times, 1) if unit in restarted and is_afresh else times
            for unit, times in self.asked.items()
            if unit in shown
        }
