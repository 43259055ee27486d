"""This package reads each transmission in the light of earlier ones, as `reading` cannot.

`context_at` says whose turn it is, and what order or question is open. `understand` reads a text in
that context, turn by turn. `action_for` turns the reading into an action for the rules. All radio
traffic passes through those three, whether it is heard or typed.

`belonging` finds what ties a transmission to one incident among several.

No state is kept here. The context is rebuilt from the channel's last few transmissions, so that a
replay, a restart and a standby server all agree.
"""

from parassist.understanding.conversation.acting import Circumstances, action_for, allowing_for
from parassist.understanding.conversation.context import context_at, with_radio
from parassist.understanding.conversation.turns import understand

__all__ = ["Circumstances", "action_for", "allowing_for", "context_at", "understand", "with_radio"]
