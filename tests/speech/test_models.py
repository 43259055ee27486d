"""Installing models, with downloads from a server of our own on loopback."""

import shutil
import threading
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from parassist.inputs import InputError
from parassist.speech import catalogue
from tests.support.files import ROSTER, clip
from tests.support.processes import json_lines, parassist, refusal


class Mirror(SimpleHTTPRequestHandler):
    def do_GET(self):
        if "small.en" not in self.path:
            return super().do_GET()
        self.send_response(200)
        self.send_header("Content-Length", "1000")
        self.end_headers()
        return self.wfile.write(b"cut short")


pytestmark = pytest.mark.slow


@pytest.fixture
def mirror(tmp_path):
    shutil.copytree(catalogue.embedded(), tmp_path / "site" / "base.en")
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(Mirror, directory=tmp_path / "site")
    ) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def installed():
    return [
        row["name"] for row in json_lines(parassist("models", "list", "--json")) if row["installed"]
    ]


def test_a_downloaded_whisper_model_is_listed_checked_and_used(mirror):
    assert parassist("models", "install", "base.en", "--mirror", mirror).returncode == 0
    assert installed() == ["tiny.en", "base.en"]
    (reading,) = json_lines(
        parassist(
            "hear", "--roster", ROSTER, "--model", "base.en", "--json", clip("sector-2-minus-1")
        )
    )
    assert reading["reports"][0]["kind"] == "short"
    assert "installed already" in refusal(
        parassist("models", "install", "base.en", "--mirror", mirror)
    )

    (catalogue.folders()[0] / "base.en" / "model.bin").write_bytes(b"damaged")
    done = parassist("models", "check")
    assert (done.returncode, [line.split()[0] for line in done.stdout.splitlines()]) == (
        1,
        ["ok", "FAIL"],
    )


def test_a_vosk_model_is_downloaded_as_a_zip(mirror, vosk_model, loanwords, tmp_path):
    name = "vosk-model-small-en-us-0.15"
    with zipfile.ZipFile(tmp_path / "site" / f"{name}.zip", "w") as archive:
        for path in vosk_model.rglob("*"):
            archive.write(path, name / path.relative_to(vosk_model))
    done = parassist("models", "install", name, "--mirror", mirror, "--phrases", loanwords)
    assert (done.returncode, catalogue.find("vosk", None).name) == (0, name)


def test_a_failed_install_leaves_nothing(mirror, tmp_path):
    shutil.copytree(tmp_path / "site" / "base.en", tmp_path / "broken")
    (tmp_path / "broken" / "model.bin").write_bytes(b"damaged")
    for source, message in [
        ("small.en", "stopped after 9 bytes"),
        ("medium.en", "Cannot download"),
        (ROSTER, "not a zip"),
        (tmp_path / "broken", "cannot be loaded"),
    ]:
        done = parassist("models", "install", source, "--mirror", mirror)
        assert (done.returncode, message in done.stderr) == (2, True), done.stderr
    assert [*catalogue.folders()[0].iterdir()] == []


def test_the_embedded_model_is_checked_against_its_digests(monkeypatch):
    monkeypatch.setitem(catalogue._EMBEDDED_DIGESTS, "config.json", "0" * 64)
    with pytest.raises(InputError, match=r"config\.json is damaged"):
        catalogue.embedded()
