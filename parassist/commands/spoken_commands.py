"""This module turns Command's words in the headset into a reply to speak and actions to take."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from difflib import SequenceMatcher

from parassist.commands import alarm_choice
from parassist.commands.alarm_choice import WhichOne
from parassist.incident import Incident, missing
from parassist.incident import actions as a
from parassist.incident.checklist import checklist
from parassist.incident.events import Names
from parassist.incident.reports import FOLLOWED, Kind, Report
from parassist.incident.rules import standing
from parassist.incident.state import Alarm
from parassist.inputs import InputError
from parassist.policy import Benchmark
from parassist.roster import Status
from parassist.roster.callsigns import PHONETIC, key
from parassist.saying import responses, wording
from parassist.saying.wording import listed
from parassist.understanding.reading import Phrasebook, Scene, headset_words, read
from parassist.understanding.reading.spans.span import Span

_ONLY_SAYS_CHANNEL = ("the", "radio", "channel", "talkgroup", "talk", "group")
_ALIKE = 0.6  # How like a channel's name the words must be, as "tack 2" is like "Tac 2".


@dataclass(frozen=True)
class Request:
    """A request is what a spoken command asks for: words to say back, and actions to take.

    With `needs_confirmation`, the words are a read-back, and the actions wait for "confirm".
    """

    words: str
    actions: tuple[a.Action, ...] = ()
    needs_confirmation: bool = False


def _immediate(words: str, action: a.Action) -> Request:
    return Request(words, (action,))


def _after_confirmation(words: str, *actions: a.Action) -> Request:
    return Request(words, actions, needs_confirmation=True)


class _SpokenCommand:
    """This class looks up the units, people and alarms that one spoken command names."""

    def __init__(self, span: Span, state: Incident, now: float, channels: Names = ()) -> None:
        self.span, self.state, self.now = span, state, now
        self.channels = channels  # Every channel that this computer has.
        self.choice = span  # The words that pick an alarm: these, or an answer to "Which one?"
        self.offered = list(state.alarms)  # The numbers of the alarms that may be picked.

    @property
    def signs(self) -> tuple[str, ...]:
        """Return the call signs that were said. Raise if any is not on the board."""
        names = [token.sign.name for token in self.span.slots("sign") if token.sign]
        if None in names:
            raise InputError("That unit is not on the board.")
        return tuple(filter(None, names))

    @property
    def member(self) -> str:
        """Return the one member who was named. Raise a question if none or several fit."""
        fitting = set.intersection(*(set(token.members) for token in self.span.slots("member")))
        if len(fitting) != 1:
            raise InputError(f"Which one: {listed(sorted(fitting))}?" if fitting else "Who?")
        return fitting.pop()

    @property
    def who(self) -> str:
        """Return the member who was named, or else the first unit."""
        return self.member if self.span.slots("member") else self.signs[0]

    @property
    def door(self) -> str | None:
        """Return the entry point that was named after "at", "on", "by" or "through", if any."""
        words = self.span.words
        link = next(
            (i for i in range(2, len(words)) if words[i] in ("at", "on", "by", "through")), None
        )
        named = [w for w in words[link + 1 :] if w not in ("the", "side", "door")] if link else []
        return " ".join(PHONETIC.get(word, word) for word in named).title() or None

    def channel(self, among: Iterable[str]) -> str:
        """Return the channel that was named, by its number and then by its words.

        A long number that no channel's name has is taken to be a talkgroup.
        """
        said = key(" ".join(token.written or token.word for token in self.span.tokens[1:]))
        numbers, words = _numbers(said), "".join(x for x in said if x not in _ONLY_SAYS_CHANNEL)
        likeness = {
            name: SequenceMatcher(None, words, "".join(key(name))).ratio()
            for name in among
            if _numbers(key(name)) == numbers
        }
        best = [name for name, share in likeness.items() if share == max(likeness.values())]
        if len(best) > 1 or (len(likeness) > 1 and words.isdecimal()):
            raise InputError(f"That could be {' or '.join(likeness)}. Say its whole name.")
        if best and (words.isdecimal() or likeness[best[0]] >= _ALIKE):
            return best[0]
        if words.isdecimal() and len(words) > 2:
            return words
        raise InputError("There is no such channel.")

    def alarms(self, among: Iterable[Alarm]) -> list[Alarm]:
        """Return the alarms in `among` that fit the words. Raise if there are none."""
        offered = [alarm for alarm in among if alarm.number in self.offered]
        if chosen := alarm_choice.fitting(self.state, self.choice, offered):
            return chosen
        raise InputError("No such alarm is open.")

    def one_of(self, alarms: list[Alarm]) -> Alarm:
        """Return the only alarm in the list, or raise `WhichOne` if there are several."""
        if len(alarms) > 1:
            raise WhichOne(self.state, self.span, alarms)
        return alarms[0]

    def alarm_or_all(self, among: Iterable[Alarm]) -> list[Alarm]:
        """Return the one alarm that was meant, or all that fit if Command said "all"."""
        alarms = self.alarms(among)
        return alarms if alarm_choice.means_all(self.choice) else [self.one_of(alarms)]


def _numbers(words: Iterable[str]) -> list[str]:
    return [word for word in words if word.isdecimal()]


def _drop_channel(said: _SpokenCommand) -> Request:
    """Drop a channel, once Command confirms. The read-back names the crews last heard on it."""
    state, channel = said.state, said.channel(said.state.channels)
    there = [unit for unit, each in state.heard_on.items() if each == channel]
    crews = f", where {wording.few(there)} last spoke" if there else ""
    return _after_confirmation(f"Drop {channel}{crews}", a.ChangeChannels(drop=(channel,)))


def _assign(said: _SpokenCommand) -> Request:
    """Assign a unit to a sector. Opening a new sector needs confirmation."""
    target = said.span.slots("sign")[1]
    unit = said.span.slots("sign")[0].sign
    if not (unit and unit.name):
        raise InputError("That unit is not on the board.")
    if target.sign and target.sign.name:
        return _immediate(
            f"{unit.name} is in {target.sign.name}.", a.Assign(unit.name, target.sign.name)
        )
    sector = target.written.title()
    return _after_confirmation(f"Open {sector}, with {unit.name}", a.Assign(unit.name, sector))


def _interval(said: _SpokenCommand) -> Request:
    """Set the PAR interval. A longer one needs confirmation."""
    seconds, old = 60 * (said.span.number() or 0), said.state.clock.interval
    words, action = f"Interval of {wording.duration(seconds)}", a.SetInterval(seconds)
    return (
        _after_confirmation(words, action)
        if old and seconds > old
        else _immediate(f"{words}.", action)
    )


def _clear(said: _SpokenCommand) -> Request:
    """Clear the emergencies that were named, once Command confirms.

    Each is cleared by number, so that an alarm raised after the read-back is not cleared too.
    """
    state, alarms = said.state, said.alarm_or_all(said.state.emergencies)
    names = listed([wording.headline(alarm, wording.few).partition(":")[0] for alarm in alarms])
    everyone = (name for x in alarms for name in (*x.members, *missing.sought(state, x)[0]))
    members = wording.few(list(dict.fromkeys(everyone)))
    return _after_confirmation(
        f"Clear {names}" + (f", with {members} safe" if members else ""),
        *(a.Clear(x.number) for x in alarms),
    )


def _confirm(said: _SpokenCommand) -> Request:
    """Confirm a possible alarm.

    If Command names a unit that has no possible alarm, one without a call sign becomes that unit's.
    """
    state = said.state
    signs = [token.sign.name for token in said.choice.slots("sign") if token.sign]
    unit = next(filter(None, signs), None)
    if unit and not alarm_choice.fitting(state, said.choice, state.possible_alarms):
        others = tuple(slot for slot in said.choice.filled if slot[0] != "sign")
        said.choice = replace(said.choice, filled=others)
        unsigned = (x for x in state.possible_alarms if not (x.units or x.stranger))
        return _immediate("", a.Confirm(said.one_of(said.alarms(unsigned)).number, unit))
    return _immediate("", a.Confirm(said.one_of(said.alarms(state.possible_alarms)).number))


def _dismiss(said: _SpokenCommand) -> Request:
    """Dismiss one possible alarm, once Command confirms. Each must be judged separately."""
    alarm = said.one_of(said.alarms(said.state.possible_alarms))
    words = f"Dismiss the {alarm_choice.described(said.state, alarm)}"
    return _after_confirmation(words, a.Dismiss(alarm.number))


def _acknowledge(said: _SpokenCommand) -> Request:
    """Acknowledge the alarms that were named, or all that are sounding. They stay open."""
    if {*said.choice.words[1:]} <= {"all", "that"} and said.choice is said.span:
        return _immediate("Acknowledged.", a.Acknowledge())
    alarms = said.alarm_or_all(x for x in said.state.alarms.values() if not x.acknowledged)
    return Request("Acknowledged.", tuple(a.Acknowledge(alarm.number) for alarm in alarms))


def _step_done(said: _SpokenCommand) -> Request:
    """Tick the named step, or else the next one, on an emergency's checklist."""
    state, step = said.state, said.span.number()
    unfinished = [
        alarm
        for alarm in state.emergencies
        if any(not item.ticked and step in (None, item.number) for item in checklist(state, alarm))
    ]
    if not unfinished:
        raise InputError("There is no such step left to tick.")
    return _immediate("", a.TickStep(said.one_of(said.alarms(unfinished)).number, step))


