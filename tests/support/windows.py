"""Stand-ins for Windows itself, under the libraries' own Windows code."""

import sys
from types import SimpleNamespace
from unittest import mock

import soundfile

from parassist.radio.transmission import RATE, tone
from parassist.speech.voices.system_voice import SystemVoice


class _FileStream:
    def Open(self, path, _mode):
        self.path = path

    def close(self):
        soundfile.write(self.path, self.samples, RATE)


class _Voice:
    """`Speak` with no flags returns when it is done. Its events wait for the message pump."""

    Voice = SimpleNamespace(Id="Zira")
    AudioOutputStream = sink = None

    def __init__(self, messages, fails):
        self._messages, self._fails = messages, fails

    def GetVoices(self):
        return [self.Voice]

    def Speak(self, text, _flags=0):
        if self._fails:
            raise OSError("no audio device")
        assert not text.startswith("<"), "SAPI would read this as XML."
        self.AudioOutputStream.samples = tone(440, 0.3 * len(text.split()))
        self._messages.append(self.sink)


def windows_voice(fails=False):
    """For a process of its own."""
    messages = []

    def create(name):
        return _FileStream() if name.endswith("FileStream") else _Voice(messages, fails)

    def pump():
        while messages:
            try:
                messages.pop(0)._ISpeechVoiceEvents_EndStream(1, 0)
            except ReferenceError:  # comtypes logs what a handler raises, and goes on.
                continue

    client = SimpleNamespace(
        CreateObject=create, GetEvents=lambda voice, sink: setattr(voice, "sink", sink)
    )
    sys.modules |= {
        "comtypes": SimpleNamespace(client=client),
        "comtypes.client": client,
        "comtypes.gen": SimpleNamespace(SpeechLib=SimpleNamespace(SSFMCreateForWrite=3)),
        "pythoncom": SimpleNamespace(PumpWaitingMessages=pump),
    }
    for module in ("pyttsx3.engine", "parassist.speech.voices.system_voice"):
        mock.patch(f"{module}.sys", platform="win32").start()
    return SystemVoice()


class Kernel32:
    """A USB serial adapter. Once it is unplugged, every call on its handle fails."""

    def __init__(self):
        self.is_plugged_in, self.rts, self._handle = True, False, 100

    def unplug(self):
        self.is_plugged_in, self.rts, self._handle = False, False, self._handle + 1

    def __getattr__(self, name):
        def call(handle=None, *arguments):
            if name.startswith("CreateFile"):
                invalid = sys.modules["serial.win32"].INVALID_HANDLE_VALUE
                return self._handle if self.is_plugged_in else invalid
            if name == "EscapeCommFunction" and handle == self._handle and arguments[0] in (3, 4):
                self.rts = arguments[0] == 3
            return int(handle == self._handle)

        return call
