"""This module works out from call signs who speaks, who is addressed and who is spoken of.

"A from B", "A, this is B"    B speaks to A
"A to B"                      A speaks to B
"A, B"                        usually B speaks to A
"""

from dataclasses import dataclass, replace

from parassist.understanding.reading.spans.span import Span, neighbours
from parassist.understanding.reading.words.tokens import CallSign, Rank

# Stands for a party with an unknown name, as in "Engine 6 from Springfield". Most likely that is
# dispatch, and it is certainly not Engine 6.
UNKNOWN = CallSign(Rank.COMMAND, is_dispatch=True)

_INTRODUCTIONS = ("from", "this_is")
_OPENERS = ("filler", "hedge", "this_is", "mayday", "readback", "correction", "other")
_BETWEEN_SUBJECT_AND_VERB = ("filler", "place", "task", "copula", "hedge", "benign")


@dataclass(frozen=True)
class Hail:
    """A hail says who is speaking to whom, as in "Command from Engine 6"."""

    speaker: CallSign | None = None
    addressee: CallSign | None = None
    stated: bool = False  # Shown by "from", "to" or "this is", and not just by the order of names.
    ambiguous: bool = False  # In "Engine 4, Roof", the second name may only be a place.
    topic: CallSign | None = None  # The last call sign that began a clause.
    start: int = 0  # The index of the span at which this hail began.

    @property
    def talks_down(self) -> bool:
        """Return whether the hail goes down the chain of command, as a request for a PAR does."""
        if self.addressee is None or self.addressee.rank is Rank.COMMAND:
            return bool(self.speaker and self.speaker.rank in (Rank.COMMAND, Rank.EVERYONE))
        if self.speaker is None or self.addressee.rank is Rank.EVERYONE:
            return True
        return self.speaker.rank > self.addressee.rank


_Found = tuple[Hail, int] | None  # A hail, and the number of spans that it takes.


def opens_clause(spans: list[Span], index: int) -> bool:
    """Return whether a clause may begin at this span, judging by the span before it."""
    if index == 0 or spans[index - 1].pause:
        return True
    before = spans[index - 1]
    if before.kind in ("sign", "and", "but", "head_count", "number", *_OPENERS):
        return True
    return before.section in ("replies", "alarms", "benchmarks") and before.kind != "request"


def hails(spans: list[Span]) -> list[Hail]:
    """Return the hail in force at each span. It can change, as two replies may run together."""
    result: list[Hail] = []
    hail = Hail()
    while (index := len(result)) < len(spans):
        length = 1
        if found := _hail_at(spans, index, hail):
            new, length = found
            hail = replace(new, topic=new.speaker, start=index)
        elif (sign := spans[index].sign) and opens_clause(spans, index):
            hail = _hail_after_lone_sign(spans, index, hail, sign)
        result += [hail] * length
    return result


def _hail_at(spans: list[Span], index: int, so_far: Hail) -> _Found:
    """Return the hail that begins at this span, if any, and how many spans it takes."""
    first, *others = spans[index : index + 3]
    if not others:
        return None
    if first.sign and opens_clause(spans, index):
        return _linked_hail(first, others, so_far) or _paired_hail(spans, index, so_far)
    if first.kind in _INTRODUCTIONS and (so_far.speaker is None or opens_clause(spans, index)):
        return _introduction_hail(first, others, so_far)
    return None


def _introduction_hail(introduction: Span, others: list[Span], so_far: Hail) -> _Found:
    """Return the hail in "this is B" or "from B". In "B to A", B is left for `_linked_hail`."""
    speaker = others[0].sign
    if speaker is None:
        return None
    if others[1:] and others[1].kind == "to":
        return None if introduction.kind == "from" else (so_far, 1)
    addressee = None if so_far.speaker else so_far.addressee
    return Hail(speaker, addressee, stated=True), 2


def _linked_hail(first: Span, others: list[Span], so_far: Hail) -> _Found:
    """Return the hail in "A from B" or "A to B", where B need not be a known call sign."""
    link, other = others[0].kind, others[1].sign if others[1:] else None
    length = 3 if other else 2
    if (link == "from" and others[1:]) or (link == "this_is" and other):
        return Hail(other or UNKNOWN, first.sign, stated=True), length
    if link == "to" and not first.pause and (other or so_far.speaker is None):
        return Hail(first.sign, other or UNKNOWN, stated=True), length
    return None


