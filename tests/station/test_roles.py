"""Who may use each of the console's routes. A new route fails here until it is listed."""

import re

import httpx

from parassist.console import (
    account_routes,
    exercise_routes,
    playback_routes,
    roster_routes,
    settings_routes,
)
from parassist.console import server as serving
from parassist.journal.accounts import Accounts
from tests.support.processes import until

PASSWORD = "a long password"
FOR_ANYONE_SIGNED_IN = {
    "GET /console/roster",
    "GET /console/drills",
    "GET /console/drills/{id}",
    "GET /console/drills/{id}/clips.zip",
    "GET /console/clips/drill-{rest}/{name}",
    "GET /console/clips/practice/{name}",
    "GET /console/practice",
    "GET /console/incidents/{id}/playback",
    "GET /console/incidents/{id}/board",
    "GET /console/trends",
}
ROUTES = [
    f"{method} {route.path}"
    for part in (account_routes, exercise_routes, playback_routes, roster_routes, settings_routes)
    for route in part.router.routes
    for method in route.methods
]


def refusals(http, **options):
    """The routes that answer 401 or 403."""
    asked = ((route, *re.sub(r"{\w+}", "x", route).split()) for route in ROUTES)
    answers = {route: http.request(how, path, **options).status_code for route, how, path in asked}
    assert max(answers.values()) < 500
    return {route: status for route, status in answers.items() if status in (401, 403)}


def test_every_route_needs_a_dispatcher_unless_it_only_shows_the_past(serve_here):
    server = serve_here()
    http, account = server.http, {"name": "kim", "password": PASSWORD}
    assert "must be a dispatcher's" in server.post(
        "settings/accounts", account | {"role": "viewer"}, 422
    )
    server.post("settings/accounts", account | {"role": "dispatcher"})
    token = server.post("settings/tokens", {"name": "CAD"})["secret"]
    for role in ("command", "viewer"):
        server.post("settings/accounts", {"name": role, "password": PASSWORD, "role": role})
    assert refusals(http) == {}
    for role in ("command", "viewer"):
        server.post("sign-in", {"name": role, "password": PASSWORD})
        assert refusals(http) == dict.fromkeys({*ROUTES} - FOR_ANYONE_SIGNED_IN, 403)
    http.cookies.clear()
    assert refusals(http) == dict.fromkeys(ROUTES, 401)
    assert refusals(http, headers={"authorization": f"Bearer {token}"}) == dict.fromkeys(
        ROUTES, 403
    )


def test_with_no_account_left_the_network_gets_nothing(make_assistant, monkeypatch):
    monkeypatch.setattr(serving, "is_loopback", lambda host: False)
    with make_assistant() as assistant:
        (accounts := Accounts(assistant.journal.database)).add_user("kim", "dispatcher", PASSWORD)
        with serving.Server(assistant, "127.0.0.1", 0) as server:
            accounts.remove_user("kim")
            until(lambda: not server.app.state.access.has_users)
            with httpx.Client(base_url=server.url, verify=False, trust_env=False) as http:
                assert refusals(http) == dict.fromkeys(ROUTES, 401)


def test_a_secret_is_given_once_and_the_last_dispatcher_stays(serve_here):
    server = serve_here()
    incident = server.open()
    account = {"name": "kim", "password": PASSWORD, "role": "dispatcher"}
    assert "Wait for the incident" in server.post("settings/accounts", account, 409)
    server.type(incident, "/end because it is a test")
    server.post("settings/accounts", account)
    again = {"json": {"name": "CAD"}, "headers": {"x-parassist-act": "1"}}
    first, second = (server.http.post("/console/settings/tokens", **again) for _ in range(2))
    key = server.post("settings/sound/upload-key")["secret"]
    assert server.assistant.settings.upload_key == key
    pages = (server.http.get(x.split()[1]).text for x in ROUTES if x.startswith("GET"))
    shown = "".join([second.text, *pages, str(server.post("settings/checks"))])
    assert [
        each for each in (first.json()["secret"], key, PASSWORD, "scrypt") if each in shown
    ] == []

    assert "only dispatcher" in server.post("settings/accounts/remove", {"name": "kim"}, 409)
    old = dict(server.http.cookies)
    server.post("settings/accounts/password", {"name": "kim", "password": "another long one"})
    assert server.get("session")["name"] == "kim"
    assert httpx.get(f"{server.url}/console/session", cookies=old).status_code == 401
    server.post("sign-in", account, 401)
