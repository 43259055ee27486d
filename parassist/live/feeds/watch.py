"""This module raises a fault when a network feed carries no speech through a whole roll call.

Until then, a feed that has died cannot be told from a quiet channel.
"""

from collections.abc import Callable, Sequence

from parassist.incident import events as e
from parassist.live.incidents.live_incident import LiveIncident, Update
from parassist.live.incidents.runner import IncidentRunner
from parassist.radio.network import NetworkInput
from parassist.settings import Settings

# Seconds. Silence in a shorter roll call proves nothing, since a person may tick off the crews
# before any has had time to speak.
SHORTEST_ROLL_CALL = 30.0
SHORTEST_FOR_UPLOADS = 120.0  # Uploaded calls arrive late.

_SILENT_REASONS = ("no_answer", "window_closed")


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
            channel = update.live.state.channel or ""
            if self._is_from_the_network(channel) and self._heard_nothing(update, channel):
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

    def _heard_nothing(self, update: Update, channel: str) -> bool:
        """Return whether the update ends a roll call during which the channel had no speech."""
        live, roll = update.live, update.live.state.roll
        if not (
            roll and roll.lines and any(self._ends_roll(x, live) for x in update.outcome.events)
        ):
            return False
        began = live.origin + min(line.opened for line in roll.lines.values())
        return self._speech_at.get(channel, float("-inf")) < began

    def _ends_roll(self, event: e.Event, live: LiveIncident) -> bool:
        """Return whether the event ends a roll call that lasted long enough to expect speech."""
        if isinstance(event, e.NoPar):
            return event.reason in _SILENT_REASONS
        is_live = live.state.channel in self._inputs
        shortest, roll = SHORTEST_ROLL_CALL if is_live else SHORTEST_FOR_UPLOADS, live.state.roll
        is_over = isinstance(event, e.ParComplete | e.RollAnswered)
        return is_over and roll is not None and event.at - roll.called_at >= shortest

    def _problem(self, channel: str) -> str:
        source = self._inputs.get(channel)
        what = "No sound came from the network" if source else "No call was uploaded"
        cause = (source and source.hint) or "Check the sender and its network."
        return f"{what} through a whole roll call. {cause} Listen to the radio yourself."
