"""What only the sentence model understood. By itself that is never sure."""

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

LONGEST_CRY = 12  # Words.

_OF_THE_FIREGROUND = ("sign", "member", "person", "place", "task", "thing", "par", "bare_par")


def unmatched(said: Statement, found: list[Report]) -> Iterator[Report]:
    """`said` is the last span of the transmission, and `found` is what the grammar read."""
    is_a_cry = sum(len(span.tokens) for span in said.spans) <= LONGEST_CRY
    if not (is_a_cry or _is_radio_talk(said)):
        return
    troubles = list(_trouble(said, found)) or _nobodys_low_air(said, found)
    placed = (situations.added_to(report, said) for report in troubles)
    alarms = [kept for report in placed for kept in rescue.weighed(report, said)]
    yield from alarms
    if _is_radio_talk(said) and all(each.kind is not Kind.MAYDAY for each in (*found, *troubles)):
        yield from _benchmarks(said, found)
    ends_in_a_par = said.scores.of(Label.PAR, [*said.before, said.span]) >= agreement.CERTAIN
    ends_in_a_par &= said.span.kind != "standby"
    no_answer = (Kind.BENCHMARK, Kind.STANDBY) if ends_in_a_par else (Kind.BENCHMARK,)
    is_answered = alarms or any(report.kind not in no_answer for report in found)
    if not is_answered and said.chance(Label.PAR) >= agreement.WORTH_A_LOOK:
        yield from pars.possible(said, Doubt.GUESS)


def _is_radio_talk(said: Statement) -> bool:
    """The model knows only the fireground, and finds trouble in a broadcast or a novel."""
    is_known = any(p.kind in _OF_THE_FIREGROUND for p in said.spans) or said.context.radio_of
    return bool(is_known or said.book.mentions("fireground", said.spans))


def _trouble(said: Statement, found: list[Report]) -> Iterator[Report]:
    is_a_question = said.hail.talks_down and said.span.pause == "?"
    is_commands_no = (
        said.context.just_called == COMMAND and said.chance(Label.NO) >= agreement.CERTAIN
    )
    is_a_denial = said.context.question == "asks_if_short" and all(
        span.kind in (*NAMING, "command", "no") for span in said.cover
    )
    if (
        is_a_question
        or (is_a_denial and said.context.asked)
        or (is_commands_no and len(said.spans) < 3)
        or any(report.kind is Kind.MAYDAY for report in found)
    ):
        return
    mayday = said.scores.anywhere(Label.MAYDAY, said.spans)
    missing = said.scores.anywhere(Label.MISSING, said.spans)
    is_raised = any(report.is_trouble for report in found)
    if is_raised:
        says_more = sum(span.kind == "word" for span in said.spans) > 1
        is_mayday = mayday >= agreement.CERTAIN and (says_more or missing < agreement.LIKELY)
    elif agreement.is_proposed(said.scores, said.spans, Label.MAYDAY, Label.MISSING):
        is_mayday = mayday >= min(missing, agreement.LIKELY)
    else:
        return
    unit, stranger = maydays.caller(said)
    if (
        not (is_mayday or is_raised)
        and missing >= agreement.CERTAIN
        and (short := _difference(said))
    ):
        yield Report(Kind.SHORT, unit, short)
    elif is_mayday or not (is_raised or said.book.mentions("stop_pars", said.spans)):
        yield Report(
            Kind.MAYDAY if is_mayday else Kind.SHORT,
            unit,
            members=trouble.only_member(said, unit),
            stranger=stranger,
            retold=said.is_read_back,
        ).doubted(Doubt.GUESS, "it sounds like trouble")


def _nobodys_low_air(said: Statement, found: list[Report]) -> Iterator[Report]:
    """With no unit there is no reminder to give, and Command must still hear of it."""
    unit, stranger = maydays.caller(said)
    is_placed = unit or any(span.sign and span.sign.name for span in said.spans)
    if is_placed or found or said.hail.talks_down or said.context.unit_to_answer(said.scene):
        return
    is_of_air = any(span.kind == "air_low" or "air" in span.words for span in said.spans)
    if is_of_air and said.chance(Label.LOW_AIR) >= agreement.CERTAIN:
        yield Report(Kind.MAYDAY, stranger=stranger).doubted(
            Doubt.NO_UNIT, "low air, from no unit on the board"
        )


def _difference(said: Statement) -> int | None:
    """As in "five went up and four came down", from a crew of five: the grammar has the count."""
    numbers = {t.number for span in said.turn for t in span.tokens if t.number and not t.label}
    is_plain = len(said.subjects) == 1 and not any(
        p.kind in ("hedge", "readback") for p in said.turn
    )
    if is_plain and len(numbers) == 2 and max(numbers) in said.sizes and not said.hail.talks_down:
        return max(numbers) - min(numbers)
    return None


def _benchmarks(said: Statement, found: list[Report]) -> Iterator[Report]:
    was_judged = any(p.is_cue and p.section == "benchmarks" for p in said.spans)
    if was_judged or any(report.name for report in found):
        return
    chance, name = max((said.scores.of(name, said.spans), name) for name in Benchmark)
    is_only_talk = said.scores.of(f"about:{name}", said.spans) >= agreement.CERTAIN
    needed = agreement.ENOUGH_TO_PROTECT if name.is_hazard else agreement.CERTAIN
    if chance >= needed and not is_only_talk:
        unit = said.subjects[0].name if len(said.subjects) == 1 else None
        report = Report(Kind.BENCHMARK, unit, name=name, retold=benchmarks.is_retold(said))
        is_plain = name.lowers_guard and benchmarks.is_plain(said, name)
        yield report.doubted(None if is_plain and not said.is_read_back else Doubt.GUESS)
