"""This module knows this computer's radio channels, and which of them an incident may take."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from parassist.incident import Refused
from parassist.incident import actions as a
from parassist.inputs import did_you_mean, tidy
from parassist.live.incidents.live_incident import LiveIncident
from parassist.settings import Settings

BROWSER_CHANNEL = "Console microphone"


class ChannelPlan:
    """The plan names each channel. A tactical one has one incident, and a dispatch one has all."""

    def __init__(
        self, settings: Callable[[], Settings], live_inputs: Callable[[], Iterable[str]]
    ) -> None:
        self._settings, self._live_inputs = settings, live_inputs

    @property
    def known(self) -> list[str]:
        """Return the name of every channel that has a live input or is in the settings."""
        named = (channel.name for channel in self._settings().channels)
        return list(dict.fromkeys([*self._live_inputs(), *named]))

    @property
    def dispatch(self) -> list[str]:
        """Return the names of the channels that serve every incident."""
        return [channel.name for channel in self._settings().channels if channel.dispatch]

    @property
    def listen_only(self) -> bool:
        """Return whether the settings keep new incidents off the air on every channel."""
        return self._settings().listen_only

    def named(self, spelling: str) -> str:
        """Return the channel that a talkgroup's number, or a name in any case, stands for."""
        name, known = self._settings().channel_of(tidy(spelling)), self.known
        alike = (each for each in known if each.casefold() == name.casefold())
        return name if name in known else next(alike, name)

    def checked(
        self, action: a.ChangeChannels, taker: LiveIncident, others: Iterable[LiveIncident]
    ) -> a.ChangeChannels:
        """Return a change to an open incident's channels, by their proper names, or refuse it."""
        if action.add and taker.is_exercise:
            raise Refused("A practice has its own radio traffic, and cannot have a channel.")
        old = taker.state.channels
        drop = [each if each in old else self.named(each) for each in action.drop]
        kept, add = [each for each in old if each not in drop], [*map(self.named, action.add)]
        for channel in add:
            self._check_heard(channel)
        new = self.granted([*kept, *add], (each for each in others if each is not taker))
        if add and not {*add} & {*new}:
            raise Refused(f"{add[0]} is a dispatch channel, and serves every incident already.")
        return replace(action, add=new, drop=(*drop, *(x for x in kept if x not in new)))

    def granted(self, wanted: Iterable[str], others: Iterable[LiveIncident]) -> tuple[str, ...]:
        """Return the channels that an incident is to work on. Refuse one that another has.

        It works on a dispatch channel only while it has no other, so that a PAR stays off it.
        """
        channels = tuple(dict.fromkeys(wanted))
        tactical = tuple(each for each in channels if each not in self.dispatch)
        for other in others:
            for channel in (each for each in tactical if each in other.state.channels):
                raise Refused(
                    f"The channel {channel} belongs to {other.state.name}. To share a channel,"
                    " mark it as a dispatch channel in Settings."
                )
        return tactical or channels

    def _check_heard(self, channel: str) -> None:
        """Refuse a channel that nothing listens to, so that a slip does not leave a fire deaf."""
        if channel in (*self.known, BROWSER_CHANNEL):
            return
        if not channel.isdecimal():
            raise Refused(f"There is no channel {channel!r}.{did_you_mean(channel, self.known)}")
        if not self._settings().upload_key:
            raise Refused(f"Call upload is off, so talkgroup {channel} cannot be heard.")
