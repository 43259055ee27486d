import os

from parassist.live.listening.clips import Clips
from parassist.radio.transmission import alarm_tone


def test_old_clips_of_ended_incidents_are_deleted(tmp_path):
    clips = Clips(tmp_path)
    old, new, still_open = (clips.path(clips.save(name, alarm_tone())[0]) for name in "abc")
    for path in (old, still_open):
        os.utime(path, (0, 0))
    clips.prune(30, keep={"c"})
    assert [path.exists() for path in (old, new, still_open)] == [False, True, True]
