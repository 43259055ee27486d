"""What the sentence model costs on one core, alone and as part of a whole reading."""

import os
import time
from itertools import pairwise
from pathlib import Path

from benchmarks.measures import machine, megabytes, milliseconds
from parassist.understanding.reading import Context, Scene, load_phrasebook, read
from parassist.understanding.reading.sentence_model import network
from parassist.understanding.reading.sentence_model.scores import scores_of
from parassist.understanding.reading.spans.call_signs import signs_for
from parassist.understanding.reading.spans.cutting import cut

EXAM = Path(__file__).parents[1] / "training" / "sentence_model" / "exams" / "every-label.txt"


def main() -> None:
    rows = EXAM.read_text(encoding="utf-8").splitlines()[1:]
    texts = [row.partition(" | ")[2].rpartition(" >> ")[2] for row in rows]
    book, unloaded = load_phrasebook(), megabytes(os.getpid(), "VmRSS")
    model = network.network()
    assert model, network.problem()
    signs, alone, whole = signs_for(Scene(), book), [], []
    for before, text in pairwise(texts):  # Each has another as its context.
        spans, earlier = cut(signs.mark(text), book), cut(signs.mark(before), book)
        for times, work, arguments in (
            (alone, scores_of, (spans, earlier, book)),
            (whole, read, (text, Scene(), Context(before=before))),
        ):
            model.logits.cache_clear()
            began = time.process_time()
            work(*arguments)
            times.append(time.process_time() - began)
    print(machine())
    for name, times in (("The model", alone), ("A whole reading", whole)):
        print(f"{name}: {milliseconds(times, 50)} median, {milliseconds(times, 99)} at the 99th")
    print(f"A whole reading costs {sum(whole) / sum(alone):.2f} times the model")
    grown = megabytes(os.getpid(), "VmRSS") - unloaded
    print(f"{network.FILE.stat().st_size / 1e6:.1f} MB on disk, {grown:.0f} MB in memory")


if __name__ == "__main__":
    main()
