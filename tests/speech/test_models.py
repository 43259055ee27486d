"""Downloading, packing and installing models, from a hub of our own on loopback."""

import shutil
import zipfile

import pytest

from parassist.inputs import InputError
from parassist.speech.models import catalogue, convert, install
from parassist.speech.models.catalogue import QUICK, SECOND
from parassist.understanding.hearing.recogniser import EngineChoice
from tests.support.files import ROSTER, clip
from tests.support.processes import json_lines, parassist, refusal, spawned

OTHER = "someone/whisper-other"


def installed():
    return [path.name for path in catalogue.installed()]


def hear(*options):
    return parassist("hear", "--roster", ROSTER, "--json", *options, clip("sector-2-minus-1"))


def fetch(offer, hub):
    return install.fetch(offer, lambda offer, done: None, hub.url)


def test_a_download_that_was_cut_off_goes_on_from_there(hub, no_models):
    hub.cut_after = 50_000_000
    with pytest.raises(InputError, match=r"Cannot download .*model\.safetensors"):
        fetch(QUICK, hub)
    assert installed() == []
    hub.cut_after, hub.asked = None, []
    assert catalogue.damaged_file(fetch(QUICK, hub), QUICK.digests) is None
    assert hub.asked == [("/whisper-tiny.en/model.safetensors", 50_000_000)]


def test_a_file_that_is_not_the_published_one_is_refused(hub, no_models):
    with pytest.raises(InputError, match=r"config\.json is not the file that was published"):
        fetch(SECOND, hub)  # This hub has only the smaller model's files.
    assert installed() == []


def test_no_download_fills_the_disk(hub, no_models, monkeypatch):
    nearly_full = shutil.disk_usage(".")._replace(free=10**9)
    monkeypatch.setattr(shutil, "disk_usage", lambda path: nearly_full)
    with pytest.raises(InputError, match=r"needs \d+ MB free .* which has 1000"):
        fetch(SECOND, hub)
    assert hub.asked == []


def test_with_no_network_it_says_how_to_bring_the_models(hub, no_models):
    hub.is_down = True
    message = refusal(hear())
    assert "THE RADIO IS NOT HEARD" in message
    assert "parassist models pack" in message
    assert hub.asked


def test_doctor_warns_of_a_station_that_is_deaf(hub, no_models):
    done = spawned("doctor", "--json", env={"PARASSIST_SECOND_LISTENER": ""})
    assert (done.returncode, hub.asked) == (1, [])
    assert "THE RADIO IS NOT HEARD" in done.stdout
    assert "there is no second listener" in done.stdout


def test_models_are_fetched_packed_carried_over_and_used_with_no_network(hub, no_models, tmp_path):
    pack = tmp_path / "models.zip"
    assert parassist("models", "pack", pack, "--model", OTHER).returncode == 0
    assert hub.asked[3][0] == f"/{QUICK.name}/resolve/{QUICK.revision}/model.safetensors"
    shutil.rmtree(no_models)
    hub.asked.clear()

    assert parassist("models", "install", pack).returncode == 0
    rows = json_lines(parassist("models", "list", "--json"))
    assert [x["name"] for x in rows if x["installed"]] == ["tiny.en", "someone--whisper-other"]
    (reading,) = json_lines(hear("--model", OTHER))
    assert (reading["reports"][0]["kind"], hub.asked) == ("short", [])

    (no_models / "someone--whisper-other" / "model.bin").write_bytes(b"damaged")
    done = parassist("models", "check")
    verdicts = [line.split()[0] for line in done.stdout.splitlines()]
    assert (done.returncode, verdicts) == (1, ["ok", "FAIL"])
    assert "model.bin is damaged" in done.stdout
    install.install(str(pack), bool, print)
    catalogue.check(no_models / "someone--whisper-other")


def test_a_second_listener_that_cannot_be_had_is_only_a_warning(hub):
    hub.is_down = True
    done = hear("--model", SECOND.name)
    assert json_lines(done)[0]["reports"][0]["kind"] == "short"
    assert "there is no second listener" in done.stderr


