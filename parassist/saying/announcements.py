"""This module decides what the assistant says about each event, and to whom.

The assistant hears its own voice come back over the radio, sometimes clipped or garbled. So no
sentence here puts "PAR" after a call sign, and nothing for the radio names a hazard or an alarm.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

from parassist.incident import Incident, airtime, channels, missing, riding
from parassist.incident import events as e
from parassist.incident.checklist import ordinal
from parassist.incident.rules import suggestions
from parassist.incident.state import Missing
from parassist.saying import alarms, rationing, wording
from parassist.saying.wording import few, listed, sentence, words

_USUAL_CALL = "All units, PAR check."  # A call's airtime limit already allows for these words.


class Urgency(IntEnum):
    """Urgency orders the announcements that wait to be spoken. The lowest value goes first."""

    ALARM = 0
    ANSWER = 1
    ROLL = 2
    NEWS = 3
    REMINDER = 4


@dataclass(frozen=True)
class Announcement:
    """An announcement is text to be spoken, either on the radio or to Command."""

    to: e.Audience
    text: str
    urgency: Urgency
    cause: e.Event | None = None
    # True if this tells Command what the radio also says, so the loudspeakers skip it.
    repeats_radio: bool = False
    units: e.Names = ()  # The units that it calls by name, or asks.
    channels: e.Names = ()  # Where a radio announcement goes. With none, the incident has none.

    @property
    def is_question(self) -> bool:
        """Return whether this announcement asks Command something and expects an answer."""
        is_asked = isinstance(self.cause, e.Unsure) and self.cause.ask
        return self.to == "command" and (is_asked or isinstance(self.cause, e.CountWanted))


def announce(state: Incident, events: Sequence[e.Event]) -> list[Announcement]:
    """Return the announcements for a batch of events, most urgent first.

    `state` is the incident after the events. Nothing goes to the radio while the assistant is off
    the air, or when Command calls the roll. If it only listens, it says nothing but alarms.
    """
    said = [
        replace(each, cause=event) for event in events for each in _for_event(state, event, events)
    ]
    said += [*_calls_by_name(state, events), *_why_roll_stays_open(state, events)]
    said = [brief for each in said for brief in _split_for_command(each)]
    said = [each for each in said if not state.listen_only or _must_sound(state, each)]
    may_transmit = not state.command_calls
    allowed = (each for each in said if each.to == "command" or may_transmit)
    placed = (replace(each, channels=_channels_for(state, each, events)) for each in allowed)
    unique = {(each.to, each.text, each.channels): each for each in placed}
    return sorted(unique.values(), key=lambda each: each.urgency)


def _must_sound(state: Incident, said: Announcement) -> bool:
    """Return whether words are spoken even while the assistant only listens."""
    alarm = state.alarms.get(said.cause.number) if isinstance(said.cause, e.NoPar) else None
    return said.urgency is Urgency.ALARM and not (alarm and alarm.is_unsounded)


def _channels_for(state: Incident, said: Announcement, batch: Sequence[e.Event]) -> e.Names:
    """Return the channels for an announcement: all of them, unless it is meant for some units."""
    if said.to == "command" or said.channels:
        return said.channels
    match said.cause:
        case e.QuestionAsked(channel=channel) | e.DetailsAsked(channel=channel):
            return tuple(filter(None, [state.channel_or_first(channel)]))
        case e.Accounted():
            heard = (x.channel for x in batch if isinstance(x, e.Transmission))
            return tuple(filter(None, [state.channel_or_first(next(heard, None))]))
        case e.ParCalled(everyone=False, units=units):
            return channels.to_call(state, units)
        case e.CrewRecalled(unit=unit):
            return channels.to_call(state, [unit])
    return state.channels


def _split_for_command(announcement: Announcement) -> list[Announcement]:
    """Split an announcement for Command into short messages. One for the radio stays whole."""
    texts = rationing.in_messages(announcement.text) if announcement.to == "command" else []
    return [replace(announcement, text=text) for text in texts] or [announcement]


def is_stale(announcement: Announcement, state: Incident) -> bool:
    """Return whether a queued announcement has been overtaken by events, and should be dropped."""
    if announcement.to == "radio" and (state.off_air or state.ended_at is not None):
        return True
    roll, cause = state.open_roll, announcement.cause
    match cause:
        case e.ParCalled() | e.CallPassedOn():
            return not roll or roll.called_at > cause.at
        case e.Attempt() | e.Asked():
            return not any(line.silent for line in state.lines())
        case e.QuestionAsked(unit=str()):
            question = state.question
            return not question or (question.unit, question.at) != (cause.unit, cause.at)
        case e.NotUnderstood():
            return cause.unit not in state.unclear
        case e.Unsure():
            return cause.number not in state.unsure
        case e.CountWanted():
            return state.board.crews[cause.unit].uncounted_since is None
        case e.ParWarning():
            return not state.clock.warned
        case e.ParComplete():
            return bool(roll or state.shortfalls or state.emergencies or state.unanswered_alarms)
        case (
            e.Mayday()
            | e.NoPar()
            | e.PossibleAlarm()
            | e.Fault()
            | e.AlarmRenewed()
            | e.StepOverdue()
        ):
            return cause.number not in state.alarms
        case e.AlarmRepeated():
            return cause.number not in state.alarms or state.alarms[cause.number].acknowledged
    return False


def _radio(text: str) -> Announcement:
    return Announcement("radio", text, Urgency.ROLL)


def _command(
    text: str, urgency: Urgency = Urgency.NEWS, repeats_radio: bool = False
) -> Announcement:
    return Announcement("command", text, urgency, repeats_radio=repeats_radio)


def _for_event(state: Incident, event: e.Event, batch: Sequence[e.Event]) -> Iterator[Announcement]:
    """Yield the announcements that one event of a batch causes."""
    yield from _roll_call(state, event)
    yield from _may_be_working(state, event)
    yield from _replies(state, event, batch)
    yield from _questions(state, event)
    if text := alarms.of_alarm(state, event, batch):
        yield _command(text, Urgency.ALARM)
    if text := alarms.of_checklist(state, event) or _status_news(state, event):
        yield _command(text)
    match event:
        case e.ElapsedNotice():
            yield _command(f"{wording.duration(event.elapsed)} elapsed.", Urgency.REMINDER)
        case e.Unsure(ask=True):
            yield _command(wording.question(event.report))
        case e.CountWanted() if state.board.crews[event.unit].uncounted_since is not None:
            yield _command(f"How many are on {event.unit}?")
        case e.CountDiffers():
            yield _command(f"{wording.count_differs(event)}.")
        case e.Reminder() if _is_worth_saying(state, event):
            text = sentence(wording.reminder(event.about, event.subject))
            urgency = Urgency.ROLL if event.about == "low_air" else Urgency.REMINDER
            yield _command(f"Reminder. {text}" if event.repeated else text, urgency)
        case e.ExitNotice():
            text = f"Entry point {event.entry_point}: {len(event.members)} from {event.unit}"
            text += f" came out at {event.point}."
            yield _radio(text)
            yield _command(text, repeats_radio=not state.command_calls)


def _is_worth_saying(state: Incident, reminder: e.Reminder) -> bool:
    """Return whether to speak this repeat of a reminder. Low air is spoken every time."""
    repeats = state.repeats[reminder.about, reminder.subject]
    return reminder.about == "low_air" or rationing.is_said_again(repeats)


def _roll_call(state: Incident, event: e.Event) -> Iterator[Announcement]:
    """Yield the announcements that warn of a roll call, open it, add a crew to it or close it."""
    policy, in_person = state.policy, state.command_calls
    match event:
        case e.ParWarning():
            text = f"PAR check in {wording.duration(event.seconds)}."
            yield _radio(f"All units, {text}")
            yield _command(text, Urgency.ROLL, repeats_radio=not in_person)
        case e.ParCalled(units=()):
            yield _command("A PAR is due, but the board shows nobody working.", Urgency.ROLL)
        case e.ParCalled(reason="requested", heard=int()):
            return  # Everyone has just heard Command say it.
        case e.ParCalled():
            if event.everyone or not policy.one_at_a_time:
                is_of_one = len(event.units) == 1 and not policy.one_at_a_time
                yield replace(_radio(_opening_call(state, event)), units=event.units * is_of_one)
            routine = event.reason in ("periodic", "requested")
            text = f"Call a PAR of {few(event.units)}." if in_person else "Calling a PAR."
            why = "" if routine else f"{sentence(words(event.reason))} "
            yield _command(why + text, Urgency.ROLL, repeats_radio=routine and not in_person)
        case e.CrewRecalled() if state.open_roll and not policy.one_at_a_time:
            yield _radio(f"PAR check for {event.unit}.")
            yield _command(f"Still to answer: {event.unit}.", repeats_radio=not in_person)
        case e.ParComplete(members=members):
            everyone = state.roll is not None and state.roll.everyone
            if everyone and policy.radio_silence:
                yield _radio("PAR complete. Resume normal traffic.")
            text = f"PAR complete, {members} accounted for."
            if everyone and (offered := _possibly_working_off_roll(state)):
                text += f" May be working, and not counted: {few(offered)}."
            if larger := _larger_on_the_list(state):
                text += f" The riding list now has more on {few(larger)}."
            for alarm in state.possible_alarms[:1]:
                text += f" Still to confirm or dismiss: {wording.headline(alarm)}."
            yield _command(text if everyone else f"Partial {text}", Urgency.ROLL)
        case e.CallPassedOn():
            whom = few(event.units) or "the PAR"
            yield _command(f"Call {whom} on {few(event.channels)}.", Urgency.ROLL)
        case e.RollAnswered():
            yield _command("Everyone has answered. The alarm stands until you clear it.")


def _may_be_working(state: Incident, event: e.Event) -> Iterator[Announcement]:
    """Yield the call to units that may be working but are not on the roll, or news of no answer."""
    if isinstance(event, e.ParCalled) and event.offered:
        named = listed(airtime.names_that_fit(event.offered))
        yield _radio(f"PAR check for {named}, if working.")
        if state.command_calls:
            yield _command(f"Also call {few(event.offered)}, if working.", Urgency.ROLL)
    elif isinstance(event, e.OfferUnanswered):
        yield _command(f"No answer from {few(event.units)}, which may be working.", Urgency.ROLL)


def _possibly_working_off_roll(state: Incident) -> list[str]:
    """Return the units that may have been heard going to work, and were not on the roll."""
    names = suggestions.may_be_working(state)
    return [name for name in names if state.roll and not state.roll.under(name)]


def _larger_on_the_list(state: Incident) -> list[str]:
    """Return the crews on the roll whose count may be too low, since the riding list has grown."""
    lines, crews = state.roll.lines if state.roll else {}, state.board.crews
    changes = (
        change
        for change in riding.changes(state)
        if change.unit in lines and not change.is_declined
    )
    return [x.unit for x in changes if (x.count or 0) > len(crews[x.unit].members)]


def _opening_call(state: Incident, event: e.ParCalled) -> str:
    """Return the words that open a roll call on the radio, with the units' names if they fit."""
    policy = state.policy
    parts = [policy.call_wording] * event.everyone
    if event.everyone and policy.radio_silence:
        parts.append("Hold routine traffic.")
    if policy.reply_with:
        parts.append(f"Give {listed(policy.reply_with)}.")
    # Units that do not fit in this call are called by name soon after.
    named = airtime.names_that_fit(
        event.units, " ".join(parts)[len(_USUAL_CALL) * event.everyone :].strip()
    )
    if policy.one_at_a_time:
        parts.append("Answer when called.")
    elif not event.everyone:
        parts.insert(0, f"PAR check. Calling {listed(named)}.")
    elif len(named) == len(event.units):
        parts.append(f"Calling {listed(named)}.")
    return " ".join(parts)


