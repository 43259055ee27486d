"""What Command's words in the headset ask for: an answer, an action, or a read-back first."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from parassist.commands import alarm_choice
from parassist.commands.alarm_choice import WhichOne
from parassist.incident import Incident, missing
from parassist.incident import actions as a
from parassist.incident.checklist import checklist
from parassist.incident.reports import FOLLOWED, Kind, Report
from parassist.incident.rules import standing
from parassist.incident.state import Alarm
from parassist.inputs import InputError
from parassist.policy import Benchmark
from parassist.roster import Status
from parassist.roster.callsigns import PHONETIC
from parassist.saying import responses, wording
from parassist.saying.wording import listed
from parassist.understanding.reading import Phrasebook, Scene, headset_words, read
from parassist.understanding.reading.spans.span import Span


@dataclass(frozen=True)
class Request:
    """With `careful`, the words are read back and the actions wait for "confirm"."""

    words: str
    actions: tuple[a.Action, ...] = ()
    careful: bool = False


def _now(words: str, action: a.Action) -> Request:
    return Request(words, (action,))


def _careful(words: str, *actions: a.Action) -> Request:
    return Request(words, actions, careful=True)


class _Said:
    def __init__(self, span: Span, state: Incident, now: float) -> None:
        self.span, self.state, self.now = span, state, now
        self.choice = span  # The words that pick an alarm, which may answer a question.
        self.offered = list(state.alarms)

    @property
    def signs(self) -> tuple[str, ...]:
        names = [token.sign.name for token in self.span.slots("sign") if token.sign]
        if None in names:
            raise InputError("That unit is not on the board.")
        return tuple(filter(None, names))

    @property
    def member(self) -> str:
        fitting = set.intersection(*(set(token.members) for token in self.span.slots("member")))
        if len(fitting) != 1:
            raise InputError(f"Which one: {listed(sorted(fitting))}?" if fitting else "Who?")
        return fitting.pop()

    @property
    def who(self) -> str:
        return self.member if self.span.slots("member") else self.signs[0]

    @property
    def door(self) -> str | None:
        words = self.span.words
        link = next(
            (i for i in range(2, len(words)) if words[i] in ("at", "on", "by", "through")), None
        )
        named = [w for w in words[link + 1 :] if w not in ("the", "side", "door")] if link else []
        return " ".join(PHONETIC.get(word, word) for word in named).title() or None

    def alarms(self, among: Iterable[Alarm]) -> list[Alarm]:
        offered = [alarm for alarm in among if alarm.number in self.offered]
        if chosen := alarm_choice.fitting(self.state, self.choice, offered):
            return chosen
        raise InputError("No such alarm is open.")

    def one_of(self, alarms: list[Alarm]) -> Alarm:
        if len(alarms) > 1:
            raise WhichOne(self.state, self.span, alarms)
        return alarms[0]

    def alarm_or_all(self, among: Iterable[Alarm]) -> list[Alarm]:
        alarms = self.alarms(among)
        return alarms if alarm_choice.means_all(self.choice) else [self.one_of(alarms)]


def _assign(said: _Said) -> Request:
    target = said.span.slots("sign")[1]
    unit = said.span.slots("sign")[0].sign
    if not (unit and unit.name):
        raise InputError("That unit is not on the board.")
    if target.sign and target.sign.name:
        return _now(f"{unit.name} is in {target.sign.name}.", a.Assign(unit.name, target.sign.name))
    sector = target.written.title()
    return _careful(f"Open {sector}, with {unit.name}", a.Assign(unit.name, sector))


def _interval(said: _Said) -> Request:
    seconds, old = 60 * (said.span.number() or 0), said.state.clock.interval
    words, action = f"Interval of {wording.duration(seconds)}", a.SetInterval(seconds)
    return _careful(words, action) if old and seconds > old else _now(f"{words}.", action)


def _clear(said: _Said) -> Request:
    """By number, so that an alarm raised after the read-back is not cleared with these."""
    state, alarms = said.state, said.alarm_or_all(said.state.emergencies)
    names = listed([wording.headline(alarm, wording.few).partition(":")[0] for alarm in alarms])
    everyone = (name for x in alarms for name in (*x.members, *missing.sought(state, x)[0]))
    members = wording.few(list(dict.fromkeys(everyone)))
    return _careful(
        f"Clear {names}" + (f", with {members} safe" if members else ""),
        *(a.Clear(x.number) for x in alarms),
    )


def _confirm(said: _Said) -> Request:
    """Naming a unit that has no possible alarm gives its name to one that lacks a call sign."""
    state = said.state
    signs = [token.sign.name for token in said.choice.slots("sign") if token.sign]
    unit = next(filter(None, signs), None)
    if unit and not alarm_choice.fitting(state, said.choice, state.possible_alarms):
        others = tuple(slot for slot in said.choice.filled if slot[0] != "sign")
        said.choice = replace(said.choice, filled=others)
        unsigned = (x for x in state.possible_alarms if not (x.units or x.stranger))
        return _now("", a.Confirm(said.one_of(said.alarms(unsigned)).number, unit))
    return _now("", a.Confirm(said.one_of(said.alarms(state.possible_alarms)).number))


def _dismiss(said: _Said) -> Request:
    """One at a time, since each is a verdict of its own."""
    alarm = said.one_of(said.alarms(said.state.possible_alarms))
    words = f"Dismiss the {alarm_choice.described(said.state, alarm)}"
    return _careful(words, a.Dismiss(alarm.number))


def _acknowledge(said: _Said) -> Request:
    """The word alone quiets everything that is sounding. The alarms all stay open."""
    if {*said.choice.words[1:]} <= {"all", "that"} and said.choice is said.span:
        return _now("Acknowledged.", a.Acknowledge())
    alarms = said.alarm_or_all(x for x in said.state.alarms.values() if not x.acknowledged)
    return Request("Acknowledged.", tuple(a.Acknowledge(alarm.number) for alarm in alarms))


def _step_done(said: _Said) -> Request:
    state, step = said.state, said.span.number()
    unfinished = [
        alarm
        for alarm in state.emergencies
        if any(not item.ticked and step in (None, item.number) for item in checklist(state, alarm))
    ]
    if not unfinished:
        raise InputError("There is no such step left to tick.")
    return _now("", a.TickStep(said.one_of(said.alarms(unfinished)).number, step))


def _end(said: _Said) -> Request:
    obstacles = wording.few(standing.unfinished(said.state), 2)
    if obstacles and "anyway" not in said.span.words:
        raise InputError(f"Not ended: {obstacles}.")
    reason = "overridden by Command's voice" if obstacles else None
    return _careful(
        "End the incident" + (f", although {obstacles}" if obstacles else ""), a.End(reason)
    )


def _at(door: str | None) -> str:
    return f" at {door}" if door else ""


_COMMANDS: dict[str, Callable[[_Said], Request]] = {
    "outstanding": lambda s: Request(responses.outstanding(s.state)),
    "status": lambda s: Request(responses.status(s.state, s.now)),
    "next_par": lambda s: Request(responses.next_par(s.state, s.now)),
    "where": lambda s: Request(responses.where(s.state, s.who, s.now)),
    "next_step": lambda s: Request(responses.step(s.state)),
    "call_par": lambda s: _now("", a.CallPar(s.signs)),
    "no_par": lambda s: _now("", a.DeclareNoPar(s.signs)),
    "acknowledge": _acknowledge,
    "step_done": _step_done,
    "resume_pars": lambda s: _now("", a.ResumePars()),
    "confirm_possible": _confirm,
    "enter": lambda s: _now(f"{s.who} entered{_at(s.door)}.", a.Enter((s.who,), s.door)),
    "assign": _assign,
    "interval": _interval,
    "exit": lambda s: _careful(f"Exit of {s.who}{_at(s.door)}", a.Exit((s.who,), s.door)),
    "move": lambda s: _careful(f"Move {s.member} to {s.signs[0]}", a.Move((s.member,), s.signs[0])),
    "found": lambda s: _careful(
        f"{s.member} is found", a.Found(s.member, next(iter(s.signs), None))
    ),
    "rehab": lambda s: _careful(f"Rehab for {s.who}", a.SetStatus(s.who, Status.REHAB)),
    "snooze": lambda s: _careful(
        "Snooze the reminders", a.Snooze(seconds=60 * (s.span.number() or 0) or None)
    ),
    "release_radio": lambda s: _careful("Release the radio", a.ReleaseRadio()),
    "stop_pars": lambda s: _careful("Stop periodic PARs", a.StopPars()),
    "dismiss": _dismiss,
    "clear": _clear,
    "end": _end,
}


def request(text: str, state: Incident, now: float, book: Phrasebook) -> Request:
    scene = Scene.of_incident(state)
    span = headset_words.command(text, scene, book)
    if span and span.kind in _COMMANDS:
        return _COMMANDS[span.kind](_Said(span, state, now))
    reports = [
        r
        for r in read(text, scene, book=book).reports
        if r.sure and r.kind not in (Kind.STATUS, *FOLLOWED)
    ]
    if not reports:
        raise InputError("Say again?")
    words = listed([_read_back(report) for report in reports])
    careful = any(r.accounts or r.name is Benchmark.UNDER_CONTROL for r in reports)
    # Bad news goes first, so that it is in force before any PAR is counted.
    actions = (a.EnterReport(r) for r in sorted(reports, key=lambda report: not report.is_trouble))
    return Request(words if careful else "Recorded.", tuple(actions), careful)


def narrowed(question: WhichOne, answer: Span, state: Incident, now: float) -> Request:
    """The order that was asked about, now that Command has said which alarm."""
    said = _Said(question.order, state, now)
    said.choice, said.offered = answer, question.numbers
    return _COMMANDS[question.order.kind](said)


def _read_back(report: Report) -> str:
    if not report.accounts:
        return f"Record {wording.report(report)}"
    count = (
        f" with {report.count}{' extra' if report.kind is Kind.EXTRA else ''}"
        if report.count
        else ""
    )
    return f"Account for {report.unit}{count}"
