import json
import ssl
import time
from contextlib import ExitStack

import httpx
import numpy as np
import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from parassist.console import access, guard
from parassist.console import server as serving
from parassist.console.server import Server
from parassist.inputs import InputError
from parassist.journal.accounts import Accounts
from parassist.radio.files import encode_audio
from parassist.radio.transmission import RATE, to_pcm
from parassist.schedule import VirtualClock
from tests.support.files import sound
from tests.support.live import events, wait_for
from tests.support.processes import parassist, until

PASSWORD = "long enough"


@pytest.fixture
def clock():
    return VirtualClock(time.time())


@pytest.fixture
def assistant(make_assistant, clock):
    with make_assistant(clock=clock) as assistant:
        yield assistant


@pytest.fixture
def start(assistant):
    with ExitStack() as stack:

        def start(**options):
            server = stack.enter_context(Server(assistant, "127.0.0.1", 0))
            return stack.enter_context(httpx.Client(base_url=server.url, timeout=60, **options))

        yield start


def socket_to(http, path="/console/live", **options):
    return connect(str(http.base_url).replace("http", "ws") + path, proxy=None, **options)


def sign_in(http, name, password=PASSWORD):
    return http.post("/console/sign-in", json={"name": name, "password": password}).status_code


def test_the_contract(start):
    http = start()
    opened = http.post("/api/incidents", json={"name": "Fire", "units": ["E6", "Rescue 1"]})
    assert opened.status_code == 201
    path = f"/api/incidents/{opened.json()['id']}"
    assert http.post(
        f"{path}/units", json={"unit": "Tanker 9", "count": 2, "status": "working"}
    ).is_success
    assert http.post(f"{path}/par").json()["events"][0]["units"] == [
        "Sector 1",
        "Sector 3",
        "Tanker 9",
    ]
    for text in ("Engine 6, no PAR", "/clear"):
        assert http.post(f"{path}/transmissions", json={"text": text}).is_success
    names = [event["event"] for event in http.get(f"{path}/log").json()]
    assert ("no_par" in names, "alarm_cleared" in names) == (True, False)
    assert http.post(f"{path}/commands", json={"text": "/end because it is a test"}).is_success
    assert http.get(f"{path}/report?format=pdf").content.startswith(b"%PDF")
    assert "Engine 6, no PAR" in http.get(f"{path}/report?format=csv").text
    assert http.post(f"{path}/par").status_code == 404


def test_bad_requests_get_a_clear_refusal(start, assistant):
    http, incident = start(), assistant.open("Fire", channels=["1201"]).incident
    words, audio = f"/api/incidents/{incident}/transmissions", {"content-type": "audio/wav"}
    for path, request, status, message in [
        ("/api/incidents", {"json": {"name": " "}}, 422, "needs a name"),
        ("/api/incidents", {"json": {"name": "x", "units": ["Engin 9"]}}, 422, "not one unit"),
        ("/api/incidents", {"json": {"name": "x", "talkgroup": 1201}}, 409, "belongs to Fire"),
        (
            "/api/incidents",
            {"content": b"{", "headers": {"content-type": "application/json"}},
            422,
            "The body is not valid JSON: Expecting",
        ),
        ("/api/incidents/nothing/par", {}, 404, "no open incident"),
        (words, {"json": {}}, 422, "text"),
        (words, {"json": {"text": "x" * 5000}}, 422, "longer than 4000"),
        (words, {"content": b" " * 200_000}, 413, "larger than"),
        (words, {"content": iter([b" " * 60_000] * 2)}, 413, "larger than"),
        (words, {"content": b"words", "headers": audio}, 422, "not audio"),
        (
            words,
            {"content": encode_audio(np.zeros(301 * RATE)), "headers": audio},
            422,
            "longer than 300 s",
        ),
        *(
            (f"/console/incidents/{incident}/actions/{name}", {"json": {}}, 422, "no action")
            for name in ("Hear", "HearAgain", "NoteAiring")
        ),
        (f"/console/incidents/{incident}/actions/Clear", {"json": {}}, 409, "no alarm"),
    ]:
        response = http.post(path, **request)
        assert (response.status_code, message in response.json()["detail"]) == (status, True), (
            response.text
        )
    assert http.get("/console/clips/%2e%2e/journal.sqlite").status_code == 422


def test_loopback_refuses_a_foreign_host_or_origin(start):
    http = start()
    for headers in (
        {"origin": "https://evil.example"},
        {"origin": "null"},
        {"origin": "http://127.0.0.1:1"},
        {"host": "evil.example"},
    ):
        assert http.post("/api/incidents", json={"name": "x"}, headers=headers).status_code == 403
    with pytest.raises(InvalidStatus, match="403"):
        socket_to(http, origin="https://evil.example")
    with socket_to(http, origin=str(http.base_url)) as live:
        assert json.loads(live.recv())["type"] == "snapshot"


