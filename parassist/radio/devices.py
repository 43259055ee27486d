"""This module finds a sound card by name, and recognises it again after devices are replugged.

PortAudio knows a device only by its place in a list and by its name. Both change with an unplug,
and the wrong card may be the one that transmits.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from parassist.inputs import InputError, did_you_mean

Direction = Literal["input", "output"]

# Windows lists each card once for each of four interfaces. WASAPI gives the card's whole name, and
# holds on to the card itself. MME cuts the name short, and opens whatever now has the number.
WASAPI = "Windows WASAPI"
ALSA_CARDS = Path("/sys/class/sound")

_ALSA_NUMBER = re.compile(r"(?<=\(hw:)([0-9]+)(?=,[0-9]+\)$)")
_WINDOWS_NUMBER = re.compile(r"(?<=\()[0-9]+- ")  # It depends on the socket: "(2- USB Audio)".


class DeviceError(InputError):
    """This error says that a sound device cannot be found or used."""


@dataclass(frozen=True)
class Device:
    """A device is one input or output in PortAudio's list, as it was when the list was made."""

    index: int
    name: str
    interface: str
    rate: float
    label: str = ""  # Its name, with "#2" for the second of that name.
    socket: str | None = None  # Where it is plugged in, if the system says.
    alike: int = 1  # How many devices of its model were listed, including itself.

    @property
    def model(self) -> str:
        """Return the device's name without the numbers that a replug changes."""
        return _WINDOWS_NUMBER.sub("", _ALSA_NUMBER.sub("", self.name))

    @property
    def is_anonymous(self) -> bool:
        """Return whether another device has the same name, so only list order tells them apart."""
        return self.label != self.name

    @property
    def has_moved(self) -> bool:
        """Return whether its ALSA number has gone to another socket, or none, since the listing."""
        return socket_of(self.name) != self.socket


def socket_of(name: str) -> str | None:
    """Return the sysfs path of the socket that an ALSA device is plugged into, if it is known."""
    number = _ALSA_NUMBER.search(name)
    link = ALSA_CARDS / f"card{number[0]}" / "device" if number else None
    return str(link.resolve()) if link and link.exists() else None


def list_devices(library: Any, direction: Direction) -> list[Device]:
    """Return every input, or every output, that PortAudio lists."""
    interfaces = [each["name"] for each in library.query_hostapis()]
    devices = [
        Device(each["index"], each["name"], interfaces[each["hostapi"]], each["default_samplerate"])
        for each in library.query_devices()
        if each[f"max_{direction}_channels"]
    ]
    return [_labelled(device, devices) for device in devices]


def _labelled(device: Device, devices: list[Device]) -> Device:
    """Return the device with its label, its socket and the count of its model filled in."""
    alike = [x for x in devices if (x.model, x.interface) == (device.model, device.interface)]
    twins = [each for each in alike if each.name == device.name]
    label = f"{device.name} #{twins.index(device) + 1}" if len(twins) > 1 else device.name
    return replace(device, label=label, socket=socket_of(device.name), alike=len(alike))


def on_offer(devices: Sequence[Device]) -> list[Device]:
    """Return the devices that a user may choose from. On Windows, that lists each card once."""
    return [each for each in devices if each.interface == WASAPI] or list(devices)


def find_by_name(name: str, devices: Sequence[Device], direction: Direction) -> Device:
    """Return the one device that a name, or part of a name, matches, or raise DeviceError."""
    offered, wanted = on_offer(devices), name.lower()
    unnumbered = _WINDOWS_NUMBER.sub("", _ALSA_NUMBER.sub("", name)).lower()
    fitting = (
        [each for each in offered if each.label == name]
        or [each for each in offered if wanted in each.label.lower()]
        or [each for each in offered if unnumbered == each.model.lower()]
        or [each for each in devices if wanted in each.label.lower()]
    )
    if len(fitting) == 1:
        return fitting[0]
    labels = [each.label for each in fitting or offered]
    if fitting:
        raise DeviceError(
            f"Several sound devices match {name!r}. Choose from: {', '.join(labels)}."
        )
    raise DeviceError(
        f"There is no sound {direction} called {name!r}.{did_you_mean(name, labels)}"
        f" Choose from: {', '.join(labels)}."
    )


def default(library: Any, devices: Sequence[Device], direction: Direction) -> Device:
    """Return the device that is the system's default now.

    It is found under its own name, because an alias would follow the default to another card.
    """
    offered = on_offer(devices)
    interface = next((x for x in library.query_hostapis() if x["name"] == WASAPI), None)
    index = (interface or library.query_hostapis(library.default.hostapi))[
        f"default_{direction}_device"
    ]
    if found := next((each for each in offered if each.index == index), None):
        return found
    labels = ", ".join(each.label for each in offered)
    raise DeviceError(f"No sound {direction} is the default. Name one of: {labels}.")


def find_again(known: Device, devices: Sequence[Device]) -> Device | None:
    """Return the same card in a newer list of devices, or None if it is gone or in doubt."""
    alike = [x for x in devices if (x.model, x.interface) == (known.model, known.interface)]
    if known.alike == len(alike) == 1:
        return alike[0]
    if known.socket:
        return next((each for each in alike if each.socket == known.socket), None)
    # With no socket to go by, trust ALSA's numbers and the list's order only if the count of cards
    # of this model has not changed.
    is_by_place = known.is_anonymous or _ALSA_NUMBER.search(known.name)
    if is_by_place and len(alike) != known.alike:
        return None
    return next((each for each in alike if each.label == known.label), None)
