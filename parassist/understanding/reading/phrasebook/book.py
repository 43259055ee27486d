"""The phrasebook: the built-in phrase files, and a department's additions to them."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Protocol, TypeVar

from parassist.inputs import InputError, did_you_mean, read_toml
from parassist.understanding.reading.phrasebook import templates
from parassist.understanding.reading.phrasebook.templates import Choice, Matcher, Template
from parassist.understanding.reading.words.spelling import tokenise
from parassist.understanding.reading.words.tokens import Token

_DATA = Path(__file__).with_name("data")

# Statements are looked for first, and the small words only in what is left between them.
_TIERS = (("ignore", "alarms", "replies", "benchmarks", "counts"), ("details", "modifiers"))
_OPEN_SECTIONS = ("nicknames", "sounds_like", "vosk_words")

# Where else a department's own phrases go. Its words for a PAR, a move or a yes are plain words.
_ALSO_PLAIN = {
    ("replies", "par"): ("plain", "own_par"),
    ("replies", "bare_par"): ("plain", "bare_par"),
    ("replies", "extra"): ("plain", "plus"),
    ("replies", "extra_said_plainly"): ("plain", "extra"),
    ("details", "place"): ("plain", "detail"),
    ("details", "task"): ("plain", "aside"),
    ("modifiers", "filler"): ("plain", "courtesy"),
    **{("moves", kind): ("plain_moves", kind) for kind in ("out", "rehab", "staging", "leaving")},
    ("moves", "acknowledging"): ("plain_moves", "beside"),
    **{
        ("benchmarks", kind): ("plain_moves", kind)
        for kind in ("all_clear", "under_control", "loss_stopped")
    },
    ("cues", "par"): ("replies", "vague_par"),
    ("cues", "extra_said_plainly"): ("replies", "extra_said_plainly"),
    **{
        (section, kind): ("plain", kind)
        for section in ("replies", "cues")
        for kind in ("yes", "no")
    },
}

Sections = dict[str, dict[str, list[str]]]


class _HasTokens(Protocol):
    @property
    def tokens(self) -> tuple[Token, ...]: ...


_Span = TypeVar("_Span", bound=_HasTokens)


@dataclass(frozen=True)
class Phrase:
    section: str
    kind: str
    template: Template
    is_cue: bool = False


class Phrasebook:
    def __init__(self, sections: Sections) -> None:
        self.sections = sections
        self._lists: dict[str, Choice] = {}
        self._resolving: list[str] = []
        self.tiers = [self._tier(names) for names in _TIERS]
        self.headset = self._tier(("headset",))
        self.plain = self._tier(("plain",))
        self.good_news = self._tier(("plain_moves", "plain"))
        self.plain_moves = self._tier(("plain_moves", "plain"), but=("detail", "aside", "sequel"))
        self.cues = {kind: self._cues(kind) for kind in sections["cues"]}
        mentioned = sections["moves"] | sections["rescue"]
        mentioned["places"] = [*mentioned["places"], *sections["details"]["place"]]
        self._moves = {
            kind: Matcher([*map(self._parse, sources)]) for kind, sources in mentioned.items()
        }
        self.vocabulary = {
            word
            for entries in sections.values()
            for sources in entries.values()
            for word in re.findall(r"[a-z]+", " ".join(sources))
        }
        self.sounds_like = {
            token.word: meant
            for meant, heard in sections["sounds_like"].items()
            for token in tokenise(" ".join(heard))
        }
        self.call_signs = {
            kind: {tuple(token.word for token in tokenise(text)) for text in spellings}
            for kind, spellings in sections["call_signs"].items()
        }

    def __reduce__(self) -> tuple[type["Phrasebook"], tuple[Sections]]:
        return Phrasebook, (self.sections,)

    def phrases(self, kind: str) -> list[Template]:
        return [p.template for phrases, _ in self.tiers for p in phrases if p.kind == kind]

    def mentions(self, kind: str, spans: Sequence[_Span]) -> list[_Span]:
        """The spans that hold one of these words from `[moves]`, however the rest was cut."""
        found = {id(token) for run in self.runs(kind, spans) for token in run}
        return [span for span in spans if any(id(token) in found for token in span.tokens)]

    def words_of(self, kind: str, spans: Sequence[_Span]) -> list[str]:
        return [" ".join(token.word for token in run) for run in self.runs(kind, spans)]

    def runs(self, kind: str, spans: Sequence[_Span]) -> Iterator[list[Token]]:
        """Yield the longest such phrase that begins at each word. They may overlap."""
        tokens = [token for span in spans for token in span.tokens]
        for start in range(len(tokens)):
            if found := self._moves[kind].longest(tokens, start, len(tokens)):
                yield tokens[start : found[1]]

    def _tier(
        self, names: tuple[str, ...], but: tuple[str, ...] = ()
    ) -> tuple[list[Phrase], Matcher]:
        phrases = [
            Phrase(section, kind, self._parse(source))
            for section in names
            for kind, sources in self.sections[section].items()
            for source in sources
            if kind not in but
        ]
        return phrases, Matcher([phrase.template for phrase in phrases])

    def _cues(self, kind: str) -> tuple[list[Phrase], Matcher]:
        """Each belongs to the section of the stock phrases that it stands in for."""
        section = next(name for name in _TIERS[0] if kind in self.sections[name])
        phrases = [Phrase(section, kind, self._parse(s), True) for s in self.sections["cues"][kind]]
        return phrases, Matcher([phrase.template for phrase in phrases])

    def _parse(self, source: str) -> Template:
        try:
            return templates.parse(source, self._list)
        except ValueError as error:
            raise InputError(f"The phrase {source!r} cannot be read: {error}.") from error

    def _list(self, name: str) -> Choice:
        sources = self.sections["words"].get(name)
        if sources is None or name in self._resolving:
            raise ValueError(f"<{name}> is not a list in [words], or it contains itself")
        if name not in self._lists:
            self._resolving.append(name)
            self._lists[name] = Choice((self._parse("|".join(sources)),))
            self._resolving.pop()
        return self._lists[name]


def load_phrasebook(extra: Path | None = None) -> Phrasebook:
    return extended(read_toml(extra, "phrase file"), extra) if extra else _built_in()


@cache
def _built_in() -> Phrasebook:
    sections: Sections = defaultdict(dict)
    for path in sorted(_DATA.glob("*.toml")):
        for section, entries in read_toml(path, "phrase file").items():
            sections[section] |= entries
    return Phrasebook(dict(sections))


def extended(additions: dict[str, Any], path: Path | str) -> Phrasebook:
    """A department can add phrases and take none away, so no edit can silence a mayday."""
    sections = {name: dict(entries) for name, entries in _built_in().sections.items()}
    for section, entries in additions.items():
        if section == "ignore":
            raise InputError(f"{path}: [ignore] cannot be extended, since it could hide an alarm.")
        if section not in sections or not isinstance(entries, dict):
            raise InputError(f"{path}: there is no [{section}].{did_you_mean(section, sections)}")
        if section == "sounds_like" and "par" in map(str.lower, entries):
            raise InputError(f"{path}: no other word may be turned into PAR.")
        for key, values in entries.items():
            known = sections[section]
            is_known = key in known or (section, key) in _ALSO_PLAIN
            if not is_known and section not in _OPEN_SECTIONS:
                raise InputError(f"{path}: [{section}] has no {key!r}.{did_you_mean(key, known)}")
            if not isinstance(values, list) or not all(
                isinstance(v, str) and tokenise(v) for v in values
            ):
                raise InputError(
                    f'{path}: {section}.{key} must be a list of phrases, like ["a", "b"].'
                )
            if key in known or section in _OPEN_SECTIONS:
                known[key] = [*known.get(key, []), *values]
            if (section, key) in _ALSO_PLAIN:
                other, kind = _ALSO_PLAIN[section, key]
                sections[other][kind] = [*sections[other][kind], *values]
    return Phrasebook(sections)
