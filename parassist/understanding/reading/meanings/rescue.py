"""This module tells new trouble from talk about someone who is already missing.

The words are first read as if there were no rescue. The sentence model also scores what they would
mean during one. A report of trouble is taken for such talk only if the model is certain of that,
and the grammar finds nothing new.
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


def unless_already_known(report: Report, statement: Statement) -> Iterator[Report]:
    """Yield the report, unless it is only talk about trouble that a search already covers.

    If it may be either that or new trouble, it is yielded as a possible alarm. With no search,
    every report passes unchanged.
    """
    search = statement.context.search
    if not (search and report.is_trouble):
        yield report
        return
    if _is_a_search_for_another(report, statement, search):
        return
    if _is_rits_own_mayday(report, statement):
        report = replace(report, another=True)
    if _is_new(report, statement, search):
        yield report
        return
    of_victim = statement.scores.anywhere(Label.OF_VICTIM, statement.spans)
    fresh = statement.scores.anywhere(Label.NEW_TROUBLE, statement.spans)
    is_mention = report.reason is Doubt.MENTION and (search.is_emergency or search.is_over)
    if is_mention and fresh < agreement.CERTAIN:  # "We copy your mayday."
        return
    if of_victim < agreement.LIKELY or fresh >= agreement.CERTAIN:
        yield report
    elif (
        of_victim < agreement.CERTAIN
        or _names_a_member_of_another_crew(statement, search)
        or (fresh >= agreement.POSSIBLE and not _is_only_of_the_victim(statement, search))
    ):
        yield report.doubted(Doubt.REPEAT)


def _names_a_member_of_another_crew(statement: Statement, search: Search) -> bool:
    """Return whether the words speak of someone from a crew that has nobody missing.

    The sentence model sees no call signs, so it takes "a guy from Truck 2" for the known victim.
    """
    own = (statement.hail.speaker, statement.hail.addressee)
    crews = (b.sign for a, b in pairwise(statement.tokens) if a.word in ("from", "of", "off"))
    return any(
        sign and sign.rank is Rank.UNIT and sign not in own and sign.name not in search.units
        for sign in crews
    )


def _is_only_of_the_victim(statement: Statement, search: Search) -> bool:
    """Return whether the words name the victim, say "he" or are relayed, and name nobody else."""
    words = [token.word for token in statement.tokens]
    named = [{*token.members} for token in statement.tokens if token.members]
    is_of_others = any(names.isdisjoint(search.named) for names in named)
    is_of_others |= not _OTHERS.isdisjoint(words) or ("we", "are") in pairwise(words)
    return not is_of_others and bool(named or statement.is_relayed or {"he", "she"} & {*words})


def _is_a_search_for_another(report: Report, statement: Statement, search: Search) -> bool:
    """Return whether a crew only says that it has not found another crew's named victim."""
    clause = [*statement.clause_before, statement.span, *statement.clause_after]
    named = {name for span in clause for token in span.tokens for name in token.members}
    is_of_its_own = any(not _OWN_COUNT.isdisjoint(span.words) for span in statement.turn_spans)
    rest = [span for span in statement.turn_spans if span not in clause and span.kind not in _HAIL]
    is_only_theirs = bool(named) and {*named, *report.members} <= search.named
    return (
        report.kind is Kind.SHORT
        and is_only_theirs
        and (report.count or 1) <= len(named)
        and all(named.isdisjoint(crew.members) for crew in statement.scene.crews([report.unit]))
        and not (is_of_its_own or search.is_over or report.another)
        # The model's guess may come from the rest of the turn.
        and not (rest and report.reason is Doubt.GUESS)
    )


def _is_rits_own_mayday(report: Report, statement: Statement) -> bool:
    """Return whether the RIT reports trouble of its own, as distinct from the victim's."""
    is_rit = any("rit" in party.roles for party in statement.scene.under(report.unit or ""))
    is_fresh = statement.scores.anywhere(Label.NEW_TROUBLE, statement.spans) >= agreement.CERTAIN
    is_own = any(
        word in ("my", "mine", "our", "ours") for x in statement.turn_spans for word in x.words
    )
    return report.kind is Kind.MAYDAY and is_rit and is_fresh and is_own and not report.members


