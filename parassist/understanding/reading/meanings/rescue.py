"""Telling talk of someone who is missing already from new trouble.

The words are first read as if no rescue were on. The sentence model also says what they would mean
in one. Trouble becomes mere news only if it is certain of that, and the grammar sees nothing new.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report, RescueStep, Situation
from parassist.understanding.reading.meanings import agreement, places
from parassist.understanding.reading.scene import Search
from parassist.understanding.reading.sentence_model.labels import Label
from parassist.understanding.reading.statements.statement import Statement
from parassist.understanding.reading.statements.turns import Turn, is_crew
from parassist.understanding.reading.words.tokens import Rank

_STEPS: dict[Label, RescueStep] = {
    Label.VICTIM_OUT: "out",
    Label.VICTIM_FOUND: "with_victim",
    Label.RIT_LAUNCH: "deployed",
}
_HAIL = ("sign", "from", "to", "this_is", "filler", "negation")
_OTHERS = {"my", "our", "mine", "ours", "us", "another", "second", "too", "also", "partner"}
_OWN_COUNT = {"minus", "par", "my", "our", "mine", "ours", "us", "short"}


def weighed(report: Report, said: Statement) -> Iterator[Report]:
    """Yield the report as it stands, or as a possible alarm, or not at all if it is only talk."""
    search = said.context.search
    if not (search and report.is_trouble):
        yield report
        return
    if _is_a_search_for_another(report, said, search):
        return
    if _is_a_rescuers_own(report, said):
        report = replace(report, another=True)
    if _is_new(report, said, search):
        yield report
        return
    of_victim = said.scores.anywhere(Label.OF_VICTIM, said.spans)
    fresh = said.scores.anywhere(Label.NEW_TROUBLE, said.spans)
    is_mention = report.reason is Doubt.MENTION and (search.is_emergency or search.is_over)
    if is_mention and fresh < agreement.CERTAIN:  # "We copy your mayday."
        return
    if of_victim < agreement.LIKELY or fresh >= agreement.CERTAIN:
        yield report
    elif (
        of_victim < agreement.CERTAIN
        or _names_a_member_of_another_crew(said, search)
        or (fresh >= agreement.WORTH_A_LOOK and not _is_only_of_the_victim(said, search))
    ):
        yield report.doubted(Doubt.REPEAT)


def _names_a_member_of_another_crew(said: Statement, search: Search) -> bool:
    """Return whether it speaks of someone from a crew that has nobody missing.

    The sentence model sees no call signs, so it takes "a guy from Truck 2" for the known victim.
    """
    own = (said.hail.speaker, said.hail.addressee)
    crews = (b.sign for a, b in pairwise(said.tokens) if a.word in ("from", "of", "off"))
    return any(
        sign and sign.rank is Rank.UNIT and sign not in own and sign.name not in search.units
        for sign in crews
    )


def _is_only_of_the_victim(said: Statement, search: Search) -> bool:
    """Return whether it names the victim, says "he" or is a relay, and speaks of nobody else."""
    words = [token.word for token in said.tokens]
    named = [{*token.members} for token in said.tokens if token.members]
    is_of_others = any(names.isdisjoint(search.named) for names in named)
    is_of_others |= not _OTHERS.isdisjoint(words) or ("we", "are") in pairwise(words)
    return not is_of_others and bool(named or said.is_relayed or {"he", "she"} & {*words})


def _is_a_search_for_another(report: Report, said: Statement, search: Search) -> bool:
    """Return whether a crew only says that it has not found someone of another crew, by name."""
    clause = [*said.before, said.span, *said.after]
    named = {name for span in clause for token in span.tokens for name in token.members}
    is_of_its_own = any(not _OWN_COUNT.isdisjoint(span.words) for span in said.turn)
    rest = [span for span in said.turn if span not in clause and span.kind not in _HAIL]
    is_only_theirs = bool(named) and {*named, *report.members} <= search.named
    return (
        report.kind is Kind.SHORT
        and is_only_theirs
        and (report.count or 1) <= len(named)
        and all(named.isdisjoint(crew.members) for crew in said.scene.crews([report.unit]))
        and not (is_of_its_own or search.is_over or report.another)
        and not (rest and report.reason is Doubt.GUESS)  # It may be a guess at the rest.
    )


def _is_a_rescuers_own(report: Report, said: Statement) -> bool:
    """Return whether the RIT tells of its own trouble, which is never that of anyone it found."""
    is_rit = any("rit" in party.roles for party in said.scene.under(report.unit or ""))
    is_fresh = said.scores.anywhere(Label.NEW_TROUBLE, said.spans) >= agreement.CERTAIN
    is_own = any(word in ("my", "mine", "our", "ours") for x in said.turn for word in x.words)
    return report.kind is Kind.MAYDAY and is_rit and is_fresh and is_own and not report.members


def _is_new(report: Report, said: Statement, search: Search) -> bool:
    """Return whether it must be taken as it stands, whatever the sentence model makes of it."""
    if report.another or not {*report.members} <= search.members:
        return True
    is_from_above = said.hail.talks_down or said.is_relayed or said.is_read_back
    is_from_above |= said.chance(Label.ORDER) >= agreement.LIKELY
    if search.is_over:  # No alarm stands, so nothing may be dropped on the model's word alone.
        is_carried = said.scores.anywhere(Label.VICTIM_OUT, said.spans) >= agreement.CERTAIN
        refers_back = report.retold or said.book.mentions("refers_back", said.spans)
        return not (refers_back or (is_carried and not report.sure))
    if report.kind is not Kind.MAYDAY:
        is_counted = not said.span.is_cue and not _OWN_COUNT.isdisjoint(said.span.words)
        is_its_own = report.unit in search.units or is_counted or report.is_answer
        return report.sure and is_its_own and not is_from_above
    if said.span.kind == "mayday":
        return not (report.retold or is_from_above or _is_passed_on(report, said, search))
    is_named_at_last = report.sure and not {*report.members} <= search.named
    # Someone who was only unaccounted for may have been found hurt or trapped.
    is_found = said.scores.anywhere(Label.VICTIM_FOUND, said.spans) >= agreement.WORTH_A_LOOK
    is_worse = not (search.is_emergency or is_from_above) and (is_found or report.sure)
    return is_named_at_last or is_worse


def _is_passed_on(report: Report, said: Statement, search: Search) -> bool:
    """Return whether it tells of "a mayday" for a unit that has one, and names no new caller."""
    units = {token.sign.name for token in said.tokens if token.sign and is_crew(token.sign)}
    is_told_of = any(span.words[-1] == "a" for span in said.before[-1:])
    is_known = search.is_emergency and bool(units) and units <= search.units
    return is_told_of and is_known and not (report.unit or report.stranger)


def _step(turn: Turn, search: Search) -> RescueStep | None:
    """Return the RIT's progress. Only the grammar knows the victim's name."""
    tokens = [token for span in turn.spans for token in span.tokens]
    is_with = any(a.word == "with" and search.named & {*b.members} for a, b in pairwise(tokens))
    if is_with and turn.chance(Label.OUT) >= agreement.CERTAIN:
        return "out"
    likely = (x for label, x in _STEPS.items() if turn.chance(label) >= agreement.ENOUGH_TO_PROTECT)
    return next(likely, None)


def news(turn: Turn, found: list[Report]) -> Iterator[Report]:
    """Yield what a turn adds to the record of the missing: words, a place, the RIT's progress."""
    said, search = turn.said, turn.said.context.search
    if search is None or search.is_over:
        return

    unit, step = turn.crew.name if turn.crew else None, _step(turn, search)
    if any(report.is_trouble for report in found):  # Its words and place are with that report.
        yield from [Report(Kind.RESCUE, unit, step=step)] if step else []
        return
    is_of_victim = turn.chance(Label.OF_VICTIM) >= agreement.LIKELY
    may_be_victim = is_of_victim and (turn.crew is None or unit in search.units)
    members = said.members(turn.spans, None)
    sought = tuple(name for name in members if name in search.members)
    place = places.of_victim(said, turn.spans, may_be_victim) if sought == members else None
    if is_of_victim or step or search.named & {*sought} or (place and unit in search.units):
        signs = (t.sign.name for span in turn.spans for t in span.tokens if t.sign)
        crews = tuple(dict.fromkeys(name for name in signs if name and name in search.units))
        where = Situation(place) if place else None
        yield Report(Kind.RESCUE, unit, members=sought, crews=crews, situation=where, step=step)
