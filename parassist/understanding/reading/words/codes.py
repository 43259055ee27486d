"""This module puts plain words in place of a department's codes for a move, such as "10-84"."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from parassist.understanding.reading.words.spelling import tokenise
from parassist.understanding.reading.words.tokens import Token

# Each key of [codes], with the words that it stands for.
CODES = {
    "responding": "responding",
    "on_scene": "on scene",
    "going_in": "going in",
    "out": "out of the building",
    "rehab": "in rehab",
    "staging": "staging",
    "released": "returning",
}

Spellings = Mapping[tuple[str, ...], list[str]]


def spellings(codes: Mapping[str, list[str]]) -> Spellings:
    """Return the plain words for each way to write each code, the longest first.

    A recogniser writes "10-84" as "1084" too.
    """
    found: dict[tuple[str, ...], list[str]] = {}
    for key, listed in codes.items():
        for words in (tuple(token.word for token in tokenise(code)) for code in listed):
            joined = [("".join(words),)] * ("".join(words).isdecimal() and len(words) == 2)
            found |= dict.fromkeys([words, *joined], CODES[key].split())
    return dict(sorted(found.items(), key=lambda pair: -len(pair[0])))


def in_plain_words(
    tokens: list[Token], codes: Spellings, kept: Callable[[list[Token]], set[int]]
) -> list[Token]:
    """Return the tokens with each code replaced, unless it overlaps the indexes that are `kept`."""
    words, result, index = [token.word for token in tokens], [], 0
    while index < len(tokens):
        code = next((x for x in codes if tuple(words[index : index + len(x)]) == x), None)
        run = tokens[index : index + len(code or " ")]
        is_whole = not any(token.pause for token in run[:-1])
        if code and is_whole and kept(tokens).isdisjoint(range(index, index + len(run))):
            plain = [Token(word, run[0].start, run[-1].end) for word in codes[code]]
            result += [*plain[:-1], replace(plain[-1], pause=run[-1].pause)]
            index += len(run)
        else:
            result.append(tokens[index])
            index += 1
    return result
