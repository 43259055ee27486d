"""This module builds the sound sources, transmitters and outputs that the settings describe."""

from functools import partial

from parassist.radio import gateway, keying, simplestream
from parassist.radio.network import NetworkInput
from parassist.radio.ports import Address, Port, address
from parassist.radio.receiver import Source
from parassist.radio.soundcard import Card, CardInput, CardOutput
from parassist.radio.transmission import Output
from parassist.radio.usrp_output import UsrpOutput
from parassist.settings import Channel, Settings

DEFAULT_DEVICE = "default"


class Wiring:
    """This builds sources and outputs, and tracks the network ports and cards that they share.

    It knows which sound cards feed a transmitter, so that private speech is never played on one.
    """

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._ports: dict[Address, Port] = {}
        self._transmitting: dict[str, Card] = {}  # By channel.

    def source(self, channel: Channel) -> Source:
        """Return the source of a channel's sound: a network feed or a sound card."""
        senders = channel.senders
        if channel.simplestream and channel.talkgroup:
            feed = partial(simplestream.SimplestreamFeed, channel.talkgroup, wanted=channel.wanted)
            return NetworkInput(self._shared_port(address(channel.simplestream)), senders, feed)
        if channel.rtp:
            return NetworkInput(Port(address(channel.rtp), senders), senders, gateway.RtpFeed)
        if channel.usrp:
            return NetworkInput(Port(address(channel.usrp), senders), senders, gateway.UsrpFeed)
        return microphone(channel.input)

    def _shared_port(self, where: Address) -> Port:
        """Return the one port for a simplestream address, open to all its channels' senders."""
        sharing = (x for x in self.settings.channels if x.simplestream)
        senders = {s for x in sharing if address(x.simplestream or "") == where for s in x.senders}
        port = self._ports.setdefault(where, Port(where, senders, simplestream.Framing))
        port.senders = senders
        return port

    def transmitter(self, channel: Channel) -> keying.Transmitter:
        """Return a channel's transmitter, and mark its sound card as one that is on the air."""
        output: Output
        if channel.usrp_to:
            output = UsrpOutput(address(channel.usrp_to))
        else:
            output = CardOutput(_device(channel.output))
            self._transmitting = self._transmitting | {channel.name: output.card}
        is_vox = channel.ptt == "vox"
        return keying.Transmitter(
            output, _push_to_talk(channel), channel.lead_in, channel.max_key_seconds, is_vox
        )

    def release(self, channel: str) -> None:
        """Record that a channel's sound card no longer feeds a transmitter."""
        self._transmitting = {name: x for name, x in self._transmitting.items() if name != channel}

    def private_output(self, name: str | None) -> CardOutput:
        """Return an output for speech that must stay off the air. It avoids transmitters' cards."""
        return CardOutput(_device(name), avoiding=lambda: self._transmitting.values())


def microphone(name: str | None) -> CardInput:
    return CardInput(_device(name))


def _device(name: str | None) -> str | None:
    return None if name == DEFAULT_DEVICE else name


def _push_to_talk(channel: Channel) -> keying.Key:
    """Return what keys a channel's radio: rigctld, a serial port's line, or nothing."""
    if channel.ptt == "rigctld":
        return keying.RigctldKey(address(channel.rigctld))
    if channel.serial_port and (channel.ptt == "rts" or channel.ptt == "dtr"):
        return keying.SerialKey(channel.serial_port, channel.ptt, channel.ptt_inverted)
    return keying.NoKey()
