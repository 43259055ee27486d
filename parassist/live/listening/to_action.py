"""This module turns a transmission's sound into an action for the incident's rules."""

from collections.abc import Iterable
from dataclasses import replace

from parassist.incident import Incident
from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.board import Board
from parassist.radio.transmission import Transmission
from parassist.speech.ctc import as_said
from parassist.understanding.conversation import (
    Circumstances,
    action_for,
    allowing_for,
    context_at,
    with_radio,
)
from parassist.understanding.conversation.own_voice import Overlap
from parassist.understanding.hearing.quick_listener import FirstHearing
from parassist.understanding.hearing.recogniser import Recogniser
from parassist.understanding.hearing.second_opinion import Revision
from parassist.understanding.reading import Context, Reading, Report, Scene
from parassist.understanding.reading.meanings.reconcile import reconciled


def first_hearing(
    recogniser: Recogniser, sound: Transmission, state: Incident, spoken_at: float
) -> FirstHearing:
    """Run the quick listener on a transmission, in the context of the incident's conversation."""
    context = context_at(state, spoken_at, sound.radio_id, sound.channel)
    return recogniser.hear_first(sound.samples, Scene.of_incident(state), context)


def heard(
    reading: Reading,
    sound: Transmission,
    state: Incident,
    spoken_at: float,
    overlap: Overlap | None = None,
) -> a.Hear:
    """Return the action for a transmission's reading.

    A transmission with no words still has one, so that it is logged and its emergency button
    counts.
    """
    return action_for(reading, state, replace(_circumstances(sound, spoken_at), overlap=overlap))


def added(
    change: Revision,
    sound: Transmission,
    state: Incident,
    spoken_at: float,
    overlap: Overlap | None = None,
) -> a.Hear:
    """Return the action for what the second listener adds.

    The emergency button is left out, since the first hearing has already counted it.
    """
    return heard(change.heard, replace(sound, emergency=False), state, spoken_at, overlap)


def heard_again(first: Iterable[e.Event], change: Revision, more: a.Hear) -> a.HearAgain | None:
    """Return the action that revises a logged transmission, or None if nothing changes.

    `first` is the events that its first hearing caused.
    """
    logged = next(event for event in first if isinstance(event, e.Transmission))
    is_better = change.is_better and as_said(more.text) != as_said(logged.text)
    if not (is_better or more.reports or change.withdrawn):
        return None
    again = a.HearAgain(logged.number, more.text, more.reports, logged.spoken_at, is_better)
    return replace(again, withdrawn=change.withdrawn, channel=logged.channel)


def recognise_recording(
    recogniser: Recogniser,
    sounds: Iterable[Transmission],
    scene: Scene,
    board: Board,
    context: Context,
) -> Reading:
    """Recognise the turns of one recording outside any incident, and merge their readings.

    The board is used only to tell which unit has each radio.
    """
    readings = [
        allowing_for(
            _circumstances(sound, 0),
            recogniser.hear(sound.samples, scene, with_radio(board, sound.radio_id, context)),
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


def _circumstances(sound: Transmission, spoken_at: float) -> Circumstances:
    return Circumstances(spoken_at, sound.channel, sound.radio_id, sound.emergency, sound.flaw)
