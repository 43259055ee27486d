"""Renaming and closing sectors, and querying a name that looks like a slip."""

from difflib import get_close_matches

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident import missing
from parassist.incident.batch import Batch, Refused
from parassist.incident.rules import crews, members
from parassist.roster.callsigns import PHONETIC, key

_USUAL_WORDS = ("division", "sector", "group", *PHONETIC.values())
# "Charly" is as like "Charlie" as "Section" is like "Sector". "East" and "West" are at 0.75.
_LIKE_AN_OPEN_ONE, _LIKE_A_USUAL_WORD = 0.76, 0.8


def assign(batch: Batch, action: a.Assign) -> None:
    if action.sector:
        _query(batch, action.sector)
    crews.assign(batch, action)


def describe(batch: Batch, action: a.SetSector) -> None:
    """A name alone is opened as it is spelled. That is how a person insists."""
    if action.supervisor or action.location or action.assignment or action.hazard is not None:
        _query(batch, action.sector)
    members.set_sector(batch, action)


def _query(batch: Batch, spelling: str) -> None:
    """A slip would open a second sector, whose crews the right one's supervisor never counts."""
    if meant := None if batch.known(spelling) else _meant(spelling, [*batch.state.board.sectors]):
        raise Refused(
            f"There is no {spelling}. Did you mean {meant}? To open it as spelled, first enter"
            f" /sector {spelling}"
        )


def _meant(spelling: str, sectors: list[str]) -> str | None:
    def mended(words: tuple[str, ...], least: float) -> list[str]:
        near = (w.isalpha() and get_close_matches(w, words, 1, least) for w in key(spelling))
        return [each[0] if each else word for each, word in zip(near, key(spelling), strict=True)]

    for name in sectors:
        if sorted(mended(key(name), _LIKE_AN_OPEN_ONE)) == sorted(key(name)):
            return name
    usual = mended(_USUAL_WORDS, _LIKE_A_USUAL_WORD)
    return " ".join(usual).title() if usual != [*key(spelling)] else None


def rename(batch: Batch, action: a.RenameSector) -> None:
    old = _settled(batch, action.sector)
    if not key(action.name):
        raise Refused(f"{action.name!r} cannot be said on the radio.")
    if (taken := batch.known(action.name)) not in (None, old):
        raise Refused(f"There is a {taken} already. Assign the units to it, and close {old}.")
    if action.name != old:
        batch.emit(e.SectorRenamed(old, action.name))


def close(batch: Batch, action: a.CloseSector) -> None:
    """Its crews go on working, directly for Command."""
    name = _settled(batch, action.sector)
    if (own := batch.state.board.crews.get(name)) and own.members:
        raise Refused(f"{own.members[0].name} is counted with {name}. Move them to a crew first.")
    batch.emit(e.SectorClosed(name))


def _settled(batch: Batch, spelling: str) -> str:
    """A name that the radio is waiting for, or searching under, stays as it is."""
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
