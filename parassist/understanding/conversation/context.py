"""This module rebuilds the context: whose turn it is, what was asked, and whose radio was keyed."""

import math
from collections.abc import Sequence
from dataclasses import replace

from parassist.incident import Incident, missing
from parassist.incident import events as e
from parassist.incident.board import Board, Crew, Person
from parassist.incident.reports import QUESTIONS, Kind, Report, TurnSummary
from parassist.incident.state import Question, Traffic
from parassist.incident.transitions.questions import ANSWER_WITHIN
from parassist.understanding.conversation import exchange
from parassist.understanding.conversation.own_voice import may_be_ours
from parassist.understanding.reading import Context
from parassist.understanding.reading.scene import EVERYONE, Search

# How long a called unit has the turn. It runs from the decision to call, so includes the call.
JUST_CALLED_SECONDS = 15
STALE_AFTER = 20  # Seconds of silence that end an exchange.
ORDER_LASTS = 45  # Seconds for which a transmission, and any order in it, is remembered.
LONGEST_TRANSMISSION = 30  # Seconds.
AFTERMATH = 1800  # Seconds after a rescue in which it may still be spoken of.


def context_at(
    state: Incident, spoken_at: float, radio_id: str | None = None, channel: str | None = None
) -> Context:
    """Return the context in which to read a transmission that began at `spoken_at`.

    Only the talk on its own channel counts, so a yes never answers a question on another.
    """
    context = _rebuild_exchange(state, spoken_at, channel)
    return with_radio(state.board, radio_id, replace(context, search=_search(state, spoken_at)))


def _search(state: Incident, spoken_at: float) -> Search | None:
    """Return who is being searched for in a current or recent rescue, or None if there is none."""
    rescue = state.rescue
    if rescue is None or (rescue.ended is not None and spoken_at > rescue.ended + AFTERMATH):
        return None
    is_over = rescue.ended is not None
    people = [*state.missing.values()] if is_over else missing.everyone(state)
    units = {unit for alarm in state.emergencies for unit in alarm.units}
    silent = (unit for alarm in state.emergencies for unit in missing.silent_units(state, alarm))
    named = {person.name for person in people if person.name}
    members = named | {name for person in people for name in person.among}
    members |= {name for unit in silent for name in state.board.names_under(unit)}
    units |= {*state.shortfalls, *state.board.crews_of(members)}
    is_emergency = bool(people and state.emergencies)
    return Search(frozenset(units), frozenset(members), frozenset(named), is_emergency, is_over)


def with_radio(board: Board, radio_id: str | None, context: Context) -> Context:
    """Return the context, updated with which crew carries this radio, if the board knows."""
    if not (found := carrier_of(board, radio_id)):
        return context
    crew, person = found
    return replace(
        context,
        radio_of=crew.name,
        radio_speaks_for=_speaks_for(board, crew, person),
        command_radio=board.roles.get("command") in (person.name, crew.name),
    )


def carrier_of(board: Board, radio_id: str | None) -> tuple[Crew, Person] | None:
    """Return the crew and person who carry a radio. For a shared one, that is the first member."""
    for crew, person in board.people() if radio_id else ():
        if any(is_same_radio(radio_id, each) for each in (person.radio_id, *crew.radio_ids)):
            return crew, person
    return None


def is_same_radio(one: str | None, other: str | None) -> bool:
    """Return whether two radio IDs match, ignoring case and leading zeros.

    A spreadsheet drops leading zeros, and hexadecimal is written in either case.
    """
    return bool(one and other and one.lstrip("0").upper() == other.lstrip("0").upper())


def _rebuild_exchange(state: Incident, spoken_at: float, channel: str | None) -> Context:
    """Replay the recent transmissions, and the assistant's own calls, to find what is open."""
    context, ended_at, answer_by = Context(), -math.inf, -math.inf
    last: e.Transmission | None = None
    recent, question = state.conversation(channel).recent, state.question_on(channel)
    for said in _recent_traffic(state, recent, question, spoken_at):
        if isinstance(said, Question):
            is_second = last and said.at - ended_at < STALE_AFTER and _also_asks(last, said.unit)
            context, ended_at = after_question(context, said.unit), said.answer_by - ANSWER_WITHIN
            context = replace(context, question="loose_question") if is_second else context
            answer_by = said.answer_by
            continue
        earlier = _unless_stale(context, said.spoken_at - ended_at)
        context, ended_at, last = _after_transmission(earlier, said), _end_of(said), said
        if any(turn.act in QUESTIONS or turn.speaker in earlier.asked for turn in said.turns):
            answer_by = ended_at + ANSWER_WITHIN
        if state.roll and said.spoken_at < state.roll.called_at:
            context = replace(context, other_business=frozenset())
    context = _unless_stale(context, spoken_at - ended_at)
    if spoken_at > answer_by:
        context = replace(context, asked=frozenset())
    questions = (x for x in recent if isinstance(x, e.QuestionAsked))
    lately = {x.unit for x in questions if x.unit and 0 <= spoken_at - x.at <= ORDER_LASTS}
    context = replace(context, was_asked=context.was_asked | lately)
    called, at = _called_by_the_assistant(state, channel, spoken_at)
    if at is None or at < ended_at or (question and at == question.at):
        return context
    before = context.before * bool(context.asked)
    business = context.other_business - {called}
    return replace(
        context, just_called=called, spoken_to=None, before=before, other_business=business
    )


