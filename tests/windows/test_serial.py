"""pyserial's real Windows port, which ignores a failure to set a line."""

import ctypes
import importlib
import sys

import numpy as np
import pytest
import serial

from parassist.inputs import InputError
from parassist.radio.keying import SerialKey, Transmitter
from tests.support.windows import Kernel32


class Card:
    def __init__(self, adapter):
        self.adapter, self.keyed_while_playing = adapter, []

    def check(self):
        pass

    def play(self, samples, interrupted):
        self.keyed_while_playing.append(self.adapter.rts)
        return True


@pytest.fixture
def adapter(monkeypatch):
    kernel = Kernel32()
    monkeypatch.setattr(ctypes, "WinDLL", lambda name: kernel, raising=False)
    monkeypatch.setattr(ctypes, "WinError", lambda: OSError("no such device"), raising=False)
    for name in ("win32", "serialwin32"):
        monkeypatch.setattr(serial, name, None, raising=False)
        monkeypatch.setitem(sys.modules, f"serial.{name}", None)
        del sys.modules[f"serial.{name}"]
        importlib.import_module(f"serial.{name}")
    monkeypatch.setattr(serial, "Serial", serial.serialwin32.Serial)
    return kernel


@pytest.mark.parametrize("found_by", ["speaking", "the idle check"])
def test_an_unplugged_key_is_noticed_and_works_again_once_it_is_back(adapter, found_by):
    card = Card(adapter)
    transmitter = Transmitter(card, SerialKey("COM3", "rts"), 0, 20)

    def speak():
        transmitter.play(np.zeros(9, np.float32), lambda: False)

    speak()
    adapter.unplug()
    with pytest.raises(InputError, match="push-to-talk port COM3 failed"):
        speak() if found_by == "speaking" else transmitter.check()
    adapter.is_plugged_in = True
    speak()
    assert (card.keyed_while_playing, adapter.rts) == ([True, True], False)
