"""Changing the addresses of a running server."""

import tomllib

from parassist.station.changes import IN_FORCE
from tests.support.inboxes import Web
from tests.support.processes import until

PATH = "settings/notifications"


def test_the_flag_adds_to_the_file_and_a_save_keeps_them_apart(serve, tmp_path):
    with Web() as filed, Web() as flagged, Web() as added:
        (file := tmp_path / "own.toml").write_text(f'[notify]\nurls = ["{filed.url}"] # Chief\n')
        server = serve("--settings", file, "--notify", flagged.url, "--notify", flagged.url)
        fire = server.open("Elm")
        server.post(f"{PATH}/add", {"url": added.url})
        listed = server.get(PATH)["addresses"]
        assert [each["is_flag"] for each in listed] == [False, False, True]
        assert "--notify" in server.post(f"{PATH}/remove", {"name": listed[2]["name"]}, 409)
        assert tomllib.loads(file.read_text()) == {"notify": {"urls": [filed.url, added.url]}}
        assert "# Chief" in file.read_text()
        server.type(fire, "/no-par Engine 6")
        assert filed.titles(1) == flagged.titles(1) == added.titles(1)
        assert "s3cret" not in str([listed, server.get("settings"), server.events(fire)])


def test_removing_a_failing_address_ends_its_fault_and_no_other_file_has_it(serve_here, tmp_path):
    server = serve_here()
    with Web() as web:
        web.status, fire = 500, server.open()
        name = server.post(f"{PATH}/add", {"url": web.url})["name"]
        server.services.changes.save({"headset": {"wake_word": "Computer"}})
        server.type(fire, "/no-par Engine 6", "/no-par Sector 2", "/no-par Sector 3")
        until(lambda: server.events(fire, "fault", part=f"notifications to {name}"))
        assert "notify" not in (tmp_path / "data" / IN_FORCE).read_text()
        files = [each for each in (tmp_path / "data").rglob("*.*") if each.is_file()]
        assert [x.name for x in files if b"s3cret" in x.read_bytes()] == ["settings.toml"]
        server.post(f"{PATH}/remove", {"name": name})
        until(lambda: server.events(fire, "fault_mended"))
