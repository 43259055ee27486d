"""This module limits how much is said to Command, who has a fire to run.

Each message is short, and a repeated one is spoken less and less often.
"""

import re

MOST_WORDS = 25
MOST_MESSAGES = 3  # For one announcement. The screen shows the rest.
LONGEST_SILENCE = 16  # At least one in this many repeats is spoken.


def in_messages(text: str) -> list[str]:
    """Pack the text's sentences into short messages, and drop any beyond `MOST_MESSAGES`."""
    messages: list[str] = []
    for sentence in map(_clipped, re.split(r"(?<=[\w)]{2}[.?!]) |(?<=[0-9][.?!]) ", text)):
        if messages and len(f"{messages[-1]} {sentence}".split()) <= MOST_WORDS:
            messages[-1] += f" {sentence}"
        else:
            messages.append(sentence)
    return messages[:MOST_MESSAGES]


def _clipped(sentence: str) -> str:
    """Cut a sentence that is longer than `MOST_WORDS`, and refer Command to the board."""
    words = sentence.split()
    if len(words) <= MOST_WORDS:
        return sentence
    return " ".join(words[: MOST_WORDS - 3]).rstrip(",;:") + ". See the board."


def is_said_again(repeats: int) -> bool:
    """Return whether to speak this repeat: the 1st, 3rd, 7th and 15th, and then every 16th."""
    return repeats & (repeats + 1) == 0 or (repeats + 1) % LONGEST_SILENCE == 0
