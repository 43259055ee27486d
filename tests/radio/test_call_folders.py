"""Folders of calls, as trunk-recorder and SDRTrunk leave them."""

import numpy as np
import pytest

from parassist.inputs import InputError
from parassist.radio.call_folders import folder_transmissions
from parassist.radio.files import encode_audio
from parassist.radio.transmission import RATE
from tests.support.files import sound
from tests.support.senders import mdc, record, silence

REPLY = sound("sector-3-has-par")


def read(folder, *talkgroups, radios=()):
    warnings = []
    return list(folder_transmissions(folder, talkgroups, radios, warnings.append)), warnings


def test_the_emergency_flag_names_nobody_and_overs_keep_their_times(tmp_path):
    sources = [{"src": 1, "time": 50, "pos": 0}, {"src": 2, "time": 70, "pos": 1, "emergency": 0}]
    record(tmp_path, "call", REPLY, start_time=50, emergency=1, srcList=sources)
    heard = [(each.spoken_at, each.radio_id, each.emergency) for each in read(tmp_path)[0]]
    assert heard == [(0, None, True), (0, "1", False), (20, "2", False)]


def test_a_wanted_call_with_no_sound_is_told_and_logged_and_its_emergency_counts(tmp_path):
    record(tmp_path, "a", REPLY)
    record(tmp_path, "b", start_time=1010, src=201, encrypted=1, emergency=1)
    record(tmp_path, "c", start_time=1020, src=202)
    record(tmp_path, "d", start_time=1030, src=203)
    (tmp_path / "d.m4a").write_bytes(b"not sound")
    record(tmp_path, "e", talkgroup=1300, encrypted=1)
    heard, warnings = read(tmp_path, "1201")
    assert [(x.spoken_at, x.radio_id, x.emergency) for x in heard[1:]] == [
        (10, None, True),
        (10, "201", False),
        (20, "202", False),
        (30, "203", False),
    ]
    for cause, warning in zip(("encrypted", "no audio", "is not audio"), warnings, strict=True):
        assert cause in warning


def test_an_encrypted_call_with_no_time_and_other_files_do_not_spoil_the_folder(tmp_path):
    record(tmp_path, "a", REPLY, start_time=1_800_000_000)
    record(tmp_path, "b", start_time=0, encrypted=1)
    (tmp_path / "config.json").write_text('{"systems": []}')
    heard, warnings = read(tmp_path)
    assert [each.spoken_at for each in heard] == [0, 0]
    assert "config.json is left out" in warnings[0]
    (tmp_path / "a.json").write_text('{"start_ti')
    with pytest.raises(InputError, match=r"a\.json is not a trunk-recorder call record"):
        read(tmp_path)


def test_each_call_keeps_its_talkgroup_and_a_patch_takes_the_first_wanted(tmp_path):
    record(tmp_path, "a", REPLY, talkgroup=9001, patched_talkgroups=[9001, 1201, 1202])
    record(tmp_path, "b", REPLY, start_time=1010, patched_talkgroups=[1202, 1201])
    record(tmp_path, "c", REPLY, start_time=1020, talkgroup=1300)
    heard, warnings = read(tmp_path, "1202", "1201", "7")
    assert [each.channel for each in heard] == ["1202", "1201"]
    assert warnings == [f"{tmp_path} has no calls on talkgroup 7."]
    assert [each.channel for each in read(tmp_path)[0]] == ["9001", "1201", "1300"]


def test_calls_that_overlap_come_in_the_order_that_their_overs_end(tmp_path):
    overs = [{"src": 1, "time": 1000, "pos": 0}, {"src": 2, "time": 1030, "pos": 1}]
    record(tmp_path, "a", silence(2), srcList=overs)
    record(tmp_path, "b", silence(1), src=3, start_time=1010, talkgroup=1202)
    assert [each.radio_id for each in read(tmp_path)[0]] == ["1", "3", "2"]


def test_two_systems_with_one_talkgroup_are_both_doubted(tmp_path):
    record(tmp_path, "a", REPLY)
    record(tmp_path, "b", REPLY, start_time=1010, short_name="city")
    heard, (warning,) = read(tmp_path, "1201")
    assert [bool(each.flaw) for each in heard] == [True, True]
    assert "systems city and county" in warning


@pytest.mark.parametrize(
    ("name", "channel", "radio_id"),
    [
        ("County_Site1_T-Fire__TO_1201_FROM_7105", "1201", "7105"),
        ("County_Site1_A_TO_B__TO_1201_FROM_7105_V2", "1201", "7105"),
        ("County_St. Paul_Fire__TO_1201_V2", "1201", None),
        ("County_Site1_Fire__TO_P9001 TG[1201, 1202] RA[7]_FROM_7105_TONES_1", "1201", "7105"),
        ("County_Site1_Fireground_", "0", None),
    ],
)
def test_sdrtrunks_names(tmp_path, name, channel, radio_id):
    (tmp_path / f"20261225_041000_{name}.wav").write_bytes(encode_audio(REPLY, "WAV"))
    (heard,) = read(tmp_path, "7", "1201", "0")[0]
    assert (heard.channel, heard.radio_id, heard.flaw) == (channel, radio_id, None)


def test_sdrtrunks_time_is_when_the_call_ended(tmp_path):
    for stamp, seconds in (("041000", 2), ("041020", 12)):
        path = tmp_path / f"20261225_{stamp}_County__TO_1201.wav"
        path.write_bytes(encode_audio(np.zeros(seconds * RATE), "WAV"))
    assert [each.spoken_at for each in read(tmp_path)[0]] == [0, 10]


@pytest.mark.parametrize(
    ("calls", "last"),
    [
        ([0x7122], ("7122", True)),  # Only a guess: it may be a stranger's trunked radio.
        (["7101", 0x7122], ("7122", False)),  # A burst has shown what this channel's IDs are.
        ([0x7101, 0x7105, 0x7122], ("7122", False)),
        ([7101, 0x7122], ("28962", False)),  # This channel's IDs are as the roster has them.
        ([257], ("257", True)),  # The roster has it both ways.
        ([7101, 257], ("257", False)),
        (["7101", 257], ("0101", False)),
        (["7101", 7105], ("7105", True)),
        ([555], ("555", False)),
    ],
    ids=str,
)
def test_an_id_in_decimal_vouches_for_a_crew_only_when_it_is_borne_out(tmp_path, calls, last):
    """A call given as text has that ID in a burst, and in decimal in its record."""
    for n, radio in enumerate(calls):
        has_burst = isinstance(radio, str)
        samples = np.concatenate([mdc(radio), REPLY]) if has_burst else REPLY
        src = int(radio, 16) if has_burst else radio
        record(tmp_path, str(n), samples, src=src, start_time=1000 + 10 * n)
    heard = read(tmp_path, radios={"7101", "7105", "7122", "101", "257"})[0][-1]
    assert (heard.radio_id, bool(heard.flaw)) == last
