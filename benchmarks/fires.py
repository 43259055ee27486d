"""Count the rolls that finish unaided, the false alarms and the false PARs in whole fires.

It takes `training/exams/fires`, or the spoken copy that `training.exam` makes of it. Each scenario
marks Command's calls for a PAR with `#? par_called TIME`. Nothing is wrong at a fire, except from
a line `#? no accounted TIME-... {"unit": ...}` on, which names a crew that is not whole.

Nobody types during a roll. A crew that is questioned or called by name answers at once in plain
words, which are given as text even in a spoken fire. The timer's own PARs are off, since no script
answers them. Before each roll, a dispatcher settles any alarm that is still open.
"""

import argparse
import json
import math
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from parassist.incident import events as e
from parassist.incident import state_after
from parassist.live.incidents.opening import opening
from parassist.offline.replay import Cue, read_scenario, replay
from parassist.policy import load_policy
from parassist.roster import read_roster
from parassist.understanding.hearing.recogniser import EngineChoice, Recogniser
from parassist.understanding.reading import load_phrasebook
from tests.support.fire import seconds

ROLL_LASTS = 200  # Seconds: a little more than the reply window.
ALARMS = {
    e.NoPar: "false No-PARs",
    e.Mayday: "false maydays",
    e.PossibleAlarm: "false possible alarms",
}


class Fire:
    """This is one scenario, with what its marks say is true, and the log of playing it."""

    def __init__(self, path: Path, recogniser: Recogniser) -> None:
        text = path.read_text(encoding="utf-8")
        self.calls = [seconds(x) for x in re.findall(r"^#\? par_called (\S+)", text, re.MULTILINE)]
        trouble = re.search(r"^#\? no accounted ([\d:]+)\S* (.*)", text, re.MULTILINE)
        self.trouble_at = seconds(trouble[1]) if trouble else math.inf
        self.not_whole = json.loads(trouble[2])["unit"] if trouble else None
        self.log: list[e.Event] = []
        start = opening(path.stem, load_policy(), read_roster(path.with_suffix(".csv")), [])
        for event in replay(start, self._with_people(read_scenario(path)), recogniser, bool):
            self.log.append(event)

    def _with_people(self, script: list[Cue]) -> Iterator[Cue]:
        """Yield the scenario's cues, with the dispatcher's settling and the crews' answers."""
        yield Cue(0, "/stop-pars", "")
        waits = [
            Cue(at, "/wait", "") for call in self.calls for at in range(call - 1, call + ROLL_LASTS)
        ]
        for cue in sorted([*script, *waits], key=lambda cue: cue.at):
            seen = len(self.log)
            yield cue
            if cue.what == "/wait" and cue.at + 1 in self.calls:
                for alarm in state_after(self.log).possible_alarms:
                    yield Cue(cue.at, f"/dismiss {alarm.number}", "")
                yield Cue(cue.at, "/clear", "")
            while seen < len(self.log):
                event, seen = self.log[seen], seen + 1
                if words := self._answer(event):
                    yield Cue(cue.at + 1, words, "")

    def _answer(self, event: e.Event) -> str | None:
        """Return what a crew says when the assistant asks it or calls it by name, on the air."""
        if not isinstance(event, e.QuestionAsked | e.Attempt) or event.off_air or not event.unit:
            return None
        crews = {event.unit, *(crew.name for crew in state_after(self.log).board.under(event.unit))}
        if self.not_whole in crews and event.at >= self.trouble_at:
            return f"{event.unit}, negative" if isinstance(event, e.QuestionAsked) else None
        is_asked = isinstance(event, e.QuestionAsked)
        return f"{event.unit}, affirmative" if is_asked else f"{event.unit} has PAR"

    def counts(self) -> Counter[str]:
        calm = [event for event in self.log if event.at < self.trouble_at]
        counts = Counter(ALARMS[type(event)] for event in calm if type(event) in ALARMS)
        for at in (at for at in self.calls if at < self.trouble_at):
            kinds = [type(event) for event in calm if at <= event.at <= at + ROLL_LASTS]
            counts.update(["calm rolls"] + ["finished unaided"] * (e.ParComplete in kinds))
            counts["questions"] += kinds.count(e.QuestionAsked)
            counts["calls by name"] += kinds.count(e.Attempt)
        if self.not_whole:
            later = self.log[len(calm) :]
            accounted = (x.crews for x in later if isinstance(x, e.Accounted | e.PartlyAccounted))
            alarmed = (x.units for x in later if isinstance(x, e.NoPar))
            counts["crews not whole"] += 1
            counts["named in a No-PAR"] += any(self.not_whole in units for units in alarmed)
            counts["false PARs"] += any(self.not_whole in crews for crews in accounted) or any(
                isinstance(event, e.ParComplete) for event in later
            )
        return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--model", help="the second listener, or off")
    args = parser.parse_args()
    total, choice = Counter[str](), EngineChoice.of(model=args.model)
    with closing(Recogniser(choice, load_phrasebook(), is_live=False)) as recogniser:
        for path in sorted(args.folder.glob("*.txt")):
            counts = Fire(path, recogniser).counts()
            total.update(counts)
            print(f"{path.stem}:", ", ".join(f"{n} {what}" for what, n in counts.items()))
    print("In all:", ", ".join(f"{n} {what}" for what, n in total.items()))


if __name__ == "__main__":
    main()
