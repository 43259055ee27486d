"""Which reports in a transmission may be nothing but our own words coming back."""

from parassist.assistant.sound.echo_filter import EchoFilter, SoundPart
from parassist.incident.evidence import Doubt
from parassist.incident.reports import FOLLOWED, Kind, Report
from parassist.reading import Phrasebook, Reading, Scene, read
from parassist.reading.words.spelling import tokenise

MISHEARD_WORDS = 1
TELLING_WORDS = 4  # A crew does not say so many of ours just as we do.


def not_ours(
    heard: Reading, part: SoundPart, echoes: EchoFilter, scene: Scene, book: Phrasebook
) -> tuple[Report, ...]:
    """Under our own voice only a mayday counts, and nothing counts that we were saying.

    A real alarm that we are speaking of is open already. One of a practice is not, so there the
    words themselves must be ours. And trouble always counts on a channel that does not hear us.
    """
    words, ours = _words(heard.text), _words(" ".join(each.text for each in part.over))
    are_ours = len(words - ours) <= MISHEARD_WORDS
    is_out_of_earshot = echoes.is_out_of_earshot(part)
    if are_ours and len(words & ours) >= TELLING_WORDS:  # A room can blur the sound past matching.
        echoes.note_echo(part)
    is_another = not are_ours and any(each.is_practice for each in part.over)
    over, reports = () if is_another else part.over, heard.reports
    said = [report for each in over for report in read(each.text, scene, book=book).reports]
    if part.is_ours:
        if any(report.kind is Kind.MAYDAY for report in said):
            return ()
        return tuple(x for x in reports if x.kind is Kind.MAYDAY and x.sure)
    overlap = Doubt.OUT_OF_TURN if part.over else None
    return tuple(
        report.doubted(overlap if report.kind in FOLLOWED else None)
        for report in reports
        if (report.is_danger and is_out_of_earshot) or not _is_among(report, said)
    )


def _is_among(report: Report, said: list[Report]) -> bool:
    return any(
        (x.kind, x.name) == (report.kind, report.name) and report.unit in (x.unit, None)
        for x in said
    )


def _words(text: str) -> set[str]:
    return {token.word for token in tokenise(text)}
