"""These rules add and drop an incident's radio channels, and record what is learned of them."""

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.batch import Batch, Refused

MOST_CHANNELS = 20


def change(batch: Batch, action: a.ChangeChannels) -> None:
    """Add and drop channels. Adding one that the incident has already changes nothing."""
    old = batch.state.channels
    if unknown := next((each for each in action.drop if each not in old), None):
        raise Refused(f"This incident does not have the channel {unknown}.")
    new = tuple(dict.fromkeys(each for each in (*old, *action.add) if each not in action.drop))
    if len(new) > MOST_CHANNELS:
        raise Refused(f"An incident can have up to {MOST_CHANNELS} channels.")
    if new != old:
        batch.emit(e.ChannelSet(next(iter(new), None), new))


def note_patch(batch: Batch, action: a.NotePatch) -> None:
    batch.emit(e.PatchHeard(action.transmission, action.channels))


def pass_on_call(batch: Batch, action: a.PassOnCall) -> None:
    batch.emit(e.CallPassedOn(action.channels, action.units))
