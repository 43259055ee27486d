"""This module transmits through AllStar or DVSwitch, by sending USRP packets."""

import socket
import time
from collections.abc import Callable

from parassist.inputs import InputError
from parassist.radio.packets import PACKET_RATE, USRP_SAMPLES, write_usrp
from parassist.radio.ports import Address
from parassist.radio.transmission import RATE, Samples, resampled


class UsrpOutput:
    """This output sends sound as USRP packets, which themselves key the far transmitter."""

    def __init__(self, to: Address) -> None:
        self._to, self._sequence = to, 0

    def check(self) -> None:
        try:
            socket.gethostbyname(self._to[0])
        except OSError as error:
            raise InputError(f"Cannot find {self._to[0]}: {error.strerror}.") from error

    def play(self, samples: Samples, interrupted: Callable[[], bool]) -> bool:
        """Send the sound at the pace of speech, and then unkey, even if it was interrupted."""
        narrow = resampled(samples, RATE, PACKET_RATE)
        try:
            with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
                try:
                    began = time.monotonic()
                    for start in range(0, len(narrow), USRP_SAMPLES):
                        # In real time: the far end drops a queue of more than half a second.
                        time.sleep(max(0.0, began + start / PACKET_RATE - time.monotonic()))
                        if interrupted():
                            return False
                        self._send(sender, narrow[start : start + USRP_SAMPLES])
                    return True
                finally:
                    self._send(sender, None)
                    self._send(sender, None)  # An unkey can be lost.
        except OSError as error:
            raise InputError(
                f"Cannot send to {self._to[0]}:{self._to[1]}: {error.strerror}."
            ) from error

    def _send(self, sender: socket.socket, samples: Samples | None) -> None:
        sender.sendto(write_usrp(self._sequence, samples), self._to)
        self._sequence += 1
