"""This module finds the channel of an uploaded call, by its talkgroup, system and frequency."""

import threading
from collections.abc import Callable

from parassist.live.incidents.runner import IncidentRunner
from parassist.radio.origins import MAY_BE_FOREIGN, NO_TALKGROUP, Origin, Origins, Wanted
from parassist.settings import Channel, Settings

REMEMBERED = 5000  # Channels.


class CallChannels:
    """This matches calls to channels, and raises a fault where the settings cannot tell."""

    def __init__(self, runner: IncidentRunner, settings: Callable[[], Settings]) -> None:
        self._runner, self._settings = runner, settings
        self._origins: dict[str, Origins] = {}  # By channel.
        # By channel: the name of its fault, and the channels' settings when that was raised.
        self._faulty: dict[str, tuple[str, tuple[Channel, ...]]] = {}
        self._lock = threading.Lock()

    def name(self, talkgroup: str, origin: Origin) -> str:
        """Return the name of the channel that a talkgroup from this origin is heard on.

        One that the settings rule out gets a name of its own, so that its mayday is still heard.
        """
        if names := [each.name for each in self._matches(talkgroup, origin)]:
            # An incident may have been opened on the bare number, before it had a channel.
            names += [talkgroup] * (self._settings().channel_of(talkgroup) in names)
            return next(filter(self._runner.on_channel, names), names[0])
        others = (x for x in self._settings().channels if x.talkgroup == talkgroup)
        where = next((each.wanted.mismatch(origin) for each in others), None)
        return f"{talkgroup} on {where}" if where else talkgroup

    def _matches(self, talkgroup: str, origin: Origin) -> list[Channel]:
        """Return the channels that fit best. There are several only if the call says too little."""
        fits: dict[Wanted, tuple[int, Channel]] = {}
        for each in self._settings().channels:
            wanted = each.wanted
            is_by_frequency = talkgroup == NO_TALKGROUP and wanted.has_frequency(origin)
            if (each.talkgroup == talkgroup or is_by_frequency) and not wanted.mismatch(origin):
                fit = wanted.has_system(origin) + wanted.has_frequency(origin)
                fits.setdefault(wanted, (fit, each))
        best = max((fit for fit, _ in fits.values()), default=0)
        return [each for fit, each in fits.values() if fit == best]

    def note(self, talkgroup: str, origin: Origin) -> str | None:
        """Remember where a call came from, and return why no PAR in it can be sure, if none can."""
        channel, matches = self.name(talkgroup, origin), self._matches(talkgroup, origin)
        wanted = matches[0].wanted if matches else Wanted()
        with self._lock:
            origins = self._origins.pop(channel, None)
            if origins is None or origins.wanted != wanted:
                origins = Origins(talkgroup, wanted)
            self._origins[channel] = origins
            if len(self._origins) > REMEMBERED:
                del self._origins[next(iter(self._origins))]
            origins.note(origin)
            if len(matches) > 1:
                self._report(channel, _unclear(talkgroup, matches))
                return MAY_BE_FOREIGN
            self._report(channel, origins.problem)
            return origins.flaw(origin)

    def _report(self, channel: str, problem: str | None) -> None:
        """Raise a channel's fault if anyone listens to it, and clear any that is out of date."""
        channels = self._settings().channels

        def matters(name: str) -> bool:
            return bool(self._runner.on_channel(name)) or any(x.name == name for x in channels)

        for name, (part, then) in list(self._faulty.items()):
            if not matters(name) or (then != channels and not (name == channel and problem)):
                del self._faulty[name]
                self._runner.note_health(part, None)
        if problem and matters(channel):
            # A live channel's input has a fault of its own, and uploads are only its backup.
            is_live = any(x.name == channel and x.is_live for x in channels)
            part = f"{channel} upload" if is_live else f"{channel} input"
            self._faulty[channel] = part, channels
            self._runner.note_health(part, problem)


def _unclear(talkgroup: str, matches: list[Channel]) -> str:
    names = " or ".join(each.name for each in matches)
    return (
        f"A call on talkgroup {talkgroup} could belong to {names}, so its PARs need confirming."
        " Have the sender give its system and frequency, and set those for each channel."
    )
