"""This package defines the events: everything that can happen in an incident.

Each class is a journal entry and a line of the JSON log, named in snake case. Both formats are
promises: an event may gain a field that has a default, and may never lose or change one.
"""

from parassist.incident.events.alarms import *  # noqa: F403
from parassist.incident.events.base import *  # noqa: F403
from parassist.incident.events.board import *  # noqa: F403
from parassist.incident.events.clocks import *  # noqa: F403
from parassist.incident.events.rollcall import *  # noqa: F403
from parassist.incident.events.traffic import *  # noqa: F403
