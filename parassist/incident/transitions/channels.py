"""This module tracks the incident's channels, the talk on each, and where each unit was heard."""

from collections.abc import Iterable
from dataclasses import replace

from parassist.incident import events as e
from parassist.incident.evidence import Doubt
from parassist.incident.state import Conversation, Incident, Traffic

RECENT = 16  # How many events a conversation keeps.
WORDS_A_SECOND, LONGEST_TYPED = 2.6, 5.0


def apply(state: Incident, event: e.Event) -> Incident:
    """Apply an event to the channels and their conversations."""
    match event:
        case e.ChannelSet():
            channels = event.channels or tuple(filter(None, [event.channel]))
            dropped = {*state.channels} - {*channels}
            heard_on = {unit: x for unit, x in state.heard_on.items() if x not in dropped}
            return replace(state, channels=channels, heard_on=heard_on)
        case e.Transmission():
            return _with_transmission(state, event)
        case e.Said(to="radio"):
            return _with_our_words(state, event, event.channels or [None])
        case e.DetailsAsked() | e.QuestionAsked():
            return _with_our_words(state, event, [event.channel])
        case e.NotSaid(to="radio"):
            # Words that never went out cannot echo, and a person may say the same ones.
            talk = state.conversation(event.channel)
            kept = (x for x in talk.recent if not (isinstance(x, e.Said) and x.text == event.text))
            return _with(
                state, {state.channel_or_first(event.channel): replace(talk, recent=(*kept,))}
            )
        case e.PatchHeard():
            return _with_patch(state, event)
    return state


def _with(state: Incident, changed: dict[str | None, Conversation]) -> Incident:
    return replace(state, conversations={**state.conversations, **changed})


def _appended(talk: Conversation, event: Traffic) -> Conversation:
    return replace(talk, recent=(*talk.recent, event)[-RECENT:])


def _with_transmission(state: Incident, event: e.Transmission) -> Incident:
    """Add a transmission to its channel's conversation. That ends a patch, until a copy comes."""
    talk = state.conversation(event.channel)
    # Typed words come at once, but took time on the air.
    length = min(len(event.text.split()) / WORDS_A_SECOND, LONGEST_TYPED)
    talk = replace(_appended(talk, event), last_heard=max(event.at, event.spoken_at + length))
    partners = ((each, state.conversation(each)) for each in talk.patched)
    changed = dict([*partners, (state.channel_or_first(event.channel), talk)])
    state = _with(state, {name: replace(each, patched=()) for name, each in changed.items()})
    if not event.channel:
        return state
    heard_on = dict.fromkeys(filter(state.board.under, _speakers(event)), event.channel)
    return replace(state, heard_on={**state.heard_on, **heard_on})


def _speakers(event: e.Transmission) -> list[str]:
    """Return who spoke in a transmission, by their own call sign or by their radio's ID."""
    # A call sign by itself may as well be Command calling that unit.
    turns = (x for x in event.turns if x.act != "hail" or x.addressee or event.radio_id)
    names = [x.speaker for x in turns if not x.presumed or event.radio_id]
    names += (x.unit for x in event.reports if x.reason is Doubt.BUTTON)
    return [name for name in names if name]


def _with_our_words(state: Incident, event: Traffic, channels: Iterable[str | None]) -> Incident:
    """Add what the assistant said to these channels' conversations, and any patched to them."""
    reached = {
        each
        for channel in channels
        for each in (state.channel_or_first(channel), *state.conversation(channel).patched)
    }
    return _with(state, {each: _appended(state.conversation(each), event) for each in reached})


def _with_patch(state: Incident, event: e.PatchHeard) -> Incident:
    """Join the conversations of channels that have just carried the same transmission."""
    names = dict.fromkeys(
        name for each in event.channels for name in (each, *state.conversation(each).patched)
    )
    talks = [state.conversation(name) for name in names]
    recent = sorted(dict.fromkeys(x for talk in talks for x in talk.recent), key=lambda x: x.at)
    joined = Conversation((*recent[-RECENT:],), max(x.last_heard for x in talks), (*names,))
    return _with(state, dict.fromkeys(names, joined))
