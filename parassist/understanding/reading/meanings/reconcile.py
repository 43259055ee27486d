"""This module makes the reports of one transmission agree with each other."""

from dataclasses import replace

from parassist.incident import places
from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report, Situation


def reconciled(found: list[Report]) -> tuple[Report, ...]:
    """Return the reports with repeats merged, and with no sure PAR beside its unit's trouble."""
    merged: dict[tuple[object, ...], Report] = {}
    for report in found:
        key = _merge_key(report, found)
        merged[key] = _merged(merged[key], report) if key in merged else report
    troubles = [report for report in merged.values() if report.is_trouble]
    return tuple(
        _doubted_by_trouble(report, troubles)
        for report in merged.values()
        if not _is_overruled(report, troubles) and not _is_superseded(report, found)
    )


def _is_overruled(report: Report, troubles: list[Report]) -> bool:
    """Return whether the report is a PAR or "stand by" from a unit that has sure trouble."""
    is_answer = report.accounts or report.kind is Kind.STANDBY
    return is_answer and any(each.sure and each.unit == report.unit for each in troubles)


def _doubted_by_trouble(report: Report, troubles: list[Report]) -> Report:
    """Return the report, made unsure if it is a PAR beside trouble that may be its unit's."""
    may_be_theirs = any(x.unit in (report.unit, None) or x.kind is Kind.MAYDAY for x in troubles)
    is_in_doubt = report.accounts and may_be_theirs
    return report.doubted(Doubt.WITH_TROUBLE) if is_in_doubt else report


def _merge_key(report: Report, found: list[Report]) -> tuple[object, ...]:
    """Return a key that is equal for reports that say the same thing of the same unit.

    A cry of "mayday" with no call sign belongs to the first caller who gives one.
    """
    who = report.unit or report.stranger
    if report.kind is Kind.MAYDAY and not who:
        callers = (other.unit or other.stranger for other in found if other.kind is Kind.MAYDAY)
        who = next(filter(None, callers), None)
    return report.kind, who, report.name, report.move, report.crews * (report.kind is Kind.REQUEST)


def _is_superseded(report: Report, found: list[Report]) -> bool:
    """Return whether another report from the same unit replaces this one.

    Of "stand by" and "PAR", the later stands. "Plus 1" includes its PAR. A supervisor's report of a
    crew out of contact replaces a shortfall that has no count or name.
    """
    if report.kind is Kind.SHORT and not (report.count or report.members):  # "I can't see them."
        return any(r.kind is Kind.NO_PAR and r.crews and r.unit == report.unit for r in found)
    kinds = [other.kind for other in found if other.unit == report.unit]
    answers = [kind for kind in kinds if kind in (Kind.PAR, Kind.STANDBY)]
    if report.kind in answers and answers[-1] is not report.kind:
        return True
    return report.kind is Kind.PAR and Kind.EXTRA in kinds


def _merged(first: Report, second: Report) -> Report:
    """Return one report for two that say the same thing.

    A PAR is as sure as the less sure of the two, and takes the lower count. Anything else, such as
    trouble, is as sure as the surer, and takes the higher count.
    """
    counts = {report.count for report in (first, second) if report.count is not None}
    if first.accounts:
        lead = min((first, second), key=lambda report: report.sure)
        lead = lead.doubted(Doubt.COUNT if len(counts) > 1 else None)
    else:
        lead = max((first, second), key=lambda report: report.sure)
    return replace(
        lead,
        unit=first.unit or second.unit,
        count=(min if first.accounts else max)(counts, default=None),
        members=tuple(dict.fromkeys(first.members + second.members)),
        crews=first.crews or second.crews,
        situation=_merged_situation(first, second),
        stranger=first.stranger or second.stranger,
        another=first.another or second.another,
        retold=first.retold and second.retold,
    )


def _merged_situation(first: Report, second: Report) -> Situation | None:
    """Return the situation of two merged reports. Trouble keeps every place given for it."""
    if first.kind is Kind.STATUS and first.situation and second.situation:
        return replace(first.situation, air_low=first.situation.air_low or second.situation.air_low)
    if not (first.is_trouble and first.situation and second.place):
        return first.situation or second.situation
    is_known = first.place and second.place in first.place
    location = first.place if is_known else places.joined([first.place, second.place])
    return replace(first.situation, location=location)
