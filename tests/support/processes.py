"""The real command, and the real servers that it is tested against."""

import io
import json
import os
import shutil
import socket
import subprocess
import sys
import time
from unittest.mock import patch

import httpx
import pytest

from parassist import cli
from parassist.understanding.hearing import recogniser
from tests.support.engines import InThisProcess
from tests.support.files import ROSTER

COMMAND = [sys.executable, "-m", "parassist"]

on_posix = pytest.mark.skipif(sys.platform == "win32", reason="It needs POSIX signals")


def need(*programs):
    """The first of these that is installed. In CI, conftest turns a skip into a failure."""
    return next(filter(None, map(shutil.which, programs)), None) or pytest.skip(
        f"{programs[0]} is not installed"
    )


def until(condition, seconds=30):
    """What the condition returns, once it is true. The limit only ends a failing test."""
    began = time.monotonic()
    while not (result := condition()):
        waited = time.monotonic() - began
        assert waited < seconds, "The condition never came true."
        time.sleep(min(0.03 + waited / 10, 0.2))  # Asking costs time that the other tests need.
    return result


def free_port(kind=socket.SOCK_STREAM):
    with socket.socket(type=kind) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def parassist(*arguments, stdin=""):
    """Run the command in this process, with its real speech models. That saves seconds each time.

    A command that takes signals or a terminal, or needs another environment, needs `spawned`.
    """
    argv, status = ["parassist", *map(str, arguments)], 0
    streams = {
        name: io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8", write_through=True)
        for name, text in (("stdin", stdin), ("stdout", ""), ("stderr", ""))
    }
    with (
        patch.multiple(sys, argv=argv, **streams),
        patch.object(recogniser, "Worker", InThisProcess),
        patch("parassist.speech.worker.lower_priority"),
    ):
        try:
            cli.main()
        except SystemExit as stop:
            status = stop.code or 0
    out, errors = (streams[name].buffer.getvalue().decode() for name in ("stdout", "stderr"))
    return subprocess.CompletedProcess(argv, status, out.replace("\r\n", "\n"), errors)


def spawned(*arguments, stdin="", env=None):
    """Run the command as a user does, in a process of its own."""
    command = [*COMMAND, *map(str, arguments)]
    environment = os.environ | {"PYTHONUTF8": "1"} | (env or {})
    return subprocess.run(
        command,
        input=stdin,
        capture_output=True,
        encoding="utf-8",
        env=environment,
        timeout=180,
        check=False,
    )


def json_lines(done):
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def refusal(done):
    """Bad input: status 2 and one line."""
    assert done.returncode == 2, done.stderr
    assert len(done.stderr.strip().splitlines()) == 1, done.stderr
    return done.stderr


class Client:
    """A server, through its API."""

    def __init__(self, url):
        self.url = url
        self.http = httpx.Client(base_url=url, timeout=60, trust_env=False)

    def status(self):
        try:
            return self.http.get("/api/health").json()["status"]
        except httpx.TransportError:
            return None

    def post(self, path, body=None, status=200):
        """To one of the console's own routes. A refusal gives its message."""
        response = self.http.post(f"/console/{path}", json={} if body is None else body)
        assert response.status_code == status, response.text
        return response.json() if status == 200 else response.json()["detail"]

    def get(self, path):
        return self.http.get(f"/console/{path}").raise_for_status().json()

    def open(self, name="12 Elm Street", **fields):
        response = self.http.post("/api/incidents", json={"name": name, "units": "all"} | fields)
        assert response.status_code == 201, response.text
        return response.json()["id"]

    def type(self, incident, *lines):
        for line in lines:
            response = self.http.post(f"/api/incidents/{incident}/commands", json={"text": line})
            assert response.status_code == 200, response.text

    def play(self, incident, path):
        path, body = f"/api/incidents/{incident}/transmissions", path.read_bytes()
        return self.http.post(path, content=body, headers={"content-type": "audio/flac"})

    def events(self, incident, name=None, /, **fields):
        log = self.http.get(f"/api/incidents/{incident}/log").raise_for_status().json()
        return [e for e in log if name in (None, e["event"]) and fields.items() <= e.items()]


class Served(Client):
    """`parassist serve` in a process of its own."""

    def __init__(self, data, *options, roster=ROSTER, audio=False, env=None):
        self.data, self.port, self.env = data, free_port(), env or {}
        super().__init__(f"http://127.0.0.1:{self.port}")
        self.options = ["--data", data, "--port", self.port, *options]
        self.options += ["--roster", roster] if roster else []
        self.options += [] if audio else ["--no-audio"]
        self.process = None

    def start(self, wait_for=("ready",)):
        command = [*COMMAND, "serve", *map(str, self.options)]
        self.process = subprocess.Popen(command, env=os.environ | self.env)
        until(lambda: self.process.poll() is not None or self.status() in wait_for, 90)
        assert self.process.poll() is None
        return self

    def kill(self):
        self.process.kill()
        self.process.wait()
