"""These rules rename and close sectors, and catch a sector name that looks mistyped."""

from difflib import get_close_matches

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident import missing
from parassist.incident.batch import Batch, Refused
from parassist.incident.rules import crews, members
from parassist.roster.callsigns import PHONETIC, key

_USUAL_WORDS = ("division", "sector", "group", *PHONETIC.values())
# How alike two words must be, from 0 to 1, for one to be a typo of the other. "Charly" and
# "Charlie" score 0.77, as do "Section" and "Sector". "East" and "West" score 0.75.
_LIKE_AN_OPEN_ONE, _LIKE_A_USUAL_WORD = 0.76, 0.8


def assign(batch: Batch, action: a.Assign) -> None:
    """Assign a crew to a sector, unless the sector's name looks mistyped."""
    if action.sector:
        _refuse_if_mistyped(batch, action.sector)
    crews.assign(batch, action)


def describe(batch: Batch, action: a.SetSector) -> None:
    """Open a sector or set its details, unless its name looks mistyped.

    A name that is entered with no details is opened as spelled, which lets a person insist on it.
    """
    if action.supervisor or action.location or action.assignment or action.hazard is not None:
        _refuse_if_mistyped(batch, action.sector)
    members.set_sector(batch, action)


def _refuse_if_mistyped(batch: Batch, spelling: str) -> None:
    """Refuse a new sector name that looks mistyped, and suggest the name that was probably meant.

    A typo would open a second sector, whose crews the real sector's supervisor would never count.
    """
    if (
        meant := None
        if batch.find_call_sign(spelling)
        else _likely_name(spelling, [*batch.state.board.sectors])
    ):
        raise Refused(
            f"There is no {spelling}. Did you mean {meant}? To open it as spelled, first enter"
            f" /sector {spelling}"
        )


def _likely_name(spelling: str, sectors: list[str]) -> str | None:
    """Return the sector name that a spelling is probably a typo for, or None if it looks right.

    Compare it with the open sectors first, and then with usual words such as "division" and
    "Bravo".
    """

    def mended(words: tuple[str, ...], least: float) -> list[str]:
        near = (w.isalpha() and get_close_matches(w, words, 1, least) for w in key(spelling))
        return [each[0] if each else word for each, word in zip(near, key(spelling), strict=True)]

    for name in sectors:
        if sorted(mended(key(name), _LIKE_AN_OPEN_ONE)) == sorted(key(name)):
            return name
    usual = mended(_USUAL_WORDS, _LIKE_A_USUAL_WORD)
    return " ".join(usual).title() if usual != [*key(spelling)] else None


def rename(batch: Batch, action: a.RenameSector) -> None:
    """Rename a sector, unless the new name is taken or the old one is still in use on the radio."""
    old = _sector_free_to_change(batch, action.sector)
    if not key(action.name):
        raise Refused(f"{action.name!r} cannot be said on the radio.")
    if (taken := batch.find_call_sign(action.name)) not in (None, old):
        raise Refused(f"There is a {taken} already. Assign the units to it, and close {old}.")
    if action.name != old:
        batch.emit(e.SectorRenamed(old, action.name))


def close(batch: Batch, action: a.CloseSector) -> None:
    """Close a sector. Its crews go on working, directly under Command.

    Refuse while any member, such as its supervisor, is counted with the sector itself.
    """
    name = _sector_free_to_change(batch, action.sector)
    if (own := batch.state.board.crews.get(name)) and own.members:
        raise Refused(f"{own.members[0].name} is counted with {name}. Move them to a crew first.")
    batch.emit(e.SectorClosed(name))


def _sector_free_to_change(batch: Batch, spelling: str) -> str:
    """Return a sector's name on the board, or refuse if renaming or closing it is unsafe.

    The name must stay while a shortfall, an alarm, the open roll call or an unsure reply uses it.
    """
    state, name = batch.state, batch.call_sign(spelling)
    if name not in state.board.sectors:
        raise Refused(f"{name} is a unit, not a sector.")
    is_sought = any(person.unit == name for person in missing.everyone(state))
    if is_sought or name in state.shortfalls or any(x.names(name) for x in state.alarms.values()):
        raise Refused(f"{name} is short, or named in an alarm. Settle that first.")
    if state.lines_under(name):
        raise Refused(f"{name} is on the open roll call. Wait until that is over.")
    for number, unsure in state.unsure.items():
        if name in (unsure.report.unit, unsure.report.sector):
            raise Refused(f"Unsure reply {number} is about {name}. Confirm or dismiss it first.")
    return name