def _calls_by_name(state: Incident, events: Sequence[e.Event]) -> Iterator[Announcement]:
    """Yield the calls to individual units, joining those due together into one transmission."""
    calls: dict[int, list[e.Attempt | e.Asked]] = {}
    for event in events:
        if isinstance(event, e.Attempt | e.Asked) and event.by is None and event.heard is None:
            calls.setdefault(event.number if isinstance(event, e.Attempt) else 0, []).append(event)
    for number, together in calls.items():
        units = [call.unit for call in together]
        is_last = number == state.policy.attempts
        call = f", {'last' if is_last else ordinal(number)} call" if number else ""
        for named, where in _by_channel(state, units, is_last).items():
            radio = _radio(f"PAR check{call} for {listed(named)}.")
            yield replace(radio, cause=together[0], units=named, channels=where)
        if state.command_calls:
            yield replace(_command(f"Call {few(units)}.", Urgency.ROLL), cause=together[0])
        elif number and (outstanding := _not_yet_told(state, units, number)):
            yield replace(
                _command(f"Outstanding: {few(outstanding)}.", repeats_radio=True), cause=together[0]
            )


def _by_channel(state: Incident, units: list[str], is_last_call: bool) -> dict[e.Names, e.Names]:
    """Return each list of units to name in one call, with the channels where that call is made."""
    where = {unit: channels.to_call(state, [unit], is_last_call) for unit in units}
    calls: dict[e.Names, e.Names] = {}
    for channel in channels.to_call(state, units, is_last_call):
        named = tuple(unit for unit in units if channel in where[unit])
        calls[named] = (*calls.get(named, ()), channel)
    nowhere = tuple(unit for unit in units if not where[unit])
    return calls | ({nowhere: ()} if nowhere else {})


