"""A private PulseAudio server whose sinks loop back: a real sound card with no hardware."""

import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import soundfile

from parassist.radio.transmission import RATE
from tests.support.processes import need, until

SINKS = ("radio", "microphone", "earpiece")


class Pulse:
    def __init__(self):
        self.program = need("pulseaudio")
        self.folder = Path(tempfile.mkdtemp())  # A socket's path must be short.
        devices = "".join(
            f'pcm.{sink}_in {{ type pulse device "{sink}.monitor" }}\n'
            f'pcm.{sink}_out {{ type pulse device "{sink}" }}\n'
            for sink in SINKS
        )
        (self.folder / ".asoundrc").write_text(devices)
        self.env = {
            "HOME": str(self.folder),
            "XDG_RUNTIME_DIR": str(self.folder),
            "PULSE_SERVER": f"unix:{self.folder}/pulse/native",
            "PULSE_SINK": "radio",
            "PULSE_SOURCE": "radio.monitor",
        }

    def start(self):
        command = [self.program, "-n", "--daemonize=no", "--exit-idle-time=-1"]
        command += ["-L", "module-native-protocol-unix"]
        for sink in SINKS:
            command += ["-L", f"module-null-sink sink_name={sink} norewinds=1"]
        self.process = subprocess.Popen(
            command, env=os.environ | self.env, stderr=subprocess.DEVNULL
        )
        until(lambda: SINKS[-1] in self._run("pactl", "list", "short", "sinks").stdout)
        return self

    def freeze(self):
        self.process.send_signal(signal.SIGSTOP)

    def thaw(self):
        self.process.send_signal(signal.SIGCONT)

    def stop(self):
        self.process.terminate()
        self.thaw()
        self.process.wait()

    def close(self):
        self.stop()
        shutil.rmtree(self.folder, ignore_errors=True)

    def _run(self, *command):
        return subprocess.run(
            command, env=os.environ | self.env, capture_output=True, text=True, check=False
        )

    def play(self, samples, sink="radio"):
        soundfile.write(self.folder / "play.wav", samples, RATE)
        self._run(
            "paplay", "--latency-msec=100", f"--device={sink}", self.folder / "play.wav"
        ).check_returncode()

    def record(self, sink):
        return Recording(self, sink)


class Recording:
    def __init__(self, pulse, sink):
        self.path = pulse.folder / f"{sink}.raw"
        command = ["parec", f"--device={sink}.monitor", "--format=float32le", "--channels=1"]
        command += [f"--rate={RATE}", "--latency-msec=50"]
        with self.path.open("wb") as file:
            self.process = subprocess.Popen(command, env=os.environ | pulse.env, stdout=file)

    def samples(self):
        return np.fromfile(self.path, np.float32)

    def wait_for_speech_to_end(self, after=0, quiet=0.7):
        """The sound since sample `after`, once there has been some and it has stopped."""

        def ended():
            heard = self.samples()[after:]
            loud = np.flatnonzero(np.abs(heard) > 0.02)
            return (
                len(loud) and len(heard) - loud[-1] > quiet * RATE and [heard[loud[0] : loud[-1]]]
            )

        return until(ended, 60)[0]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.wait()
