"""Recordings as loggers save them, through the real commands."""

import numpy as np
import pytest

from parassist.radio.transmission import RATE
from tests.support.files import ROSTER, sound
from tests.support.processes import json_lines, parassist
from tests.support.senders import encoded, mdc, record, silence

pytestmark = pytest.mark.slow

MAYDAY, REPLY = sound("mayday-engine-6-trapped-in-the-basement"), sound("ladder-2-par")
TWO_RADIOS = [MAYDAY, np.pad(REPLY, (RATE, len(MAYDAY) - len(REPLY) - RATE))]


def test_hear(tmp_path):
    ctcss = 0.1 * np.sin(2 * np.pi * 203.5 * np.arange(len(REPLY)) / RATE).astype(np.float32)
    mayday, par = ("mayday", "Engine 6", True), ("par", "Ladder 2", True)
    cases = [
        ([MAYDAY, -MAYDAY], None, [mayday]),
        (TWO_RADIOS, None, [mayday, par]),
        (REPLY + ctcss, None, [par]),
        (np.concatenate([mdc("0201"), REPLY]), "0201", [par]),
        (np.concatenate([REPLY, mdc("0101", argument=0)]), "0101", [("par", "Ladder 2", False)]),
        (mdc("0202", opcode=0), "0202", [("mayday", "Ladder 2", False)]),
        (mdc("0A0B"), "0A0B", []),
    ]
    paths = [tmp_path / f"{number}.wav" for number in range(len(cases))]
    for path, (samples, _, _) in zip(paths, cases, strict=True):
        path.write_bytes(encoded(samples, "wav", "pcm_s16le"))
    lines = json_lines(parassist("hear", "--roster", ROSTER, "--json", *paths))
    for line, (_, radio_id, expected) in zip(lines, cases, strict=True):
        heard = [(x["kind"], x["unit"], x["sure"]) for x in line["reports"] if x["kind"] != "move"]
        assert (line.get("radio_id"), heard) == (radio_id, expected)


def test_replay_of_a_loggers_two_channels_in_its_own_format(tmp_path):
    button = np.concatenate([silence(4), mdc("0202", opcode=0), silence(1)])
    channels = np.hstack([TWO_RADIOS, [0 * button, button]])
    (path := tmp_path / "logger.au").write_bytes(encoded(channels, "au", "pcm_mulaw"))
    log = json_lines(parassist("replay", path, "--roster", ROSTER, "--json"))
    assert [x["unit"] for x in log if x["event"] == "mayday"] == ["Engine 6"]
    assert [x["report"]["unit"] for x in log if x["event"] == "possible_alarm"] == ["Ladder 2"]


def test_replay_of_several_talkgroups_with_a_patch_and_an_encrypted_emergency(tmp_path):
    record(tmp_path, "a", MAYDAY, src=0x101, talkgroup=9001, patched_talkgroups=[9001, 1202])
    record(tmp_path, "b", start_time=1020, encrypted=1, emergency=1)
    record(tmp_path, "c", REPLY, start_time=1030, talkgroup=1300)
    result = parassist("replay", tmp_path, "--talkgroup", "1201,1202", "--roster", ROSTER, "--json")
    log = json_lines(result)
    heard = [(x["channel"], x["radio_id"]) for x in log if x["event"] == "transmission"]
    assert heard == [("1202", "0101"), ("1201", None), ("1201", None)]
    assert [x["unit"] for x in log if x["event"] == "mayday"] == ["Engine 6"]
    assert "b.json is an encrypted call" in result.stderr
