"""Members, units, sectors and their call signs; the day's riding list; reading roster files."""

from parassist.roster.files import read_riding_list, read_roster
from parassist.roster.model import MAX_CREW, Member, Roster, Status, Unit
from parassist.roster.riding_list import RidingList

__all__ = [
    "MAX_CREW",
    "Member",
    "RidingList",
    "Roster",
    "Status",
    "Unit",
    "read_riding_list",
    "read_roster",
]
