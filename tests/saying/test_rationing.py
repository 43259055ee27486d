from itertools import pairwise

import pytest

from parassist.radio.transmission import RATE
from parassist.roster import Roster, Unit
from parassist.saying.rationing import in_messages
from parassist.speech.voices.synthesiser import Synthesiser
from tests.support.fire import Fire

KINDS = ("Engine", "Tower Ladder", "Rescue", "Battalion")


def third_alarm(units=25, policy="sector-20"):
    roster = (Unit(f"{KINDS[n % 4]} {n * 37 + 7}", unnamed=4) for n in range(units))
    return Fire(policy, roster=Roster(tuple(roster)))


@pytest.mark.parametrize("units", [8, 25, 90])
def test_however_long_the_roll_nobody_is_no_par_before_a_call_by_name_and_time_to_answer(units):
    fire = third_alarm(units)
    fire.at("0:00", "/par")
    fire.at("15:00")
    called = {event.unit: event.at for event in reversed(fire.events("attempt"))}
    lost = {unit: event.at for event in fire.events("no_par") for unit in event.units}
    assert len(lost) == units
    assert all(at >= called[unit] + 30 for unit, at in lost.items())
    assert min(lost.values()) <= 180
    assert units > 25 or len(fire.events("no_par")) == 1


@pytest.mark.slow
@pytest.mark.parametrize("voice", ["neural", "pyttsx3"])
def test_no_call_holds_the_channel_for_more_than_8_seconds(voice):
    calls = set()
    for policy in ("sector-20", "tcard-20", "events-only"):
        fire = third_alarm(policy=policy)
        fire.at("0:00", f"/par {', '.join(fire.state.board.crews)}", "/par")
        fire.at("3:00")
        calls |= {*fire.said("radio")}
    synthesiser = Synthesiser(voice)
    try:
        longest = max(len(synthesiser.render(text, on_air=True)) for text in calls) / RATE
    finally:
        synthesiser.close()
    assert 5 < longest <= 8


def test_an_unattended_hour_is_brief_and_its_repeats_grow_further_apart():
    fire = third_alarm()
    fire.at("60:00")
    assert len(fire.said()) <= 50
    assert max(len(text.split()) for text in fire.said()) <= 25
    assert any("and 21 more" in text for text in fire.said())
    repeats = [event.at for event in fire.events("said") if event.text.endswith("Acknowledge.")]
    assert [b - a for a, b in pairwise(repeats)][:4] == [60, 120, 240, 480]
    assert not fire.state.alarms[1].acknowledged


def test_a_long_message_is_parted_between_sentences_and_not_after_an_initial():
    first = "Mayday for Engine 6. Missing: F. Jarrow and W. Hartigan."
    second = f"Last known place: {'far ' * 14}away."
    assert in_messages(f"{first} {second}") == [first, second]
    assert in_messages("word " * 40)[0].endswith("word. See the board.")