def _not_yet_told(state: Incident, units: list[str], number: int) -> list[str]:
    """Return the outstanding units to name to Command for attempt `number`.

    If a round of calls takes several transmissions, Command hears all the names once, at its start.
    """
    silent = [line for line in state.lines() if line.silent]
    if not any(line.in_turns for line in silent):
        return units
    has_begun = any(line.attempts >= number and line.via not in units for line in silent)
    return [] if has_begun else [*dict.fromkeys(line.via for line in silent)]


def _replies(state: Incident, event: e.Event, batch: Sequence[e.Event]) -> Iterator[Announcement]:
    """Yield the announcements that follow a unit's reply, a member found or a crew's exit."""
    match event:
        case e.Accounted() if state.policy.read_back and event.by is None:
            yield _radio(f"Received from {event.unit}.")
        case e.DetailsAsked():
            text = f"Received. Give {listed(event.parts)}, {event.unit}."
            yield replace(_radio(text), units=(event.unit,))
        case e.PartlyAccounted():
            yield _command(f"{event.unit} cannot answer for {few(event.outstanding)}.")
        case e.LateAnswer():
            yield _command(f"Late answer from {event.unit}. The alarm stands until you clear it.")
        case e.Surplus():
            text = f"Surplus of {event.count or 1} in {event.unit}."
            if short := [unit for unit in state.shortfalls if unit != event.unit]:
                text += f" Check by name against {few(short)}."
            yield _command(text)
        case e.ShortfallResolved():
            stands = " The alarm stands until you clear it." if state.emergencies else ""
            yield _command(f"The shortfall in {event.unit} is resolved.{stands}")
        case e.MemberFound():
            yield _command(
                f"{event.member} is found.{_still_missing(state, missing.everyone(state))}"
            )
        case e.Exited():
            left = missing.named(state) & {p.name for p in state.board.crews[event.unit].inside}
            if left:
                yield _command(f"Not out with {event.unit}: {few(sorted(left))}.", Urgency.ROLL)


