"""A transmission's sound to the action that it amounts to."""

from parassist.conversation import Circumstances, action_for, context_at
from parassist.incident import Incident
from parassist.incident import actions as a
from parassist.radio.transmission import Transmission
from parassist.reading import Reading, Scene
from parassist.speech.recogniser import Recogniser


def heard(recogniser: Recogniser, sound: Transmission, state: Incident, spoken_at: float) -> a.Hear:
    context = context_at(state, spoken_at, sound.radio_id)
    reading = recogniser.hear(sound.samples, Scene.of_incident(state), context)
    return action_for(reading, state, _circumstances(sound, spoken_at))


def unheard(sound: Transmission, state: Incident, spoken_at: float) -> a.Hear:
    """With no words it is still logged, and its emergency button still counts."""
    return action_for(Reading(""), state, _circumstances(sound, spoken_at))


def _circumstances(sound: Transmission, spoken_at: float) -> Circumstances:
    return Circumstances(spoken_at, sound.channel, sound.radio_id, sound.emergency, sound.flaw)
