import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from parassist.radio import trunked
from parassist.radio.files import Track, encode_audio
from parassist.radio.transmission import RATE
from tests.support.files import sound
from tests.support.senders import silence

CALL = {"talkgroup": "1201", "system": "0", "dateTime": "1000"}


def overs(sources, frequencies=()):
    lists = {
        "sources": json.dumps([{"pos": pos, "src": src} for pos, src in sources]),
        "frequencies": json.dumps([{"freq": 8e8, "time": t, "pos": pos} for pos, t in frequencies]),
    }
    call = trunked.read_upload(CALL | lists, has_audio=True)
    return [(each.position, each.started, each.radio_id) for each in call.overs]


def test_each_over_is_timed_by_its_own_start():
    assert overs([(0, 1), (2.5, 2)], [(0, 1000), (2.5, 1020)]) == [(0, 1000, "1"), (2.5, 1020, "2")]


def test_with_no_time_of_its_own_an_over_is_as_early_as_it_can_have_been():
    sources = [(0, 1), (2, 2), (5, 3)]
    assert [at for _, at, _ in overs(sources, [(2, 1010)])] == [1000, 1010, 1013]
    assert [at for _, at, _ in overs(sources, [(2, 0), (5, 7)])] == [1000, 1002, 1005]


def test_a_radio_that_keys_again_is_one_over_only_if_it_does_so_at_once():
    assert len(overs([(0, 1), (2, 1)], [(0, 1000), (2, 1003)])) == 1
    assert len(overs([(0, 1), (2, 1)], [(0, 1000), (2, 1005)])) == 2
    assert len(overs([(0, -1), (2, -1)], [(0, 1000), (2, 1003)])) == 2


def test_half_an_hour_of_overs_and_one_over_of_minutes():
    many = [(2 * n, 1 + n % 25) for n in range(900)]
    assert len(overs(many, [(pos, 1000 + 2 * pos) for pos, _ in many])) == 900
    turn = np.concatenate([sound("ladder-2-par"), silence(9)])
    call = trunked.read_upload(CALL | {"source": "7"}, has_audio=True)
    parts = list(call.transmissions(Track(np.tile(turn, 7)), "1201"))
    assert {(each.radio_id, each.flaw) for each in parts} == {("7", None)}
    expected = [1000 + n * len(turn) / RATE for n in range(7)]
    assert [each.spoken_at for each in parts] == pytest.approx(expected, abs=0.3)


def test_a_folders_emergency_flag_names_nobody_and_its_overs_keep_their_times(tmp_path):
    sources = [{"src": 1, "time": 50, "pos": 0}, {"src": 2, "time": 70, "pos": 1, "emergency": 0}]
    facts = {"start_time": 50, "talkgroup": 9, "emergency": 1, "srcList": sources}
    (tmp_path / "call.json").write_text(json.dumps(facts))
    (tmp_path / "call.flac").write_bytes(encode_audio(sound("sector-3-has-par")))
    assert [
        (each.spoken_at, each.radio_id, each.emergency)
        for each in trunked.folder_transmissions(tmp_path, None)
    ] == [(0, None, True), (0, "1", False), (20, "2", False)]


SCRAPS = ['{"pos":', '"src":', '"time":', '"emergency":', "1.5", "0", "7", "-1", "true", *',}".']
VALUES = (
    st.sampled_from(["1", "1800000000", "2026-01-01T00:00:00Z", "0001-01-01T00:00+23:59"])
    | st.lists(st.sampled_from(SCRAPS)).map("".join)
    | st.text(max_size=12)
)
FIELDS = (*CALL, "source", "sources", "frequencies", "patches")


@given(st.fixed_dictionaries(dict.fromkeys(FIELDS, VALUES)))
def test_fuzz_any_upload_keeps_all_of_its_sound_or_is_incomplete(fields):
    for given_fields in (fields, fields | CALL):
        try:
            call = trunked.read_upload(given_fields, has_audio=True)
        except trunked.Incomplete:
            continue
        parts = call.transmissions(Track(silence(3)), "1")
        assert sum(len(part.samples) for part in parts) == 3 * RATE
