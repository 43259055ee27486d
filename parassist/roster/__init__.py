"""This package models who rides on which unit, and reads that from a department's files."""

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
