"""The assistant's own words, should they come back too garbled for the echo filter to know."""

from difflib import SequenceMatcher

from parassist.incident import Incident
from parassist.incident import events as e
from parassist.reading.words.spelling import tokenise

ON_THE_AIR_WITHIN = 60  # Seconds from deciding to say something to the end of its saying.
ALIKE = 0.7


def may_be_ours(text: str, state: Incident, spoken_at: float) -> bool:
    """Whether it is much the same as something that was just said on the radio, or part of it."""
    heard = [token.word for token in tokenise(text)]
    for said in state.recent:
        if isinstance(said, e.Said) and 0 <= spoken_at - said.at <= ON_THE_AIR_WITHIN:
            ours = [token.word for token in tokenise(said.text)]
            blocks = SequenceMatcher(None, heard, ours, autojunk=False).get_matching_blocks()
            is_its_end = bool(heard) and ours[-len(heard) :] == heard and said.text.endswith("?")
            if is_its_end or sum(block.size for block in blocks) >= max(3, ALIKE * len(heard)):
                return True
    return False
