"""Transmissions in their order, where `reading` takes each alone.

Before one is read, `context_at` says who is likely to be speaking. After, `action_for` says what
the rules are asked to do about it. All radio traffic passes both, whether it is heard or typed.

Whatever must be remembered from one transmission to the next belongs here. It is pure, and comes
from the incident's events, so that a replay, a restart and a standby agree.
"""

from parassist.conversation.acting import Circumstances, action_for
from parassist.conversation.context import context_at

__all__ = ["Circumstances", "action_for", "context_at"]
