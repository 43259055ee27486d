"""This module scores a drill, and advises what to change. Its limits are rules of thumb."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from statistics import median

from parassist.exercises.drill.progress import Drill, Take
from parassist.exercises.drill.script import Line
from parassist.offline.evaluation import measures
from parassist.roster.callsigns import sound_alikes
from parassist.saying import wording
from parassist.speech.levels import Levels

TOO_QUIET_DB, TOO_NOISY_DB, TOO_CLIPPED = -38.0, 16.0, 0.005
USABLE_SHARE, OFTEN_UNSURE = 0.7, 3


class Outcome(StrEnum):
    """An outcome says how well the assistant understood one line of a drill."""

    READ = "read"
    PASSED_OVER = "rightly no PAR"  # A line that only sounds like a PAR was not taken for one.
    CAUGHT = "caught"  # Trouble that raised an alarm, though not exactly or not surely.
    UNSURE = "unsure"
    MISSED = "missed"
    MISSED_TROUBLE = "missed trouble"
    FALSE_ALARM = "false alarm"
    FALSE_PAR = "false PAR"


def outcome(line: Line, take: Take) -> Outcome:
    """Return a line's outcome, by comparing the reports heard with those that were meant."""
    found = measures(line.truth, take.reports)
    if found["false_par"]:
        return Outcome.FALSE_PAR
    if found["false_alarm"] or found["nuisance"]:
        return Outcome.FALSE_ALARM
    if not line.truth:
        return Outcome.PASSED_OVER
    (truth,) = line.truth
    meant = [x for x in take.reports if (x.kind, x.unit) == (truth.kind, truth.unit)]
    if found.get("replies", found.get("moves", any(report.sure for report in meant))):
        return Outcome.READ
    if truth.is_trouble:
        is_caught = found.get("trouble", found.get("maydays"))
        return Outcome.CAUGHT if is_caught else Outcome.MISSED_TROUBLE
    return Outcome.UNSURE if any(not report.sure for report in meant) else Outcome.MISSED


@dataclass(frozen=True)
class Result:
    """A result is a drill's totals, with its sound levels and advice for the department."""

    read: tuple[int, int]  # Each pair is the lines that went well, and the lines that were said.
    trouble_caught: tuple[int, int]
    near_misses_passed: tuple[int, int]
    false_pars: int
    false_alarms: int
    not_said: int
    set_aside: int
    levels: Levels | None  # The median of each.
    advice: list[str]


def result_of(drill: Drill) -> Result:
    """Score every line of a drill that was heard, and return the totals and advice."""
    outcomes = {i: outcome(drill.lines[i], take) for i, take in sorted(drill.takes.items())}
    every = [take.levels for take in drill.takes.values()]
    columns = zip(*((x.speech, x.noise, x.clipped) for x in every), strict=True)
    levels = Levels(*map(median, columns)) if every else None

    def share(sorts: tuple[str, ...], *good: Outcome) -> tuple[int, int]:
        said = [each for index, each in outcomes.items() if drill.lines[index].sort in sorts]
        return sum(each in good for each in said), len(said)

    read = share(("reply", "arrival", "shortfall", "mayday"), Outcome.READ)
    advice = [
        *_advice_on_errors(drill, outcomes),
        *_advice_on_sound(drill, levels),
        *_advice_on_call_signs(drill, outcomes),
    ]
    counts = Counter(outcomes.values())
    return Result(
        read,
        share(("shortfall", "mayday"), Outcome.READ, Outcome.CAUGHT),
        share(("near miss",), Outcome.PASSED_OVER, Outcome.FALSE_ALARM),
        counts[Outcome.FALSE_PAR],
        counts[Outcome.FALSE_ALARM],
        len(drill.lines) - len(outcomes),
        len(drill.asides),
        levels,
        [*advice, *_overall_advice(drill, read, bool(advice))],
    )


def _numbers(indices: list[int]) -> str:
    """Return line indices in words, such as "lines 1 and 3" for [0, 2]."""
    return f"line{'s' * (len(indices) > 1)} {wording.listed([str(i + 1) for i in indices])}"


