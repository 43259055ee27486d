"""A private PostgreSQL server on loopback."""

import os
import shutil
import socket
import subprocess
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

from tests.support.processes import free_port, need


class Postgres:
    def __init__(self):
        debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/pg_ctl"))
        self.pg_ctl = need("pg_ctl", *debian)
        self.folder, self.port = tempfile.mkdtemp(), free_port()
        self.url = f"postgresql://tester@127.0.0.1:{self.port}/postgres"
        # PostgreSQL refuses to run as root.
        self.user = "postgres" if hasattr(os, "geteuid") and os.geteuid() == 0 else None
        if self.user:
            shutil.chown(self.folder, self.user)
        self._control("init", "-o", "--username=tester --auth=trust --no-sync --encoding=UTF8")

    def _control(self, *arguments, check=True):
        command = [self.pg_ctl, "-D", self.folder, "--silent", *arguments]
        subprocess.run(
            command, user=self.user, cwd=self.folder, check=check, stdout=subprocess.DEVNULL
        )

    def start(self):
        self._control(
            "start", "-l", f"{self.folder}/log", "-o", f"-h 127.0.0.1 -p {self.port} -k ''"
        )
        return self

    def stop(self):
        self._control("stop", "-m", "immediate", check=False)

    def close(self):
        self.stop()
        shutil.rmtree(self.folder, ignore_errors=True)


class Cable:
    """A network between a server and its database, which can go dead with no word to either."""

    def __init__(self, postgres):
        self._listener, self._to = socket.create_server(("127.0.0.1", 0)), postgres.port
        self.url = postgres.url.replace(str(self._to), str(self._listener.getsockname()[1]))
        self.works = threading.Event()
        self.works.set()
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while True:
                ends = self._listener.accept()[0], socket.create_connection(("127.0.0.1", self._to))
                for pair in (ends, ends[::-1]):
                    threading.Thread(target=self._carry, args=pair, daemon=True).start()

    def _carry(self, source, sink):
        with suppress(OSError), source:
            while (data := source.recv(65536)) and self.works.wait():
                sink.sendall(data)
            self.works.wait()
            sink.shutdown(socket.SHUT_RDWR)

    def close(self):
        self.works.set()
        self._listener.close()
