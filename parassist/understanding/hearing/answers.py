"""This module hears the answer to a question, and weighs the sound of a yes against a no.

"Affirmative" and "negative" end alike, and a radio often loses the start of a transmission. The
decoder then writes some other word. So answers are scored by the CTC head, with the first few
letters allowed to be missing, and a yes must beat whatever could be left of a no.
"""

from parassist.roster.callsigns import could_be, key
from parassist.speech.ctc import as_said
from parassist.speech.hypotheses import Hypothesis
from parassist.understanding.hearing.readings import Readings
from parassist.understanding.reading import Kind
from parassist.understanding.reading.plain.parsing import UNEXPLAINED
from parassist.understanding.reading.plain.replies import ANSWERS, PARS
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.statements.turns import is_crew

MOST_LOST = 7  # Letters that may be missing from the start: about a third of a second.
# The fewest letters that prove an answer. The end of "negative" or "not yet" can sound like "yes".
SHORTEST = 6
# In log probability: how much worse than the decoder's own words an expected answer may fit.
SLACK_PER_LETTER, MOST_SLACK = 0.5, 12.0
NEARLY_AS_GOOD = 1.5  # In log probability: a hypothesis this close may have its call sign repaired.

_YESES = (
    *("affirmative", "that's affirmative", "affirm", "that's affirm", "that's correct"),
    *("yes", "yes sir", "yes, we do", "yes, we can", "yes, we have PAR"),
)
_NOES = (
    *("negative", "that's a negative", "that's not correct", "that's incorrect", "not yet"),
    *("no", "nope", "no sir", "no, we don't", "no, we can't", "I can't", "no PAR"),
)


def expected(chosen: Hypothesis, heard: Readings) -> Hypothesis:
    """Return the expected answer that best fits the sound, if a unit was just asked a question.

    Return `chosen` if no answer is due, if it already makes sense, or if no answer fits well
    enough.
    """
    context, scene = heard.context, heard.scene
    unit = context.just_called
    if unit is None or unit not in context.asked or _needs_no_repair(chosen, unit, heard):
        return chosen
    near = (each for each in heard.all if each.score > chosen.score - NEARLY_AS_GOOD)
    repairs = (_with_call_sign_repaired(each.text, unit, heard) for each in (chosen, *near))
    if repaired := next(filter(None, repairs), None):
        return heard.add(chosen, [repaired])[0]
    counts = range(1, max(scene.sizes(unit)) + 1)
    pars = [f"{unit} has PAR.", *(f"{unit}, PAR with {count}." for count in counts)]
    texts = [text for words in (*_YESES, *_NOES) for text in _phrasings(words, unit)] + pars
    score, best = max(zip(ctc_scores(heard, texts), texts, strict=True))
    slack = min(MOST_SLACK, SLACK_PER_LETTER * len(best))
    if score < max(ctc_scores(heard, [each.text for each in heard.all])) - slack:
        return chosen
    (answer,) = heard.add(chosen, [best])
    return answer


def _needs_no_repair(chosen: Hypothesis, unit: str, heard: Readings) -> bool:
    """Return whether the chosen text already has a sure meaning, or names some other unit."""
    signs = [span.sign for span in heard.spans(chosen.text) if is_crew(span.sign)]
    # "Engine 19" may be written as a "Quint 19" or an "Engine 90" that is not at the fire.
    is_another = any(
        sign.name != unit if sign.name else not (sign.stranger and could_be(sign.stranger, unit))
        for sign in filter(None, signs)
    )
    said = (
        r
        for r in heard.reading(chosen).reports
        if r.accounts or r.is_danger or r.kind is Kind.STANDBY
    )
    return is_another or any(report.sure and not report.is_answer for report in said)


def _with_call_sign_repaired(text: str, unit: str, heard: Readings) -> str | None:
    """Repair a reply whose first word was garbled: "Fourth 23, yes" becomes "Squad 23, yes"."""
    spans = heard.plain_spans(text)
    tokens = [token for span in spans for token in span.tokens]
    is_garbled = spans and spans[0].kind == UNEXPLAINED and not tokens[0].sign
    is_a_reply = any(span.kind in (*ANSWERS, *PARS) for span in spans[2:])
    if is_garbled and is_a_reply and tokens[1].word == key(unit)[-1]:
        return unit + text[tokens[1].end : tokens[-1].end] + "."
    return None


def _phrasings(words: str, unit: str) -> list[str]:
    """Return the ways that a unit may give this answer, with and without call signs."""
    first = words[0].upper() + words[1:]
    after = (f"{first}{to}." for to in ("", ", Command", f", {unit}"))
    return [*after, f"{unit}, {words}.", f"Command from {unit}, {words}."]


def opposites(text: str, heard: Readings) -> list[str]:
    """Return the text with each kind of no in place of its yes, or each yes in place of its no."""
    answer = _answer_in(text, heard)
    before, after = text[: answer.tokens[0].start], text[answer.tokens[-1].end :]
    return [before + each + after for each in (_NOES if answer.kind == "yes" else _YESES)]


def is_unprovable(answer: Hypothesis, unit: str | None, heard: Readings) -> bool:
    """Return whether an answer may be the end of some other word, or fits another unit better."""
    end = _answer_in(answer.text, heard).tokens[-1].end
    said, after = (" ".join(as_said(part)) for part in (answer.text[:end], answer.text[end:]))
    others = [" ".join(as_said(each)) for each in opposites(answer.text[:end], heard)]
    shared = max(
        n for n in range(len(said)) if any(x.endswith(said[len(said) - n :]) for x in others)
    )
    if heard.ctc.letter_count - len(after) < max(SHORTEST, shared + 2):
        return True
    units = {party.name for party in heard.scene.parties} - {unit}
    theirs = [
        w.text for w in heard.all if any(turn.speaker in units for turn in heard.reading(w).turns)
    ]
    ours, *rivals = ctc_scores(heard, [answer.text, *theirs])
    return any(rival > ours + 1 for rival in rivals)


def _answer_in(text: str, heard: Readings) -> Span:
    return next(span for span in heard.plain_spans(text) if span.kind in ANSWERS)


def ctc_scores(heard: Readings, texts: list[str]) -> list[float]:
    """Return each text's CTC score, allowing for the start of the transmission to be lost."""
    return heard.ctc.scores(texts, MOST_LOST)