def _questions(state: Incident, event: e.Event) -> Iterator[Announcement]:
    """Yield the announcements that ask a unit to repeat or confirm, or that give the outcome."""
    match event:
        case e.QuestionAsked(unit=None, off_air=True):
            who = f"the last unit{wording.on(channels.worth_naming(state, event.channel))}"
            yield _command(f"Ask {who} to say again with its call sign.", Urgency.ROLL)
        case e.QuestionAsked(unit=None):
            yield _radio("Last unit, say again with your call sign.")
        case e.QuestionAsked(off_air=True):
            who = f"{event.unit}{wording.on(channels.worth_naming(state, event.channel))}"
            yield _command(f"Ask {who}: {wording.to_confirm(event.count)}", Urgency.ROLL)
        case e.QuestionAsked(unit=str(unit)):
            # A lone "yes" cannot be told from the end of a no. After a call sign, it can.
            how = " with your call sign" * event.again
            text = f"{unit}, confirm{how}: {wording.to_confirm(event.count)}"
            yield replace(_radio(text), units=(unit,))
        case e.NotUnderstood():
            yield _command(f"{event.unit} answered, but I could not make it out.", Urgency.ROLL)
        case e.PossibleAlarmAnswered(settled=True):
            yield _command(f"The possible shortfall in {event.unit} is settled by its own answer.")


