"""Changes to a riding list during the day."""

from dataclasses import replace

from parassist.inputs import InputError, did_you_mean
from parassist.roster.callsigns import Directory
from parassist.roster.model import Member
from parassist.roster.riding_list import RidingList


def sign_on(listed: RidingList, member: Member, unit: str) -> RidingList:
    """Put a member on a unit at all hours, taking them off any other."""
    spellings = ((text, u.name) for u in listed.units for text in (u.name, *u.aliases))
    names = Directory(spellings).find(unit)
    if len(names) != 1:
        known = (u.name for u in listed.units)
        raise InputError(f"{unit!r} is not one unit on the riding list.{did_you_mean(unit, known)}")
    listed = _without(listed, member.name)
    units = (
        replace(u, members=(*u.members, member)) if u.name in names else u for u in listed.units
    )
    return replace(listed, units=tuple(units))


def sign_off(listed: RidingList, name: str) -> RidingList:
    changed = _without(listed, name)
    if changed.units == listed.units:
        known = (member.name for unit in listed.units for member in unit.members)
        raise InputError(f"{name!r} is not on the riding list.{did_you_mean(name, known)}")
    return changed


def _without(listed: RidingList, name: str) -> RidingList:
    def stays(other: str) -> bool:
        return other.casefold() != name.casefold()

    return replace(
        listed,
        units=tuple(
            replace(u, members=tuple(m for m in u.members if stays(m.name))) for u in listed.units
        ),
        spells=tuple(each for each in listed.spells if stays(each.name)),
        left_out=tuple(each for each in listed.left_out if stays(each.what)),
    )
