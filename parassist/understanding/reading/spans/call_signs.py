"""Finding call signs and members' names among the tokens.

A number is never bent to fit the roster: Engine 60 is a stranger, however near Engine 6 is.
"""

from dataclasses import replace
from functools import lru_cache
from itertools import dropwhile, takewhile

from parassist.roster.callsigns import PHONETIC, key
from parassist.understanding.reading.phrasebook.book import Phrasebook
from parassist.understanding.reading.scene import Scene
from parassist.understanding.reading.spans.names import Names
from parassist.understanding.reading.spans.span import neighbours
from parassist.understanding.reading.words.spelling import tokenise
from parassist.understanding.reading.words.tokens import CallSign, Rank, Token

LONGEST_SIGN = 6  # Tokens, as in "Engine three six eight eight".
LONGEST_TOWN = 3

_RANKS = {"command": Rank.COMMAND, "dispatch": Rank.COMMAND, "everyone": Rank.EVERYONE}
_HAIL_LINKS = ("from", "this", "is", "to")
_AFTER_A_CALL_SIGN = ("to", "from", "has", "have", "copies", "calling")
_AFTER_A_SHORT_NAME = ("is", "we", "par", "minus", "plus", "does", "negative", "affirmative")
_ITS_OWN_WORDS = (("is", "par"), ("i", "am"), ("we", "have"), ("we", "are"))
_FALLS = (("fallen",), ("gone",), ("collapsed",), ("just",))  # "Engine 7 driver has fallen".


