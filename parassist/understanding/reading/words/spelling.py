"""Evening out how a recogniser or a typist wrote it."""

import re
import unicodedata
from dataclasses import replace

from parassist import spoken_numbers
from parassist.understanding.reading.words.tokens import Token

_WRITTEN = re.compile(
    r"(?P<par>\bp[.\- ] ?a[.\- ] ?r\b(?:\.(?= *[a-z0-9,]))?)"
    r"|(?P<minus>(?<![\w-])(?<!\d )-(?=\d)|(?<=\d )-(?=\d{1,2}\b)|(?<=par)-(?=\d))"
    r"|(?P<fraction>\b[13]/[24]\b)"
    r"|(?P<word>\bw/|mayday(?=may)|\d{1,2},\d00\b|\d+(?:st|nd|rd|th)\b|\d+|[^\W\d_]+(?:'[^\W\d_]+)?|'s\b|[+%&/\u00d7])"
    r"|(?P<pause>\.{2,}|[,;:.!?()\u2013\u2014]| - |--)"
)
_SAME = {
    "+": "plus",
    "%": "percent",
    "&": "and",
    "/": "of",
    "\u00d7": "x",
    "'s": "is",
    "1/2": "half",
    "1/4": "a quarter",
    "3/4": "three quarters",
    "can't": "can not",
    "cant": "can not",
    "cannot": "can not",
    "won't": "will not",
    "ain't": "is not",
    "dont": "do not",
    "doesnt": "does not",
    "didnt": "did not",
    "isnt": "is not",
    "arent": "are not",
    "havent": "have not",
    "hasnt": "has not",
    "im": "i am",
    "ive": "i have",
    "weve": "we have",
    "let's": "let us",
    "gonna": "going to",
    "outta": "out of",
    "ok": "okay",
    "w/": "with",
    "m'aidez": "mayday",
    "o": "oh",
    "everybody": "everyone",
    "anybody": "anyone",
    "somebody": "someone",
    "standby": "stand by",
    "fireman": "firefighter",
    "ff": "firefighter",
    "lt": "lieutenant",
    "capt": "captain",
}
_CONTRACTIONS = {
    "n't": "not",
    "'re": "are",
    "'ve": "have",
    "'ll": "will",
    "'m": "am",
    "'s": "is",
    "'d": "would",
}
_STRENGTH = ("", ",", ".", "?")


def _lower_case(text: str) -> str:
    """Lower case without accents, character for character, so that positions still hold."""
    plain = (unicodedata.normalize("NFKD", char)[0].lower()[0] for char in text)
    return "".join(plain).translate(str.maketrans("\u2019\u2018`\u2212\u2010\u2011", "'''---"))


def tokenise(text: str) -> list[Token]:
    tokens: list[Token] = []
    for match in _WRITTEN.finditer(_lower_case(text.replace("\u2026", ","))):
        if match.lastgroup == "pause":
            is_abbreviation = match[0] == "." and tokens and _is_abbreviation(tokens[-1], text)
            if tokens and not is_abbreviation:
                pause = {".": ".", "!": ".", "?": "?"}.get(match[0], ",")
                tokens[-1] = replace(
                    tokens[-1], pause=max(tokens[-1].pause, pause, key=_STRENGTH.index)
                )
            continue
        written = match.lastgroup if match.lastgroup in ("par", "minus") else match[0]
        tokens += [Token(word, *match.span()) for word in _words(written.replace(",", ""))]
    return _without_dashes(_with_digits(tokens))


def _without_dashes(tokens: list[Token]) -> list[Token]:
    """So that "Engine 45 dash 1" is Engine 45-1."""
    padded = [None, *tokens, None]
    return [
        token
        for before, token, after in zip(padded, tokens, padded[2:], strict=False)
        if not (token.word == "dash" and before and after and before.number and after.number)
    ]


def _is_abbreviation(token: Token, text: str) -> bool:
    return text[token.start : token.end].lower() in ("lt", "capt", "div", "eng", "st")


def _words(written: str) -> list[str]:
    if written in _SAME:
        return _SAME[written].split()
    for ending, word in _CONTRACTIONS.items():
        if written.endswith(ending):
            return [*_words(written.removesuffix(ending)), word]
    return [written.replace("'", "")]


def _singular(word: str) -> str:
    """Some regions call Engine 41 "forty-ones"."""
    return word.removesuffix("es" if word.endswith("xes") else "s")


def _with_digits(tokens: list[Token]) -> list[Token]:
    """Turn "sixty-one" into 61. Only in a call sign does "six one" become 61 too."""
    result = []
    index = 0
    while index < len(tokens):
        words: list[str] = []
        for token in tokens[index : index + 5]:
            words.append(_singular(token.word) if words else token.word)
            if token.pause:
                break
        if taken := spoken_numbers.take(words, 0):
            digits, length = taken
            last = tokens[index + length - 1]
            result.append(replace(last, word=digits, start=tokens[index].start, spelled=True))
        else:
            length = 1
            result.append(tokens[index])
        index += length
    return result
