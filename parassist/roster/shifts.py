"""This module edits a riding list during the day. Each edit returns a new list."""

from dataclasses import replace

from parassist.inputs import InputError, did_you_mean
from parassist.roster.callsigns import Directory, key
from parassist.roster.model import MAX_CREW, Member, Unit
from parassist.roster.riding_list import RidingList


def sign_on(listed: RidingList, member: Member, unit: str) -> RidingList:
    """Put a member on a unit at all hours, taking them off any other."""
    names = _directory(listed).find(unit)
    if len(names) != 1:
        known = (u.name for u in listed.units)
        raise InputError(f"{unit!r} is not one unit on the riding list.{did_you_mean(unit, known)}")
    listed = _without_member(listed, member.name)
    units = (
        replace(u, members=(*u.members, member)) if u.name in names else u for u in listed.units
    )
    return replace(listed, units=tuple(units))


def relieve(listed: RidingList, name: str, relief: str) -> RidingList:
    """Replace the member `name` with `relief`, who takes over their position, radio and hours."""
    sign_off(listed, name)  # Called only to refuse a name that is not on the list.
    if relief.casefold() != name.casefold():
        listed = _without_member(listed, relief)

    def named(member: Member) -> Member:
        return replace(member, name=relief) if member.name == name else member

    return replace(
        listed,
        units=tuple(replace(u, members=tuple(map(named, u.members))) for u in listed.units),
        spells=tuple(replace(x, name=relief) if x.name == name else x for x in listed.spells),
    )


def count_unnamed(listed: RidingList, unit: str, count: int) -> RidingList:
    """Set how many ride a unit besides those who are named. A unit that is not there is added."""
    if not 0 <= count <= MAX_CREW:
        raise InputError(f"A head count is from 0 to {MAX_CREW}.")
    if any(u.name == unit for u in listed.units):
        units = (replace(u, unnamed=count) if u.name == unit else u for u in listed.units)
        return replace(listed, units=tuple(units))
    if same := _directory(listed).find(unit):
        raise InputError(f"{unit!r} is on the riding list already, as {same[0]}.")
    if not key(unit):
        raise InputError(f"{unit!r} cannot be said as a call sign.")
    return replace(listed, units=(*listed.units, Unit(unit, unnamed=count)))


def take_out_of_service(listed: RidingList, unit: str) -> RidingList:
    if not any(u.name == unit for u in listed.units):
        raise InputError(f"{unit!r} is not on the riding list.")
    return replace(
        listed,
        units=tuple(u for u in listed.units if u.name != unit),
        spells=tuple(each for each in listed.spells if each.unit != unit),
    )


def _directory(listed: RidingList) -> Directory:
    return Directory((text, u.name) for u in listed.units for text in (u.name, *u.aliases))


def sign_off(listed: RidingList, name: str) -> RidingList:
    """Take a member off the riding list. Refuse a name that is on no unit."""
    changed = _without_member(listed, name)
    if changed.units == listed.units:
        known = (member.name for unit in listed.units for member in unit.members)
        raise InputError(f"{name!r} is not on the riding list.{did_you_mean(name, known)}")
    return changed


def _without_member(listed: RidingList, name: str) -> RidingList:
    """Return the list with a member's seats, spells and left-out notes removed."""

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
