"""Words to meaning. `reader` takes one transmission through five stages, a folder for each:

    1. words            one spelling for each word and number
    2. spans           call signs, names, and the phrases that `phrasebook` lists
    3. sentence_model   what kind of thing was said, in whatever words
    4. statements       who speaks to whom, and each phrase in its clause
    5. meanings         reports, from the phrases and the model together

Only `plain` makes a PAR sure: a small grammar that must explain every word.

It remembers nothing. What came before is in `conversation`, and arrives here as a `Context`.
"""

from parassist.incident.decisions import NEEDS, Decision, decision
from parassist.incident.evidence import Doubt
from parassist.incident.reports import FOLLOWED, Kind, Report
from parassist.understanding.reading.phrasebook.book import Phrasebook, load_phrasebook
from parassist.understanding.reading.reader import Reading, read
from parassist.understanding.reading.scene import Context, Scene

__all__ = [
    "FOLLOWED",
    "NEEDS",
    "Context",
    "Decision",
    "Doubt",
    "Kind",
    "Phrasebook",
    "Reading",
    "Report",
    "Scene",
    "decision",
    "load_phrasebook",
    "read",
]
