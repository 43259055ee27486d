"""This package turns a transmission's words into reports. `reader` runs its five stages:

    1. words            one spelling for each word and number
    2. spans            call signs, names, and the phrases that `phrasebook` lists
    3. sentence_model   what kind of thing was said, in whatever words
    4. statements       who speaks to whom, and each phrase in its clause
    5. meanings         reports, from the phrases and the model together

Only `plain` makes a PAR sure: a small grammar that must explain every word.

The package keeps no state. `conversation` tracks what came before, and passes it as a `Context`.

These terms are used throughout:

    stock phrase   a phrase from the phrase files that is always looked for
    cue            a looser phrase, looked for only when the sentence model proposes its meaning
    loose phrase   a cue, or a stock phrase of a "maybe" kind
    trouble        a shortfall, a No-PAR or a mayday
    stranger       a call sign that is not on the board
    off the roll   in rehab, in staging or released, and so not called in a roll call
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
