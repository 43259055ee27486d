"""What each kind of server is sent, through the real Apprise."""

import html
import logging
import re

import pytest
from markdown_it import MarkdownIt

from parassist.console.certificate import ensure_self_signed
from parassist.live.notifying import messages, sending
from parassist.settings.notify import address_from
from tests.support.inboxes import Broker, Mail, Web
from tests.support.processes import free_port

NAME = (
    "<b>Elm</b> &amp; **Oak** [a](b) {x} {{DATE(2020-01-01T00:00:00Z)}} :fire: \\n\\u0041 %41 @all"
    " <at>Kim</at> =?utf-8?q?x?= Пожар 火事 🔥"
)
SUBJECT = messages.Subject("mayday", "Mayday for Engine_6_", NAME, ("Place: roof\r\nBcc: x",))
MESSAGE = messages.raised(SUBJECT, 0)
TITLE = f"Mayday for Engine_6_ - {NAME}"
LINES = ["Mayday for Engine_6_", f"Incident: {NAME}", "Place: roof Bcc: x", MESSAGE.lines[-1]]


def send(url, message=MESSAGE):
    return sending.problems(sending.begin(address_from(url, "The test"), message))[0]


@pytest.mark.parametrize(
    "path", ["/", "/a%2Fb/c@d/?x=1+2&format=html&sig=a%2Bb%3D", "/notify/token"]
)
def test_a_pasted_webhook_gets_json_at_the_very_address(web, path):
    assert send(f"http://kim:p%40ss@{web.host}{path}") is None
    assert (web.requests[0].path, web.requests[0].headers["authorization"]) == (
        path,
        "Basic a2ltOnBAc3M=",
    )
    assert (web.titles(), web.got[0]["message"].split("\n")) == ([TITLE], LINES)


def test_ntfy_gets_the_same_text_urgently_with_no_icon_to_fetch(web):
    assert send(f"ntfy://{web.host}/duty?mode=private&emojis=yes") is None
    assert web.got == [{"topic": "duty", "title": "Mayday", "message": "\n".join(LINES)}]
    assert {k: v for k, v in web.requests[0].headers.items() if k.startswith("X-")} == {
        "X-Priority": "max"
    }
    long = messages.raised(messages.Subject("mayday", "Mayday", "Пожар <b>", ("火" * 3000,)), 0)
    assert send(f"ntfy://{web.host}/duty?mode=private", long) is None
    assert web.got[1]["title"] == "Mayday - Пожар <b>"
    assert 3000 < len(web.got[1]["message"].encode()) < 4096


def test_e_mail_is_plain_text_with_no_header_added():
    with Mail() as mail:
        assert send(f"mailto://{mail.host}?from=par@example.org&to=chief@example.org") is None
    (letter,) = mail.got
    assert (letter["subject"], letter["to"], letter["bcc"]) == (TITLE, "chief@example.org", None)
    assert letter.get_content_type() == "text/plain"
    assert letter.get_content().splitlines() == LINES


def test_teams_gets_a_card_whose_markdown_reads_as_the_same_text(tmp_path):
    with Web(ensure_self_signed(tmp_path, "127.0.0.1")) as teams:
        url = f"workflows://{teams.host}/flow/signature"
        assert send(url) == "The server's certificate is not trusted."
        assert send(f"{url}?verify=no") is None
    card = teams.got[0]["attachments"][0]["content"]
    title, body = (block["text"] for block in card["body"])
    assert (title, card["msteams"].get("entities"), "{{" in body) == ("Mayday", None, False)
    paragraphs = re.findall("<p>([^<]*)</p>", MarkdownIt().render(body))
    assert [html.unescape(each) for each in paragraphs] == LINES


@pytest.mark.parametrize("lag", [0, 0.1])
def test_mqtt_gets_the_text_once_and_a_refusal_is_a_failure(lag):
    with Broker(lag) as broker:
        assert send(f"mqtt://{broker.host}/fire/alarms") is None
        assert broker.got == [("fire/alarms", "\n".join(LINES))]
        broker.refuses = True
        assert send(f"mqtt://{broker.host}/fire/alarms?rto=0.3")


def test_a_failure_gives_its_cause_and_no_log_has_the_address(web, caplog, capfd, monkeypatch):
    caplog.set_level(logging.DEBUG)
    for web.status in (403, 301):
        expected = f"The server answered with HTTP status {web.status}."
        assert send(web.url) == send(f"ntfy://{web.host}/s3cret?mode=private") == expected
    dead = f"kim:s3cret@127.0.0.1:{free_port()}"
    for url in (f"http://{dead}/s3cret", f"mqtt://{dead}/s3cret", f"mailto://{dead}?from=a@b.test"):
        assert send(url) == "The server refused the connection."
    web.answering.clear()
    monkeypatch.setattr(sending, "LONGEST_ATTEMPT", 0.1)
    assert send(web.url) == "The server did not answer in time."
    assert (caplog.text, *capfd.readouterr()) == ("", "", "")
