"""This module compares the readings of different hypotheses for one transmission."""

from parassist.understanding.reading import Doubt, Kind, Reading, Report


def gist(report: Report) -> tuple[object, ...]:
    """Return the parts of a report that must match for two reports to mean the same."""
    if report.kind is Kind.MAYDAY:
        return (report.kind,)
    if report.move:  # A move's count is checked separately, by `agrees_in_count`.
        return report.kind, report.unit or report.stranger, report.move, report.sector
    return report.kind, report.name or report.unit, report.count, report.crews


def agrees(report: Report, other: Reading) -> bool:
    """Return whether another reading has a sure report that means the same as this one."""
    return any(gist(report) == gist(each) and each.sure for each in other.reports)


def supports(report: Report, other: Reading) -> bool:
    """Return whether another reading says the same. Trouble need not be in plain words there."""
    is_alike = any(gist(report) == gist(x) and x.reason is Doubt.NOT_PLAIN for x in other.reports)
    return agrees(report, other) or (report.is_trouble and is_alike)


def agrees_in_count(report: Report, other: Reading) -> bool:
    """Return whether another reading has the same move, with the same head count."""
    return any(each.move == report.move and each.count == report.count for each in other.reports)


def also_alarms(report: Report, other: Reading) -> bool:
    """Return whether another reading has trouble too or, for a benchmark, the same benchmark.

    The kind of trouble does not matter, since any kind gets a person to listen.
    """
    return any(
        each.is_trouble if report.is_trouble else each.name == report.name for each in other.reports
    )


def with_no_par_beside_doubt(reports: list[Report]) -> tuple[Report, ...]:
    """Return the reports with every PAR made unsure, if there is unsure trouble among them."""
    is_doubtful = any(report.is_trouble and not report.sure for report in reports)
    doubt = Doubt.WITH_TROUBLE if is_doubtful else None
    return tuple(report.doubted(doubt if report.accounts else None) for report in reports)
