"""This module finds call signs and members' names among the tokens.

A number is never changed to fit the roster. Engine 60 is a stranger (a call sign that the roster
lacks), however much it sounds like Engine 6.
"""

from dataclasses import replace
from functools import lru_cache
from itertools import dropwhile, takewhile

from parassist.roster.callsigns import PHONETIC, key
from parassist.understanding.reading.phrasebook.book import Phrasebook
from parassist.understanding.reading.scene import Scene
from parassist.understanding.reading.spans.names import Names
from parassist.understanding.reading.spans.span import neighbours
from parassist.understanding.reading.words.codes import in_plain_words
from parassist.understanding.reading.words.spelling import tokenise
from parassist.understanding.reading.words.tokens import CallSign, Rank, Token

LONGEST_SIGN = 6  # Tokens, as in "Engine three six eight eight".
LONGEST_TOWN = 3

_RANKS = {"command": Rank.COMMAND, "dispatch": Rank.COMMAND, "everyone": Rank.EVERYONE}
_HAIL_LINKS = ("from", "this", "is", "to")
_AFTER_A_CALL_SIGN = ("to", "from", "has", "have", "copies", "calling")
_AFTER_A_SHORT_NAME = ("is", "we", "par", "minus", "plus", "does", "negative", "affirmative")
_SPEAKING_FOR_ITSELF = (("is", "par"), ("i", "am"), ("we", "have"), ("we", "are"))
# "Engine 7 driver has fallen" is said about the driver, not by the driver.
_AFTER_HAS_IN_AN_ACCIDENT = (("fallen",), ("gone",), ("collapsed",), ("just",))


