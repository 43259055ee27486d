from parassist.incident import actions as a
from parassist.schedule import VirtualClock
from tests.support.live import Tape, wait_for
from tests.support.processes import until


def test_safety_rule_8_radio_speech_waits_for_a_clear_channel_and_is_dropped_aloud(make_assistant):
    clock = VirtualClock()
    assistant = make_assistant("attempt_gap=2m", clock=clock)
    tape = Tape(assistant)
    tape.speech_queue.channel_is_busy = lambda: True
    with assistant:
        incident = assistant.open("Fire").incident
        assistant.enter(incident, "/par")
        assistant.enter(incident, "/stop-pars")
        # Words are queued just after the entry is saved, and their wait counts from then.
        published = []
        assistant.runner.listeners.append(published.extend)
        assistant.enter(incident, "Nothing to act on")
        until(lambda: published)
        clock.advance(10)
        until(lambda: tape.words)
        clock.advance(40)
        assert "All units" in wait_for(assistant, incident, "not_said", to="radio")[0].text
        assert tape.words == ["Periodic PARs are stopped."]


def test_safety_rule_8_a_mayday_cuts_the_roll_call_off_for_good(make_assistant):
    assistant = make_assistant()
    tape = Tape(assistant)
    tape.hold = True
    with assistant:
        incident = assistant.open("Fire").incident
        assistant.enter(incident, "/par")
        until(lambda: tape.sounds)
        assistant.enter(incident, "Mayday, Engine 6")
        until(lambda: tape.cut_off)
        tape.hold = False
        until(lambda: len(tape.words) > 2 and tape.speech_queue.is_idle)
        assert [words.split()[0] for words in tape.words] == ["All", "Mayday", "Mayday."]


def test_stale_news_is_dropped_and_nothing_is_said_twice_over(make_assistant):
    assistant = make_assistant()
    tape = Tape(assistant)
    tape.hold = True
    with assistant:
        incident = assistant.open("Fire").incident
        assistant.runner.do(incident, a.StopPars())
        until(lambda: tape.sounds)
        for line in ("/par", "Sector 1 plus 1", "Sector 1 plus 1", "Sector 2 PAR", "Sector 3 PAR"):
            assistant.enter(incident, line)
        tape.hold = False
        until(lambda: "Surplus of 1 in Sector 1." in tape.words and tape.speech_queue.is_idle)
        assert tape.words[1:] == [
            "PAR complete. Resume normal traffic.",
            "PAR complete, 12 accounted for.",
            "Surplus of 1 in Sector 1.",
        ]
