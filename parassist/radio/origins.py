"""This module tells apart radio systems and conventional channels that share a talkgroup number.

A sender gives a system a number, a name, both or neither. Two recorders of one system may each give
it a different one of those, so numbers are compared only with numbers, and names with names.
"""

import re
from dataclasses import dataclass
from typing import Self

from parassist.inputs import tidy

NO_TALKGROUP = "0"
# Conventional channels arrive under these numbers: none, P25's default, and its "everyone". Any
# other talkgroup may be trunked, and then its frequency changes from call to call.
CONVENTIONAL = (NO_TALKGROUP, "1", "65535")
SAME_WITHIN = 2000  # Hertz. Some records round to 1 kHz, and channels are at least 6.25 kHz apart.
MOST_REMEMBERED = 8  # Systems, and frequencies, for one channel.
MAY_BE_FOREIGN = "it may have come from another radio system or channel"


def identifier(value: object) -> str | None:
    """Return a radio's, talkgroup's or system's number without leading zeros, or None if unknown.

    Zero and below mean unknown.
    """
    text = tidy(str(value or ""))
    return text.lstrip("0") or None if re.fullmatch(r"[0-9]{1,12}", text) else None


def _system_key(value: object) -> str | None:
    """Return a system's number or name in the form that is compared, or None if it is unknown."""
    text = tidy(str(value or "").replace(",", " "))[:60].casefold()
    return identifier(text) if text.isdecimal() else text or None


@dataclass(frozen=True)
class Origin:
    """An origin is what a sender says of where it recorded a call. Any part may be unknown."""

    number: str | None = None
    name: str | None = None
    hertz: float | None = None

    @classmethod
    def of(cls, *systems: object, hertz: object = None) -> Self:
        """Read a sender's values. Each of `systems` may be the system's number or its name."""
        keys = [key for key in map(_system_key, systems) if key]
        try:
            frequency = float(str(hertz))
        except ValueError:
            frequency = 0
        return cls(
            next((key for key in keys if key.isdecimal()), None),
            next((key for key in keys if not key.isdecimal()), None),
            frequency if 0 < frequency < 1e11 else None,
        )

    @property
    def system(self) -> str | None:
        return self.number or self.name


def megahertz(hertz: float) -> str:
    return f"{hertz / 1e6:.10g} MHz"


@dataclass(frozen=True)
class Wanted:
    """This is the system and the frequency that a channel is set to hear. Either may be unset."""

    systems: frozenset[str] = frozenset()  # The numbers and names that its senders give it.
    hertz: float | None = None  # Zero means any frequency, because the talkgroup is trunked.

    @classmethod
    def of(cls, system: str | None, frequency: float | None) -> Self:
        """Read a channel's settings: its systems with commas between, and a frequency in MHz."""
        keys = map(_system_key, (system or "").split(","))
        return cls(frozenset(key for key in keys if key), frequency and frequency * 1e6)

    def has_system(self, origin: Origin) -> bool:
        return origin.number in self.systems or origin.name in self.systems

    def has_frequency(self, origin: Origin) -> bool:
        return bool(self.hertz and origin.hertz and abs(self.hertz - origin.hertz) < SAME_WITHIN)

    def mismatch(self, origin: Origin) -> str | None:
        """Return the system or frequency that shows a call to be another channel's, if one does."""
        given = {key.isdecimal() for key in (origin.number, origin.name) if key}
        if given & {key.isdecimal() for key in self.systems} and not self.has_system(origin):
            return f"system {origin.system}"
        if self.hertz and origin.hertz and not self.has_frequency(origin):
            return megahertz(origin.hertz)
        return None


class Origins:
    """This remembers where one channel's calls have come from, and notices a second source.

    Nothing says which of two sources is the fire's, so from then on both are doubted.
    """

    def __init__(self, talkgroup: str, wanted: Wanted) -> None:
        self._talkgroup, self.wanted = talkgroup, wanted
        self._systems: set[str] = set()
        self._twins: dict[str, str] = {}  # For a system's second name, its first.
        self._frequencies: list[float] = []

    def note(self, origin: Origin) -> None:
        """Remember the origin of a call that the channel's settings do not rule out."""
        if (
            origin.system
            and not self._is_vouched_for(origin)
            and len(self._systems) < MOST_REMEMBERED
        ):
            self._systems.add(self._twins.get(origin.system, origin.system))
        is_fixed = self._talkgroup in CONVENTIONAL and self.wanted.hertz is None
        if is_fixed and origin.hertz and len(self._frequencies) < MOST_REMEMBERED:
            is_new = all(abs(origin.hertz - each) >= SAME_WITHIN for each in self._frequencies)
            self._frequencies += [origin.hertz] * is_new

    def _is_vouched_for(self, origin: Origin) -> bool:
        return self.wanted.has_system(origin) or self.wanted.has_frequency(origin)

    def note_twin(self, first: Origin, second: Origin) -> None:
        """Remember that two origins are one system, since they carried the same radio at once."""
        if not (first.system and second.system) or len(self._twins) >= MOST_REMEMBERED:
            return
        if (kept := self._twins.get(first.system, first.system)) != second.system:
            self._twins[second.system] = kept
            self._systems.discard(second.system)

    def flaw(self, origin: Origin) -> str | None:
        """Return why no PAR from this origin can be sure, or None if one can."""
        is_unlisted = self.wanted.systems and origin.system and not self._is_vouched_for(origin)
        return MAY_BE_FOREIGN if is_unlisted or self.clash else None

    @property
    def clash(self) -> str | None:
        """Return a sentence that names the talkgroup's sources, if it has more than one."""
        numbers = {system for system in self._systems if system.isdecimal()}
        systems = max(numbers, self._systems - numbers, key=len)
        if len(self._frequencies) > 1:
            sources = " and ".join(map(megahertz, sorted(self._frequencies)))
        elif len(systems) > 1 and not self.wanted.systems:
            sources = f"systems {' and '.join(sorted(systems))}"
        else:
            return None
        return f"Talkgroup {self._talkgroup} comes from {sources}, so its PARs need confirming."

    @property
    def problem(self) -> str | None:
        """Return what the dispatcher must be told, with what to set, or None if all is well."""
        if len(self._frequencies) > 1:
            return (
                f"{self.clash} Under Settings, give its channel a frequency, or 0 if it is trunked."
            )
        if self.clash:
            return (
                f"{self.clash} Under Settings, give its channel a system."
                " If they are all one system, list them with commas between."
            )
        if self.wanted.systems and self._systems:
            return (
                f"PARs on talkgroup {self._talkgroup} from system {min(self._systems)} need"
                " confirming. If that is this channel's system, add it under Settings, after a"
                " comma. If not, stop sending it."
            )
        return None
