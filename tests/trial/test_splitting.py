"""Where the fires of a day begin and end."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from parassist.trial.splitting import LONGEST, Heard, split


def fires(*minutes):
    """A time may end in "C" for taking Command, or in "T" for terminating it."""
    times = [float(str(each).rstrip("CT")) for each in minutes]
    traffic = [
        Heard(time * 60, time * 60 + 5, "C" in str(each), "T" in str(each))
        for time, each in zip(times, minutes, strict=True)
    ]
    return [(times[each[0]], times[each[-1]]) for each in split(traffic)]


def test_half_an_hour_of_silence_parts_two_fires_and_a_quiet_overhaul_does_not():
    assert fires(0, "4C", 10, 35, 36, 70, 71) == [(0, 36), (70, 71)]


def test_a_transfer_of_command_is_the_same_fire():
    assert fires(0, "4C", 6, 12, 18, "25C", 30, "40T", 40.2, 45) == [(0, 45)]


def test_a_fire_soon_after_another_begins_at_the_pause_before_its_dispatch():
    assert fires(0, "4C", "9T", 9.2, 13, 14, "17C", 20) == [(0, 9.2), (13, 20)]


def test_a_fire_is_cut_out_of_a_busy_channel_and_the_rest_is_kept():
    before, after = range(0, 57, 4), range(110, 160, 4)
    found = fires(*before, 62, 63, "66C", 70, 75, 80, 85, 90, 95, "100T", 101, *after)
    assert found == [(0, 56), (62, 101), (110, 158)]


def test_a_lull_and_a_new_command_part_two_fires_whose_end_was_missed():
    assert fires(0, "4C", 20, 35, 36, "39C", 45) == [(0, 20), (35, 45)]


@given(st.lists(st.tuples(st.integers(0, 2500), st.booleans(), st.booleans()), max_size=200))
def test_every_transmission_is_in_one_fire(steps):
    traffic, time = [], 0
    for pause, takes, ends in steps:
        traffic.append(Heard(time := time + pause, time + 3, takes, ends and not takes))
    parts = split(traffic)
    assert [index for part in parts for index in part] == [*range(len(traffic))]
    assert all(parts)


@pytest.mark.parametrize("mark", ["", "C"])
def test_traffic_that_never_stops_is_cut_into_lengths_that_can_be_run(mark):
    found = fires(*(f"{minute}{mark}" for minute in range(0, 5000, 5)))
    assert max(last - first for first, last in found) * 60 <= LONGEST
