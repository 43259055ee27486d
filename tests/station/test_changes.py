"""Settings that are changed while the server runs."""

import socket
import tomllib

import pytest

from parassist.live.devices import Hardware
from parassist.policy import builtin_names, load_policy
from parassist.settings import load_settings
from parassist.station.changes import IN_FORCE
from tests.support.files import clip, sound
from tests.support.live import in_process
from tests.support.portaudio import WINDOWS, Card
from tests.support.processes import free_port, until
from tests.support.senders import rtp, send

PATHS = ("roster", "phrases", "policy", "model", "database")


def channel(port, **more):
    return {"channels": [{"name": "Fire", "rtp": f"127.0.0.1:{port}", **more}]}


def udp():
    return free_port(socket.SOCK_DGRAM)


def is_listening(server):
    return until(lambda: server.assistant.runner.health.get("Fire input", "not yet") is None)


def values(name):
    return load_policy(name).model_dump(mode="json")


def test_what_an_open_incident_relies_on_waits_for_it_to_end(serve_here):
    server, old, new = serve_here(), udp(), udp()
    server.post("settings/sound", channel(old))
    is_listening(server)
    incident = server.open()
    server.post("settings/sound", channel(new) | {"headset": {"wake_word": "Watchman"}})
    server.post("settings/policy", values("tags-30"))
    assert server.get("settings")["waiting"] == ["headset", "channels"]
    send(old, rtp(sound("sector-2-minus-1")))
    until(lambda: server.events(incident, "shortfall"))
    assert server.assistant.runner.live(incident).state.policy.name == "sector-20"
    assert server.events(incident, "fault") == []

    server.type(incident, "/end because it is a test")
    until(lambda: not server.get("settings")["waiting"])
    assert server.get("session")["wake_word"] == "Watchman"
    incident = server.open()
    until(lambda: server.assistant.devices.parts["Fire input"].source._port.is_open)
    send(new, rtp(sound("sector-2-minus-1")))
    until(lambda: server.events(incident, "no_par"))  # At once, as in tags-30.


def test_a_channel_that_is_broken_is_mended_during_an_incident(serve_here):
    clip("sector-2-minus-1")  # The checks play this, so the scripted listener must know it.
    server = serve_here()
    with socket.socket(type=socket.SOCK_DGRAM) as other_program:
        other_program.bind(("127.0.0.1", 0))
        incident = server.open()  # With no radio at all, the first channel does not wait.
        server.post("settings/sound", channel(other_program.getsockname()[1]))
        until(lambda: server.events(incident, "fault", part="Fire input"))
        assert [x["part"] for x in server.post("settings/checks") if not x["ok"]] == ["Fire input"]
        server.post("settings/sound", channel(udp()))
        until(lambda: server.events(incident, "fault_mended"))
    assert server.get("settings")["waiting"] == []


def test_new_words_reach_the_recogniser_with_no_restart_once_no_incident_is_open(serve_here):
    server, words = serve_here(speech="own"), {"alarms": {"mayday": ["has power secured"]}}
    process, incident = server.assistant.recogniser.worker.pid, server.open()
    server.post("settings/words", {"words": words})
    assert server.get("settings")["waiting"] == ["phrases"]
    server.play(incident, clip("engine-6-has-power-secured"))
    assert server.events(incident, "mayday") == []
    server.type(incident, "/end because it is a test")
    until(lambda: not server.get("settings")["waiting"])
    server.play(incident := server.open(), clip("engine-6-has-power-secured"))
    assert server.events(incident, "mayday")
    assert server.assistant.recogniser.worker.pid == process
    server.post("settings/words", {"words": {"alarms": {"mayday": []}}})
    assert server.get("settings/words")["words"] == {}


def test_each_policy_can_be_edited_into_each_other_and_keeps_its_comments(serve_here):
    server = serve_here()
    file = server.assistant.setup.data / "policy.toml"
    file.write_text('# SOG 204\ninterval = "10m"  # by order\n[reminders]\nrehab = "5m"\n')
    for name in builtin_names() * 2:
        wanted = values(name) | {"name": "ours", "attempts": 2}
        wanted["reminders"]["benchmarks"]["all_clear"] = f"{len(name)}m"
        server.post("settings/policy", wanted)
        assert values(str(file)) == wanted == server.assistant.policy.model_dump(mode="json")
    assert "# SOG 204" in file.read_text()
    assert "# by order" in file.read_text()
    server.post("settings/policy", values("tags-30"))
    assert load_settings(None, file.parent).policy == "tags-30"
    assert server.get("settings/policy")["policies"]["own"]["name"] == "ours"


