"""These compare the readings of two wordings of one transmission."""

from parassist.understanding.reading import Doubt, Kind, Reading, Report


def gist(report: Report) -> tuple[object, ...]:
    if report.kind is Kind.MAYDAY:
        return (report.kind,)
    if report.move:  # Its count is proved apart.
        return report.kind, report.unit or report.stranger, report.move, report.sector
    return report.kind, report.name or report.unit, report.count, report.crews


def agrees(report: Report, other: Reading) -> bool:
    return any(gist(report) == gist(each) and each.sure for each in other.reports)


def supports(report: Report, other: Reading) -> bool:
    """Return whether a rival wording says the same. Trouble need not be in plain words there."""
    is_alike = any(gist(report) == gist(x) and x.reason is Doubt.NOT_PLAIN for x in other.reports)
    return agrees(report, other) or (report.is_trouble and is_alike)


def agrees_in_count(report: Report, other: Reading) -> bool:
    return any(each.move == report.move and each.count == report.count for each in other.reports)


def also_alarms(report: Report, other: Reading) -> bool:
    """Any trouble is as good as another for getting a person to listen."""
    return any(
        each.is_trouble if report.is_trouble else each.name == report.name for each in other.reports
    )


def with_no_par_beside_doubt(reports: list[Report]) -> tuple[Report, ...]:
    is_doubtful = any(report.is_trouble and not report.sure for report in reports)
    doubt = Doubt.WITH_TROUBLE if is_doubtful else None
    return tuple(report.doubted(doubt if report.accounts else None) for report in reports)
