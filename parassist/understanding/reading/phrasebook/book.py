"""This module loads the built-in phrase files, and a department's additions to them."""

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
from parassist.understanding.reading.words import codes
from parassist.understanding.reading.words.spelling import tokenise
from parassist.understanding.reading.words.tokens import Token

_DATA = Path(__file__).with_name("data")

# The first tier's sections are searched first, and the second's only in the words left over.
_TIERS = (("ignore", "alarms", "replies", "benchmarks", "counts"), ("details", "modifiers"))
# A department may add new keys to these sections, and not only new phrases.
_OPEN_SECTIONS = ("nicknames", "sounds_like", "vosk_words")

# A phrase that a department adds under the first (section, key) is also added under the second.
# That makes its own words for a PAR, a move or a yes count as plain words.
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
    """This protocol stands for `Span`, which belongs to a later stage and cannot be imported."""

    @property
    def tokens(self) -> tuple[Token, ...]: ...


_Span = TypeVar("_Span", bound=_HasTokens)


@dataclass(frozen=True)
class Phrase:
    """A phrase is one template from the phrase files, with the section and key that list it."""

    section: str
    kind: str
    template: Template
    is_cue: bool = False


class Phrasebook:
    """A phrasebook holds every known phrase, compiled into a matcher for each use."""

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
        self.codes = codes.spellings(sections["codes"])
        self.call_signs = {
            kind: {tuple(token.word for token in tokenise(text)) for text in spellings}
            for kind, spellings in sections["call_signs"].items()
        }

    def __reduce__(self) -> tuple[type["Phrasebook"], tuple[Sections]]:
        """Pickle only the source phrases, so that the receiving process compiles its own."""
        return Phrasebook, (self.sections,)

    def phrases(self, kind: str) -> list[Template]:
        """Return the templates of the stock phrases of one kind."""
        return [p.template for phrases, _ in self.tiers for p in phrases if p.kind == kind]

    def mentions(self, kind: str, spans: Sequence[_Span]) -> list[_Span]:
        """Return the spans that overlap a phrase listed under `kind` in `[moves]` or `[rescue]`.

        The phrase is found whichever way its tokens were cut into spans.
        """
        found = {id(token) for run in self.matching_runs(kind, spans) for token in run}
        return [span for span in spans if any(id(token) in found for token in span.tokens)]

    def matching_texts(self, kind: str, spans: Sequence[_Span]) -> list[str]:
        """Return each match of `matching_runs` as a string of its words."""
        return [" ".join(token.word for token in run) for run in self.matching_runs(kind, spans)]

    def matching_runs(self, kind: str, spans: Sequence[_Span]) -> Iterator[list[Token]]:
        """Yield the tokens of each phrase listed under `kind` in `[moves]` or `[rescue]`.

        The longest match that begins at each token is given, so matches may overlap.
        """
        tokens = [token for span in spans for token in span.tokens]
        for start in range(len(tokens)):
            if found := self._moves[kind].longest(tokens, start, len(tokens)):
                yield tokens[start : found[1]]

    def _tier(
        self, names: tuple[str, ...], but: tuple[str, ...] = ()
    ) -> tuple[list[Phrase], Matcher]:
        """Return the phrases of the named sections, less the kinds in `but`, with a matcher."""
        phrases = [
            Phrase(section, kind, self._parse(source))
            for section in names
            for kind, sources in self.sections[section].items()
            for source in sources
            if kind not in but
        ]
        return phrases, Matcher([phrase.template for phrase in phrases])

    def _cues(self, kind: str) -> tuple[list[Phrase], Matcher]:
        """Return the cues of one kind, with a matcher. They take their stock phrases' section."""
        section = next(name for name in _TIERS[0] if kind in self.sections[name])
        phrases = [Phrase(section, kind, self._parse(s), True) for s in self.sections["cues"][kind]]
        return phrases, Matcher([phrase.template for phrase in phrases])

    def _parse(self, source: str) -> Template:
        try:
            return templates.parse(source, self._word_list)
        except ValueError as error:
            raise InputError(f"The phrase {source!r} cannot be read: {error}.") from error

    def _word_list(self, name: str) -> Choice:
        """Return the list that a template refers to as `<name>`, parsing it on first use."""
        sources = self.sections["words"].get(name)
        if sources is None or name in self._resolving:
            raise ValueError(f"<{name}> is not a list in [words], or it contains itself")
        if name not in self._lists:
            self._resolving.append(name)
            self._lists[name] = Choice((self._parse("|".join(sources)),))
            self._resolving.pop()
        return self._lists[name]


def load_phrasebook(extra: Path | None = None) -> Phrasebook:
    """Return the built-in phrasebook, extended by a department's phrase file if one is given."""
    return extended(read_toml(extra, "phrase file"), extra) if extra else _built_in()


@cache
def _built_in() -> Phrasebook:
    sections: Sections = defaultdict(dict, codes={key: [] for key in codes.CODES})
    for path in sorted(_DATA.glob("*.toml")):
        for section, entries in read_toml(path, "phrase file").items():
            sections[section] |= entries
    return Phrasebook(dict(sections))


def extended(additions: dict[str, Any], path: Path | str) -> Phrasebook:
    """Return the built-in phrasebook with a department's additions, or raise `InputError`.

    A department can add phrases and take none away, so no edit can silence a mayday. `path` names
    the source in error messages.
    """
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
            for value in values if section == "codes" else ():
                _check_code(value, path)
            if key in known or section in _OPEN_SECTIONS:
                known[key] = [*known.get(key, []), *values]
            if (section, key) in _ALSO_PLAIN:
                other, kind = _ALSO_PLAIN[section, key]
                sections[other][kind] = [*sections[other][kind], *values]
    return Phrasebook(sections)


def _check_code(code: str, path: Path | str) -> None:
    """Refuse a code that could be part of a call sign or a count, or is one common word."""
    first, *rest = tokenise(code)
    names = {
        word for kind in ("unit_types", "sector_types") for word, *_ in _built_in().call_signs[kind]
    }
    is_common = not rest and (first.number is not None or first.word in _built_in().vocabulary)
    if is_common or any(token.word in names for token in (first, *rest)):
        raise InputError(
            f"{path}: {code!r} means other things on the radio, so it cannot be a code."
        )
