"""The other upload protocols, and senders that record several systems or channels."""

import json
import socket
import time

import numpy as np
import pytest
from playwright.sync_api import expect

from parassist.inputs import InputError
from parassist.radio.files import encode_audio
from parassist.settings.model import validated
from tests.support.files import sound
from tests.support.pages import click
from tests.support.processes import free_port, until
from tests.support.senders import mdc, send, silence, simplestream, simplestream_packet, upload

LADDER, SECTOR = sound("ladder-2-par"), sound("sector-3-has-par")
MAYDAY = sound("mayday-engine-6-trapped-in-the-basement")


@pytest.fixture
def roll_call(serve_here):
    """It starts a server with these channels, and a fire on one that is in a roll call."""

    def start(talkgroup=1201, *channels):
        server = serve_here("attempt_gap=2m", upload_key="secret")
        if channels:
            server.post("settings/sound", {"channels": channels})
        incident = server.open(talkgroup=talkgroup)
        server.type(incident, "/par")
        return server, lambda name, **fields: server.events(incident, name, **fields)

    return start


def units(events):
    return [event["unit"] for event in events]


def openmhz(server, audio, **fields):
    form = {
        "api_key": "secret",
        "freq": "851012500",
        "error_count": "0",
        "spike_count": "0",
        "start_time": str(int(time.time())),
        "talkgroup_num": "1201",
        "emergency": "0",
        "patch_list": "[]",
        "source_list": '[{ "pos": 0.00, "src": 201 }]',
    }
    files = {"call": ("call.m4a", audio, "application/octet-stream")}
    return server.http.post(
        "/api/openmhz/county/upload", data=form | fields, files=files
    ).status_code


def test_openmhz_brings_a_call_and_its_emergency_button(roll_call):
    server, events = roll_call()
    assert openmhz(server, encode_audio(LADDER), api_key="wrong", emergency="1") == 401
    assert openmhz(server, encode_audio(LADDER, "WAV") + bytes(200_000)) == 200
    assert (units(events("accounted")), events("possible_alarm")) == (["Ladder 2"], [])
    patched = {"talkgroup_num": "9001", "patch_list": "[9001,1201]", "emergency": "1"}
    assert openmhz(server, encode_audio(silence(1)), **patched) == 200
    assert [x["report"]["reason"] for x in events("possible_alarm")] == ["button"]


def test_the_button_counts_when_the_same_bytes_came_first_without_it(roll_call):
    (server, events), audio, now = roll_call(), encode_audio(LADDER), str(int(time.time()))
    upload(server, audio, dateTime=now, system="0", systemLabel="county", frequency="851012500")
    openmhz(server, audio, start_time=now, emergency="1")
    assert len(events("possible_alarm")) == len(events("accounted")) == 1


@pytest.mark.parametrize(("audio", "status"), [(b"not sound", 417), (b"", 200)])
def test_the_button_counts_when_the_sound_cannot_be_read(roll_call, audio, status):
    server, events = roll_call()
    assert openmhz(server, audio, emergency="1") == status
    assert events("possible_alarm")


def test_safety_rule_1_damaged_sound_proves_no_par_and_its_trouble_counts(roll_call):
    server, events = roll_call()
    openmhz(server, encode_audio(LADDER), error_count="900")
    upload(server, SECTOR, sources='[{"pos": 0, "src": -1}, {"pos": 9, "src": -1, "time": 1}]')
    upload(server, MAYDAY, frequencies='[{"pos": 0, "errorCount": 900}]')
    assert (events("accounted"), len(events("unsure"))) == ([], 2)
    assert units(events("mayday")) == ["Engine 6"]


@pytest.mark.parametrize("filename", ["call.json", None])
def test_a_call_with_trunk_recorders_own_record(roll_call, filename):
    server, events = roll_call()
    facts = {"start_time": int(time.time()), "talkgroup": 1201, "emergency": 1}
    meta = json.dumps(facts | {"srcList": [{"src": 201, "pos": 0}]})

    def post(key, meta):
        files = {"audio": ("call.wav", encode_audio(LADDER)), "meta": (filename, meta)}
        path = "/api/trunk-recorder-call-upload"
        return server.http.post(path, data={"key": key}, files=files).status_code

    assert [post("wrong", meta), post("secret", "[1"), post("secret", meta)] == [401, 417, 200]
    assert units(events("accounted")) == ["Ladder 2"]
    assert events("possible_alarm")


