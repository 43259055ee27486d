from itertools import combinations

import pytest

from parassist.incident import actions as a
from parassist.saying.announcements import is_stale
from parassist.speech.voices.pronunciation import spoken
from parassist.understanding.reading import FOLLOWED, Context, read
from tests.support.fire import Fire, everything_said
from tests.support.plain import sure_pars


@pytest.mark.slow
def test_safety_rule_1_nothing_the_assistant_says_reads_as_a_par_however_it_is_clipped(scene):
    said = everything_said()
    assert len(said) > 40
    stretches = {
        " ".join(words[start:end])
        for words in (text.split() for _, text in said)
        for start, end in combinations(range(len(words) + 1), 2)
    }
    assert sure_pars(stretches, scene) == []
    for _, text in said:
        assert not any(
            r.accounts and r.sure for r in read(text, scene, Context("Sector 2")).reports
        ), text


def test_nothing_for_the_radio_reads_as_a_reply_an_alarm_or_a_unit_leaving(scene):
    """A call reads as a call. `conversation` knows that one for the assistant's own."""
    reports = [
        (text, r)
        for to, text in everything_said()
        if to == "radio"
        for r in read(text, scene).reports
    ]
    assert [(text, r) for text, r in reports if r.kind not in FOLLOWED or r.takes_off_roll] == []


def test_words_are_spelled_for_the_speech_engine():
    assert spoken("No-PAR for 3688 and E-101. Send the RIT. 120 minutes.") == (
        "no par for thirty-six eighty-eight and E one oh one. Send the rit. 120 minutes."
    )


def test_an_announcement_goes_stale_when_its_point_has_passed():
    fire = Fire()
    call = next(
        each for each in fire.machine.do(a.CallPar(), 0).announcements if each.to == "radio"
    )
    assert not is_stale(call, fire.state)
    fire.at("0:05", "Mayday")
    assert is_stale(call, fire.state)
