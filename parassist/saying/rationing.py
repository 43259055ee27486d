"""Command has a fire to run. Each message is short, and what is only repeated comes less often."""

import re

MOST_WORDS = 25
MOST_MESSAGES = 3  # For one piece of news. The screen has the rest.
LONGEST_SILENCE = 16  # Repeats that may go unsaid in a row.


def in_messages(text: str) -> list[str]:
    """Whole sentences, in as few messages as hold them."""
    messages: list[str] = []
    for sentence in map(_clipped, re.split(r"(?<=[\w)]{2}[.?!]) |(?<=[0-9][.?!]) ", text)):
        if messages and len(f"{messages[-1]} {sentence}".split()) <= MOST_WORDS:
            messages[-1] += f" {sentence}"
        else:
            messages.append(sentence)
    return messages[:MOST_MESSAGES]


def _clipped(sentence: str) -> str:
    words = sentence.split()
    if len(words) <= MOST_WORDS:
        return sentence
    return " ".join(words[: MOST_WORDS - 3]).rstrip(",;:") + ". See the board."


def is_said_again(repeats: int) -> bool:
    """The 1st, 3rd, 7th and 15th repeat are spoken, and then every 16th."""
    return repeats & (repeats + 1) == 0 or (repeats + 1) % LONGEST_SILENCE == 0
