"""This module parses the phrase files' templates, which can both match and generate sentences.

(a|b)      one of these          <name>     any template of that list
[a|b]      the same, or nothing  {slot}     a count, total, number, sign, unit, sector,
                                            hailed, member, name, noun, command, everyone or
                                        all_crews
~          a pause may fall here; elsewhere a phrase does not run across punctuation
$          the clause ends here
"""

import random
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from parassist.understanding.reading.words.spelling import tokenise
from parassist.understanding.reading.words.tokens import Rank, Token

MAX_COUNT = 99
# {noun} matches any word but these, so that a place can be named in words that no list has.
_NOT_NOUNS = frozenset(
    "a an the and or but so with without of to for from on in at by into is are am was were be has "  # noqa: SIM905
    "have had do does did can will not no i we he she it they you me us him her them my our his "
    "their your that this there here now when if just still right need needs moment time radio air "
    "rit ric bag way scene count par mayday line dark smoke fire channel process minute clear "
    "meantime between".split()
)


def _of_rank(*ranks: Rank) -> Callable[[Token], bool]:
    """Return a test of whether a token is a call sign of one of these ranks."""
    return lambda token: token.sign is not None and token.sign.rank in ranks


SLOTS: dict[str, Callable[[Token], bool]] = {
    "count": lambda token: (
        not token.label and token.number is not None and token.number <= MAX_COUNT
    ),
    "total": lambda token: (
        not token.label and token.number is not None and token.number <= MAX_COUNT
    ),
    "number": lambda token: token.number is not None,
    "sign": _of_rank(Rank.UNIT, Rank.SECTOR),
    "hailed": _of_rank(Rank.UNIT, Rank.SECTOR),
    "unit": _of_rank(Rank.UNIT),
    "sector": _of_rank(Rank.SECTOR),
    "everyone": _of_rank(Rank.EVERYONE),
    # Not "all interior crews", which leaves some out.
    "all_crews": lambda token: _of_rank(Rank.EVERYONE)(token) and token.written.count(" ") == 1,
    "command": _of_rank(Rank.COMMAND),
    "name": lambda token: token.like_a_name,
    "noun": lambda token: (
        token.word.isalpha() and not token.members and token.word not in _NOT_NOUNS
    ),
    "member": lambda token: bool(token.members),
}


@dataclass(frozen=True)
class Choice:
    """A choice is a part of a template that matches any one of several alternatives."""

    options: tuple["Template", ...]


# Each part of a template is a word, a "{slot}", a "~", a "$" or a choice.
Template = tuple[str | Choice, ...]
Filled = tuple[tuple[str, Token], ...]  # Each slot's name, with the token that filled it.


def parse(source: str, lists: Callable[[str], Choice]) -> Template:
    """Return the template written in `source`, or raise ValueError. `lists` resolves `<name>`."""
    stack: list[tuple[str, list[list[str | Choice]]]] = [("", [[]])]
    for part in re.findall(r"<\w+>|\{\w+\}|[()\[\]|~$]|[^()\[\]|~$<{]+|.", source):
        options = stack[-1][1]
        if part in ("(", "["):
            stack.append((part, [[]]))
        elif part in (")", "]"):
            if stack.pop()[0] + part not in ("()", "[]"):
                raise ValueError(f"{part!r} closes nothing")
            stack[-1][1][-1].append(Choice((*map(tuple, options), *[()] * (part == "]"))))
        elif part == "|":
            options.append([])
        elif part in ("<", "{") or (part[0] == "{" and part[1:-1] not in SLOTS):
            raise ValueError(f"{part!r} is not a <list> or one of the slots {', '.join(SLOTS)}")
        elif part[0] == "<":
            options[-1].append(lists(part[1:-1]))
        else:
            options[-1] += [part] if part[0] in "{~$" else [token.word for token in tokenise(part)]
    if len(stack) > 1:
        raise ValueError(f"{stack[-1][0]!r} is never closed")
    return (Choice(tuple(map(tuple, stack[0][1]))),)


