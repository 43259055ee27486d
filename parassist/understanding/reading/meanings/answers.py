"""This module reads an answer to a question about a crew, when its words are not plain."""

from collections.abc import Iterator
from dataclasses import replace

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from parassist.understanding.reading.meanings import agreement
from parassist.understanding.reading.meanings.speakers import answering_units
from parassist.understanding.reading.plain.parsing import COUNTS, head_counts
from parassist.understanding.reading.plain.replies import NAMING
from parassist.understanding.reading.sentence_model.labels import Label
from parassist.understanding.reading.statements.statement import Statement

_BEFORE_THE_ANSWER = (*NAMING, "command", "courtesy", "acknowledgement")


def read_answer(statement: Statement, found: list[Report]) -> Iterator[Report]:
    """Yield a possible No-PAR for what may be a no, or an unsure PAR for what may be a yes.

    After a question such as "are you short?", it is a yes that gives the possible No-PAR.
    """
    context = statement.context
    units = [
        unit for unit, doubt in answering_units(statement) if unit in context.asked and not doubt
    ]
    units = units or [unit for unit, _ in answering_units(statement) if unit in context.asked][:1]
    rest = [span for span in statement.plain_spans if span.kind not in _BEFORE_THE_ANSWER]
    if not rest or any(report.is_trouble for report in found):
        return
    if not units:
        late = (
            unit
            for unit, doubt in answering_units(statement)
            if context.may_say_no(unit) and not doubt
        )
        if (unit := next(late, None)) and rest[-1].kind == "no":
            yield Report(Kind.NO_PAR, unit, is_answer=True).doubted(Doubt.NOT_PLAIN)
        return
    is_no = rest[0].kind == "no" or statement.chance(Label.NO) >= agreement.LIKELY
    is_yes = rest[0].kind == "yes" or statement.chance(Label.YES) >= agreement.LIKELY
    if context.question in ("asks_if_no_par", "asks_if_short"):
        is_no, is_yes = is_yes, False
    report = Report(Kind.NO_PAR, units[0], is_answer=True).doubted(Doubt.NOT_PLAIN)
    if is_no:
        yield report
    elif context.question == "question" and not any(each.accounts for each in found):
        count = head_counts(rest[0])[0] if rest[0].kind in COUNTS else rest[0].tokens[0].number
        if is_yes or (count and len(rest) == 1):
            yield replace(report, kind=Kind.PAR, count=count)
