"""Measure the sentence model on text that was kept out of training.

python -m training.sentence_model.measure REAL_TALK.txt [--show]
"""

import argparse
from collections import Counter
from pathlib import Path

from parassist.understanding.reading import Scene, load_phrasebook, read
from parassist.understanding.reading.reader import stock_spans
from parassist.understanding.reading.scene import Party
from parassist.understanding.reading.sentence_model.labels import LABELS
from parassist.understanding.reading.sentence_model.scores import scores_of
from training.sentence_model import corpus

# Every unit that the real talk is likely to name, so that no PAR is refused as a stranger's.
SCENE = Scene(
    tuple(
        Party(f"{kind} {number}", size=3, size_inside=3)
        for kind in ("Engine", "Ladder", "Medic", "Rescue", "Squad", "Car")
        for number in range(1, 11)
    )
)


def each_label(show: bool) -> None:
    """Print the model's hits and false hits for each label, alone and at a threshold of 0.5."""
    book, tally = load_phrasebook(), Counter[tuple[str, bool, bool]]()
    for line in corpus.read_lines(corpus.KEPT_OUT):
        before, spans = (stock_spans(text, Scene(), book) for text in (line.before, line.text))
        scores = scores_of(spans, before, book)
        given = {label for label in line.known if scores.of(label, spans) >= 0.5}
        tally.update((_group(x), x in line.labels, x in given) for x in given | line.labels)
        if show and given != line.labels:
            print(f"  {line.text}: lacks {[*line.labels - given]}, adds {[*given - line.labels]}")
    for label in dict.fromkeys(_group(label) for label in LABELS if label in corpus.ALL):
        right, missed = tally[label, True, True], tally[label, True, False]
        print(f"{label}: {right} of {right + missed}, and {tally[label, False, True]} wrongly")


def _group(label: str) -> str:
    """Return the heading that a label is counted under: "not:" for "not:collapse", or itself."""
    return label.partition(":")[0] + ":" if ":" in label else label


def real_talk(path: Path, show: bool) -> None:
    """Print how many alarms and PARs the grammar and the model find in held-out routine radio."""
    lines, tally = corpus.real(path)[corpus.REAL_FOR_TRAINING :], Counter[str]()
    for line in lines:
        for report in read(line.text, SCENE).reports:
            is_alarm = report.is_trouble or (report.name and report.name.is_hazard)
            if is_alarm or report.accounts:
                tally[
                    f"{'sure' if report.sure else 'unsure'} {'alarm' if is_alarm else 'PAR'}"
                ] += 1
                if show:
                    print(f"  {line.text} => {report.kind} {report.name or ''} {report.doubt}")
    print(f"Real talk, {len(lines)} lines: {dict(tally) or 'nothing'}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("real_talk", type=Path)
    parser.add_argument("--show", action="store_true", help="list the mistakes")
    options = parser.parse_args()
    each_label(options.show)
    real_talk(options.real_talk, options.show)


if __name__ == "__main__":
    main()
