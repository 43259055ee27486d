"""This module reads which part of a split crew is answering."""

from dataclasses import replace

from parassist.incident.reports import Kind, Report
from parassist.understanding.reading.statements.statement import Statement

_LETTERS = {
    "alpha": "alpha",
    "a": "alpha",
    "1": "alpha",
    "bravo": "bravo",
    "b": "bravo",
    "2": "bravo",
}
_LETTERS |= {"charlie": "charlie", "delta": "delta"}


def with_part(report: Report, statement: Statement) -> Report:
    """Return the report, with `part` set if it is a PAR for one named part of a split crew."""
    is_some = 0 < (report.count or 0) < min(statement.scene.sizes(report.unit))
    if not (report.kind is Kind.PAR and is_some and statement.scene.is_split(report.unit)):
        return report
    teams = {t.sign.team for t in statement.tokens if t.sign and t.sign.name == report.unit} - {
        None
    }
    if len(teams) == 1 and (team := teams.pop()):
        return replace(report, part=_part_for_team(team, statement))
    if teams or not (report.situation and report.place):
        return report
    is_outside = report.situation.hazard == 0 or "roof" in report.place.lower()
    return replace(report, part="outside" if is_outside else "inside")


def _part_for_team(team: str, statement: Statement) -> str | None:
    """Return the part that a team's name stands for: "inside", "outside", a letter, or None."""
    lists = statement.book.sections["moves"]
    for side in ("outside", "inside"):
        if any(f" {words} " in f" {team} " for words in lists[f"{side}_part"]):
            return side
    return next((_LETTERS[word] for word in team.split() if word in _LETTERS), None)