class Signs(Names):
    """This class finds one scene's call signs and members' names in a text.

    Its `_sign...` methods return a call sign with the number of tokens that it takes, or None.
    """

    def mark(self, text: str) -> list[Token]:
        """Return the text's tokens, with each call sign merged into one and each name marked."""
        tokens = self._without_codes(_without_hesitations(tokenise(text)))
        tokens = self._with_sound_alikes_fixed(self._with_plurals_expanded(tokens))
        marked: list[Token] = []
        index = 0
        while index < len(tokens):
            before = marked[-1] if marked and not marked[-1].pause else None
            token = tokens[index]
            ahead = tokens[index : index + LONGEST_SIGN + 3]
            found = self._sign_in_full(ahead, before) or self._sign_by_number(ahead, marked)
            found = found or self._sign_by_short_name(ahead, marked)
            if found := found or self._sign_by_town(token, marked, text):
                sign, length = found
                word = token.word if length == 1 and token.number is None else "@"
                written = " ".join(key(" ".join(t.word for t in ahead[:length])))
                if sign.rank is Rank.UNIT and (seat := self._seat(ahead[length - 1 :], sign)):
                    is_officer = seat in self.book.call_signs["officer_seats"]
                    seat_name = " ".join(seat)
                    sign = replace(sign, seat=None if is_officer else seat_name, team=seat_name)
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
            marked.append(self._annotated(token, before, text[token.start : token.end]))
            index += 1
        return marked

    def _without_codes(self, tokens: list[Token]) -> list[Token]:
        """Return the tokens with plain words in place of the department's codes for a move.

        No code may swallow a unit's number, or any part of a stock alarm, reply or count.
        """

        def is_kept(code: range) -> bool:
            before, number = tokens[: code.start][-1:], "".join(tokens[x].word for x in code)
            is_typed = any(x.word in self._type_words and not x.pause for x in before)
            stock = (
                self.book.tiers[0][1].longest(tokens, x, len(tokens)) for x in range(code.stop)
            )
            is_a_sign = (is_typed and number[0].isdecimal()) or number in self.by_number
            return is_a_sign or any(match and match[1] > code.start for match in stock)

        return in_plain_words(tokens, self.book.codes, is_kept) if self.book.codes else tokens

    def _annotated(self, token: Token, before: Token | None, written: str) -> Token:
        """Return a token that is no call sign, with `label`, `members` and `like_a_name` set."""
        is_labelled = before is not None and before.word in self.words["labels"]
        return replace(
            token,
            label=is_labelled and token.number is not None,
            members=self.members.get(token.word, ()),
            like_a_name=written.partition("'")[0].istitle()
            and token.word.isalpha()
            and token.word not in self.book.vocabulary,
        )

    def _with_plurals_expanded(self, tokens: list[Token]) -> list[Token]:
        """Return the tokens with "Engines 4 and 1" expanded to "Engine 4 and Engine 1"."""
        result: list[Token] = []
        for token in tokens:
            kind, number, link = [None, None, None, *result][-3:]
            is_list = kind and number and link and number.number is not None and link.word == "and"
            if is_list and kind and token.number is not None and kind.word.endswith("s"):
                singular = kind.word[:-1]
                if singular in self._type_words:
                    result[-3] = replace(kind, word=singular)
                    result.append(Token(singular, token.start, token.start))
            result.append(token)
        return result

    def _with_sound_alikes_fixed(self, tokens: list[Token]) -> list[Token]:
        """Return the tokens with misheard words corrected, where their neighbours bear that out.

        "Latter 2" becomes "Ladder 2", and "Sector to minus won" becomes "Sector 2 minus 1".
        """
        tokens = list(tokens)
        for index, token in enumerate(tokens):
            meant = self.book.sounds_like.get(token.word)
            if meant is None or token.word in self._type_words:
                continue
            if self._fits(meant, *neighbours(tokens, index)):
                tokens[index] = replace(token, word=meant, spelled=True)
        return tokens

    @property
    def _type_words(self) -> set[str]:
        """Return the words that a unit's or sector's number follows, such as "engine"."""
        return self.types | self.words["sector_types"]

    def _fits(self, meant: str, before: Token | None, after: Token | None) -> bool:
        """Return whether the corrected word `meant` makes sense between these two tokens."""
        if meant in self._type_words:
            return after is not None and after.number is not None
        if not meant.isdecimal():
            return True
        # "Engine to Command" has lost its number, and must not gain one.
        is_link = after is not None and after.word not in self.words["after_number"]
        counted = self._type_words | self.words["before_number"]
        return before is not None and before.word in counted and not is_link

    def _sign_in_full(
        self, tokens: list[Token], before: Token | None
    ) -> tuple[CallSign, int] | None:
        """Return the whole call sign that the tokens begin with, whether on the roster or not."""
        run = _up_to_pause(tokens)
        first = run[0]
        if first.number is not None and before and not self._may_precede_bare_number(before):
            return None
        if first.word in self.words["never_a_type"] - self.types and not _is_letters_then_digits(
            run
        ):
            return None
        if found_backwards := self._sign_with_number_first(run):
            return found_backwards
        for length in range(min(len(run), LONGEST_SIGN), 0, -1):
            if (found := self._roster_match(run, length)) is not None:
                return found, length
            # "We have fire control" is a benchmark, and hails nobody.
            is_had = length > 1 and before is not None and before.word in ("have", "has", "got")
            if (kind := self._title(run[:length])) and not (is_had and kind == "dispatch"):
                wordy = length == 1 and first.word in self.words["wordy"]
                return CallSign(_RANKS[kind], wordy=wordy, is_dispatch=kind == "dispatch"), length
        return self._sign_of_stranger(run)

    def _sign_with_number_first(self, run: list[Token]) -> tuple[CallSign, int] | None:
        """Return the unit in a call sign like "108 Truck", where "truck" may mean a ladder."""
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

    def _sign_by_number(
        self, ahead: list[Token], marked: list[Token]
    ) -> tuple[CallSign, int] | None:
        """Return the only unit with this number, as in "Command, 21", in an opening hail only."""
        run = _up_to_pause(ahead)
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
        if (is_linked or (stands_apart and int(digits) > 9)) and not self._begins_with_count_word(
            after
        ):
            return CallSign(Rank.UNIT, min(names)), length
        return None

    def _sign_by_short_name(
        self, ahead: list[Token], marked: list[Token]
    ) -> tuple[CallSign, int] | None:
        """Return the unit that a short name such as "RIT" or "Squad" stands for.

        These are ordinary words too, so they count only in a hail or a sign-off.
        """
        run = _up_to_pause(ahead)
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

    def _sign_by_town(
        self, token: Token, marked: list[Token], text: str
    ) -> tuple[CallSign, int] | None:
        """Return an unlisted call sign with a town and no number, such as "Pine Hill Rescue"."""
        is_a_type = token.word in self.types - self.words["never_alone"]
        town = _town(marked, text) if is_a_type and text[token.start].isupper() else []
        if town and town[-1].word not in self.words["never_a_town"]:
            return CallSign(Rank.UNIT, stranger=token.word.title()), 1
        return None

    def _seat(self, tokens: list[Token], sign: CallSign) -> tuple[str, ...]:
        """Return the seat after a call sign, such as "irons" in "Ladder 8 irons to Command".

        `tokens` begins with the call sign's last token. With no seat, the result is empty.
        """
        run = _up_to_pause(tokens)[1:] if not tokens[0].pause else []
        words = tuple(token.word for token in run)
        seats = self.book.call_signs["seats"] | self.book.call_signs["officer_seats"]
        seats |= self.book.call_signs["teams"] if sign.name in self.split else set()
        for length in (2, 1):
            seat, rest = words[:length], words[length:]
            is_speaking = not rest or rest[0] in (*_AFTER_A_CALL_SIGN, "par")
            is_speaking |= rest[:2] in _SPEAKING_FOR_ITSELF
            if (
                len(seat) == length
                and seat in seats
                and is_speaking
                and rest[1:2] not in _AFTER_HAS_IN_AN_ACCIDENT
            ):
                return seat
        return ()

    def _may_precede_bare_number(self, before: Token) -> bool:
        return bool(before.sign) or before.word in self.words["before_bare_number"]

    def _roster_match(self, run: list[Token], length: int) -> CallSign | None:
        """Return the unit or sector on the roster that the first `length` tokens name, if any."""
        sign, rest = run[:length], run[length:]
        names = self._roster_names(sign)
        if not names or self._number_continues(sign, rest):
            return None
        if len(names) > 1:
            as_said = " ".join(key(" ".join(token.word for token in sign))).title()
            is_shared = self.with_agency.issuperset(names)
            return CallSign(Rank.UNIT, ambiguous=True, stranger=as_said if is_shared else None)
        rank = Rank.SECTOR if names[0] in self.sectors else Rank.UNIT
        wordy = length == 1 and sign[0].number is None
        away = tuple(self.namesakes.find(" ".join(token.word for token in sign)))
        return CallSign(rank, names[0], wordy, self._may_end_in_a_count(sign, rest), namesakes=away)

    def _number_continues(self, sign: list[Token], rest: list[Token]) -> bool:
        """Return whether more digits follow, which would make this a different call sign.

        Digits that are a count, or that repeat the call sign, do not continue it.
        """
        if sign[-1].number is None or not rest or not _is_digit(rest[0]):
            return False
        return not self._begins_with_count_word(rest[1:]) and not self._is_repeated(sign, rest)

    def _may_end_in_a_count(self, sign: list[Token], rest: list[Token]) -> bool:
        """Return whether the last digit may be a count, as in "Engine six one short".

        That could be Engine 61, or Engine 6 with one member missing.
        """
        ends_in_two_numbers = len(sign) > 1 and None not in (sign[-2].number, sign[-1].number)
        return (
            ends_in_two_numbers
            and self._begins_with_count_word(rest)
            and bool(self._roster_names(sign[:-1]))
        )

    def _begins_with_count_word(self, rest: list[Token]) -> bool:
        """Return whether `rest` begins with a word that follows a count, such as "short"."""
        return bool(rest) and rest[0].word in self.words["after_count"]

    def _is_repeated(self, sign: list[Token], rest: list[Token]) -> bool:
        """Return whether a call sign that starts with a number is followed at once by another."""
        return sign[0].number is not None and bool(self._roster_names(rest[: len(sign)]))

    def _roster_names(self, run: list[Token]) -> list[str]:
        """Return the names on the roster that these tokens could mean."""
        spelled = {token.spelled for token in run if token.number is not None}
        # In "Engine 6 one short", the change from digits to words marks the count.
        if len(spelled) > 1 and run[-1].spelled:
            return []
        return self.directory.find(" ".join(token.word for token in run))

    def _title(self, run: list[Token]) -> str | None:
        """Return "command", "dispatch" or "everyone" if the tokens are a name for one of those."""
        words = tuple(token.word for token in run)
        return next((kind for kind in _RANKS if words in self.book.call_signs[kind]), None)

    def _sign_of_unlisted_sector(self, run: list[Token]) -> tuple[CallSign, int] | None:
        """Return a sector that the roster lacks, said like "Roof Division" or "Charlie Sector"."""
        words = [token.word for token in run[:4]]
        kind = next((i for i, word in enumerate(words) if word in self.words["sector_types"]), 0)
        name = " ".join(words[:kind])
        is_named = name in (*self.book.sections["moves"]["functions"], *PHONETIC.values())
        if not is_named or any(token.number is not None for token in run[kind + 1 : kind + 2]):
            return None
        return CallSign(Rank.SECTOR, stranger=f"{name} {words[kind]}".title()), kind + 1

    def _sign_of_stranger(self, run: list[Token]) -> tuple[CallSign, int] | None:
        """Return a call sign that has a known form but is not on the roster, like "Engine 60"."""
        first, length = run[0], 1
        while length < len(run) and _is_digit(run[length]):
            length += 1
        is_sector = first.word in self.words["sector_types"]
        if not is_sector and (backwards := self._sign_of_unlisted_sector(run)):
            return backwards
        if (
            is_sector
            and length == 1
            and len(run) > 1
            and run[1].word in (*PHONETIC, *PHONETIC.values())
        ):
            length = 2
        if length > 1 and (is_sector or first.word in self.types or _is_letters_then_digits(run)):
            as_said = " ".join(key(" ".join(token.word for token in run[:length]))).title()
            return CallSign(Rank.SECTOR if is_sector else Rank.UNIT, stranger=as_said), length
        return None


