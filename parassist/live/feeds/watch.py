"""This module raises a fault when a network feed carries no speech through a whole roll call.

Until then, a feed that has died cannot be told from a quiet channel.
"""

import math
from collections.abc import Callable, Sequence

from parassist.incident import events as e
from parassist.incident.state import RollCall
from parassist.live.incidents.live_incident import LiveIncident, Update
from parassist.live.incidents.runner import IncidentRunner
from parassist.radio.network import NetworkInput
from parassist.settings import Settings

# Seconds. Silence in a shorter roll call proves nothing, since a person may tick off the crews
# before any has had time to speak.
SHORTEST_ROLL_CALL = 30.0
SHORTEST_FOR_UPLOADS = 120.0  # Uploaded calls arrive late.

_SILENT_REASONS = ("no_answer", "window_closed")
_Ending = e.NoPar | e.ParComplete | e.RollAnswered


class FeedWatch:
    """This tracks when each network channel last carried speech, and checks after roll calls."""

    def __init__(self, runner: IncidentRunner, settings: Callable[[], Settings]) -> None:
        self._runner, self._settings = runner, settings
        self._inputs: dict[str, NetworkInput] = {}
        self._speech_at: dict[str, float] = {}
        self._silent: set[str] = set()
        runner.listeners.append(self._check_roll_calls)

    def watch(self, channel: str, source: NetworkInput) -> None:
        """Start tracking the speech that a channel's live network input carries."""
        self._inputs[channel], source.on_speech = source, lambda: self.note_speech(channel)

    def stop_watching(self, channel: str) -> None:
        del self._inputs[channel]
        self._clear_fault(channel)

    @property
    def _uploaded_channels(self) -> set[str]:
        """Return the channels in the settings that are heard only through uploaded calls."""
        return {each.name for each in self._settings().channels if not each.is_live}

    def note_speech(self, channel: str) -> None:
        """Record that speech has just arrived on a channel, and clear its fault."""
        self._speech_at[channel] = self._runner.clock.now()
        self._clear_fault(channel)

    def _clear_fault(self, channel: str) -> None:
        if channel in self._silent:
            self._silent.discard(channel)
            self._runner.note_health(f"{channel} feed", None)

    def _check_roll_calls(self, updates: Sequence[Update]) -> None:
        """Raise a fault for each network channel whose roll call has just ended in silence."""
        for update in updates:
            for channel in filter(self._is_from_the_network, self._unheard(update)):
                self._silent.add(channel)
                self._runner.note_health(f"{channel} feed", self._problem(channel))
        # A talkgroup that the settings do not name is of no concern once its incident has left it.
        for channel in {*self._silent} - {*self._inputs, *self._uploaded_channels}:
            if not self._runner.on_channel(channel):
                self._clear_fault(channel)

    def _is_from_the_network(self, channel: str) -> bool:
        takes_uploads = bool(self._settings().upload_key)
        is_uploaded = channel in self._uploaded_channels or (takes_uploads and channel.isdecimal())
        return channel in self._inputs or is_uploaded

    def _unheard(self, update: Update) -> list[str]:
        """Return the channels that had no speech during a roll call that the update ends.

        If others had some, a quiet channel counts only if a crew on the roll was last heard on it.
        """
        live, state, roll = update.live, update.live.state, update.live.state.roll
        endings = [event for event in update.outcome.events if isinstance(event, _Ending)]
        if not (roll and roll.lines and endings):
            return []
        began = live.origin + min(line.opened for line in roll.lines.values())
        heard = {channel for channel in state.channels if self._heard_at(live, channel) >= began}
        in_use = {state.heard_on.get(line.via) for line in roll.lines.values()}
        return [
            channel
            for channel in state.channels
            if channel not in heard and (channel in in_use or not heard)
            if any(self._is_long_enough(each, roll, channel) for each in endings)
        ]

    def _heard_at(self, live: LiveIncident, channel: str) -> float:
        """Return when a channel last carried speech. The log says so for before a restart."""
        logged = (x.event for x in live.recent if isinstance(x.event, e.Transmission))
        times = (live.origin + x.at for x in logged if x.channel == channel and not x.by)
        return max((self._speech_at.get(channel, -math.inf), *times))

    def _is_long_enough(self, ending: e.Event, roll: RollCall, channel: str) -> bool:
        """Return whether a roll call that ended so gave reason to expect speech on the channel."""
        if isinstance(ending, e.NoPar):
            return ending.reason in _SILENT_REASONS
        shortest = SHORTEST_ROLL_CALL if channel in self._inputs else SHORTEST_FOR_UPLOADS
        return ending.at - roll.called_at >= shortest

    def _problem(self, channel: str) -> str:
        source = self._inputs.get(channel)
        what = "No sound came from the network" if source else "No call was uploaded"
        cause = (source and source.hint) or "Check the sender and its network."
        return f"{what} through a whole roll call. {cause} Listen to the radio yourself."
