"""Push-to-talk, against Hamlib's own dummy radio and pyserial's loopback port."""

import socket
import subprocess
import threading
import time

import numpy as np
import pytest

from parassist.inputs import InputError
from parassist.radio.keying import NoKey, RigctldKey, SerialKey, Transmitter
from tests.support.processes import free_port, need, until

WORDS = np.ones(1600, np.float32)


class Rigctld:
    def __init__(self, *options):
        self._get = b"t currVFO\n" if "--vfo" in options else b"t\n"
        self.where = "127.0.0.1", free_port()
        command = [
            need("rigctld"),
            "-m",
            "1",
            "-P",
            "RIG",
            "-T",
            self.where[0],
            "-t",
            str(self.where[1]),
            *options,
        ]
        self.process = subprocess.Popen(command)
        self.keyed()

    def keyed(self):
        return int(until(self._answer)) == 1

    def key_by_hand(self):
        until(lambda: self._answer(b"T" + self._get[1:-1] + b" 1\n") == b"RPRT 0")

    def _answer(self, command=None):
        try:
            with socket.create_connection(self.where) as link:
                link.sendall(command or self._get)
                return link.recv(20).strip()
        except ConnectionError:
            return None


@pytest.fixture
def radio(request):
    radio = Rigctld(*getattr(request, "param", ()))
    yield radio
    radio.process.kill()
    radio.process.wait()


class Card:
    def __init__(self, during):
        self.during = during

    def check(self):
        pass

    def play(self, samples, interrupted):
        self.samples = samples
        return self.during(interrupted)


def transmitter(key, during, longest=20, vox=False):
    card = Card(during)
    return Transmitter(card, key, 0.3, longest, vox), card


@pytest.mark.parametrize("radio", [(), ("--vfo",), ("-R",)], indirect=True)
def test_it_unkeys_at_the_start_and_is_keyed_only_while_it_speaks(radio):
    radio.key_by_hand()
    sender, _ = transmitter(RigctldKey(radio.where), lambda _: radio.keyed())
    sender.check()
    assert not radio.keyed()
    assert sender.play(WORDS, lambda: False)
    assert not radio.keyed()


def test_the_idle_check_finds_that_rigctld_has_gone_and_leaves_a_hand_key_alone(radio):
    sender, _ = transmitter(RigctldKey(radio.where), lambda _: True)
    sender.check()
    radio.key_by_hand()
    sender.check()
    assert radio.keyed()
    radio.process.kill()
    radio.process.wait()
    with pytest.raises(InputError, match="Cannot reach rigctld"):
        sender.check()


def test_it_stays_connected_while_keyed_and_no_longer():
    """The dummy rig stays keyed when `rigctld -R` closes it, so this watches the connection."""
    seen = []

    def serve(server):
        with server.accept()[0] as link, link.makefile("rb") as lines:
            for line in lines:
                seen.append(line.strip())
                link.sendall(b"RPRT 0\n" if line.startswith(b"T") else b"0\n")

    with socket.create_server(("127.0.0.1", 0)) as server:
        (thread := threading.Thread(target=serve, args=(server,), daemon=True)).start()
        key = RigctldKey(server.getsockname())
        key.set(True)
        key.set(False)
        thread.join(30)
    assert ([x for x in seen if x.startswith(b"T")], thread.is_alive()) == ([b"T 1", b"T 0"], False)


@pytest.mark.parametrize(
    ("device", "cause"), [("CM108", "is running, but does not answer"), ("NONE", "did not switch")]
)
def test_the_idle_check_names_a_keying_device_that_is_missing(tmp_path, device, cause):
    port = free_port()
    options = ["-m", "1", "-T", "127.0.0.1", "-t", str(port), "-P", device, "-p", tmp_path / "gone"]

    def problem():
        with pytest.raises(InputError) as error:
            RigctldKey(("127.0.0.1", port)).check()
        return None if "Cannot reach" in str(error.value) else str(error.value)

    with subprocess.Popen([need("rigctld"), *options]) as process:
        try:
            said = until(problem)
        finally:
            process.kill()
    assert cause in said
    assert "keying device" in said


def test_keying_in_quick_succession_never_fails(radio):
    key = RigctldKey(radio.where)
    for keyed in [True, False] * 100:
        key.set(keyed)
    assert not radio.keyed()


def test_it_unkeys_when_the_sound_card_fails(radio):
    sender, _ = transmitter(RigctldKey(radio.where), lambda _: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        sender.play(WORDS, lambda: False)
    assert not radio.keyed()


def test_the_cap_unkeys_even_while_the_sound_card_hangs(radio):
    def hang(interrupted):
        until(lambda: not radio.keyed())
        time.sleep(0.05)
        return not interrupted()

    sender, _ = transmitter(RigctldKey(radio.where), hang, longest=0.5)
    with pytest.raises(InputError, match="cut off at the limit"):
        sender.play(WORDS, lambda: False)


def test_nothing_is_played_if_the_key_cannot_be_reached():
    sender, card = transmitter(RigctldKey(("127.0.0.1", free_port())), lambda _: True)
    with pytest.raises(InputError, match="Cannot reach rigctld"):
        sender.play(WORDS, lambda: False)
    assert not hasattr(card, "samples")


@pytest.mark.parametrize("inverted", [False, True])
@pytest.mark.parametrize(("line", "seen", "other"), [("rts", "cts", "dsr"), ("dtr", "dsr", "cts")])
def test_a_serial_line_keys_and_the_other_stays_low(line, seen, other, inverted):
    key = SerialKey("loop://", line, inverted)
    sender, _ = transmitter(key, lambda _: getattr(key.port, seen) is not inverted)
    assert sender.play(WORDS, lambda: False)
    assert (getattr(key.port, seen), getattr(key.port, other)) == (inverted, False)


@pytest.mark.parametrize("vox", [False, True])
def test_the_lead_in_is_a_tone_only_for_vox(vox):
    sender, card = transmitter(NoKey(), lambda _: True, vox=vox)
    sender.play(WORDS, lambda: False)
    assert (card.samples[:4800].any(), card.samples[4800]) == (vox, 1)
