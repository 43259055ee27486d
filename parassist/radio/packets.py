"""This module reads RTP packets with G.711 (RFC 3550, 3551), and reads and writes USRP packets."""

import struct
from dataclasses import dataclass

import numpy as np

from parassist.radio.transmission import Samples, from_pcm, to_pcm

PACKET_RATE = 8000
USRP_SAMPLES = 160

_RTP_HEADER = struct.Struct("!BBHII")
_USRP_HEADER = struct.Struct("!4s7I")
_USRP_PCM, _USRP_ADPCM, _USRP_MU_LAW = 0, 5, 6
_OTHER_CODECS = {2: "G.726", 3: "GSM", 4: "G.723", 9: "G.722", 10: "L16", 11: "L16", 18: "G.729"}


class Unreadable(Exception):
    """This error says that a packet cannot be used.

    Its message completes "<sender> sends ...", and may say how to mend that. `is_fault` is false
    for a packet that is only meant for someone else.
    """

    def __init__(self, what: str, is_fault: bool = True) -> None:
        super().__init__(what)
        self.is_fault = is_fault


@dataclass(frozen=True)
class Packet:
    """A packet is one decoded datagram of RTP or USRP."""

    stream: int
    sequence: int  # Modulo 65536.
    samples: Samples  # At PACKET_RATE. It is empty for a packet that carries no speech.
    unkey: bool = False
    stamp: int = 0  # The sender's count of samples, modulo 2**32.
    starts: bool = False  # The sender has marked it as the first after a silence.


def _g711_tables() -> dict[int, Samples]:
    """Return the sample value of each byte, for mu-law and A-law, by RTP payload type."""
    mu, a = np.arange(256) ^ 0xFF, np.arange(256) ^ 0x55
    mu_size = (((mu & 15) * 8 + 132) << (mu >> 4 & 7)) - 132
    a_segment = a >> 4 & 7
    a_size = ((a & 15) * 16 + 8 + 256 * (a_segment > 0)) << np.maximum(a_segment - 1, 0)
    tables = {0: np.where(mu & 128, -mu_size, mu_size), 8: np.where(a & 128, a_size, -a_size)}
    return {kind: (table / 32768).astype(np.float32) for kind, table in tables.items()}


_G711 = _g711_tables()
_NO_SPEECH: Samples = np.zeros(0, np.float32)


def read_rtp(data: bytes) -> Packet | None:
    """Decode an RTP packet, or return None for RTCP. Raise Unreadable if it cannot be used."""
    if len(data) < 8 or data[0] >> 6 != 2:
        raise Unreadable(_wrong_format("RTP", data))
    if 192 <= data[1] <= 223:
        return None
    flags, second, sequence, stamp, stream = _RTP_HEADER.unpack_from(data.ljust(12))
    start, end, kind = _RTP_HEADER.size + 4 * (flags & 15), len(data), second & 0x7F
    if flags & 0x10:
        start += 4 + 4 * int.from_bytes(data[start + 2 : start + 4], "big")
    if flags & 0x20:
        end -= data[-1]
    if start > end:
        raise Unreadable(_wrong_format("RTP", data))
    if kind in _G711:
        samples = _G711[kind][np.frombuffer(data[start:end], np.uint8)]
        return Packet(stream, sequence, samples, stamp=stamp, starts=bool(second & 0x80))
    # Comfort noise, key tones and keep-alives carry no speech, but they use up sequence numbers.
    if kind in (13, 101) or end - start <= 4:
        return Packet(stream, sequence, _NO_SPEECH)
    codec = _OTHER_CODECS.get(kind, "an unknown codec")
    raise Unreadable(f"{codec} (RTP payload type {kind}). Set it to G.711")


def read_usrp(data: bytes) -> Packet:
    """Decode a USRP packet of PCM or mu-law. Raise Unreadable if it cannot be used."""
    if len(data) < _USRP_HEADER.size or not data.startswith(b"USRP"):
        raise Unreadable(_wrong_format("USRP", data))
    _, sequence, _memory, keyup, _talkgroup, *_ = _USRP_HEADER.unpack_from(data)
    # Senders disagree on the byte order of the type.
    kind = min(int.from_bytes(data[20:24], "little"), int.from_bytes(data[20:24], "big"))
    payload, sequence = data[_USRP_HEADER.size :], sequence % 65536
    if kind == _USRP_ADPCM and payload:
        raise Unreadable("ADPCM (USRP type 5). Set it to PCM or mu-law")
    if kind not in (_USRP_PCM, _USRP_ADPCM, _USRP_MU_LAW):
        return Packet(0, sequence, _NO_SPEECH)
    if not (keyup and payload):
        return Packet(0, sequence, _NO_SPEECH, unkey=not keyup)
    if kind == _USRP_MU_LAW:
        return Packet(0, sequence, _G711[0][np.frombuffer(payload, np.uint8)])
    if len(payload) != 2 * USRP_SAMPLES:
        raise Unreadable(f"USRP frames of {len(payload)} bytes. Set it to 8 kHz, with 320 bytes")
    return Packet(0, sequence, from_pcm(payload))


def _wrong_format(expected: str, data: bytes) -> str:
    """Describe data that is not in the expected format, for an Unreadable's message."""
    is_usrp = expected == "RTP" and data.startswith(b"USRP")
    return "USRP, and not RTP" if is_usrp else f"packets that are not {expected}"


def write_usrp(sequence: int, samples: Samples | None) -> bytes:
    """Return a USRP voice frame, or for None the bare header that unkeys the transmitter."""
    header = _USRP_HEADER.pack(b"USRP", sequence % 2**32, 0, samples is not None, 0, 0, 0, 0)
    return (
        header
        if samples is None
        else header + to_pcm(np.pad(samples, (0, USRP_SAMPLES - len(samples))))
    )
