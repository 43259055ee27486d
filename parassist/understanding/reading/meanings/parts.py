"""Reading which part of a split crew is answering."""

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


def named(report: Report, said: Statement) -> Report:
    """Return a PAR with its part, if it counts only some of a split crew and says which."""
    is_some = 0 < (report.count or 0) < min(said.scene.sizes(report.unit))
    if not (report.kind is Kind.PAR and is_some and said.scene.is_split(report.unit)):
        return report
    teams = {t.sign.team for t in said.tokens if t.sign and t.sign.name == report.unit} - {None}
    if len(teams) == 1 and (team := teams.pop()):
        return replace(report, part=_of_team(team, said))
    if teams or not (report.situation and report.place):
        return report
    is_outside = report.situation.hazard == 0 or "roof" in report.place.lower()
    return replace(report, part="outside" if is_outside else "inside")


def _of_team(team: str, said: Statement) -> str | None:
    lists = said.book.sections["moves"]
    for side in ("outside", "inside"):
        if any(f" {words} " in f" {team} " for words in lists[f"{side}_part"]):
            return side
    return next((_LETTERS[word] for word in team.split() if word in _LETTERS), None)
