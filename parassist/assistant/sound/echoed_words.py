"""Which reports in a transmission may be nothing but our own words coming back."""

from parassist.assistant.sound.echo_filter import SoundPart
from parassist.incident.reports import FOLLOWED, Kind, Report
from parassist.reading import Phrasebook, Scene, read
from parassist.reading.words.spelling import tokenise

MISHEARD_WORDS = 1


def not_ours(
    text: str, reports: tuple[Report, ...], part: SoundPart, scene: Scene, book: Phrasebook
) -> tuple[Report, ...]:
    """Under our own voice only a mayday counts, and nothing counts that we were saying.

    A real alarm that we are speaking of is open already. One of a practice is not, so there the
    words themselves must be ours. And trouble always counts on a channel that does not hear us.
    """
    is_another = part.is_over_practice and _has_other_words(text, part.over)
    texts = () if is_another else part.over
    said = [report for each in texts for report in read(each, scene, book=book).reports]
    if part.is_ours:
        if any(report.kind is Kind.MAYDAY for report in said):
            return ()
        return tuple(x for x in reports if x.kind is Kind.MAYDAY and x.sure)
    overlap = "it was spoken over the assistant" if part.over else None
    return tuple(
        report.doubted(overlap if report.kind in FOLLOWED else None)
        for report in reports
        if (report.is_danger and part.is_out_of_earshot) or not _is_among(report, said)
    )


def _is_among(report: Report, said: list[Report]) -> bool:
    return any(
        (x.kind, x.name) == (report.kind, report.name) and report.unit in (x.unit, None)
        for x in said
    )


def _has_other_words(heard: str, ours: tuple[str, ...]) -> bool:
    words, own = ({token.word for token in tokenise(text)} for text in (heard, " ".join(ours)))
    return len(words - own) > MISHEARD_WORDS