class Signs(Names):
    def mark(self, text: str) -> list[Token]:
        tokens = self._repaired(self._with_each_type(_fluent(tokenise(text))))
        marked: list[Token] = []
        index = 0
        while index < len(tokens):
            before = marked[-1] if marked and not marked[-1].pause else None
            token = tokens[index]
            ahead = tokens[index : index + LONGEST_SIGN + 3]
            found = self._sign(ahead, before) or self._by_its_number(ahead, marked)
            found = found or self._by_a_short_name(ahead, marked)
            if found := found or self._by_its_town(token, marked, text):
                sign, length = found
                word = token.word if length == 1 and token.number is None else "@"
                written = " ".join(key(" ".join(t.word for t in ahead[:length])))
                if sign.rank is Rank.UNIT and (seat := self._seat(ahead[length - 1 :], sign)):
                    is_officer = seat in self.book.call_signs["officer_seats"]
                    said = " ".join(seat)
                    sign = replace(sign, seat=None if is_officer else said, team=said)
                    length += len(seat)
                start, last = token.start, ahead[length - 1]
                if sign.rank is Rank.UNIT and sign.stranger and (town := _town(marked, text)):
                    del marked[-len(town) :]
                    start = town[0].start
                    name = text[start : town[-1].end]
                    has_a_number = sign.stranger[-1].isdecimal()
                    stranger = sign.stranger if has_a_number else f"{name} {sign.stranger}"
                    sign = replace(sign, stranger=stranger, town=name)
                marked.append(Token(word, start, last.end, last.pause, written, sign=sign))
                index += length
                continue
            marked.append(self._described(token, before, text[token.start : token.end]))
            index += 1
        return marked

    def _described(self, token: Token, before: Token | None, written: str) -> Token:
        is_labelled = before is not None and before.word in self.words["labels"]
        return replace(
            token,
            label=is_labelled and token.number is not None,
            members=self.members.get(token.word, ()),
            like_a_name=written.partition("'")[0].istitle()
            and token.word.isalpha()
            and token.word not in self.book.vocabulary,
        )

    def _with_each_type(self, tokens: list[Token]) -> list[Token]:
        """So that "Engines 4 and 1" is Engine 4 and Engine 1."""
        result: list[Token] = []
        for token in tokens:
            kind, number, link = [None, None, None, *result][-3:]
            is_list = kind and number and link and number.number is not None and link.word == "and"
            if is_list and kind and token.number is not None and kind.word.endswith("s"):
                singular = kind.word[:-1]
                if singular in self._kinds:
                    result[-3] = replace(kind, word=singular)
                    result.append(Token(singular, token.start, token.start))
            result.append(token)
        return result

    def _repaired(self, tokens: list[Token]) -> list[Token]:
        """So that "Latter 2" is Ladder 2, and "Sector to minus won" is Sector 2 minus 1."""
        tokens = list(tokens)
        for index, token in enumerate(tokens):
            meant = self.book.sounds_like.get(token.word)
            if meant is None or token.word in self._kinds:
                continue
            if self._fits(meant, *neighbours(tokens, index)):
                tokens[index] = replace(token, word=meant, spelled=True)
        return tokens

    @property
    def _kinds(self) -> set[str]:
        """The words that a unit's or a sector's number follows."""
        return self.types | self.words["sector_types"]

    def _fits(self, meant: str, before: Token | None, after: Token | None) -> bool:
        if meant in self._kinds:
            return after is not None and after.number is not None
        if not meant.isdecimal():
            return True
        # "Engine to Command" has lost its number, and must not gain one.
        is_link = after is not None and after.word not in self.words["after_number"]
        counted = self._kinds | self.words["before_number"]
        return before is not None and before.word in counted and not is_link

    def _sign(self, tokens: list[Token], before: Token | None) -> tuple[CallSign, int] | None:
        run = _unbroken(tokens)
        first = run[0]
        if first.number is not None and before and not self._may_precede_bare_number(before):
            return None
        if first.word in self.words["never_a_type"] - self.types and not _glued(run):
            return None
        if found_backwards := self._number_first(run):
            return found_backwards
        for length in range(min(len(run), LONGEST_SIGN), 0, -1):
            if (found := self._on_roster(run, length)) is not None:
                return found, length
            # "We have fire control" is a benchmark, and hails nobody.
            is_had = length > 1 and before is not None and before.word in ("have", "has", "got")
            if (kind := self._title(run[:length])) and not (is_had and kind == "dispatch"):
                wordy = length == 1 and first.word in self.words["wordy"]
                return CallSign(_RANKS[kind], wordy=wordy, is_dispatch=kind == "dispatch"), length
        return self._stranger(run)

    def _number_first(self, run: list[Token]) -> tuple[CallSign, int] | None:
        """As in "108 Truck". Where that is said, a truck is a ladder."""
        length = len(list(takewhile(_is_digit, run)))
        digits = " ".join(token.word for token in run[:length])
        length += length < len(run) and run[length].word == "is" and length > 0  # "16's wagon"
        kind, after = [*run[length:], None, None][:2]
        if not length or kind is None or kind.word not in self.words["types_after_number"]:
            return None
        if after is not None and after.number is not None:  # As in "PAR, 4, Engine 6".
            return None
        names = self.directory.find(f"{kind.word} {digits}")
        if not names and kind.word == "truck":
            names = self.directory.find(f"ladder {digits}")
        if len(names) == 1:
            return CallSign(Rank.UNIT, names[0]), length + 1
        return None

    def _by_its_number(
        self, ahead: list[Token], marked: list[Token]
    ) -> tuple[CallSign, int] | None:
        """As in "Command, 21", if one unit has that number. Only the opening hail may be so."""
        run = _unbroken(ahead)
        length = len(list(takewhile(_is_digit, run)))
        if not length or not _is_only_a_hail(marked):
            return None
        digits = key(" ".join(token.word for token in run[:length]))[0]
        names, after = self.by_number.get(digits, set()) - self.sectors, run[length:]
        if len(self.by_number.get(digits, ())) != 1 or not names:
            return None
        is_linked = bool(marked and not marked[-1].sign and marked[-1].word in _HAIL_LINKS)
        is_linked |= bool(after and after[0].word in _AFTER_A_CALL_SIGN)
        stands_apart = not after or after[0].word in ("is", "we", "par")
        # By itself, a small number is more likely a count.
        if (is_linked or (stands_apart and int(digits) > 9)) and not self._follows_a_count(after):
            return CallSign(Rank.UNIT, min(names)), length
        return None

    def _by_a_short_name(
        self, ahead: list[Token], marked: list[Token]
    ) -> tuple[CallSign, int] | None:
        """Find "RIT" or "Squad". They are ordinary words too, so only in a hail or a sign-off."""
        run = _unbroken(ahead)
        for length in (2, 1):
            words, after = tuple(token.word for token in run[:length]), run[length:]
            if len(words) < length or words[0].isdecimal() or words not in self.short_names:
                continue
            speaks = not after or after[0].word in (*_AFTER_A_CALL_SIGN, *_AFTER_A_SHORT_NAME)
            is_signed = any(token.sign and token.sign.rank <= Rank.SECTOR for token in marked)
            signs_off = len(ahead) == length and marked and marked[-1].pause and not is_signed
            if signs_off or (speaks and _is_only_a_hail(marked)):
                return CallSign(Rank.UNIT, self.short_names[words]), length
        return None

    def _by_its_town(
        self, token: Token, marked: list[Token], text: str
    ) -> tuple[CallSign, int] | None:
        """Find a stranger that has no number, such as "Pine Hill Rescue"."""
        is_a_type = token.word in self.types - self.words["never_alone"]
        town = _town(marked, text) if is_a_type and text[token.start].isupper() else []
        if town and town[-1].word not in self.words["never_a_town"]:
            return CallSign(Rank.UNIT, stranger=token.word.title()), 1
        return None

    def _seat(self, tokens: list[Token], sign: CallSign) -> tuple[str, ...]:
        """The seat that follows the end of a call sign: "Ladder 8 irons to Command"."""
        run = _unbroken(tokens)[1:] if not tokens[0].pause else []
        words = tuple(token.word for token in run)
        seats = self.book.call_signs["seats"] | self.book.call_signs["officer_seats"]
        seats |= self.book.call_signs["teams"] if sign.name in self.split else set()
        for length in (2, 1):
            seat, rest = words[:length], words[length:]
            is_speaking = not rest or rest[0] in (*_AFTER_A_CALL_SIGN, "par")
            is_speaking |= rest[:2] in _ITS_OWN_WORDS
            if len(seat) == length and seat in seats and is_speaking and rest[1:2] not in _FALLS:
                return seat
        return ()

    def _may_precede_bare_number(self, before: Token) -> bool:
        return bool(before.sign) or before.word in self.words["before_bare_number"]

    def _on_roster(self, run: list[Token], length: int) -> CallSign | None:
        sign, rest = run[:length], run[length:]
        names = self._find(sign)
        if not names or self._number_goes_on(sign, rest):
            return None
        if len(names) > 1:
            return CallSign(Rank.UNIT, ambiguous=True)
        rank = Rank.SECTOR if names[0] in self.sectors else Rank.UNIT
        wordy = length == 1 and sign[0].number is None
        return CallSign(rank, names[0], wordy, ambiguous=self._may_end_in_a_count(sign, rest))

    def _number_goes_on(self, sign: list[Token], rest: list[Token]) -> bool:
        """Then it is another call sign, unless the rest counts something or says it again."""
        if sign[-1].number is None or not rest or not _is_digit(rest[0]):
            return False
        return not self._follows_a_count(rest[1:]) and not self._restates(sign, rest)

    def _may_end_in_a_count(self, sign: list[Token], rest: list[Token]) -> bool:
        """As in "Engine six one short": Engine 61, or Engine 6 and a count?"""
        ends_in_two_numbers = len(sign) > 1 and None not in (sign[-2].number, sign[-1].number)
        return ends_in_two_numbers and self._follows_a_count(rest) and bool(self._find(sign[:-1]))

    def _follows_a_count(self, rest: list[Token]) -> bool:
        return bool(rest) and rest[0].word in self.words["after_count"]

    def _restates(self, sign: list[Token], rest: list[Token]) -> bool:
        return sign[0].number is not None and bool(self._find(rest[: len(sign)]))

    def _find(self, run: list[Token]) -> list[str]:
        spelled = {token.spelled for token in run if token.number is not None}
        if len(spelled) > 1 and run[-1].spelled:  # "Engine 6 one short" changes style at the count.
            return []
        return self.directory.find(" ".join(token.word for token in run))

    def _title(self, run: list[Token]) -> str | None:
        words = tuple(token.word for token in run)
        return next((kind for kind in _RANKS if words in self.book.call_signs[kind]), None)

    def _sector_by_its_work(self, run: list[Token]) -> tuple[CallSign, int] | None:
        """As in "Roof Division", "Water Supply Group" and "Charlie Sector"."""
        words = [token.word for token in run[:4]]
        kind = next((i for i, word in enumerate(words) if word in self.words["sector_types"]), 0)
        name = " ".join(words[:kind])
        is_named = name in (*self.book.sections["moves"]["functions"], *PHONETIC.values())
        if not is_named or any(token.number is not None for token in run[kind + 1 : kind + 2]):
            return None
        return CallSign(Rank.SECTOR, stranger=f"{name} {words[kind]}".title()), kind + 1

    def _stranger(self, run: list[Token]) -> tuple[CallSign, int] | None:
        first, length = run[0], 1
        while length < len(run) and _is_digit(run[length]):
            length += 1
        is_sector = first.word in self.words["sector_types"]
        if not is_sector and (backwards := self._sector_by_its_work(run)):
            return backwards
        if (
            is_sector
            and length == 1
            and len(run) > 1
            and run[1].word in (*PHONETIC, *PHONETIC.values())
        ):
            length = 2
        if length > 1 and (is_sector or first.word in self.types or _glued(run)):
            said = " ".join(key(" ".join(token.word for token in run[:length]))).title()
            return CallSign(Rank.SECTOR if is_sector else Rank.UNIT, stranger=said), length
        return None


