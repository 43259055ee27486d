"""This module keeps one live source of sound open, and turns its sound into transmissions."""

import logging
import math
import threading
from collections import deque
from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
import soxr

from parassist.inputs import InputError
from parassist.radio.activity import Segmenter
from parassist.radio.gaps import Pace
from parassist.radio.transmission import RATE, Samples, Transmission

RETRY_EVERY = 1.0
REMEMBERED_SECONDS = 20

log = logging.getLogger(__name__)


class Intake:
    """An intake takes a source's sound, resamples it, and delivers the transmissions in it."""

    def __init__(
        self,
        segmenter: Segmenter,
        now: Callable[[], float],
        deliver: Callable[[Transmission], object],
    ) -> None:
        self._segmenter, self._now, self._deliver = segmenter, now, deliver
        self._recent: deque[Samples] = deque()
        self._recent_length = 0
        self._pace, self._rate = Pace(), float(RATE)
        self._resampler: Any = None
        self.stopping = False
        self.problem: str | None = None  # Why a source that is open cannot be heard.
        self.on_sound: Callable[[], None] = lambda: None

    @property
    def busy(self) -> bool:
        """Return whether a transmission is in progress."""
        return self._segmenter.busy

    @property
    def level(self) -> float:
        """Return the latest level of the sound, in decibels below full scale."""
        return self._segmenter.level

    def recent(self) -> Samples:
        """Return the latest sound, up to REMEMBERED_SECONDS of it."""
        return np.concatenate([np.zeros(0, np.float32), *self._recent.copy()])

    @property
    def radio_id(self) -> str | None:
        return self._segmenter.radio_id

    @radio_id.setter
    def radio_id(self, radio_id: str | None) -> None:
        self._segmenter.radio_id = radio_id

    def doubt(self, flaw: str | None) -> None:
        """Give this flaw to every transmission that ends from now on, or with None stop that."""
        self._segmenter.flaw = flaw

    def feed(self, samples: Samples, rate: float = RATE, arrived: float | None = None) -> None:
        """Take a block of sound at any sample rate.

        If `arrived` gives its time of arrival, by any steady clock, sound that never came is
        noticed.
        """
        self.on_sound()
        if arrived is not None:
            self.note_loss(self._pace.add(len(samples) / rate, arrived))
        if rate != self._rate:
            self._drain_resampler()
            self._rate = rate
        if rate != RATE:
            self._resampler = self._resampler or soxr.ResampleStream(rate, RATE, 1)
            samples = self._resampler.resample_chunk(samples)
        self._segment(samples)

    def _segment(self, samples: Samples) -> None:
        """Remember sound that is at RATE, and deliver each transmission that ends in it."""
        self._recent.append(samples)
        self._recent_length += len(samples)
        while self._recent_length > REMEMBERED_SECONDS * RATE:
            self._recent_length -= len(self._recent.popleft())
        for transmission in self._segmenter.feed(samples, self._now()):
            self._deliver(transmission)

    def _drain_resampler(self) -> None:
        resampler, self._resampler = self._resampler, None
        if resampler:
            self._segment(resampler.resample_chunk(np.zeros(0, np.float32), last=True))

    def note_loss(self, seconds: float = math.inf) -> None:
        self._segmenter.note_loss(seconds)

    def restart_pace(self) -> None:
        """Start timing arrivals afresh, so that a known gap is not counted twice."""
        pace, self._pace = self._pace, Pace()
        self.note_loss(pace.finish())

    def note_stop(self, is_early: bool = False) -> bool:
        """Record that the sound has stopped, and return whether that cut off a transmission."""
        self.restart_pace()
        self._drain_resampler()
        return self._segmenter.note_stop(is_early)

    def end_transmission(self) -> None:
        """Deliver the current transmission now, without waiting for a pause."""
        self.restart_pace()
        self._drain_resampler()
        for transmission in self._segmenter.flush():
            self._deliver(transmission)


class Source(Protocol):
    """A source is a live supply of sound, such as a sound card or a network feed."""

    def listen(self, intake: Intake) -> None:
        """Feed the intake until it is stopping. Raise InputError if the sound cannot be had."""


class Receiver:
    """A receiver keeps one source feeding its intake, on a thread of its own.

    A source that fails is reported as an alarm, and is tried again until it works (safety rule 9).
    `report` is given the problem, or None when there is none.
    """

    def __init__(
        self, source: Source, intake: Intake, report: Callable[[str | None], None]
    ) -> None:
        self.source, self.intake, self._report = source, intake, report
        intake.on_sound = lambda: report(intake.problem)
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._run, name="receiver", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self.intake.stopping = True
        self._stopped.set()
        self._thread.join(3)

    def _run(self) -> None:
        """Listen until stopped. After a failure, deliver what was heard, report it and retry."""
        while not self.intake.stopping:
            try:
                try:
                    self.source.listen(self.intake)
                finally:
                    self.intake.note_stop(is_early=True)
                    self.intake.end_transmission()
            except Exception as error:
                if not isinstance(error, InputError):
                    log.exception("Internal error")
                self._report(str(error) or repr(error))
                self._stopped.wait(RETRY_EVERY)
