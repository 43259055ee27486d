"""This module provides the web server's listening socket."""

import socket
import sys
import weakref
from typing import Any

from parassist.inputs import InputError

# Windows can watch 512 sockets at once. One more would end the web server.
MAX_CONNECTIONS = 480 if sys.platform == "win32" else 900


class Listener(socket.socket):
    """This listening socket hangs up on new connections while `MAX_CONNECTIONS` are open."""

    def __init__(self, host: str, port: int) -> None:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        try:
            bound = socket.create_server((host, port), family=family)
        except OSError as error:
            raise InputError(f"Cannot listen on {host} port {port}: {error.strerror}.") from error
        super().__init__(family, socket.SOCK_STREAM, fileno=bound.detach())
        self.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._accepted: weakref.WeakSet[socket.socket] = weakref.WeakSet()

    def accept(self) -> tuple[socket.socket, Any]:
        link, address = super().accept()
        if sum(each.fileno() >= 0 for each in self._accepted) >= MAX_CONNECTIONS:
            link.close()
            raise ConnectionAbortedError
        self._accepted.add(link)
        return link, address