def _town(marked: list[Token], text: str) -> list[Token]:
    """Return the name that stands before a stranger in a hail, as in "Sugar Run Engine 2"."""

    def is_a_name(token: Token) -> bool:
        is_a_word = token.word.isalpha() and not (token.sign or token.pause)
        return is_a_word and text[token.start : token.end].istitle()

    town = [*takewhile(is_a_name, reversed(marked))][::-1]
    before = marked[: len(marked) - len(town)][-1:]
    is_linked = any(token.word in _HAIL_LINKS or token.pause == "," for token in before)
    # Any word has a capital at the start of a sentence.
    opens = all(token.pause for token in before) and any(token.like_a_name for token in town[:1])
    return town if len(town) <= LONGEST_TOWN and (is_linked or opens) else []


def _is_only_a_hail(marked: list[Token]) -> bool:
    """Nothing has been said yet but the name of Command or dispatch, and a link."""
    marked = [token for token in marked if token.word not in ("yeah", "okay", "yes")]
    rest = list(dropwhile(lambda token: not token.sign, marked))
    is_to_command = bool(rest and rest[0].sign and rest[0].sign.rank is Rank.COMMAND)
    links = rest[1:] if is_to_command and len(marked) - len(rest) <= 2 else marked
    return all(token.word in _HAIL_LINKS for token in links)


def _fluent(tokens: list[Token]) -> list[Token]:
    return [
        token
        for token in tokens
        if token.word not in ("uh", "um", "er", "ah") or token.pause == "?"
    ]


def _unbroken(tokens: list[Token]) -> list[Token]:
    """Up to the first pause. A recogniser's comma inside "36, 88" is no pause."""
    for index, token in enumerate(tokens[:-1]):
        following = tokens[index + 1]
        halves = len(token.word) == len(following.word) == 2 and token.number is not None
        inside = index == 0 and following.number is not None and halves and token.pause == ","
        if token.pause and not inside:
            return tokens[: index + 1]
    return tokens


def _is_digit(token: Token) -> bool:
    return token.number is not None or token.word == "oh"


def _glued(run: list[Token]) -> bool:
    """As in "E61": a letter or two, then digits."""
    letters = run[0]
    is_short = len(letters.word) <= 2 and letters.word.isalpha() and letters.word != "x"
    return is_short and len(run) > 1 and run[1].number is not None and run[1].start == letters.end


@lru_cache(maxsize=64)
def signs_for(scene: Scene, book: Phrasebook) -> Signs:
    return Signs(scene, book)
