import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from parassist.inputs import InputError
from parassist.radio import call_forms, trunked
from parassist.radio.files import Track
from parassist.radio.transmission import RATE
from tests.support.files import sound
from tests.support.senders import silence

CALL = {"talkgroup": "1201", "system": "0", "dateTime": "1000"}


def overs(sources, frequencies=()):
    lists = {
        "sources": json.dumps([{"pos": pos, "src": src} for pos, src in sources]),
        "frequencies": json.dumps([{"freq": 8e8, "time": t, "pos": pos} for pos, t in frequencies]),
    }
    call = call_forms.read_upload(CALL | lists, has_audio=True)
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
    call = call_forms.read_upload(CALL | {"source": "7"}, has_audio=True)
    parts = list(call.transmissions(Track(np.tile(turn, 7)), "1201"))
    assert {(each.radio_id, each.flaw) for each in parts} == {("7", None)}
    expected = [1000 + n * len(turn) / RATE for n in range(7)]
    assert [each.spoken_at for each in parts] == pytest.approx(expected, abs=0.3)


def flaws(seconds, radios, stretches):
    lists = {
        "sources": json.dumps([{"pos": pos, "src": src} for pos, src in radios]),
        "frequencies": json.dumps(
            [
                {"pos": pos, "errorCount": bad, "spikeCount": spikes}
                for pos, bad, spikes in stretches
            ]
        ),
    }
    call = call_forms.read_upload(CALL | lists, has_audio=True)
    return [each.flaw for each in call.transmissions(Track(silence(seconds)), "1201")]


@pytest.mark.parametrize(
    ("seconds", "errors", "spikes", "is_damaged"),
    [
        (1, 45, 3, False),
        (3, 104, 7, False),
        (2.5, 270, 8, True),
        (2.5, 900, 0, True),
        (3, 60, 20, True),
        (25, 383, 20, False),
        (25, 900, 20, True),
    ],
)
def test_how_many_errors_are_damage(seconds, errors, spikes, is_damaged):
    expected = trunked.DAMAGED if is_damaged else None
    assert flaws(seconds, [(0, 1)], [(0, errors, spikes)]) == [expected]


def test_errors_doubt_the_overs_that_they_were_counted_in_and_no_other():
    radios, bad = [(0, 1), (2, 2), (4, 3)], trunked.DAMAGED
    assert flaws(6, radios, [(0, 0, 0), (2, 900, 0), (4, 0, 0)]) == [None, bad, None]
    assert flaws(6, radios, [(0, 900, 0)]) == [bad] * 3
    assert flaws(4, [(0, 1), (2, 1)], [(0, 0, 0), (2, 900, 0)]) == [bad]


def test_an_over_past_the_end_is_logged_and_doubts_the_rest():
    assert flaws(2, [(0, 1), (2.5, 2)], []) == [trunked.PART_MISSING] * 2
    assert flaws(2, [(0, 1), (2.5, 1)], []) == [trunked.PART_MISSING]


@pytest.mark.parametrize(
    "fields",
    [
        {"unit": "7101"},
        {"units": '[{"id": 7101, "label": "E6", "offset": 0}]'},
        {"units": '[{"id": 7101}]'},
        {"units": '[{"Id": 5, "CallId": 9, "Offset": 0, "UnitRef": 7101}]'},
        {"sources": "[]", "source": "0", "unit": "7101"},
    ],
    ids=str,
)
def test_each_way_of_giving_the_radio(fields):
    call = call_forms.read_upload(CALL | fields, has_audio=True)
    assert [over.radio_id for over in call.overs] == ["7101"]


SCRAPS = ['{"pos":', '"src":', '"time":', '"emergency":', "1.5", "0", "7", "-1", "true", *',}".']
VALUES = (
    st.sampled_from(["1", "1800000000", "2026-01-01T00:00:00Z", "0001-01-01T00:00+23:59"])
    | st.lists(st.sampled_from(SCRAPS)).map("".join)
    | st.text(max_size=12)
)
FIELDS = (*CALL, "source", "sources", "frequencies", "patches", "units", "timestamp", "frequency")


@given(st.fixed_dictionaries(dict.fromkeys(FIELDS, VALUES)))
def test_fuzz_any_upload_keeps_all_of_its_sound_or_is_incomplete(fields):
    for given_fields in (fields, fields | CALL):
        try:
            call = call_forms.read_upload(given_fields, has_audio=True)
        except call_forms.Incomplete:
            continue
        parts = call.transmissions(Track(silence(3) + 0.5), "1")
        assert sum(np.count_nonzero(part.samples) for part in parts) == 3 * RATE


RECORD = ("talkgroup", "start_time", "srcList", "freqList", "freq", "short_name", "emergency")
ANYTHING = st.recursive(
    st.none() | st.integers() | st.floats() | VALUES,
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["pos", "src"]), inner)
    ),
    max_leaves=5,
)


@given(st.dictionaries(st.sampled_from(RECORD), ANYTHING))
def test_fuzz_any_record_keeps_all_of_its_sound_or_is_refused(facts):
    try:
        call = call_forms.read_record(json.dumps({"talkgroup": 1, "start_time": 9} | facts))
    except InputError:
        return
    parts = call.transmissions(Track(silence(3) + 0.5), "1")
    assert sum(np.count_nonzero(part.samples) for part in parts) == 3 * RATE