def _advice_on_errors(drill: Drill, outcomes: dict[int, Outcome]) -> Iterator[str]:
    """Yield advice on false PARs, missed trouble, false alarms and frequent doubt."""
    unsure = [index for index, each in outcomes.items() if each is Outcome.UNSURE]
    advice = {
        Outcome.FALSE_PAR: "A false PAR at {}. Play the clip. If the line was read as it is "
        "written, do not rely on a PAR heard on this channel: check each one by ear.",
        Outcome.MISSED_TROUBLE: "Trouble raised no alarm at {}. A person must listen to this "
        "channel, and enter any trouble that the assistant misses.",
        Outcome.FALSE_ALARM: "A false alarm at {}. Expect to dismiss some on this channel.",
    }
    for kind, words in advice.items():
        if indices := [index for index, each in outcomes.items() if each is kind]:
            yield words.format(_numbers(indices))
    if len(unsure) >= OFTEN_UNSURE:
        yield (
            f"It was unsure of {_numbers(unsure)}. At a fire each would get a question. Have crews"
            " speak a little more slowly, and lead with the call sign."
        )


def _advice_on_sound(drill: Drill, levels: Levels | None) -> Iterator[str]:
    """Yield advice on sound that was clipped, faint, noisy or partly lost."""
    if levels and levels.clipped > TOO_CLIPPED:
        yield "The sound is clipped. Turn down the radio's volume, or the input's gain."
    elif levels:  # Clipping holds the speech down, so its height above the noise says nothing.
        yield from _advice_on_levels(levels)
    if cut := [index for index, take in sorted(drill.takes.items()) if take.flaw]:
        yield f"Sound was lost in {_numbers(cut)}. Check the link, and this computer's load."


def _advice_on_levels(levels: Levels) -> Iterator[str]:
    if levels.speech < TOO_QUIET_DB:
        yield "The sound is faint. Turn up the radio's volume, or the input's gain."
    if levels.signal_to_noise < TOO_NOISY_DB:
        yield (
            f"Speech is only {levels.signal_to_noise:.0f} dB above the noise. Use a cable in"
            " place of a microphone, check the antenna, and hold the radio close to the mask."
        )


def _advice_on_call_signs(drill: Drill, outcomes: dict[int, Outcome]) -> Iterator[str]:
    """Yield advice on call signs that were cut off, often missed, or that sound alike."""
    meant = [i for i in outcomes if drill.lines[i].truth]
    unnamed = [
        i for i in meant if all(x.unit != drill.lines[i].unit for x in drill.takes[i].reports)
    ]
    late = [i for i in unnamed if drill.lines[i].words.startswith(drill.lines[i].unit)]
    if len(late) >= 3 and len(late) >= 0.8 * len(unnamed):
        yield (
            f"A call sign that came first was not read in {_numbers(late)}. Have crews key up, wait"
            " a second, and then speak."
        )
    for unit, times in Counter(drill.lines[index].unit for index in unnamed).items():
        if times > 1 and times * 2 > sum(drill.lines[i].unit == unit for i in meant):
            yield (
                f"{unit} was not read {times} times. If it is always heard as the same words, add"
                " those as its nickname under Settings, Words."
            )
    for one, other in sound_alikes(dict.fromkeys(line.unit for line in drill.lines)):
        yield f"{one} and {other} sound alike on a radio. Have crews say each digit."


def _overall_advice(drill: Drill, read: tuple[int, int], has_advice: bool) -> Iterator[str]:
    """Yield the closing advice, on the drill as a whole."""
    if len(drill.takes) < len(drill.lines):
        yield f"Only {len(drill.takes)} of {len(drill.lines)} lines were heard, and are counted."
    if read[0] < USABLE_SHARE * read[1]:
        yield (
            "Many lines were not read, so crews will often be asked to confirm. Have them give"
            " the call sign and the stock phrase, and plan on entering answers by hand."
        )
    elif not has_advice and len(drill.takes) == len(drill.lines):
        yield "Nothing needs changing. Run it again with other voices, in masks, and beside a pump."