def test_the_newest_rdio_scanner_relays_a_timestamp_and_units(roll_call):
    server, events = roll_call()
    form = {"system": None, "dateTime": None, "timestamp": str(int(time.time() * 1000) + 500)}
    assert upload(server, LADDER, units='[{"id": 101, "offset": 0}]', **form)[0] == 200
    assert events("unsure")[0]["report"]["doubt"] == "it came from Engine 6's radio"


@pytest.mark.parametrize("burst", [mdc("0101"), silence(0)], ids=["burst", "no burst"])
def test_safety_rule_1_another_crews_radio_is_known_by_its_id_in_decimal(roll_call, burst):
    server, events = roll_call()
    upload(server, np.concatenate([burst, LADDER]), source=str(0x101))
    assert (events("transmission")[0]["radio_id"], events("accounted")) == ("0101", [])


def test_a_call_with_no_talkgroup_is_no_fault_and_is_placed_by_its_frequency(roll_call):
    server, events = roll_call("Fire", {"name": "Fire", "talkgroup": 1, "frequency": 154.28})
    assert upload(server, LADDER, talkgroup="0", frequency="0")[0] == 200
    upload(server, SECTOR, talkgroup="0", frequency="154280000")
    assert (units(events("accounted")), events("fault")) == (["Sector 3"], [])


def test_safety_rule_1_a_patch_to_a_radio_with_the_talkgroups_number_proves_no_par(roll_call):
    server, events = roll_call(101)
    upload(server, LADDER, talkgroup="9001", patches="[9001,1300,101]")
    assert (events("accounted"), len(events("unsure"))) == ([], 1)


def test_a_standby_fails_sdrtrunks_link_test(roll_call, monkeypatch):
    server, _ = roll_call()
    with monkeypatch.context() as patch:
        patch.setattr(type(server.assistant.runner), "leading", property(lambda _: False), False)
        status, words = upload(server, None, test="1", talkgroup=None)
    assert (status, words) == (503, "This server is the standby. Use the leader.")


@pytest.mark.parametrize(
    ("talkgroup", "first", "second", "key"),
    [
        ("1201", {}, {"system": "8"}, "a system"),
        (
            "1201",
            {"system": "0", "systemLabel": "A"},
            {"system": None, "systemLabel": "B"},
            "a system",
        ),
        ("1", {"frequency": "154280000"}, {"frequency": "154295000"}, "a frequency"),
    ],
)
def test_safety_rule_1_a_second_source_proves_no_par_and_its_trouble_is_heard(
    roll_call, talkgroup, first, second, key
):
    server, events = roll_call(talkgroup)
    upload(server, silence(1), talkgroup=talkgroup, **first)
    upload(server, LADDER, talkgroup=talkgroup, **second)
    upload(server, SECTOR, talkgroup=talkgroup, **first)
    upload(server, MAYDAY, talkgroup=talkgroup, **second)
    assert (events("accounted"), units(events("mayday"))) == ([], ["Engine 6"])
    (fault,) = until(lambda: events("fault", part=f"{talkgroup} input"))
    assert f"give its channel {key}" in fault["detail"]


@pytest.mark.parametrize(
    ("channel", "second"),
    [
        ({}, {"frequency": "852000000"}),
        ({}, {"system": "0", "systemLabel": "County P25"}),
        ({}, {"system": None}),
        ({"system": 7}, {"system": "0"}),
        ({"system": "7, 8"}, {"system": "8"}),
        ({"system": "County"}, {"system": "8", "systemLabel": "county"}),
        ({"talkgroup": "1", "frequency": 0}, {"frequency": "852000000"}),
        ({"talkgroup": "1", "frequency": 851}, {"system": "8", "frequency": "851000400"}),
    ],
    ids=str,
)
def test_a_hop_and_a_second_recorder_of_one_system_are_sure(roll_call, channel, second):
    channel = {"name": "Fire", "talkgroup": "1201"} | channel
    server, events = roll_call("Fire", channel)
    talkgroup = channel["talkgroup"]
    upload(server, LADDER, talkgroup=talkgroup, systemLabel="county", frequency="851000000")
    upload(server, SECTOR, talkgroup=talkgroup, **second)
    assert (units(events("accounted")), events("fault")) == (["Ladder 2", "Sector 3"], [])


