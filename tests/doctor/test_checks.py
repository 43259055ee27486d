import json

from tests.support.processes import parassist, spawned


def test_doctor_tries_each_part(pulse, tmp_path):
    assert parassist("init").returncode == 0
    assert spawned("doctor", env=pulse.env).returncode == 0
    with (tmp_path / "data" / "settings.toml").open("a") as file:
        file.write(
            '[[channels]]\nname = "Tac"\ninput = "Yeti"\ntransmit = true\noutput = "radio_out"\nptt'
            ' = "rts"\nserial_port = "nowhere"'
        )
    done = spawned("doctor", "--json", env=pulse.env)
    failed = {
        f["part"]: f["mend"] for f in map(json.loads, done.stdout.splitlines()) if not f["ok"]
    }
    assert (done.returncode, [*failed], all(failed.values())) == (
        1,
        ["Tac input", "Tac transmitter"],
        True,
    )
