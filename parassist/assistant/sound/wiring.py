"""From a channel's settings to its source and its transmitter."""

from parassist.radio import keying, packets, soundcard
from parassist.radio.network import UdpInput, UsrpOutput, address
from parassist.radio.receiver import Source
from parassist.settings import Channel

DEFAULT_DEVICE = "default"


def device(name: str | None, direction: soundcard.Direction) -> str | None:
    """A named device must exist at the start. A missing default is a fault, and stops nothing."""
    return None if name in (None, DEFAULT_DEVICE) else soundcard.find(name, direction)


def source(channel: Channel) -> Source:
    if channel.rtp:
        return UdpInput(address(channel.rtp), channel.senders, packets.read_rtp)
    if channel.usrp:
        return UdpInput(address(channel.usrp), channel.senders, packets.read_usrp)
    return soundcard.CardInput(device(channel.input, "input"))


def key(channel: Channel) -> keying.Key:
    if channel.ptt == "rigctld":
        return keying.RigctldKey(address(channel.rigctld))
    if channel.serial_port and (channel.ptt == "rts" or channel.ptt == "dtr"):
        return keying.SerialKey(channel.serial_port, channel.ptt, channel.ptt_inverted)
    return keying.NoKey()


def transmitter(channel: Channel) -> keying.Transmitter:
    output = (
        UsrpOutput(address(channel.usrp_to))
        if channel.usrp_to
        else soundcard.CardOutput(device(channel.output, "output"))
    )
    is_vox = channel.ptt == "vox"
    return keying.Transmitter(
        output, key(channel), channel.lead_in, channel.max_key_seconds, is_vox
    )