def _also_asks(said: e.Transmission, unit: str) -> bool:
    """Return whether a transmission put something else to the unit, which a yes could answer."""
    turn = said.turns[-1] if said.turns else TurnSummary()
    if turn.act == "question" or any(report.accounts for report in said.reports):
        return False
    return turn.addressee == unit or (turn.presumed and "?" in said.text)


def _recent_traffic(
    state: Incident, recent: Sequence[Traffic], question: Question | None, spoken_at: float
) -> list[e.Transmission | Question]:
    """Return the recent transmissions and the open question in time order, leaving out echoes."""
    heard = [
        said
        for said in recent
        if isinstance(said, e.Transmission)
        and said.spoken_at <= spoken_at <= _end_of(said) + ORDER_LASTS
        and (said.turns or said.reports or not may_be_ours(said.text, state, said.spoken_at))
    ]
    if question is None or question.began is None or spoken_at < question.began:
        return [*heard]
    began, last = question.began, question.follows
    earlier = [said for said in heard if said.spoken_at < began or said.number <= last]
    return [*earlier, question, *(said for said in heard if said not in earlier)]


def after_question(context: Context, unit: str) -> Context:
    """Return the context once the assistant has asked a unit whether it has PAR."""
    return Context(
        just_called=unit,
        asked=frozenset({unit}),
        orders=context.orders,
        other_business=context.other_business - {unit, EVERYONE},
        just_answered=context.just_answered,
        before=f"{unit}, do you have PAR?",  # The form that the sentence model was trained on.
    )


def _end_of(said: e.Transmission) -> float:
    """Estimate when a transmission ended. It is logged once recognised, which may be much later."""
    return min(said.at, said.spoken_at + LONGEST_TRANSMISSION)


def _unless_stale(context: Context, silence: float) -> Context:
    """Return the context, without its open hail or question if the silence has been too long."""
    if silence <= STALE_AFTER:
        return context
    return Context(
        orders=context.orders,
        other_business=context.other_business,
        just_answered=context.just_answered,
    )


def _after_transmission(context: Context, said: e.Transmission) -> Context:
    *earlier, last = said.turns or (TurnSummary(),)
    for turn in earlier:
        context = exchange.after(context, turn, (), said.text)
    return exchange.after(context, last, [r for r in said.reports if _is_open(r, said)], said.text)


def _is_open(report: Report, said: e.Transmission) -> bool:
    """Return whether a report outlasts its transmission. An order answered within it does not."""
    answered = {turn.speaker for turn in said.turns[1:]}
    return report.kind is not Kind.ASSIGNMENT or (report.unit or report.stranger) not in answered


def _called_by_the_assistant(
    state: Incident, channel: str | None, spoken_at: float
) -> tuple[str | None, float | None]:
    """Return the unit that the assistant has just called on this channel, and when it called.

    The unit is None if several were called, if it has answered since, or if it is known to be on
    another channel. Both are None if there was no recent call.
    """
    recent, patched = state.conversation(channel).recent, state.conversation(channel).patched
    calls = [x for x in recent if isinstance(x, e.Said) and x.units]
    fresh = [x for x in calls if 0 <= spoken_at - x.at <= JUST_CALLED_SECONDS]
    if not fresh:
        return None, None
    at = fresh[-1].at
    unit, *others = {unit for call in fresh if call.at == at for unit in call.units}
    owes_details = any(isinstance(x, e.DetailsAsked) and x.at == at for x in recent)
    is_awaited = owes_details or any(line.outstanding for line in state.lines_under(unit))
    is_here = state.heard_on.get(unit) in (None, state.channel_or_first(channel), *patched)
    return unit if is_awaited and is_here and not others else None, at


def _speaks_for(board: Board, crew: Crew, person: Person) -> frozenset[str]:
    """Return the crews and sectors that a person's radio may answer for.

    They are the person's crew, its sector unless someone else is known to supervise that, and any
    sector that the person or crew supervises, with its crews.
    """
    names = {crew.name}
    for sector in board.sectors.values():
        supervises = sector.supervisor in (person.name, crew.name)
        if supervises or (sector.name == crew.sector and sector.supervisor is None):
            names |= {sector.name}
        if supervises:
            names |= {other.name for other in board.under(sector.name)}
    return frozenset(names)