def test_bad_settings_are_refused_and_no_path_is_taken(serve_here, tmp_path):
    server, target = serve_here(upload_key="from a flag"), str(tmp_path / "target")
    keyed = {"transmit": True, "output": "default", "ptt": "rts"}
    for path, body, message in [
        *(("sound", {key: target}, "cannot be changed here") for key in PATHS),
        ("sound", channel(1, **keyed, serial_port=target), "not one of this computer's serial"),
        ("sound", channel(1, **keyed, serial_port=f"spy://loop?file={target}"), "serial ports"),
        ("sound", channel(1, input="USB"), "exactly one of"),
        ("sound", {"channels": [{"name": "a\nb", "talkgroup": 1}]}, "single spaces"),
        ("sound", {"headset": {"wake_word": "Al"}}, "at least four letters"),
        ("sound/upload-key", {}, "started with --upload-key"),
        ("sound/test", {"part": "headset"}, "No headset is in use"),
        ("policy", {"interval": "20"}, "is not a duration"),
        ("policy", {"name": target, "include": target}, "there is no key 'include'"),
        ("words", {"words": {"ignore": {"other": ["mayday"]}}}, "could hide an alarm"),
        ("words", {"words": {"replies": {"par": ["(green"]}}}, "cannot be read"),
        ("words", {"words": {"nicknames": {"Engine 6": ["Ladder 2"]}}}, "Ladder 2"),
        ("words", {"words": {"replies": {"par": ["copy that"]}}}, "cannot mean PAR"),
        ("words", {"words": {"replies": {"par": ["all clear"]}}}, "cannot mean PAR"),
        ("network", {"port": free_port()}, "Add an account first"),
    ]:
        assert message in server.post(f"settings/{path}", body, 422), body
    assert not [*server.assistant.setup.data.glob("*.toml"), *tmp_path.glob("target*")]


def test_a_file_broken_by_hand_is_named_and_left_alone(serve_here):
    server = serve_here()
    file = server.assistant.setup.data / "settings.toml"
    for text, message in [
        ("", "is empty"),
        ("policy = ", "not valid TOML"),
        ('policy = "gone.toml"', "gone.toml"),
    ]:
        file.write_text(text)
        assert message in server.post("settings/sound", {"open_by_radio": True}, 422)
        assert file.read_text() == text
    server.post("settings/policy", values("tags-30"))
    file.write_text('roster = "D:\\fire\\today.xlsx"\n')
    server.post("settings/sound", {"open_by_radio": True})
    assert tomllib.loads(file.read_text())["roster"] == "D:\\fire\\today.xlsx"
    assert server.get("settings")["for_a_restart"] == ["roster"]


def test_safety_rule_8_a_test_is_confirmed_and_never_takes_an_incidents_air(serve_here):
    server = serve_here()
    with socket.socket(type=socket.SOCK_DGRAM) as radio:
        radio.bind(("127.0.0.1", 0))
        radio.setblocking(False)
        to = f"127.0.0.1:{radio.getsockname()[1]}"
        server.post("settings/sound", channel(udp(), transmit=True, usrp_to=to))
        test = {"part": "Fire transmitter"}
        assert "must be confirmed" in server.post("settings/sound/test", test, 409)
        incident = server.open(units=[])
        test["may_transmit"] = True
        assert "needs the air" in server.post("settings/sound/test", test, 409)
        server.post(f"incidents/{incident}/actions/ChangeChannels", {"drop": ["Fire"]})
        server.type(incident, "Mayday, mayday, mayday")
        assert "needs the air" in server.post("settings/sound/test", test, 409)
        with pytest.raises(BlockingIOError):
            radio.recv(100)