def _town(marked: list[Token], text: str) -> list[Token]:
    """Return the tokens of a town name that ends `marked`, as in "Sugar Run Engine 2", or none."""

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
    """Return whether nothing has been said yet but Command's or dispatch's name, and link words."""
    marked = [token for token in marked if token.word not in ("yeah", "okay", "yes")]
    rest = list(dropwhile(lambda token: not token.sign, marked))
    is_to_command = bool(rest and rest[0].sign and rest[0].sign.rank is Rank.COMMAND)
    links = rest[1:] if is_to_command and len(marked) - len(rest) <= 2 else marked
    return all(token.word in _HAIL_LINKS for token in links)


def _without_hesitations(tokens: list[Token]) -> list[Token]:
    """Return the tokens without "uh" and the like, except one that carries a question mark."""
    return [
        token
        for token in tokens
        if token.word not in ("uh", "um", "er", "ah") or token.pause == "?"
    ]


def _up_to_pause(tokens: list[Token]) -> list[Token]:
    """Return the tokens up to the first pause. A recogniser's comma in "36, 88" is not a pause."""
    for index, token in enumerate(tokens[:-1]):
        following = tokens[index + 1]
        halves = len(token.word) == len(following.word) == 2 and token.number is not None
        inside = index == 0 and following.number is not None and halves and token.pause == ","
        if token.pause and not inside:
            return tokens[: index + 1]
    return tokens


def _is_digit(token: Token) -> bool:
    return token.number is not None or token.word == "oh"


def _is_letters_then_digits(run: list[Token]) -> bool:
    """Return whether the tokens begin with one or two letters joined to digits, as in "E61"."""
    letters = run[0]
    is_short = len(letters.word) <= 2 and letters.word.isalpha() and letters.word != "x"
    return is_short and len(run) > 1 and run[1].number is not None and run[1].start == letters.end


@lru_cache(maxsize=64)
def signs_for(scene: Scene, book: Phrasebook) -> Signs:
    """Return the call sign finder for this scene and phrasebook, reusing a recent one."""
    return Signs(scene, book)