def _still_missing(state: Incident, people: list[Missing]) -> str:
    """Return a sentence to append that names who is still missing, or "" if nobody is."""
    names = missing.names(state, people)
    others = ["someone not named"] * (len(names) < len(people))
    return f" Still missing: {few([*names, *others])}." if people else ""


def _why_roll_stays_open(state: Incident, events: Sequence[e.Event]) -> Iterator[Announcement]:
    """Tell Command when everyone has answered but a possible alarm holds up "PAR complete"."""
    roll, doubts = state.open_roll, state.unanswered_alarms
    if roll and doubts and not roll.outstanding and any(isinstance(x, e.Accounted) for x in events):
        text = f"All have answered, but first confirm or dismiss: {wording.headline(doubts[0])}."
        yield _command(text, Urgency.ROLL)


def _status_news(state: Incident, event: e.Event) -> str | None:
    """Return what to tell Command of a restart, a mended fault, a new PAR time and the like."""
    match event:
        case e.IncidentResumed(gap=None):
            return "Restarted, and the computer's clock has gone back. Check the elapsed time."
        case e.IncidentResumed() if event.gap is not None:
            return f"Listening again, after a gap of up to {wording.duration(event.gap)}."
        case e.AlsoElsewhere(incident=str(other)):
            return sentence(wording.elsewhere(event.units + event.members, other))
        case e.FaultMended() if all(alarm.part != event.part for alarm in state.alarms.values()):
            return f"The {event.part} is working again."
        case e.ChannelSet() if event.by:
            return f"Listening on {few(event.channels) or 'no channel'}."
        case e.IncidentMerged():
            return f"Merged with this incident: {sentence(event.name)}"
        case e.ParsStopped():
            return "Periodic PARs are stopped."
        case e.ParsResumed() | e.IntervalChanged() if state.clock.next_par is not None:
            return f"Next PAR check in {wording.duration(state.clock.next_par - event.at)}."
        case e.RoleAssigned(role="command", holder=str(holder)):
            outstanding = few(state.open_roll.outstanding) if state.open_roll else ""
            inside = sum(len(crew.inside) for crew in state.board.crews.values())
            text = f"{holder} has Command. {inside} inside."
            return f"{text} Outstanding: {outstanding}." if outstanding else text
    return None
