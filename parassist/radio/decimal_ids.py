"""This module matches the roster to MDC-1200 IDs that a recorder gives in decimal.

A radio that shows 7122 arrives from trunk-recorder as 28962. Nothing marks that as hexadecimal, and
a trunked radio's own ID may be 28962, so a match is a guess until other traffic bears it out.
"""

from collections.abc import Collection
from dataclasses import replace

from parassist.radio import mdc
from parassist.radio.transmission import Transmission

CONVINCING = 3  # Different radios of one channel that are on the roster only in hexadecimal.
UNCERTAIN_RADIO = "its radio ID can be read in two ways"


def in_hexadecimal(radio_id: str | None) -> str | None:
    """Return a decimal ID as an MDC-1200 radio would show it, or None if it cannot be one."""
    if radio_id and radio_id.isdecimal() and int(radio_id) <= 0xFFFF:
        return f"{int(radio_id):04X}"
    return None


class DecimalIds:
    """This learns which channels give MDC-1200 IDs in decimal, and rewrites those IDs."""

    def __init__(self) -> None:
        self._proved: set[str | None] = set()  # Channels where a burst has borne out such an ID.
        self._plain: set[str | None] = set()  # Channels that gave an ID just as the roster has it.
        self._guessed: dict[str | None, set[str]] = {}  # The radios matched by guess, by channel.

    def as_on_roster(self, sound: Transmission, radios: Collection[str]) -> Transmission:
        """Return the transmission with its radio ID as the roster's `radios` have it.

        If that is only a guess, the transmission gets a flaw, so that it proves no crew's PAR.
        """
        given, shown, channel = sound.radio_id, in_hexadecimal(sound.radio_id), sound.channel
        if not (given and shown) or given == shown.lstrip("0"):
            return sound
        known = {radio.lstrip("0").upper() for radio in radios}
        is_given, is_shown = given in known, shown.lstrip("0") in known
        if not (is_given or is_shown):
            return sound
        if is_shown and any(burst.radio_id == shown for burst in mdc.bursts(sound.samples)):
            self._proved.add(channel)
        elif not is_shown:
            self._plain.add(channel)
        elif not is_given:
            self._guessed.setdefault(channel, set()).add(shown)
        is_plain = channel in self._plain
        is_likely = len(self._guessed.get(channel, ())) >= CONVINCING and not is_plain
        doubted = replace(sound, flaw=sound.flaw or UNCERTAIN_RADIO)
        if channel in self._proved or is_likely:
            return replace(sound, radio_id=shown) if is_shown else doubted
        if is_plain:
            return sound
        return doubted if is_given else replace(doubted, radio_id=shown)
