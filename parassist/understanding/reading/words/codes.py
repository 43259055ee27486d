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
_TOWARD_DANGER = ("responding", "on_scene", "going_in")

Spellings = Mapping[tuple[str, ...], list[str]]


def spellings(codes: Mapping[str, list[str]]) -> Spellings:
    """Return the plain words for each way to write each code, the longest first.

    A recogniser writes "10-84" as "1084" too. That could be a time or an address, so it is taken
    only for a move that adds protection.
    """
    found: dict[tuple[str, ...], list[str]] = {}
    for key, listed in codes.items():
        for words in (tuple(token.word for token in tokenise(code)) for code in listed):
            may_join = key in _TOWARD_DANGER and len(words) == 2 and "".join(words).isdecimal()
            found |= dict.fromkeys([words, *[("".join(words),)] * may_join], CODES[key].split())
    return dict(sorted(found.items(), key=lambda pair: -len(pair[0])))


def in_plain_words(
    tokens: list[Token], codes: Spellings, is_kept: Callable[[range], bool]
) -> list[Token]:
    """Return the tokens with each code replaced, unless `is_kept` holds for its indexes."""
    words, result, index = [token.word for token in tokens], [], 0
    while index < len(tokens):
        code = next((x for x in codes if tuple(words[index : index + len(x)]) == x), None)
        run = tokens[index : index + len(code or " ")]
        is_whole = not any(token.pause for token in run[:-1])
        if code and is_whole and not is_kept(range(index, index + len(run))):
            plain = [Token(word, run[0].start, run[-1].end) for word in codes[code]]
            result += [*plain[:-1], replace(plain[-1], pause=run[-1].pause)]
            index += len(run)
        else:
            result.append(tokens[index])
            index += 1
    return result