def test_channels_that_share_a_talkgroup_each_get_their_own_calls(roll_call):
    tactical = {"name": "Tac", "talkgroup": 1, "frequency": 154.295}
    server, events = roll_call("Tac", tactical | {"name": "Main", "frequency": 154.28}, tactical)
    upload(server, LADDER, talkgroup="1", frequency="154280000")
    upload(server, SECTOR, talkgroup="1", frequency="154295000")
    assert (len(events("transmission")), events("fault")) == (1, [])
    upload(server, LADDER, talkgroup="1")
    assert units(events("accounted")) == ["Sector 3"]
    assert "Main or Tac" in until(lambda: events("fault", part="Tac input"))[0]["detail"]


def test_a_system_that_is_ruled_out_is_not_in_the_log_but_its_mayday_alarms(roll_call):
    server, events = roll_call("1201", {"name": "1201", "talkgroup": 1201, "system": 7})
    upload(server, LADDER, system="8")
    assert events("transmission") == []
    upload(server, MAYDAY, system="8")
    incidents = server.http.get("/api/incidents").json()
    assert any(server.events(each["id"], "mayday") for each in incidents)


def test_a_fire_on_a_bare_talkgroup_keeps_it_when_a_channel_is_added_for_it(roll_call):
    server, events = roll_call()
    for system in "78":
        upload(server, silence(1), system=system)
    server.post("settings/sound", {"channels": [{"name": "Fire", "talkgroup": 1201, "system": 7}]})
    upload(server, SECTOR, system="8")
    upload(server, LADDER)
    assert units(events("accounted")) == ["Ladder 2"]
    until(lambda: events("fault_mended", part="1201 input"))


def test_simplestream_from_two_systems_says_what_to_set(roll_call):
    port = free_port(socket.SOCK_DGRAM)
    server, events = roll_call("Fire", {"name": "Fire", "talkgroup": 1201, "simplestream": port})
    until(lambda: "Fire input" in server.assistant.runner.health)
    for name in ("county", "city"):
        end = simplestream_packet(event="call_end", short_name=name)
        send(port, [*simplestream(silence(0.2), short_name=name), end])
    (fault,) = until(lambda: events("fault", part="Fire input"))
    assert "systems city and county" in fault["detail"]


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"input": "USB", "system": 7}, "need talkgroup"),
        ({"talkgroup": 1, "frequency": 154e6}, "MHz"),
    ],
)
def test_settings_that_cannot_work_are_refused(keys, cause):
    with pytest.raises(InputError, match=cause):
        validated({"channels": [{"name": "Fire"} | keys]}, "The settings")


def test_the_system_is_set_on_the_page_and_that_clears_the_fault(roll_call, visit, inspect):
    server, events = roll_call("Fire", {"name": "Fire", "talkgroup": 1201})
    for system in "78":
        upload(server, silence(1), system=system)
    page = visit(server, "/#settings/radio")
    card = page.get_by_role("region", name="Channel 1")
    expect(card).to_contain_text("give its channel a system")
    card.get_by_label("System").fill("7")
    card.get_by_label("Frequency, in MHz").press_sequentially("154.280")
    card.get_by_label("Dispatch channel: it serves every incident").check()
    inspect(page, "settings-system")
    click(page, "Save")
    expect(page.get_by_text("Saved.")).to_be_visible()
    (saved,) = server.http.get("/console/settings/sound").json()["channels"]
    assert (saved["system"], saved["frequency"], saved["dispatch"]) == ("7", 154.28, True)
    upload(server, silence(2))
    until(lambda: events("fault_mended", part="Fire input"))
