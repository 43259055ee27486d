"""Transmissions in their order, where `reading` takes each alone.

`context_at` says whose turn it is, and what order or question is open. `understand` reads a
recording by that, side by side. `action_for` says what the rules are asked to do about it. All
radio traffic passes the three, whether it is heard or typed.

Nothing is kept here. It all comes from the incident's last few transmissions, so that a replay, a
restart and a standby agree.
"""

from parassist.understanding.conversation.acting import Circumstances, action_for, allowing_for
from parassist.understanding.conversation.context import context_at, of_radio
from parassist.understanding.conversation.sides import understand

__all__ = ["Circumstances", "action_for", "allowing_for", "context_at", "of_radio", "understand"]
