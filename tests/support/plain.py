"""A quick way to show that none of thousands of sentences is a sure PAR.

Only the plain grammar can make a PAR sure, and it takes a tenth of the time of a whole reading. So
a sentence is read in full if that grammar accepts it. A fixed share of the others are too, to show
that nothing else makes one sure. EVERY_SENTENCE=1 reads them all.
"""

import os
import zlib

from parassist.understanding.reading import Context, load_phrasebook, read
from parassist.understanding.reading.plain.parsing import parse
from parassist.understanding.reading.plain.replies import plain_replies
from parassist.understanding.reading.spans.call_signs import signs_for

ONE_IN = 1 if os.environ.get("EVERY_SENTENCE") else 16


def sure_pars(texts, scene):
    """Return those of the texts that account for a crew with no question asked."""
    book = load_phrasebook()

    def is_worth_reading(text):
        spans = parse(signs_for(scene, book).mark(text), book.plain)
        return zlib.crc32(text.encode()) % ONE_IN == 0 or plain_replies(spans, scene, Context())

    return [
        text
        for text in filter(is_worth_reading, sorted(texts))
        if any(report.accounts and report.sure for report in read(text, scene).reports)
    ]