def test_a_mirror_may_hold_a_converted_model(hub, quick_model, no_models, tmp_path):
    convert.convert(quick_model, hub_folder := tmp_path / "site")
    (hub_folder / "vocabulary.txt").write_text("a", encoding="utf-8")
    hub.folder = hub_folder
    (path,) = install.install("base.en", bool, lambda offer, done: None, hub.url)
    assert (path.name, catalogue.engine_of(path)) == ("base.en", "whisper")
    assert EngineChoice.of(model="base.en").folder == path
    with pytest.raises(InputError, match="installed already"):
        install.install("base.en", bool, print, hub.url)


def test_a_vosk_model_is_downloaded_as_a_zip(hub, no_models, vosk_model, loanwords, tmp_path):
    name, hub.folder = "vosk-model-small-en-us-0.15", tmp_path
    with zipfile.ZipFile(tmp_path / f"{name}.zip", "w") as archive:
        for path in vosk_model.rglob("*"):
            archive.write(path, name / path.relative_to(vosk_model))
    done = parassist("models", "install", name, "--mirror", hub.url, "--phrases", loanwords)
    assert (done.returncode, catalogue.find("vosk", None).name) == (0, name)


def test_the_published_files_are_known_in_a_folder_of_any_name(quick_model, no_models, tmp_path):
    shutil.copytree(quick_model, tmp_path / "from the stick")
    install.install(str(tmp_path / "from the stick"), bool, print)
    assert EngineChoice().missing == []


def test_a_failed_install_leaves_nothing(hub, no_models, tmp_path):
    for folder, files in [("broken", ["model.bin", "tokenizer.json"]), ("junk", QUICK.digests)]:
        (tmp_path / folder).mkdir()
        for name in files:
            (tmp_path / folder / name).write_bytes(b"damaged")
    with zipfile.ZipFile(tmp_path / "pack.zip", "w") as archive:
        archive.writestr(install.PACK_LIST, QUICK.folder_name)
        for name in QUICK.digests:
            archive.writestr(f"{QUICK.folder_name}/{name}", "damaged")
    for source, message in [
        ("medium.en", "Cannot download"),
        (ROSTER, "not a zip"),
        (tmp_path / "broken", "cannot be loaded"),
        (tmp_path / "junk", "is damaged"),
        (tmp_path / "pack.zip", "is damaged"),
    ]:
        done = parassist("models", "install", source, "--mirror", hub.url)
        assert (done.returncode, message in done.stderr) == (2, True), done.stderr
    assert installed() == []


@pytest.mark.slow
def test_the_tuned_model_is_made_once_and_again_only_if_it_is_damaged(only_the_quick_model):
    made = catalogue.quick_listener() / "model.bin"
    before = catalogue.digest(made), made.stat().st_mtime_ns
    assert (catalogue.quick_listener() / "model.bin").stat().st_mtime_ns == before[1]
    made.write_bytes(b"damaged")
    assert catalogue.digest(catalogue.quick_listener() / "model.bin") == before[0]

    made.write_bytes(b"damaged")
    (only_the_quick_model / QUICK.folder_name / "config.json").write_text("{}", encoding="utf-8")
    with pytest.raises(InputError, match=r"config\.json is damaged"):
        catalogue.quick_listener()


@pytest.mark.parametrize(
    ("engine", "model", "second"),
    [
        ("whisper", None, SECOND),
        ("whisper", "off", None),
        ("whisper", "whisper-small", SECOND),
        ("whisper", "openai/whisper-large-v3", catalogue.Offer("openai/whisper-large-v3")),
        ("whisper-stock", None, QUICK),
    ],
)
def test_the_settings_choose_the_second_listener(engine, model, second, monkeypatch):
    monkeypatch.delenv("PARASSIST_SECOND_LISTENER")
    assert EngineChoice.of(engine, model).second == second


@pytest.mark.parametrize("model", ["smal.en", "../whisper", "/nowhere/whisper", "a/b"])
def test_a_mistyped_model_is_never_downloaded(model):
    with pytest.raises(InputError, match="is not a folder, and is not installed"):
        EngineChoice.of(model=model)


def test_onnx_runtime_keeps_no_usage_reports_to_send(tmp_path):
    (home := tmp_path / "home").mkdir()
    folders = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "LOCALAPPDATA"), str(home))
    env = folders | {"ORT_DISABLE_TELEMETRY": "0", "CI": ""}
    assert json_lines(spawned("parse", "--roster", ROSTER, "--json", stdin="Hello", env=env))
    assert not [*home.rglob("*onnxruntime*")]
