"""This module garbles text, to imitate how a recogniser might write a transmission down."""

import random
import re

_MISHEARD = {
    "engine": "agent inch indian and",
    "ladder": "latter later letter",
    "battalion": "italian",
    "command": "commander common comment demand",
    "rit": "ret writ rip red",
    "rehab": "re-hab rehabs",
    "crew": "cruise true group",
    "we're": "were where",
    "we've": "we",
    "there's": "theirs there",
    "he's": "his",
    "to": "two too",
    "two": "to too",
    "four": "for",
    "for": "four",
    "one": "won",
    "air": "hair heir",
    "floor": "flour for",
    "roof": "ruth rough",
    "hose": "hoes house",
    "attic": "addict",
    "stairs": "stares",
    "ceiling": "sealing",
    "scene": "seen",
    "copy": "coffee",
    "mayday": "may-day",
    "accounted": "counted",
    "the": "a",
    "and": "in",
    "in": "and",
    "our": "are",
    "are": "our",
    "chief": "cheap sheaf",
    "side": "site",
    "alpha": "alfa",
}
_SWALLOWED = {"the", "a", "an", "that", "just", "uh", "so", "and", "up", "here"}
_FILLERS = ("uh,", "um", "yeah,", "okay,", "ah")


def garbled(text: str, rng: random.Random) -> str:
    """Return the text with random mishearings, and with one recogniser's style of punctuation."""
    if rng.random() < 0.4:
        text = " ".join(_misheard(word, rng) for word in text.split()).strip() or text
    style = rng.random()
    if style < 0.25:  # As Vosk writes.
        return re.sub(r"[,.!?;]", "", text).lower()
    if style < 0.4:  # As Whisper does, when it is unsure where a sentence ends.
        return re.sub(r"[,.](?= )", lambda _: rng.choice((",", ".", ".", "")), text)
    return text.rstrip(".") if style < 0.55 else text


def _misheard(word: str, rng: random.Random) -> str:
    """Return the word, or now and then a sound-alike, nothing, or the word after a filler."""
    bare, draw = word.rstrip(",.!?").lower(), rng.random()
    if bare in _MISHEARD and draw < 0.15:
        return rng.choice(_MISHEARD[bare].split()) + word[len(bare) :]
    if word in _SWALLOWED and draw < 0.3:
        return ""
    if draw > 0.98:
        return f"{rng.choice((*_FILLERS, bare))} {word}" if bare.isalpha() else word
    return word
