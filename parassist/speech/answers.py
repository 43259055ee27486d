"""The answers to expect after a question, and the sound of a yes against that of a no.

"Affirmative" and "negative" end alike, and a radio often loses the start of a transmission. The
decoder then writes some other word. So answers are scored by their letters, with the first few
allowed to be missing, and a yes must beat whatever could be left of a no.
"""

from parassist.reading import Kind
from parassist.reading.pieces.piece import Piece
from parassist.reading.plain.parsing import UNEXPLAINED
from parassist.reading.plain.replies import ANSWERS, PARS
from parassist.reading.statements.voices import is_crew
from parassist.roster.callsigns import could_be, key
from parassist.speech.letters import as_said
from parassist.speech.wordings import Wording, Wordings

MOST_LOST = 7  # Letters: about a third of a second.
SHORTEST = 6  # Letters. What is left of "negative" or "not yet" can sound just like "yes".
# In log probability: how much worse than the decoder's own words an expected answer may fit.
SLACK_PER_LETTER, MOST_SLACK = 0.5, 12.0
NEARLY_AS_GOOD = 1.5  # In log probability, of the decoder's other wordings.

_YESES = (
    *("affirmative", "that's affirmative", "affirm", "that's affirm", "that's correct"),
    *("yes", "yes sir", "yes, we do", "yes, we can", "yes, we have PAR"),
)
_NOES = (
    *("negative", "that's a negative", "that's not correct", "that's incorrect", "not yet"),
    *("no", "nope", "no sir", "no, we don't", "no, we can't", "I can't", "no PAR"),
)


def expected(chosen: Wording, heard: Wordings) -> Wording:
    """Return the expected answer that fits the sound best, if the decoder found nothing better."""
    context, scene = heard.setting.context, heard.setting.scene
    unit = context.just_called
    if unit is None or unit not in context.asked or _stands(chosen, unit, heard):
        return chosen
    near = (each for each in heard.all if each.score > chosen.score - NEARLY_AS_GOOD)
    repairs = (_with_its_type(each.text, unit, heard) for each in (chosen, *near))
    if repaired := next(filter(None, repairs), None):
        return heard.add(chosen, [repaired])[0]
    counts = range(1, max(scene.sizes(unit)) + 1)
    pars = [f"{unit} has PAR.", *(f"{unit}, PAR with {count}." for count in counts)]
    texts = [text for words in (*_YESES, *_NOES) for text in _signed(words, unit)] + pars
    score, best = max(zip(fits(heard, texts), texts, strict=True))
    slack = min(MOST_SLACK, SLACK_PER_LETTER * len(best))
    if score < max(fits(heard, [each.text for each in heard.all])) - slack:
        return chosen
    (answer,) = heard.add(chosen, [best])
    return answer


def _stands(chosen: Wording, unit: str, heard: Wordings) -> bool:
    """Return whether the decoder's words already mean something, or name some other unit."""
    signs = [piece.sign for piece in heard.pieces(chosen.text) if is_crew(piece.sign)]
    # "Engine 19" may be written as a "Quint 19" or an "Engine 90" that is not at the fire.
    is_another = any(
        sign.name != unit if sign.name else not (sign.stranger and could_be(sign.stranger, unit))
        for sign in filter(None, signs)
    )
    said = (
        r for r in chosen.reading.reports if r.accounts or r.is_danger or r.kind is Kind.STANDBY
    )
    return is_another or any(report.sure and not report.is_answer for report in said)


def _with_its_type(text: str, unit: str, heard: Wordings) -> str | None:
    """Return "Squad 23, affirmative" for "Fourth 23, affirmative", whose start was garbled."""
    cover = heard.cover(text)
    tokens = [token for piece in cover for token in piece.tokens]
    is_garbled = cover and cover[0].kind == UNEXPLAINED and not tokens[0].sign
    is_a_reply = any(piece.kind in (*ANSWERS, *PARS) for piece in cover[2:])
    if is_garbled and is_a_reply and tokens[1].word == key(unit)[-1]:
        return unit + text[tokens[1].end : tokens[-1].end] + "."
    return None


def _signed(words: str, unit: str) -> list[str]:
    first = words[0].upper() + words[1:]
    after = (f"{first}{to}." for to in ("", ", Command", f", {unit}"))
    return [*after, f"{unit}, {words}.", f"Command from {unit}, {words}."]


def opposites(text: str, heard: Wordings) -> list[str]:
    """Return the same transmission with each no in place of its yes, or each yes for its no."""
    answer = _answer_in(text, heard)
    before, after = text[: answer.tokens[0].start], text[answer.tokens[-1].end :]
    return [before + each + after for each in (_NOES if answer.kind == "yes" else _YESES)]


def is_unprovable(answer: Wording, unit: str | None, heard: Wordings) -> bool:
    """Return whether an answer may be the end of some other word, or fits another unit better."""
    end = _answer_in(answer.text, heard).tokens[-1].end
    said, after = (" ".join(as_said(part)) for part in (answer.text[:end], answer.text[end:]))
    others = [" ".join(as_said(each)) for each in opposites(answer.text[:end], heard)]
    shared = max(
        n for n in range(len(said)) if any(x.endswith(said[len(said) - n :]) for x in others)
    )
    if heard.letters.count - len(after) < max(SHORTEST, shared + 2):
        return True
    units = {party.name for party in heard.setting.scene.parties} - {unit}
    theirs = [w.text for w in heard.all if any(turn.speaker in units for turn in w.reading.turns)]
    ours, *rivals = fits(heard, [answer.text, *theirs])
    return any(rival > ours + 1 for rival in rivals)


def _answer_in(text: str, heard: Wordings) -> Piece:
    return next(piece for piece in heard.cover(text) if piece.kind in ANSWERS)


def fits(heard: Wordings, texts: list[str]) -> list[float]:
    """Return how well each fits the letters, whole or with its start lost."""
    return heard.letters.scores(texts, MOST_LOST)
