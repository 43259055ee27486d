"""What each kind of sender puts on the wire, from its own description."""

import io
import json
import socket
import struct
import time

import av
import numpy as np
import soundfile

from parassist.radio.files import encode_audio
from parassist.radio.transmission import RATE, resampled, to_pcm


def send(port, packets, kind=socket.SOCK_DGRAM):
    """All at once, so that a busy computer cannot make the sender seem to lose sound."""
    with socket.socket(type=kind) as sender:
        sender.connect(("127.0.0.1", port))
        for packet in packets:
            sender.send(packet)
            time.sleep(0)


def silence(seconds):
    return np.zeros(int(seconds * RATE), np.float32)


def frames(samples, size=160):
    narrow = resampled(samples, RATE, 8000)
    return [narrow[start : start + size] for start in range(0, len(narrow) - size, size)]


def mu_law(frame):
    file = io.BytesIO()
    soundfile.write(file, frame, 8000, "ULAW", format="RAW")
    return file.getvalue()


def rtp(samples, size=160, first=0, stamp=0, kind=0, stream=1, marked=False):
    return [
        struct.pack(
            "!BBHII", 0x80, kind | 0x80 * (marked and not n), first + n, stamp + n * size, stream
        )
        + mu_law(frame)
        for n, frame in enumerate(frames(samples, size))
    ]


def usrp_packet(number, keyup=1, kind=0, payload=b""):
    head = struct.pack("!4s4I", b"USRP", number, 0, keyup, 0) + struct.pack("<I", kind)
    return head + bytes(8) + payload


def usrp(samples, first=0, kind=0):
    encoded = [(mu_law if kind == 6 else to_pcm)(frame) for frame in frames(samples)]
    voice = [usrp_packet(first + n, 1, kind, payload) for n, payload in enumerate(encoded)]
    return [*voice, usrp_packet(first + len(voice), keyup=0)]


def simplestream_packet(frame=None, order="<", **facts):
    plain = {"audio_sample_rate": 8000, "event": "audio", "short_name": "county", "src": -1}
    text = json.dumps(plain | {"talkgroup": 1201} | facts, separators=(",", ":")).encode()
    return struct.pack(f"{order}I", len(text)) + text + (b"" if frame is None else to_pcm(frame))


def simplestream(samples, size=160, **facts):
    return [simplestream_packet(frame, **facts) for frame in frames(samples, size)]


def mdc(radio_id, opcode=0x01, argument=0x80, preamble=7, clock=1.0, wrong_bits=()):
    head, crc = bytes([opcode, argument]) + bytes.fromhex(radio_id), 0
    for byte in head:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0x8408 * (crc & 1)
    message = head + struct.pack("<HB", crc ^ 0xFFFF, 0)
    data = [byte >> bit & 1 for byte in message for bit in range(8)]
    data += [sum(data[n - lag] for lag in (0, 2, 5, 6) if n >= lag) % 2 for n in range(56)]
    block = [0] * 112
    for n, bit in enumerate(data):
        block[16 * (n % 7) + n // 7] = bit ^ (n in wrong_bits)
    lead = b"\x55" * preamble + bytes.fromhex("07092A446F")
    bits = np.array([byte >> bit & 1 for byte in lead for bit in range(7, -1, -1)] + block)
    hertz = np.where(np.diff(bits, prepend=1), 1800, 1200).repeat(40)
    wave = 0.3 * np.sin(2 * np.pi * np.cumsum(hertz) / 48_000)
    return resampled(wave.astype(np.float32), 48_000 * clock)


def encoded(samples, container, codec, rate=8000, bit_rate=48_000):
    """`samples` has a row for each channel, or is one channel."""
    rows, file = np.atleast_2d(samples), io.BytesIO()
    layout = {1: "mono", 2: "stereo", 4: "quad"}[len(rows)]
    with av.open(file, "w", container) as output:
        stream = output.add_stream(codec, rate, layout=layout)
        stream.codec_context.bit_rate = bit_rate
        planes = np.stack([resampled(row, RATE, rate) for row in rows])
        frame = av.AudioFrame.from_ndarray(planes, "fltp", layout)
        frame.rate = rate
        output.mux([*stream.encode(frame), *stream.encode(None)])
    return file.getvalue()


def upload(server, samples, ago=0, **fields):
    """A call by the Rdio Scanner protocol. A field that is None is left out."""
    form = {
        "key": "secret",
        "system": "7",
        "talkgroup": "1201",
        "dateTime": str(int(time.time() - ago)),
    } | fields
    files = (
        {"audio": ("call", samples if isinstance(samples, bytes) else encode_audio(samples))}
        if samples is not None
        else {"x": ("x", b"")}
    )
    response = server.http.post(
        "/api/call-upload", data={k: v for k, v in form.items() if v}, files=files
    )
    return response.status_code, response.text


def record(folder, name, samples=None, src=-1, **facts):
    """A call as trunk-recorder leaves it on disk."""
    facts = {"start_time": 1000, "talkgroup": 1201, "short_name": "county"} | facts
    facts.setdefault("srcList", [{"src": src, "time": facts["start_time"], "pos": 0.0}])
    (folder / f"{name}.json").write_text(json.dumps(facts))
    if samples is not None:
        (folder / f"{name}.wav").write_bytes(encode_audio(samples, "WAV"))
