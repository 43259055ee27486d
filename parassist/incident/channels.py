"""This module says which of an incident's radio channels to speak on, and when each is free."""

from collections.abc import Iterable

from parassist.incident.events import Names
from parassist.incident.state import QUIET, Incident


def to_call(state: Incident, units: Iterable[str], is_last_call: bool = False) -> Names:
    """Return the channels on which to call these units: those where they were last heard.

    A crew may have changed channel without a word. So it is also called on all the incident's
    channels if it was last heard on none of them, or if this is its last call before No-PAR.
    """
    heard = [state.heard_on.get(unit) for unit in units]
    is_placed = not is_last_call and all(channel in state.channels for channel in heard)
    own = (channel for channel in state.channels if channel in heard or not is_placed)
    return tuple(dict.fromkeys(filter(None, (*own, *heard))))


def free_at(state: Incident, channels: Names) -> float:
    """Return when all these channels are free for a call: once quiet, with no question open."""
    last_heard = max(state.conversation(each).last_heard for each in channels or (None,))
    return max(last_heard + min(QUIET, state.policy.attempt_gap), question_over_at(state, channels))


def question_over_at(state: Incident, channels: Names) -> float:
    """Return when the assistant's open question on these channels lapses, or 0 if there is none."""
    question = next(filter(None, map(state.question_on, channels or (None,))), None)
    return question.lapses if question and not question.off_air else 0.0


def worth_naming(state: Incident, channel: str | None) -> str | None:
    """Return the channel, unless it is the incident's only one and so goes without saying."""
    return None if state.channels == (channel,) else channel