def sample(template: Template, slots: Mapping[str, str], rng: random.Random) -> str:
    """Return a random sentence that the template matches, with its slots filled from `slots`."""
    words = (
        sample(rng.choice(part.options), slots, rng)
        if isinstance(part, Choice)
        else slots[part[1:-1]]
        if part[0] == "{"
        else part.strip("~$")
        for part in template
    )
    return " ".join(filter(None, words))


class _Node:
    """A node is a state of the automaton. `ends` holds the indexes of templates that end at it."""

    def __init__(self) -> None:
        self.edges: dict[str, list[_Node]] = {}
        self.ends: list[int] = []


class Matcher:
    """A matcher joins many templates into one automaton, so long phrase files stay fast."""

    def __init__(self, templates: Sequence[Template]) -> None:
        self._start = _Node()
        for index, template in enumerate(templates):
            for node in self._extend([self._start], template):
                node.ends.append(index)
        self._begins_with_a_word = not any(edge[0] in "~{" for edge in self._start.edges)

    def _extend(self, nodes: list[_Node], template: Template) -> list[_Node]:
        """Add the template's paths after `nodes`, and return the nodes at which they end."""
        for part in template:
            if isinstance(part, Choice):
                nodes = self._branch(nodes, part)
            else:
                nodes = [self._step(nodes, [part])]
        return nodes

    def _branch(self, nodes: list[_Node], choice: Choice) -> list[_Node]:
        """Add a choice's options after `nodes`, and return the nodes at which they end.

        Options of one word share a node, which keeps the automaton small.
        """
        words = [o[0] for o in choice.options if len(o) == 1 and isinstance(o[0], str)]
        others = [o for o in choice.options if len(o) != 1 or not isinstance(o[0], str)]
        ends = [self._step(nodes, words)] if words else []
        ends += [node for option in others for node in self._extend(nodes, option)]
        return list(dict.fromkeys(ends))

    @staticmethod
    def _step(nodes: list[_Node], words: list[str]) -> _Node:
        """Return a new node, which any of `words` leads to from any of `nodes`."""
        target = _Node()
        for node in nodes:
            for word in words:
                node.edges.setdefault(word, []).append(target)
        return target

    def longest(
        self, tokens: Sequence[Token], start: int, stop: int
    ) -> tuple[int, int, Filled] | None:
        """Return the longest of the `matches` that begin at `start`, or None if there is none."""
        return max(self.matches(tokens, start, stop), key=lambda match: match[1], default=None)

    def matches(
        self, tokens: Sequence[Token], start: int, stop: int
    ) -> Iterator[tuple[int, int, Filled]]:
        """Yield (template index, end, filled slots) for each match that begins at `start`.

        Where several templates end at the same token, only the first listed is given.
        """
        if (
            start < stop
            and self._begins_with_a_word
            and tokens[start].word not in self._start.edges
        ):
            return
        alive: dict[_Node, Filled] = {self._start: ()}
        for index in range(start, stop):
            paused = index > start and bool(tokens[index - 1].pause)
            alive = dict(self._advance(alive, tokens[index], paused))
            if tokens[index].pause or index + 1 == len(tokens):
                alive |= {end: f for node, f in alive.items() for end in node.edges.get("$", ())}
            if ended := [(min(node.ends), filled) for node, filled in alive.items() if node.ends]:
                template, filled = min(ended, key=lambda pair: pair[0])
                yield template, index + 1, filled
            if not alive:
                break

    @staticmethod
    def _advance(
        alive: dict[_Node, Filled], token: Token, paused: bool
    ) -> Iterator[tuple[_Node, Filled]]:
        """Yield each node that the token leads to from a live node, with its filled slots."""
        slots = [name for name, fits in SLOTS.items() if fits(token)]
        for node, filled in alive.items():
            for source in (*node.edges.get("~", ()), *([] if paused else [node])):
                for target in source.edges.get(token.word, ()):
                    yield target, filled
                for name in slots:
                    for target in source.edges.get(f"{{{name}}}", ()):
                        yield target, (*filled, (name, token))
