"""Who speaks, who is addressed, and who is spoken of.

"A from B", "A, this is B"    B speaks to A
"A to B"                      A speaks to B
"A, B"                        usually B speaks to A
"""

from dataclasses import dataclass, replace

from parassist.understanding.reading.spans.span import Span, neighbours
from parassist.understanding.reading.words.tokens import CallSign, Rank

# "Engine 6 from Springfield": whoever that is, it is not Engine 6. Most likely it is dispatch.
UNKNOWN = CallSign(Rank.COMMAND, is_dispatch=True)

_INTRODUCTIONS = ("from", "this_is")
_OPENERS = ("filler", "hedge", "this_is", "mayday", "readback", "correction", "other")
_BETWEEN_SUBJECT_AND_VERB = ("filler", "place", "task", "copula", "hedge", "benign")


@dataclass(frozen=True)
class Hail:
    speaker: CallSign | None = None
    addressee: CallSign | None = None
    stated: bool = False  # By "from", "to" or "this is", and not just by the order of names.
    muddled: bool = False
    topic: CallSign | None = None  # The last call sign that began a clause.
    start: int = 0  # The span at which this hail began.

    @property
    def talks_down(self) -> bool:
        """Command to a crew, or a supervisor to one: that is how a PAR is asked for."""
        if self.addressee is None or self.addressee.rank is Rank.COMMAND:
            return bool(self.speaker and self.speaker.rank in (Rank.COMMAND, Rank.EVERYONE))
        if self.speaker is None or self.addressee.rank is Rank.EVERYONE:
            return True
        return self.speaker.rank > self.addressee.rank


_Found = tuple[Hail, int] | None


def opens_clause(spans: list[Span], index: int) -> bool:
    if index == 0 or spans[index - 1].pause:
        return True
    before = spans[index - 1]
    if before.kind in ("sign", "and", "but", "head_count", "number", *_OPENERS):
        return True
    return before.section in ("replies", "alarms", "benchmarks") and before.kind != "request"


def hails(spans: list[Span]) -> list[Hail]:
    """The hail in force at each span. Two units' replies may have run together."""
    result: list[Hail] = []
    hail = Hail()
    while (index := len(result)) < len(spans):
        length = 1
        if found := _hail_at(spans, index, hail):
            new, length = found
            hail = replace(new, topic=new.speaker, start=index)
        elif (sign := spans[index].sign) and opens_clause(spans, index):
            hail = _after_lone_sign(spans, index, hail, sign)
        result += [hail] * length
    return result


def _hail_at(spans: list[Span], index: int, so_far: Hail) -> _Found:
    """The hail that begins at this span, and how many spans it takes."""
    first, *others = spans[index : index + 3]
    if not others:
        return None
    if first.sign and opens_clause(spans, index):
        return _linked(first, others, so_far) or _side_by_side(spans, index, so_far)
    if first.kind in _INTRODUCTIONS and (so_far.speaker is None or opens_clause(spans, index)):
        return _introduced(first, others, so_far)
    return None


def _introduced(introduction: Span, others: list[Span], so_far: Hail) -> _Found:
    """As in "this is B". Before "to", B is left for `_linked`."""
    speaker = others[0].sign
    if speaker is None:
        return None
    if others[1:] and others[1].kind == "to":
        return None if introduction.kind == "from" else (so_far, 1)
    addressee = None if so_far.speaker else so_far.addressee
    return Hail(speaker, addressee, stated=True), 2


def _linked(first: Span, others: list[Span], so_far: Hail) -> _Found:
    """As in "A from B" and "A to B", where B may be no call sign that is known."""
    link, other = others[0].kind, others[1].sign if others[1:] else None
    length = 3 if other else 2
    if (link == "from" and others[1:]) or (link == "this_is" and other):
        return Hail(other or UNKNOWN, first.sign, stated=True), length
    if link == "to" and not first.pause and (other or so_far.speaker is None):
        return Hail(first.sign, other or UNKNOWN, stated=True), length
    return None


def _side_by_side(spans: list[Span], index: int, so_far: Hail) -> _Found:
    """As in "A, B"."""
    first, second = spans[index].sign, spans[index + 1].sign
    if first and second and _is_pair(spans, index, so_far):
        return Hail(second, first, muddled=second.wordy and first.rank is Rank.UNIT), 2
    return None


def _is_pair(spans: list[Span], index: int, hail: Hail) -> bool:
    """Two call signs in a row are a hail, unless they repeat one name or begin a longer form."""
    first, second = spans[index].sign, spans[index + 1].sign
    following = spans[index + 2].kind if index + 2 < len(spans) else None
    if first is None or first == second or following in ("from", "to", "this_is"):
        return False
    return hail.speaker is None or first.rank is Rank.COMMAND


def _after_lone_sign(spans: list[Span], index: int, hail: Hail, sign: CallSign) -> Hail:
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
    _, after = neighbours(spans, index)
    return after is not None and after.kind in ("readback", "copula", "word", "par")


def _is_a_finished_reply(spans: list[Span]) -> bool:
    has_spoken = any(span.section in ("replies", "alarms") for span in spans)
    return has_spoken and spans[-1].pause in (".", "?")


def subjects(spans: list[Span], index: int) -> list[CallSign]:
    """The call signs that stand right before a statement: "Engine 6 and Ladder 2 have PAR"."""
    at = index - 1
    while at >= 0 and spans[at].kind in _BETWEEN_SUBJECT_AND_VERB:
        at -= 1
    last = _subject_at(spans, at)
    if last is None:
        return []
    is_a_list = at > 0 and spans[at - 1].kind == "and"
    return _list_ending_at(spans, at, last) if is_a_list else [last]


def _list_ending_at(spans: list[Span], at: int, last: CallSign) -> list[CallSign]:
    """Only "and" joins a sector to a unit: in "Division 1, Engine 4 and Engine 6" it is a hail."""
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
    sign = spans[index].sign if index >= 0 else None
    is_crew = sign is not None and sign.rank in (Rank.UNIT, Rank.SECTOR)
    return sign if is_crew and opens_clause(spans, index) else None
