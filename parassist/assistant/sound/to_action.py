"""A transmission's sound to the action that it amounts to."""

from collections.abc import Iterable

from parassist.conversation import Circumstances, action_for, allowing_for, context_at, of_radio
from parassist.incident import Incident
from parassist.incident import actions as a
from parassist.incident.board import Board
from parassist.radio.transmission import Transmission
from parassist.reading import Context, Reading, Report, Scene
from parassist.reading.meanings.reconcile import reconciled
from parassist.speech.recogniser import Recogniser


def heard(recogniser: Recogniser, sound: Transmission, state: Incident, spoken_at: float) -> a.Hear:
    context = context_at(state, spoken_at, sound.radio_id)
    reading = _read(recogniser, sound, Scene.of_incident(state), context)
    return action_for(reading, state, _circumstances(sound, spoken_at))


def unheard(sound: Transmission, state: Incident, spoken_at: float) -> a.Hear:
    """With no words it is still logged, and its emergency button still counts."""
    return action_for(Reading(""), state, _circumstances(sound, spoken_at))


def heard_alone(
    recogniser: Recogniser,
    sounds: Iterable[Transmission],
    scene: Scene,
    board: Board,
    context: Context,
) -> Reading:
    """The voices of one recording, with no incident. The board only says who has each radio."""
    readings = [
        allowing_for(
            _circumstances(sound, 0),
            _read(recogniser, sound, scene, of_radio(board, sound.radio_id, context)),
            board,
        )
        for sound in sounds
    ]
    if len(readings) == 1:
        return readings[0]
    text = " ".join(dict.fromkeys(each.text for each in readings if each.text))
    by_unit: dict[str | None, list[Report]] = {}
    for report in dict.fromkeys(report for each in readings for report in each.reports):
        by_unit.setdefault(report.unit or report.stranger, []).append(report)
    return Reading(text, tuple(x for reports in by_unit.values() for x in reconciled(reports)))


def _read(recogniser: Recogniser, sound: Transmission, scene: Scene, context: Context) -> Reading:
    """A burst with no voice waits for no recogniser, and needs none."""
    return recogniser.hear(sound.samples, scene, context) if sound.samples.any() else Reading("")


def _circumstances(sound: Transmission, spoken_at: float) -> Circumstances:
    return Circumstances(spoken_at, sound.channel, sound.radio_id, sound.emergency, sound.flaw)
