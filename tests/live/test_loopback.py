"""The real command, on real sound devices that loop back."""

import json
import os
import subprocess
import threading
from contextlib import closing, contextmanager

import pytest

from parassist.journal import Journal, open_database
from parassist.understanding.hearing.recogniser import EngineChoice, Recogniser
from parassist.understanding.reading import load_phrasebook
from tests.support.files import ROSTER, sound
from tests.support.processes import COMMAND, refusal, spawned, until
from tests.support.speech import command

pytestmark = pytest.mark.xdist_group("live sound")


class Log(list):
    def named(self, name, **fields):
        return [e for e in list(self) if e["event"] == name and fields.items() <= e.items()]

    def wait_for(self, name, **fields):
        return until(lambda: self.named(name, **fields), 60)


@contextmanager
def running(pulse, *options):
    arguments = [*COMMAND, "run", "--roster", ROSTER, "--json", *options]
    with subprocess.Popen(
        arguments, env=os.environ | pulse.env, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE
    ) as process:
        log = Log()
        reader = threading.Thread(
            target=lambda: [log.append(json.loads(line)) for line in process.stdout]
        )
        reader.start()
        try:
            log.wait_for("incident_started")
            yield log
        finally:
            process.terminate()
            reader.join()
            print(*log, sep="\n")  # Shown only if the test fails.


def test_the_roll_is_called_aloud_and_minus_1_becomes_no_par(pulse, scene, tmp_path):
    options = ("--set", "interval=5s", "--set", "reply_window=20s")
    with pulse.record("radio") as air, running(pulse, *options) as log:
        call = air.wait_for_speech_to_end()
        pulse.play(sound("sector-2-minus-1"))
        log.wait_for("no_par")

    # The tuning has learned the assistant's voice, so the stock model is the fairer judge.
    with closing(Recogniser(EngineChoice.of("whisper-stock"), load_phrasebook())) as stock:
        heard = stock.second_transcript(call, scene).text.lower()
    assert [words for words in ("all units", "par", "sector 2") if words not in heard] == []
    database = open_database(tmp_path / "data")
    (incident,) = Journal(database).incidents()
    stored = [entry.event for entry in Journal(database).load(incident.id)]
    database.close()
    # Safety rule 1: all that the assistant said came back to its input, and counted for nothing.
    telling = (
        "transmission",
        "shortfall",
        "no_par",
        "accounted",
        "unsure",
        "possible_alarm",
        "mayday",
        "fault",
    )
    names = [event.event for event in stored if event.event in telling]
    assert names[:3] == ["transmission", "shortfall", "no_par"]
    assert set(names[3:]) <= {"no_par"}


def test_an_incident_from_no_par_to_clearing_by_voice_alone(pulse, tmp_path):
    settings = tmp_path / "settings.toml"
    settings.write_text(
        'policy = "passport-15"\n[headset]\ninput = "microphone_in"\noutput ='
        ' "earpiece_out"\n[[channels]]\nname = "Fireground"\ninput = "radio_in"\ntransmit ='
        ' true\noutput = "radio_out"\nptt = "vox"\n'
    )
    options = ("--settings", settings, "--set", "attempt_gap=2m", "--set", "alarm_repeat=5m")
    with (
        pulse.record("radio") as air,
        pulse.record("earpiece") as earpiece,
        running(pulse, *options) as log,
    ):

        def order(name, answered_on):
            mark = len(answered_on.samples())
            pulse.play(command(name), "microphone")
            answered_on.wait_for_speech_to_end(mark, quiet=1.2)

        until(lambda: len(air.samples()) > 3 * 16000)
        order("assistant-call-a-par", air)
        mark = len(earpiece.samples())
        pulse.play(sound("sector-2-minus-1"))
        log.wait_for("no_par")
        assert len(log.named("transmission")) == 1  # Neither our call nor its VOX tone.
        earpiece.wait_for_speech_to_end(mark, quiet=1.2)

        pulse.play(command("assistant-clear-the-alarm"), "radio")
        until(lambda: any("alarm" in each["text"] for each in log.named("transmission")))
        off_air_from = len(air.samples())
        order("assistant-clear-the-alarm", earpiece)
        assert not log.named("alarm_cleared")
        assert abs(air.samples()[off_air_from:]).max() < 0.01
        order("confirm", air)
        log.wait_for("alarm_cleared", by="Command (headset)")

        for reply in (
            "sector-1-to-command-we-have-par",
            "sector-2-to-command-we-have-par",
            "sector-3-has-par",
        ):
            pulse.play(sound(reply))
            log.wait_for("accounted", unit=f"Sector {reply.split('-')[1]}")
        log.wait_for("par_complete")


def test_safety_rule_9_a_sound_device_that_vanishes_or_hangs_is_an_alarm_until_it_returns(pulse):
    with running(pulse, "--input", "radio_in", "--speaker", "earpiece_out") as log:
        pulse.play(sound("ladder-2-is-parked"))
        # While the sound server is frozen, closing a stream does not return.
        for fail, mend in ((pulse.stop, pulse.start), (pulse.freeze, pulse.thaw)):
            log.clear()
            fail()
            for part in ("Radio input", "speaker"):
                log.wait_for("fault", part=part)
            mend()
            for part in ("Radio input", "speaker"):
                log.wait_for("fault_mended", part=part)
        pulse.play(sound("sector-2-minus-1"))
        log.wait_for("shortfall")


@pytest.mark.parametrize("option", ["--input", "--speaker"])
def test_a_missing_device_is_one_clear_message(pulse, option):
    done = spawned("run", "--roster", ROSTER, option, "Yeti", env=pulse.env)
    assert "called 'Yeti'" in refusal(done)
