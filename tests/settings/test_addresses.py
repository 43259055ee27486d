"""Addresses are only read here. Nothing is sent."""

import traceback

import pytest

from parassist.inputs import InputError
from parassist.settings import load_settings
from parassist.settings.addresses import masked, service_for
from parassist.settings.notify import address_from
from tests.support.processes import parassist, refusal

GOOD = "ntfy://127.0.0.1:9/s3cret?mode=private"
BAD = {
    "": "begins with its service",
    "kim:s3cret@example.test": "begins with its service",
    "s3cret://127.0.0.1": "no such service",
    "http://[s3cret/": "cannot use this http://",
    "https://": "cannot use this https://",
    "workflows://127.0.0.1/s3cret": "cannot use this workflows://",
    "mqtt://kim:s3cret@127.0.0.1": "needs a topic",
    "ntfy://s3cret:8080": "needs a topic after its host",
    f"{GOOD}, {GOOD}": "one address at a time",
    f"{GOOD}\nx": "on one line",
}


@pytest.mark.parametrize(("url", "why"), BAD.items())
def test_a_bad_address_is_refused_with_its_place_and_none_of_its_text(url, why):
    for command in ("serve", "run"):
        said = refusal(parassist(command, "--no-audio", "--notify", GOOD, "--notify", url))
        assert "--notify, address 2: " in said and why in said and "s3cret" not in said


@pytest.mark.parametrize(
    ("line", "why"),
    [
        (f'urls = ["{GOOD}", "s3cret"]', "notify.urls.2: an address begins"),
        ("urls = [3]", "notify.urls.1: "),
        (f'events = ["{GOOD}"]', "notify.events.1: Input should be 'mayday'"),
        (f'url = "{GOOD}"', "Did you mean 'urls'?"),
    ],
)
def test_a_bad_settings_file_is_refused_without_quoting_an_address(tmp_path, line, why):
    (tmp_path / "settings.toml").write_text(f"[notify]\n{line}")
    with pytest.raises(InputError) as refused:
        load_settings(None, tmp_path)
    assert why in str(refused.value)
    assert "s3cret" not in "".join(traceback.format_exception(refused.value))


def test_the_settings_never_print_an_address(tmp_path):
    (tmp_path / "settings.toml").write_text(f'[notify]\nurls = " {GOOD} "')
    settings = load_settings(None, tmp_path)
    (address,) = settings.notify.urls
    assert address.get_secret_value() == GOOD
    assert "s3cret" not in repr(settings) + settings.model_dump_json() + masked(address)


def test_the_address_that_teams_gives_is_taken_for_teams():
    url = (
        "https://fictional.environment.api.powerplatform.com:443/powerautomate/automations/direct"
        "/workflows/0a1b/triggers/manual/paths/invoke?api-version=1&sp=%2Ftriggers&sig=s3cret"
    )
    service = service_for(address_from(url, "The test"))
    assert (type(service).__name__, service.signature) == ("NotifyWorkflows", "s3cret")


def test_an_address_cannot_name_a_file(tmp_path):
    (card := tmp_path / "card.json").write_text("{}")
    with pytest.raises(InputError, match="cannot use"):
        address_from(f"workflows://127.0.0.1/flow/signature?template={card}", "The test")
