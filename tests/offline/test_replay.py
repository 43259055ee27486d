import json

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from parassist.inputs import InputError
from parassist.offline.replay import read_scenario
from parassist.radio.transmission import RATE
from tests.support.files import ROSTER, clip, sound
from tests.support.processes import json_lines, parassist, spawned


def names(log):
    return [event["event"] for event in log]


@pytest.mark.slow
def test_replay_of_a_scenario(tmp_path):
    (tmp_path / "reply.flac").write_bytes(clip("sector-2-minus-1").read_bytes())
    (tmp_path / "fire.txt").write_text(
        "# A comment\n0:10 /enter Engine 6\n0:20 /clear\n20:15 @reply.flac\n24:00 /end\n"
    )
    done = spawned("replay", tmp_path / "fire.txt", "--roster", ROSTER, "--json")
    log = json_lines(done)
    assert {"at": 1215, "event": "shortfall", "unit": "Sector 2", "count": 1}.items() <= log[
        names(log).index("shortfall")
    ].items()
    assert names(log)[-1] == "incident_ended"
    assert "line 3: There is no alarm to clear" in done.stderr
    assert not (tmp_path / "data").exists()


@pytest.mark.slow
def test_replay_of_a_long_recording_and_of_a_trunk_recorder_folder(tmp_path):
    replies = {20: "sector-3-has-par", 35: "sector-2-minus-1"}
    tape = np.zeros(50 * RATE)
    (tmp_path / "calls").mkdir()
    for second, name in {0: "all-units-evacuate-the-building", **replies}.items():
        tape[second * RATE :][: len(sound(name))] = sound(name)
        path = tmp_path / "calls" / f"1201-{1000 + second}_851.0.wav"
        soundfile.write(path, sound(name), RATE)
        path.with_suffix(".json").write_text(
            json.dumps(
                {
                    "start_time": 1000 + second,
                    "talkgroup": 1201,
                    "srcList": [{"src": 9, "pos": 0.0}],
                }
            )
        )
    soundfile.write(tmp_path / "tape.wav", tape, RATE)
    for source in ("tape.wav", "calls"):
        log = json_lines(
            parassist(
                "replay", tmp_path / source, "--roster", ROSTER, "--policy", "tags-30", "--json"
            )
        )
        found = [
            (e["event"], e["at"] // 10)
            for e in log
            if e["event"] in ("par_called", "accounted", "shortfall")
        ]
        assert found == [("par_called", 0), ("accounted", 2), ("shortfall", 3)]


@given(
    st.lists(
        st.sampled_from(["0:10", "1:2:3", "99:99", "#", "@", " ", "\n", "/par"])
        | st.text(max_size=3)
    ).map("".join)
)
def test_fuzz_any_scenario_is_in_order_or_refused(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "fuzz.txt"
    path.write_text(text, encoding="utf-8")
    try:
        times = [cue.at for cue in read_scenario(path)]
    except InputError:
        return
    assert times == sorted(times)