def _end(said: _SpokenCommand) -> Request:
    """End the incident, once Command confirms. Unfinished business needs the word "anyway"."""
    obstacles = wording.few(standing.reasons_not_to_end(said.state), 2)
    if obstacles and "anyway" not in said.span.words:
        raise InputError(f"Not ended: {obstacles}.")
    reason = "overridden by Command's voice" if obstacles else None
    return _after_confirmation(
        "End the incident" + (f", although {obstacles}" if obstacles else ""), a.End(reason)
    )


def _at_door(door: str | None) -> str:
    return f" at {door}" if door else ""


_COMMANDS: dict[str, Callable[[_SpokenCommand], Request]] = {
    "outstanding": lambda s: Request(responses.outstanding(s.state)),
    "status": lambda s: Request(responses.status(s.state, s.now)),
    "next_par": lambda s: Request(responses.next_par(s.state, s.now)),
    "where": lambda s: Request(responses.where(s.state, s.who, s.now)),
    "next_step": lambda s: Request(responses.step(s.state)),
    "call_par": lambda s: _immediate("", a.CallPar(s.signs)),
    "no_par": lambda s: _immediate("", a.DeclareNoPar(s.signs)),
    "acknowledge": _acknowledge,
    "step_done": _step_done,
    "resume_pars": lambda s: _immediate("", a.ResumePars()),
    "confirm_possible": _confirm,
    "enter": lambda s: _immediate(f"{s.who} entered{_at_door(s.door)}.", a.Enter((s.who,), s.door)),
    "assign": _assign,
    "interval": _interval,
    "exit": lambda s: _after_confirmation(
        f"Exit of {s.who}{_at_door(s.door)}", a.Exit((s.who,), s.door)
    ),
    "move": lambda s: _after_confirmation(
        f"Move {s.member} to {s.signs[0]}", a.Move((s.member,), s.signs[0])
    ),
    "found": lambda s: _after_confirmation(
        f"{s.member} is found", a.Found(s.member, next(iter(s.signs), None))
    ),
    "rehab": lambda s: _after_confirmation(f"Rehab for {s.who}", a.SetStatus(s.who, Status.REHAB)),
    "snooze": lambda s: _after_confirmation(
        "Snooze the reminders", a.Snooze(seconds=60 * (s.span.number() or 0) or None)
    ),
    "release_radio": lambda s: _after_confirmation("Release the radio", a.ReleaseRadio()),
    "stop_pars": lambda s: _after_confirmation("Stop periodic PARs", a.StopPars()),
    "add_channel": lambda s: _immediate("", a.ChangeChannels((s.channel(s.channels),))),
    "drop_channel": _drop_channel,
    "dismiss": _dismiss,
    "clear": _clear,
    "end": _end,
}


