"""Which alarms and faults are sent, from a running assistant to a webhook."""

from functools import partial

from parassist.incident import actions as a
from parassist.incident.reports import Kind, Report
from parassist.live.incidents import stalls
from parassist.live.incidents.opening import opening
from parassist.live.notifying import faults, messages
from tests.exercises.test_live_drill import Crew
from tests.support.live import stall
from tests.support.speech import said

MAYDAY = "Mayday, mayday, Engine 6, trapped on the second floor"


def test_a_mayday_says_who_and_where_and_only_a_new_fact_is_sent_again(notifying, web):
    with notifying(events=["mayday"]) as assistant:
        fire = assistant.open("12 Elm Street").incident
        for line in (MAYDAY, MAYDAY, "/ack", "Mayday, Engine 6, Calder is trapped"):
            assistant.enter(fire, line)
        assistant.enter(fire, "/clear", by="kim")
    assert web.titles() == [
        f"{status}Mayday for Engine 6 - 12 Elm Street" for status in ("", "Update: ", "Cleared: ")
    ]
    assert [each["type"] for each in web.got] == ["failure", "failure", "success"]
    assert web.got[0]["message"].splitlines()[1:4] == [
        "Incident: 12 Elm Street",
        "Whole crew: N. Ashby, P. Brightwell, O. Calder and V. Dunmore",
        "Last known place: on the second floor",
    ]
    assert "Members: O. Calder" in web.got[1]["message"]
    assert "cleared by kim" in web.got[2]["message"]


def test_a_mayday_whose_unit_is_learned_later_is_sent_again(notifying, web):
    with notifying(events=["mayday"]) as assistant:
        fire = assistant.open("Elm").incident
        assistant.enter(fire, "Mayday, mayday, mayday")
        assistant.enter(fire, "Mayday, Engine 6")
    assert web.titles() == ["Mayday - Elm", "Update: Mayday for Engine 6 - Elm"]


def test_ending_an_incident_is_not_a_clearing(notifying, web):
    with notifying() as assistant:
        fire = assistant.open("Elm").incident
        for _ in range(2):
            assistant.runner.do(fire, a.DeclareNoPar(("Engine 6",)))
        assistant.enter(fire, "/end because the county took over")
    first, last = web.got
    assert first["title"].startswith("No-PAR for Engine 6")
    assert (last["title"], last["type"]) == (f"Incident ended: {first['title']}", "warning")
    assert "still open. Reason: the county took over" in last["message"]
    assert "clear" not in str(last).lower()


def test_an_alarm_that_comes_and_goes_in_one_step_is_still_sent(notifying, web):
    with notifying() as assistant:
        both = a.Together((a.DeclareNoPar(("Engine 6",)), a.Clear()))
        assistant.runner.do(assistant.open("Elm").incident, both)
    assert [title.split()[0] for title in web.titles()] == ["No-PAR", "Cleared:"]


def test_a_possible_alarm_is_sent_only_if_chosen(notifying, web):
    for events in (None, ["possible"]):
        with notifying(events=events) as assistant:
            fire = assistant.open("Elm").incident
            doubtful = Report(Kind.SHORT, "Sector 2", count=1, sure=False, doubt="faint")
            assistant.runner.do(fire, lambda _, now, x=doubtful: a.Hear("minus 1", (x,), now))
            (alarm,) = assistant.runner.live(fire).state.possible_alarms
            assistant.runner.do(fire, a.Dismiss(alarm.number))
    title = "Possible shortfall from Sector 2 - Elm"
    assert web.titles() == [title, f"Dismissed: {title}"]


def test_an_exercise_sends_nothing(notifying, web):
    with notifying() as assistant:
        assistant.runner.open_exercise("practice", opening("P", assistant.policy, assistant.roster))
        assistant.enter("practice", MAYDAY)
        assert assistant.runner.live("practice").state.emergencies
    assert web.requests == []


def test_a_drills_mayday_is_not_sent_and_a_real_one_during_it_is(serve_here, web):
    crew = Crew(partial(serve_here, notify={"urls": [web.url], "events": ["mayday"]}))
    line = next(i for i, words in enumerate(crew.lines) if "mayday" in words.lower())
    crew.server.post(f"drills/{crew.id}/line", {"line": line})
    crew.transmit(said(crew.lines[line]))
    assert not crew.incidents
    crew.transmit(said(crew.lines[line]), channel="Fireground")
    (real,) = crew.incidents.values()
    web.wait(1)
    crew.server.type(real, "/clear")
    first, second = web.titles(2)
    assert first.startswith("Mayday") and second == f"Cleared: {first}"


def test_a_fault_is_sent_once_however_many_incidents_are_open(notifying, web):
    with notifying() as assistant:
        assistant.runner.note_health("speaker", "It is unplugged.")
        assert "Problem: It is unplugged." in web.wait(1)[0]["message"]
        assistant.open("Elm"), assistant.open("Oak")
        assistant.runner.note_health("speaker", None)
        web.wait(2)
        assistant.runner.note_health("headset", "It is unplugged.")
        web.wait(3)
    assert web.titles() == ["Fault in speaker", "Cleared: Fault in speaker", "Fault in headset"]


def test_an_incidents_own_fault_ends_with_it(notifying, web):
    with notifying() as assistant:
        fire = assistant.open("Elm").incident
        assistant.runner.do(fire, a.NoteHealth("announcer", "Read the board."))
        web.wait(1)
        assistant.enter(fire, "/end because it is out")
    assert web.titles() == ["Fault in announcer - Elm", "Incident ended: Fault in announcer - Elm"]


def test_a_stalled_runner_is_a_fault(notifying, web, monkeypatch):
    monkeypatch.setattr(stalls, "STALLED_AFTER", 1.0)
    with notifying() as assistant:
        assistant.open("Elm")
        with stall(assistant):
            assert stalls.WARNING in web.wait(1)[0]["message"]
        assert web.titles(2) == ["Fault in timekeeping", "Cleared: Fault in timekeeping"]


def test_a_brief_fault_is_not_sent_and_a_flicker_is_not_a_clearing(monkeypatch):
    monkeypatch.undo()
    news, broken = faults.FaultNews(), {"/speaker": messages.of_fault("speaker", "Gone.")}
    story = {0: 1, 14: 1, 14.5: 0, 20: 1, 34: 1, 35: 1, 40: 0, 42: 1, 50: 0, 52: 0, 53: 0, 99: 0}
    sent = [
        (now, message.status)
        for now, is_broken in story.items()
        for message in news.given(broken if is_broken else {}, now, now)
    ]
    assert sent == [(35, ""), (53, "Cleared")]
