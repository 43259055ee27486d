"""This module reads a person's question in plain words, so that a yes to it can count."""

from parassist.incident.reports import Act
from parassist.understanding.reading.plain.parsing import head_counts
from parassist.understanding.reading.plain.replies import NAMING
from parassist.understanding.reading.scene import Scene
from parassist.understanding.reading.spans.span import Span

_AROUND_A_QUESTION = (*NAMING, "command", "link", "courtesy", "acknowledgement")
_ACTS: dict[str, Act] = {
    "question": "question",
    "asks_if_no_par": "asks_if_no_par",
    "asks_if_short": "asks_if_short",
}


def plain_question(spans: list[Span], unit: str | None, scene: Scene) -> Act | None:
    """Return the kind of question put to `unit`, if the spans hold one and nothing else.

    Asking about a head count below the crew's size is asking whether it is short.
    """
    asked = [span for span in spans if span.kind not in _AROUND_A_QUESTION]
    if len(asked) != 1:
        return None
    (span,) = asked
    act = "question" if (span.words, span.pause) == (("par",), "?") else _ACTS.get(span.kind)
    is_low = any(count < min(scene.sizes(unit)) for count in head_counts(span))
    return "asks_if_short" if act == "question" and is_low else act
