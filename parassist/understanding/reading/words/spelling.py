"""This module splits text into tokens, and evens out how a recogniser or a typist spelled them."""

import re
import unicodedata
from dataclasses import replace

from parassist import spoken_numbers
from parassist.understanding.reading.words.tokens import Token

_TOKEN = re.compile(
    r"(?P<par>\bp[.\- ] ?a[.\- ] ?r\b(?:\.(?= *[a-z0-9,]))?)"
    r"|(?P<minus>(?<![\w-])(?<!\d )-(?=\d)|(?<=\d )-(?=\d{1,2}\b)|(?<=par)-(?=\d))"
    r"|(?P<fraction>\b[13]/[24]\b)"
    r"|(?P<word>\bw/|mayday(?=may)|\d{1,2},\d00\b|\d+(?:st|nd|rd|th)\b|\d+|[^\W\d_]+(?:'[^\W\d_]+)?|'s\b|[+%&/\u00d7])"
    r"|(?P<pause>\.{2,}|[,;:.!?()\u2013\u2014]| - |--)"
)
_STANDARD_SPELLINGS = {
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
_PAUSES_BY_STRENGTH = ("", ",", ".", "?")


def _lower_case(text: str) -> str:
    """Return the text in lower case without accents, keeping each character at its position."""
    plain = (unicodedata.normalize("NFKD", char)[0].lower()[0] for char in text)
    return "".join(plain).translate(str.maketrans("\u2019\u2018`\u2212\u2010\u2011", "'''---"))


def tokenise(text: str) -> list[Token]:
    """Return the text's words as tokens, each in its standard spelling.

    "We're" becomes "we are", "P.A.R." becomes "par" and "sixty-one" becomes "61". Punctuation
    becomes the `pause` of the token before it.
    """
    tokens: list[Token] = []
    for match in _TOKEN.finditer(_lower_case(text.replace("\u2026", ","))):
        if match.lastgroup == "pause":
            is_abbreviation = match[0] == "." and tokens and _is_abbreviation(tokens[-1], text)
            if tokens and not is_abbreviation:
                pause = {".": ".", "!": ".", "?": "?"}.get(match[0], ",")
                tokens[-1] = replace(
                    tokens[-1], pause=max(tokens[-1].pause, pause, key=_PAUSES_BY_STRENGTH.index)
                )
            continue
        written = match.lastgroup if match.lastgroup in ("par", "minus") else match[0]
        tokens += [Token(word, *match.span()) for word in _standard_words(written.replace(",", ""))]
    return _without_dashes(_with_digits(tokens))


def _without_dashes(tokens: list[Token]) -> list[Token]:
    """Return the tokens without any "dash" between two numbers, as in "Engine 45 dash 1"."""
    padded = [None, *tokens, None]
    return [
        token
        for before, token, after in zip(padded, tokens, padded[2:], strict=False)
        if not (token.word == "dash" and before and after and before.number and after.number)
    ]


def _is_abbreviation(token: Token, text: str) -> bool:
    return text[token.start : token.end].lower() in ("lt", "capt", "div", "eng", "st")


def _standard_words(written: str) -> list[str]:
    """Return the standard words for one written word: "can't" gives "can" and "not"."""
    if written in _STANDARD_SPELLINGS:
        return _STANDARD_SPELLINGS[written].split()
    for ending, word in _CONTRACTIONS.items():
        if written.endswith(ending):
            return [*_standard_words(written.removesuffix(ending)), word]
    return [written.replace("'", "")]


def _singular(word: str) -> str:
    """Return the word without a plural ending, since some regions call Engine 41 "forty-ones"."""
    return word.removesuffix("es" if word.endswith("xes") else "s")


def _with_digits(tokens: list[Token]) -> list[Token]:
    """Return the tokens with each spelled number in digits: "sixty-one" becomes "61".

    "Six one" stays two tokens. It is read as 61 only later, and only in a call sign.
    """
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
