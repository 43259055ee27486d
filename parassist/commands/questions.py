"""Command's spoken answer to a question that the assistant has just asked in the headset."""

from parassist.commands.spoken_commands import Request
from parassist.incident import Incident
from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.understanding.reading.spans.span import Span


def answered(question: e.Event | None, said: Span, state: Incident) -> Request | None:
    """None if those words do not answer it, or it is no longer open."""
    if isinstance(question, e.Unsure) and question.number in state.unsure:
        if said.kind in ("yes", "confirm"):
            return Request("Done.", (a.Confirm(question.number),))
        if said.kind == "cancel":
            return Request("Left as it was.", (a.Dismiss(question.number),))
    if isinstance(question, e.CountWanted) and said.kind in ("head_count", "which"):
        crew, count = state.board.crews[question.unit], said.number() or said.number("number")
        named = {token.sign.name for token in said.slots("sign") if token.sign}
        if count and crew.uncounted_since is not None and named <= {crew.name}:
            return Request(
                f"{crew.name}, crew of {count}.", (a.AddUnit(crew.name, count, crew.status),)
            )
    return None