def _paired_hail(spans: list[Span], index: int, so_far: Hail) -> _Found:
    """Return the hail in "A, B", which is taken as B speaking to A."""
    first, second = spans[index].sign, spans[index + 1].sign
    if first and second and _is_pair(spans, index, so_far):
        return Hail(second, first, ambiguous=second.wordy and first.rank is Rank.UNIT), 2
    return None


def _is_pair(spans: list[Span], index: int, hail: Hail) -> bool:
    """Return whether two call signs in a row form a hail.

    They do not if they repeat one name, or if the second begins a longer form such as "B to A".
    Once a speaker is known, only a pair that begins with Command or dispatch does.
    """
    first, second = spans[index].sign, spans[index + 1].sign
    following = spans[index + 2].kind if index + 2 < len(spans) else None
    if first is None or first == second or following in ("from", "to", "this_is"):
        return False
    return hail.speaker is None or first.rank is Rank.COMMAND


def _hail_after_lone_sign(spans: list[Span], index: int, hail: Hail, sign: CallSign) -> Hail:
    """Return the hail as changed by one call sign that opens a clause.

    The call sign may be the addressee, the speaker, a new speaker or only the topic.
    """
    if sign.rank is Rank.COMMAND and _has_a_verb(spans, index):  # "Command copies"
        return Hail(sign, stated=True, start=index)
    if sign.rank in (Rank.COMMAND, Rank.EVERYONE):
        return replace(hail, addressee=hail.addressee or sign)
    if hail.speaker is None or (spans[index - 1].kind == "correction" and not hail.stated):
        return replace(hail, speaker=sign, topic=sign)
    is_another_unit = sign != hail.speaker and hail.speaker.rank is Rank.UNIT
    if is_another_unit and _is_a_finished_reply(spans[hail.start : index]):
        return Hail(sign, topic=sign, start=index)
    return replace(hail, topic=sign)


def _has_a_verb(spans: list[Span], index: int) -> bool:
    """Return whether what may be a verb follows the span, as in "Command copies"."""
    _, after = neighbours(spans, index)
    return after is not None and after.kind in ("readback", "copula", "word", "par")


def _is_a_finished_reply(spans: list[Span]) -> bool:
    """Return whether the spans hold a reply or an alarm, and end a sentence."""
    has_spoken = any(span.section in ("replies", "alarms") for span in spans)
    return has_spoken and spans[-1].pause in (".", "?")


def subjects(spans: list[Span], index: int) -> list[CallSign]:
    """Return the call signs just before the span, as in "Engine 6 and Ladder 2 have PAR"."""
    at = index - 1
    while at >= 0 and spans[at].kind in _BETWEEN_SUBJECT_AND_VERB:
        at -= 1
    last = _subject_at(spans, at)
    if last is None:
        return []
    is_a_list = at > 0 and spans[at - 1].kind == "and"
    return _list_ending_at(spans, at, last) if is_a_list else [last]


def _list_ending_at(spans: list[Span], at: int, last: CallSign) -> list[CallSign]:
    """Return the list of call signs that ends with `last`, at index `at`.

    Only "and" joins a sector to a unit. In "Division 1, Engine 4 and Engine 6", the sector is being
    hailed.
    """
    found = [last]
    while at > 0:
        is_joined = spans[at - 1].kind == "and"
        at -= 2 if is_joined else 1
        sign = _subject_at(spans, at)
        if sign is None or not (is_joined or sign.rank is found[0].rank):
            break
        found.insert(0, sign)
    return found


def _subject_at(spans: list[Span], index: int) -> CallSign | None:
    """Return the unit or sector at this index, if it opens a clause."""
    sign = spans[index].sign if index >= 0 else None
    is_crew = sign is not None and sign.rank in (Rank.UNIT, Rank.SECTOR)
    return sign if is_crew and opens_clause(spans, index) else None
