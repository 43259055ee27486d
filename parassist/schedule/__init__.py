"""This package provides the clocks, and wakes the runner when the next deadline is due."""

from parassist.schedule.clocks import Clock, SystemClock, VirtualClock
from parassist.schedule.waker import Waker

__all__ = ["Clock", "SystemClock", "VirtualClock", "Waker"]
