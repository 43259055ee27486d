"""PortAudio's C functions, for the real sounddevice to call, over cards that a test plugs in."""

import itertools
import sys
import threading
from dataclasses import dataclass

import numpy as np

MME, DIRECT_SOUND, WASAPI = "MME", "Windows DirectSound", "Windows WASAPI"
WINDOWS, MAC, ALSA = (MME, DIRECT_SOUND, WASAPI), ("Core Audio",), ("ALSA",)
_UNAVAILABLE = -9985


@dataclass(eq=False)
class Card:
    name: str
    number: int = 0  # ALSA's.
    peak: float = 0.0  # Of what has been played on it.
    is_dead: bool = False  # Its open streams get no more callbacks.


class PortAudio:
    """Its list is frozen until it is started again. MME and ALSA open a number, not a card."""

    def __init__(self, sounddevice, interfaces, cards):
        self._real, self._ffi = sounddevice._lib, sounddevice._ffi
        self.interfaces, self.cards, self._kept, self._streams = interfaces, cards, [], {}
        self._holds, self._handles = {}, itertools.count(1)
        self.Pa_Initialize()

    def hold(self, function):
        """Its next call blocks, until the event is set."""
        self._holds[function] = release = threading.Event()
        return release

    def _block(self, function):
        if release := self._holds.pop(function, None):
            release.wait(60)

    def __getattr__(self, name):
        if name.startswith("Pa_") and name not in ("Pa_GetErrorText", "Pa_GetSampleSize"):
            raise AttributeError(name)
        return getattr(self._real, name)

    def _new(self, kind, name=None, **fields):
        text = {"name": self._ffi.new("char[]", name.encode())} if name else {}
        self._kept.append((text, self._ffi.new(f"{kind}*", fields | text)))
        return self._kept[-1][1]

    def Pa_Initialize(self):
        self._block("Pa_Initialize")
        self._listed = [
            (api, place, card, card.number)
            for api in self.interfaces
            for place, card in enumerate(self.cards)
        ]
        return 0

    def Pa_Terminate(self):
        assert not self._streams
        return 0

    def Pa_GetDeviceCount(self):
        return len(self._listed)

    def Pa_GetDeviceInfo(self, index):
        api, _, card, number = self._listed[index]
        name = {MME: card.name[:31], "ALSA": f"{card.name}: - (hw:{number},0)"}.get(api, card.name)
        return self._new(
            "PaDeviceInfo",
            name,
            structVersion=2,
            hostApi=self.interfaces.index(api),
            maxInputChannels=2,
            maxOutputChannels=2,
            defaultSampleRate=48_000,
        )

    def Pa_GetHostApiCount(self):
        return len(self.interfaces)

    def Pa_GetDefaultHostApi(self):
        return 0

    def Pa_GetHostApiInfo(self, number):
        count = len(self._listed) // len(self.interfaces)
        return self._new(
            "PaHostApiInfo",
            self.interfaces[number],
            structVersion=1,
            deviceCount=count,
            defaultInputDevice=number * count,
            defaultOutputDevice=number * count,
        )

    def Pa_HostApiDeviceIndexToDeviceIndex(self, number, place):
        return number * (len(self._listed) // len(self.interfaces)) + place

    def Pa_HostApiTypeIdToHostApiIndex(self, kind):
        api = {self._real.paMME: MME, self._real.paDirectSound: DIRECT_SOUND}.get(kind)
        return self.interfaces.index(api) if api in self.interfaces else -1

    def Pa_GetDefaultInputDevice(self):
        return 0

    Pa_GetDefaultOutputDevice = Pa_GetDefaultInputDevice

    def Pa_OpenStream(self, handle, input, output, _rate, _size, _flags, callback, _data):
        self._block("Pa_OpenStream")
        api, place, card, number = self._listed[(output or input).device]
        if api == MME:
            card = self.cards[place] if place < len(self.cards) else None
        if api == "ALSA":
            card = next((each for each in self.cards if each.number == number), None)
        if card not in self.cards:
            return _UNAVAILABLE
        handle[0] = self._ffi.cast("PaStream*", next(self._handles))
        self._streams[handle[0]] = card, callback, threading.Event(), []
        return 0

    def Pa_GetStreamInfo(self, _stream):
        return self._new("PaStreamInfo", structVersion=1, outputLatency=0.01, sampleRate=48_000)

    def Pa_StartStream(self, stream):
        self._block("Pa_StartStream")
        card, callback, closed, threads = self._streams[stream]
        block = np.zeros(4800, np.float32)
        pointer, times = self._ffi.from_buffer(block), self._new("PaStreamCallbackTimeInfo")

        def call_back():
            if not card.is_dead:
                callback(pointer, pointer, len(block), times, 0, self._ffi.NULL)
                card.peak = max(card.peak, float(block.max()))

        def run():
            while not closed.wait(0.001):
                call_back()

        call_back()  # Drivers fill their buffer before they start.
        threads.append(threading.Thread(target=run, daemon=True))
        threads[0].start()
        return 0

    def Pa_CloseStream(self, stream):
        *_, closed, threads = self._streams[stream]
        closed.set()
        for thread in threads:
            thread.join()
        self._block("Pa_CloseStream")
        del self._streams[stream]
        return 0

    def install(self, monkeypatch):
        from parassist.radio import portaudio

        monkeypatch.setattr(sys.modules["sounddevice"], "_lib", self)
        monkeypatch.setattr(portaudio.PortAudio, "lists", {})
        monkeypatch.setattr(portaudio, "RESCAN_EVERY", -1)
        return self
