"""This module reads what only the sentence model found, since no phrase matched.

Such a report is unsure, unless the grammar bears it out with a count or with plain words.
"""

from collections.abc import Iterator

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from parassist.policy import Benchmark
from parassist.understanding.reading.meanings import (
    agreement,
    benchmarks,
    maydays,
    pars,
    rescue,
    situations,
    trouble,
)
from parassist.understanding.reading.plain.replies import NAMING
from parassist.understanding.reading.sentence_model.labels import Label
from parassist.understanding.reading.statements.statement import Statement
from parassist.understanding.reading.statements.turns import COMMAND

LONGEST_CRY_FOR_HELP = 12  # Words.

_OF_THE_FIREGROUND = ("sign", "member", "person", "place", "task", "thing", "par", "bare_par")


def read_model_guesses(statement: Statement, found: list[Report]) -> Iterator[Report]:
    """Yield the trouble, benchmark or possible PAR that the model finds and the grammar missed.

    `statement` is the transmission's last, and `found` holds what the grammar read.
    """
    is_a_cry = sum(len(span.tokens) for span in statement.spans) <= LONGEST_CRY_FOR_HELP
    if not (is_a_cry or _is_fireground_talk(statement)):
        return
    troubles = list(_guessed_trouble(statement, found)) or _low_air_without_unit(statement, found)
    placed = (situations.with_situation(report, statement) for report in troubles)
    alarms = [kept for report in placed for kept in rescue.unless_already_known(report, statement)]
    yield from alarms
    if _is_fireground_talk(statement) and all(
        each.kind is not Kind.MAYDAY for each in (*found, *troubles)
    ):
        yield from _guessed_benchmark(statement, found)
    ends_in_a_par = (
        statement.scores.of(Label.PAR, [*statement.clause_before, statement.span])
        >= agreement.CERTAIN
    )
    ends_in_a_par &= statement.span.kind != "standby"
    no_answer = (Kind.BENCHMARK, Kind.STANDBY) if ends_in_a_par else (Kind.BENCHMARK,)
    is_answered = alarms or any(report.kind not in no_answer for report in found)
    if not is_answered and statement.chance(Label.PAR) >= agreement.POSSIBLE:
        yield from pars.possible_pars(statement, Doubt.GUESS)


def _is_fireground_talk(statement: Statement) -> bool:
    """Return whether the transmission has a fireground word, or came from a crew's radio.

    The model knows only the fireground, and would find trouble in a broadcast or a novel.
    """
    is_known = (
        any(span.kind in _OF_THE_FIREGROUND for span in statement.spans)
        or statement.context.radio_of
    )
    return bool(is_known or statement.book.mentions("fireground", statement.spans))


def _guessed_trouble(statement: Statement, found: list[Report]) -> Iterator[Report]:
    """Yield a mayday or shortfall that the model finds, beyond any trouble in `found`."""
    is_a_question = statement.hail.talks_down and statement.span.pause == "?"
    is_commands_no = (
        statement.context.just_called == COMMAND and statement.chance(Label.NO) >= agreement.CERTAIN
    )
    is_a_denial = statement.context.question == "asks_if_short" and all(
        span.kind in (*NAMING, "command", "no") for span in statement.plain_spans
    )
    if (
        is_a_question
        or (is_a_denial and statement.context.asked)
        or (is_commands_no and len(statement.spans) < 3)
        or any(report.kind is Kind.MAYDAY for report in found)
    ):
        return
    mayday = statement.scores.anywhere(Label.MAYDAY, statement.spans)
    missing = statement.scores.anywhere(Label.MISSING, statement.spans)
    is_raised = any(report.is_trouble for report in found)
    if is_raised:
        says_more = sum(span.kind == "word" for span in statement.spans) > 1
        is_mayday = mayday >= agreement.CERTAIN and (says_more or missing < agreement.LIKELY)
    elif agreement.is_proposed(statement.scores, statement.spans, Label.MAYDAY, Label.MISSING):
        is_mayday = mayday >= min(missing, agreement.LIKELY)
    else:
        return
    unit, stranger = maydays.caller(statement)
    if (
        not (is_mayday or is_raised)
        and missing >= agreement.CERTAIN
        and (short := _shortfall_from_two_counts(statement))
    ):
        yield Report(Kind.SHORT, unit, short)
    elif is_mayday or not (is_raised or statement.book.mentions("stop_pars", statement.spans)):
        yield Report(
            Kind.MAYDAY if is_mayday else Kind.SHORT,
            unit,
            members=trouble.only_member(statement, unit),
            stranger=stranger,
            retold=statement.is_read_back,
        ).doubted(Doubt.GUESS, "it sounds like trouble")


def _low_air_without_unit(statement: Statement, found: list[Report]) -> Iterator[Report]:
    """Yield a possible mayday for low air from a speaker who cannot be identified.

    With no unit there is no reminder to give, and Command must still hear of it.
    """
    unit, stranger = maydays.caller(statement)
    is_placed = unit or any(span.sign and span.sign.name for span in statement.spans)
    if (
        is_placed
        or found
        or statement.hail.talks_down
        or statement.context.unit_to_answer(statement.scene)
    ):
        return
    is_of_air = any(span.kind == "air_low" or "air" in span.words for span in statement.spans)
    if is_of_air and statement.chance(Label.LOW_AIR) >= agreement.CERTAIN:
        yield Report(Kind.MAYDAY, stranger=stranger).doubted(
            Doubt.NO_UNIT, "low air, from no unit on the board"
        )


def _shortfall_from_two_counts(statement: Statement) -> int | None:
    """Return how many are missing in "five went up and four came down", from a crew of five."""
    numbers = {
        t.number for span in statement.turn_spans for t in span.tokens if t.number and not t.label
    }
    is_plain = len(statement.subjects) == 1 and not any(
        each.kind in ("hedge", "readback") for each in statement.turn_spans
    )
    if (
        is_plain
        and len(numbers) == 2
        and max(numbers) in statement.sizes
        and not statement.hail.talks_down
    ):
        return max(numbers) - min(numbers)
    return None


def _guessed_benchmark(statement: Statement, found: list[Report]) -> Iterator[Report]:
    """Yield the benchmark that the model is confident of, if the grammar found none."""
    was_judged = any(span.is_cue and span.section == "benchmarks" for span in statement.spans)
    if was_judged or any(report.name for report in found):
        return
    chance, name = max((statement.scores.of(name, statement.spans), name) for name in Benchmark)
    is_only_talk = statement.scores.of(f"about:{name}", statement.spans) >= agreement.CERTAIN
    needed = agreement.ENOUGH_TO_PROTECT if name.is_hazard else agreement.CERTAIN
    if chance >= needed and not is_only_talk:
        unit = statement.subjects[0].name if len(statement.subjects) == 1 else None
        report = Report(Kind.BENCHMARK, unit, name=name, retold=benchmarks.is_retold(statement))
        is_plain = name.lowers_guard and benchmarks.is_plain(statement, name)
        yield report.doubted(None if is_plain and not statement.is_read_back else Doubt.GUESS)