def _is_new(report: Report, statement: Statement, search: Search) -> bool:
    """Return whether the report must be kept as new trouble, even if it sounds like old news."""
    if report.another or not {*report.members} <= search.members:
        return True
    is_from_above = statement.hail.talks_down or statement.is_relayed or statement.is_read_back
    is_from_above |= statement.chance(Label.ORDER) >= agreement.LIKELY
    if search.is_over:  # No alarm stands, so nothing may be dropped on the model's word alone.
        is_carried = (
            statement.scores.anywhere(Label.VICTIM_OUT, statement.spans) >= agreement.CERTAIN
        )
        refers_back = report.retold or statement.book.mentions("refers_back", statement.spans)
        return not (refers_back or (is_carried and not report.sure))
    if report.kind is not Kind.MAYDAY:
        is_counted = not statement.span.is_cue and not _OWN_COUNT.isdisjoint(statement.span.words)
        is_its_own = report.unit in search.units or is_counted or report.is_answer
        return report.sure and is_its_own and not is_from_above
    if statement.span.kind == "mayday":
        return not (report.retold or is_from_above or _is_passed_on(report, statement, search))
    is_named_at_last = report.sure and not {*report.members} <= search.named
    # Someone who was only unaccounted for may have been found hurt or trapped.
    is_found = statement.scores.anywhere(Label.VICTIM_FOUND, statement.spans) >= agreement.POSSIBLE
    is_worse = not (search.is_emergency or is_from_above) and (is_found or report.sure)
    return is_named_at_last or is_worse


def _is_passed_on(report: Report, statement: Statement, search: Search) -> bool:
    """Return whether the words tell of "a mayday" for a unit that has one, with no new caller."""
    units = {token.sign.name for token in statement.tokens if token.sign and is_crew(token.sign)}
    is_told_of = any(span.words[-1] == "a" for span in statement.clause_before[-1:])
    is_known = search.is_emergency and bool(units) and units <= search.units
    return is_told_of and is_known and not (report.unit or report.stranger)


def _rescue_step(turn: Turn, search: Search) -> RescueStep | None:
    """Return the step of the rescue that the turn reports: deployed, with the victim, or out.

    The model does not know the victim's name, so the grammar reads "out with Baxter".
    """
    tokens = [token for span in turn.spans for token in span.tokens]
    is_with = any(a.word == "with" and search.named & {*b.members} for a, b in pairwise(tokens))
    if is_with and turn.chance(Label.OUT) >= agreement.CERTAIN:
        return "out"
    likely = (x for label, x in _STEPS.items() if turn.chance(label) >= agreement.ENOUGH_TO_PROTECT)
    return next(likely, None)


def read_rescue_news(turn: Turn, found: list[Report]) -> Iterator[Report]:
    """Yield what a turn adds to an open search: talk of the victim, a place or the RIT's step."""
    statement, search = turn.statement, turn.statement.context.search
    if search is None or search.is_over:
        return

    unit, step = turn.crew.name if turn.crew else None, _rescue_step(turn, search)
    # That report already carries the words and place.
    if any(report.is_trouble for report in found):
        yield from [Report(Kind.RESCUE, unit, step=step)] if step else []
        return
    is_of_victim = turn.chance(Label.OF_VICTIM) >= agreement.LIKELY
    may_be_victim = is_of_victim and (turn.crew is None or unit in search.units)
    members = statement.members_named(turn.spans, None)
    sought = tuple(name for name in members if name in search.members)
    place = (
        places.victim_location(statement, turn.spans, may_be_victim) if sought == members else None
    )
    if is_of_victim or step or search.named & {*sought} or (place and unit in search.units):
        signs = (t.sign.name for span in turn.spans for t in span.tokens if t.sign)
        crews = tuple(dict.fromkeys(name for name in signs if name and name in search.units))
        where = Situation(place) if place else None
        yield Report(Kind.RESCUE, unit, members=sought, crews=crews, situation=where, step=step)