def test_too_many_requests_or_sockets_are_refused(start, monkeypatch):
    for name, value in (("MAX_SOCKETS", 1), ("BURST", 6), ("REQUESTS_PER_SECOND", 0)):
        monkeypatch.setattr(guard, name, value)
    http = start()
    with socket_to(http), pytest.raises(InvalidStatus, match="503"):
        socket_to(http)
    assert [http.get("/").status_code for _ in range(5)] == [200] * 4 + [429]


def test_roles_and_tokens_and_who_did_what(start, assistant):
    accounts = Accounts(assistant.journal.database)
    for role in ("command", "viewer"):
        accounts.add_user(f"a {role}", role, PASSWORD)
    cad = start(headers={"authorization": f"Bearer {accounts.issue('county CAD', 'cad')}"})
    incident = cad.post("/api/incidents", json={"name": "Fire"}).json()["id"]
    path, http = f"/api/incidents/{incident}", start()
    assert cad.post(f"{path}/units", json={"unit": "Tanker 9", "count": 2}).is_success
    page = "ID: 7\nCALL: FIRE"
    assert [x.post("/api/dispatch", content=page).status_code for x in (http, cad)] == [401, 201]
    assert [cad.post(f"{path}/par").status_code, http.get(f"{path}/log").status_code] == [403, 401]
    with pytest.raises(InvalidStatus, match="401"):
        socket_to(http)

    assert sign_in(http, "a viewer") == 200
    assert [http.get(f"{path}/log").status_code, http.post(f"{path}/par").status_code] == [200, 403]
    assert sign_in(http, "a command") == 200
    assert [http.post(f"{path}/par").status_code, http.post("/console/roster").status_code] == [
        200,
        403,
    ]
    assert [
        events(assistant, incident, name)[0].by for name in ("incident_started", "par_called")
    ] == [
        "county CAD",
        "a command",
    ]

    accounts.remove_user("a command")
    until(lambda: http.get(f"{path}/log").status_code == 401)
    assert not any(
        PASSWORD.encode() in file.read_bytes() for file in assistant.setup.data.glob("journal*")
    )


def test_guessing_passwords_is_throttled(start, assistant, monkeypatch):
    monkeypatch.setattr(access, "LOCKOUT", 300)
    Accounts(assistant.journal.database).add_user("kim", "dispatcher", PASSWORD)
    http = start()
    assert [sign_in(http, "kim", "guess") for _ in range(6)] == [401] * 5 + [429]
    assert sign_in(http, "kim") == 429


def test_a_sign_in_outlasts_an_open_incident_and_then_expires(start, assistant, clock):
    Accounts(assistant.journal.database).add_user("kim", "dispatcher", PASSWORD)
    http = start()
    sign_in(http, "kim")
    incident = assistant.open("Fire").incident
    clock.advance(access.SHIFT * 2)
    assert http.post(
        f"/api/incidents/{incident}/commands", json={"text": "/end because done"}
    ).is_success
    clock.advance(access.GRACE + 1)
    assert http.get("/api/incidents").status_code == 401


def test_any_other_address_needs_accounts_and_uses_https(assistant, monkeypatch):
    monkeypatch.setattr(serving, "is_loopback", lambda host: False)
    with pytest.raises(InputError, match="needs accounts"):
        Server(assistant, "127.0.0.1", 0)
    Accounts(assistant.journal.database).add_user("kim", "dispatcher", PASSWORD)
    with Server(assistant, "127.0.0.1", 0) as server:
        trusted = ssl.create_default_context(cafile=assistant.setup.data / "certificate.pem")
        reply = httpx.post(
            f"{server.url}/console/sign-in",
            json={"name": "kim", "password": PASSWORD},
            verify=trusted,
        )
    assert server.url.startswith("https:")
    assert {"Secure", "HttpOnly", "SameSite=strict"} <= set(reply.headers["set-cookie"].split("; "))
    with pytest.raises(InputError, match="Cannot use the certificate"):
        Server(assistant, "127.0.0.1", 0, cert=assistant.setup.data / "journal.sqlite")


def test_a_browser_can_be_the_microphone_and_losing_it_is_an_alarm(start, assistant):
    with socket_to(start(), "/console/microphone?rate=16000") as microphone:
        until(lambda: assistant.channels)
        incident = assistant.open("Fire").incident
        microphone.send(to_pcm(np.pad(sound("sector-2-minus-1"), (0, 2 * RATE))))
        wait_for(assistant, incident, "shortfall", unit="Sector 2")
    wait_for(assistant, incident, "fault", part="Console microphone")


def test_a_sign_in_is_never_replayed_to_a_request_that_repeats_its_key(serve_here):
    parassist("user", "add", "kim", "--role", "viewer", stdin=f"{PASSWORD}\n")
    http, same_key = serve_here().http, {"x-parassist-act": "1"}
    first, second = (
        http.post("/console/sign-in", json={"name": "kim", "password": password}, headers=same_key)
        for password in (PASSWORD, "a wrong password")
    )
    assert (first.status_code, second.status_code) == (200, 401)
