"""This module listens on the ports that radio sound arrives on, and times each packet's arrival."""

import ipaddress
import queue
import selectors
import socket
import sys
import threading
import time
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass

import ifaddr

from parassist.inputs import InputError

Address = tuple[str, int]
Framing = Callable[[bytes], Iterable[bytes]]  # It cuts a TCP connection's bytes into packets.

LARGEST = 65_535  # Windows raises an error for a datagram that does not fit.
MOST_WAITING = 5_000  # Packets in one reader's queue. Any more are dropped.
MOST_CONNECTIONS = 32


@dataclass(frozen=True)
class Arrival:
    """An arrival is one packet, with when it came and the address that sent it."""

    at: float  # By `time.monotonic`.
    sender: str
    data: bytes


Arrivals = queue.SimpleQueue[Arrival]


def address(text: str) -> Address:
    """Parse "host:port". A bare port means that port on loopback."""
    host, _, port = text.strip().rpartition(":")
    if not (port.isascii() and port.isdecimal() and 0 < int(port) < 65536):
        raise ValueError(f'{text!r} is not an address such as "127.0.0.1:4000"')
    return host or "127.0.0.1", int(port)


def own_addresses() -> list[str]:
    """Return this computer's IPv4 addresses, one or more for each network that it is on."""
    found = (each.ip for adapter in ifaddr.get_adapters() for each in adapter.ips)
    return [ip for ip in found if isinstance(ip, str)]


class Port:
    """A port receives UDP on a thread of its own, and TCP too if it is given a framing.

    Several channels may share one port, and each gets every packet.
    """

    def __init__(
        self, where: Address, senders: Collection[str], framing: Callable[[], Framing] | None = None
    ) -> None:
        self.where, self.senders, self._framing = where, senders, framing
        self._readers: list[Arrivals] = []
        self._lock = threading.Lock()
        self._thread: threading.Thread | None = None

    @property
    def is_open(self) -> bool:
        return self._thread is not None and self._thread.is_alive()

    @contextmanager
    def opened(self) -> Iterator[Arrivals]:
        """Yield a queue of the packets that arrive. The port is open while it has any reader."""
        arrivals = Arrivals()
        with self._lock:
            sockets = None if self.is_open else self._listen()
            self._readers = [*self._readers, arrivals]
            if sockets:
                self._thread = threading.Thread(target=self._run, args=sockets, daemon=True)
                self._thread.start()
        try:
            yield arrivals
        finally:
            with self._lock:
                self._readers = [each for each in self._readers if each is not arrivals]
                if self._thread and not self._readers:
                    self._thread.join()

    def _listen(self) -> list[socket.socket]:
        """Open and return the UDP socket, followed by the TCP listener if there is one."""
        host, port = self.where
        try:
            with ExitStack() as stack:
                datagrams = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
                datagrams.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 20)
                sockets, ip = [datagrams], socket.gethostbyname(host)
                if ipaddress.ip_address(ip).is_multicast:
                    self._join(datagrams, ip)
                else:
                    datagrams.bind((ip, port))
                    if self._framing:
                        sockets.append(socket.create_server((ip, port)))
                stack.pop_all()
        except (OSError, UnicodeError) as error:
            cause = getattr(error, "strerror", None) or error
            raise InputError(f"Cannot listen on {host}:{port}: {cause}.") from error
        return sockets

    def _join(self, listener: socket.socket, group: str) -> None:
        """Join a multicast group on every network, or on loopback if all senders are local.

        Binding to the group keeps out other groups' packets. Windows forbids that, and has no need
        of it.
        """
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(("" if sys.platform == "win32" else group, self.where[1]))
        is_local = all(ipaddress.ip_address(each).is_loopback for each in self.senders)
        networks, failures = ["127.0.0.1"] if is_local else own_addresses(), []
        for own in networks:  # The radio's network is seldom the one with the default route.
            try:
                membership = socket.inet_aton(group) + socket.inet_aton(own)
                listener.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)
            except OSError as error:
                failures.append(error)
        if failures and len(failures) == len(networks):
            raise failures[0]

    def _run(self, *sockets: socket.socket) -> None:
        """Read the sockets and their TCP connections until the last reader has gone."""
        links: dict[socket.socket, tuple[str, Framing]] = {}  # The oldest first.
        with selectors.DefaultSelector() as selector:

            def hang_up(link: socket.socket) -> None:
                selector.unregister(link)
                del links[link]
                link.close()

            try:
                for each in sockets:
                    each.setblocking(False)
                    selector.register(each, selectors.EVENT_READ, each)
                while self._readers:
                    for ready in [key.data for key, _ in selector.select(0.1)]:
                        if ready is sockets[0]:
                            self._read_datagram(ready)
                        elif ready in links and not self._read_link(ready, *links[ready]):
                            hang_up(ready)
                        elif ready in sockets and (link := self._accept(ready, links)):
                            selector.register(link, selectors.EVENT_READ, link)
                    if len(links) > MOST_CONNECTIONS:  # A sender that lost power never hangs up.
                        hang_up(next(iter(links)))
            finally:
                for each in (*sockets, *links):
                    each.close()

    def _read_datagram(self, listener: socket.socket) -> None:
        # Windows reports here that an earlier send had failed.
        with suppress(BlockingIOError, ConnectionResetError):
            data, (sender, _port) = listener.recvfrom(LARGEST)
            self._deliver(sender, [data])

    def _read_link(self, link: socket.socket, sender: str, framing: Framing) -> bool:
        """Deliver what a TCP connection has sent, and return whether it is still open."""
        try:
            data = link.recv(LARGEST)
        except OSError:
            return False
        self._deliver(sender, framing(data))
        return bool(data)

    def _accept(
        self, listener: socket.socket, links: dict[socket.socket, tuple[str, Framing]]
    ) -> socket.socket | None:
        """Accept and return a TCP connection from a listed sender. Hang up on any other."""
        try:
            link, (sender, _port) = listener.accept()
        except OSError:
            return None
        if self._framing is None or sender not in self.senders:
            link.close()
            self._deliver(sender, [b""])  # So that the channel can say who was turned away.
            return None
        links[link] = sender, self._framing()
        return link

    def _deliver(self, sender: str, packets: Iterable[bytes]) -> None:
        now = time.monotonic()
        for data in packets:
            for reader in self._readers:
                if reader.qsize() < MOST_WAITING:
                    reader.put(Arrival(now, sender, data))