def test_riders_and_units_are_changed_one_at_a_time(serve_here):
    server = serve_here()
    incident = server.open()

    def change(unit, status=200, **fields):
        answer = server.post("roster/change", {"unit": unit, **fields}, status)
        return answer["counts"] if status == 200 else answer

    assert "rides Ladder 2" in change("Engine 6", 409, off="N. Ashby", on="b. farrow")
    assert "not one name" in change("Engine 6", 422, on="Al Ray, Bo Kim")
    assert change("Engine 6", off="N. Ashby", on="B. Farrow", may_move=True) == {"Ladder 2": 2}
    assert change("Engine 6", on="Al Ray") == {"Engine 6": 5}
    assert change("Engine 6", off="O. Calder") == {"Engine 6": 4}
    assert change("Tanker 9", unnamed=2) == {"Tanker 9": 2}
    assert "already, as Tanker 9" in change("TKR-9", 422, unnamed=2)
    assert "not on the riding list" in change("Engine 6", 422, off="N. Ashby", on="Bo Kim")
    assert "is no" in change("Engine 6", 422, off="Al Ray", on=" ")
    assert change("Rescue 1") == {}
    kept = server.assistant.journal.riding_list()
    assert [unit.count for unit in kept.units] == [4, 2, 3, 2, 2]
    assert len(server.assistant.runner.live(incident).state.board.crews["Ladder 2"].members) == 3


def test_a_card_that_is_missing_at_the_start_is_a_fault_until_it_is_plugged_in(
    serve_here, computer
):
    system = computer(WINDOWS, Card("Speakers (Realtek)"))
    hardware = Hardware(default_input=False, is_patient=True)
    server = serve_here(hardware=hardware, speaker="Desk")
    assert "no sound output called 'Desk'" in until(
        lambda: server.assistant.runner.health["speaker"]
    )
    assert "Choose from" in server.post("settings/sound", {"headset": {"output": "Gone"}}, 422)
    system.cards += [desk := Card("Desk"), earpiece := Card("Earpiece")]
    until(lambda: not server.assistant.runner.faults)
    assert "Earpiece" in server.get("settings/sound")["outputs"]
    server.post("settings/sound", {"headset": {"output": "Earpiece"}})
    server.post("settings/sound/test", {"part": "headset"})
    assert (earpiece.peak > 0.1, desk.peak) == (True, 0)


def test_a_restart_resumes_an_incident_with_the_channel_that_it_had(make_assistant, tmp_path):
    old, new = udp(), udp()
    with in_process(make_assistant()) as server:
        server.post("settings/sound", channel(old))
        incident = server.open()
        server.post("settings/sound", channel(new))
    assistant = make_assistant()
    assistant.use(load_settings(None, tmp_path / "data"))
    with in_process(assistant) as server:
        until(lambda: assistant.devices.parts["Fire input"].source._port.is_open)
        assert server.get("settings")["waiting"] == ["channels"]
        send(old, rtp(sound("sector-2-minus-1")))
        until(lambda: server.events(incident, "shortfall"))
        server.type(incident, "/end because it is a test")
        until(lambda: not (tmp_path / "data" / IN_FORCE).exists())
        assert assistant.settings.channels[0].rtp.endswith(str(new))


def test_a_page_that_has_gone_stale_undoes_nothing(serve_here):
    server = serve_here()
    for page, first, second in [
        ("words", {"words": {"alarms": {"mayday": ["code zero"]}}}, {"words": {}}),
        ("policy", values("tags-30") | {"attempts": 2}, values("sector-20")),
        ("sound", {"channels": [{"name": "Fire", "talkgroup": 1}]}, {"channels": []}),
    ]:
        path = f"settings/{page}?seen={server.get(f'settings/{page}')['seen']}"
        server.post(path, first)
        saved = server.get(f"settings/{page}")
        assert "changed elsewhere" in server.post(path, second, 409)
        assert server.get(f"settings/{page}") == saved


def test_a_new_channel_can_be_set_up_and_taken_in_the_middle_of_a_fire(serve_here):
    server, first = serve_here(), channel(udp())
    server.post("settings/sound", first)
    incident = server.open()
    more = [*first["channels"], {"name": "Mayday", "usrp": str(udp())}]
    server.post("settings/sound", first | {"channels": more})
    server.type(incident, "/add-channel Mayday")
    assert server.events(incident, "channel_set")[-1]["channels"] == ["Fire", "Mayday"]
    assert "Mayday" in server.assistant.devices.intakes
