"""Real sockets, on loopback."""

import socket

import pytest

from parassist.inputs import InputError
from parassist.radio.ports import Port
from parassist.radio.simplestream import Framing
from tests.support.processes import free_port
from tests.support.senders import simplestream_packet

US = ["127.0.0.1"]


def test_two_multicast_groups_share_a_port_and_each_gets_only_its_own():
    number, groups = free_port(socket.SOCK_DGRAM), ("239.255.80.1", "239.255.80.2")
    first, second = (Port((group, number), US) for group in groups)
    with (
        first.opened() as one,
        second.opened() as two,
        socket.socket(type=socket.SOCK_DGRAM) as out,
    ):
        out.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton(US[0]))
        out.bind((US[0], 0))
        for group in groups * 2:
            out.sendto(group.encode(), (group, number))
        for arrivals, group in zip((one, two), groups, strict=True):
            assert [arrivals.get(timeout=10).data.decode() for _ in range(2)] == [group] * 2


def test_channels_share_a_port_by_udp_and_tcp_and_the_last_to_leave_frees_it():
    where, packet = (US[0], free_port()), simplestream_packet(event="call_start")
    port = Port(where, US, Framing)
    for _ in range(2):
        with port.opened() as one, port.opened() as two:
            for kind in (socket.SOCK_DGRAM, socket.SOCK_STREAM, socket.SOCK_STREAM):
                with socket.socket(type=kind) as out:
                    out.connect(where)
                    out.send(packet)
                assert one.get(timeout=10).data == two.get(timeout=10).data == packet
            with pytest.raises(InputError, match="Cannot listen"), Port(where, US).opened():
                pass


def test_a_connection_from_an_unlisted_sender_is_closed_unread():
    where = US[0], free_port()
    with Port(where, [], Framing).opened() as arrivals, socket.create_connection(where, 10) as link:
        assert (link.recv(1), arrivals.get(timeout=10).data) == (b"", b"")