def request(
    text: str, state: Incident, now: float, book: Phrasebook, channels: Names = ()
) -> Request:
    """Return what Command's words ask for, as a command or else as a report to record.

    A PAR or "under control" is read back first. Words that mean nothing raise "Say again?"
    """
    scene = Scene.of_incident(state)
    span = headset_words.command(text, scene, book)
    if span and span.kind in _COMMANDS:
        return _COMMANDS[span.kind](_SpokenCommand(span, state, now, channels))
    reports = [
        r
        for r in read(text, scene, book=book).reports
        if r.sure and r.kind not in (Kind.STATUS, *FOLLOWED)
    ]
    if not reports:
        raise InputError("Say again?")
    words = listed([_read_back(report) for report in reports])
    needs_confirmation = any(r.accounts or r.name is Benchmark.UNDER_CONTROL for r in reports)
    # Bad news goes first, so that it is in force before any PAR is counted.
    actions = (a.EnterReport(r) for r in sorted(reports, key=lambda report: not report.is_trouble))
    return Request(words if needs_confirmation else "Recorded.", tuple(actions), needs_confirmation)


def narrowed(question: WhichOne, answer: Span, state: Incident, now: float) -> Request:
    """Return the request for an ambiguous command, now that Command has said which alarm."""
    said = _SpokenCommand(question.order, state, now)
    said.choice, said.offered = answer, question.numbers
    return _COMMANDS[question.order.kind](said)


def _read_back(report: Report) -> str:
    """Return the words that read a report back, such as "Account for Engine 6 with 4"."""
    if not report.accounts:
        return f"Record {wording.report(report)}"
    count = (
        f" with {report.count}{' extra' if report.kind is Kind.EXTRA else ''}"
        if report.count
        else ""
    )
    return f"Account for {report.unit}{count}"
