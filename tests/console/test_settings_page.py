"""The settings in the browser."""

import socket

import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from parassist.console import phones, server
from parassist.policy import load_policy
from tests.support.files import sound
from tests.support.inboxes import Web
from tests.support.pages import PHONE, click
from tests.support.processes import free_port, until
from tests.support.senders import send, usrp


def test_a_channel_is_added_heard_and_tested_on_the_air_only_after_a_warning(
    serve_here, visit, inspect
):
    port = free_port(socket.SOCK_DGRAM)
    page = visit(serve_here(), "/#settings/radio")
    with socket.socket(type=socket.SOCK_DGRAM) as radio:
        radio.bind(("127.0.0.1", 0))
        click(page, "Add a channel")
        page.get_by_label("Its sound comes from").select_option("AllStar or DVSwitch (USRP)")
        page.get_by_role("textbox", name="Listen on").fill("nowhere")
        click(page, "Checks")
        expect(page.get_by_role("alert")).to_have_text("Save or discard your changes first.")
        click(page, "Save")
        expect(page.locator(".save")).to_contain_text("'nowhere' is not an address")
        page.get_by_role("textbox", name="Listen on").fill(f"127.0.0.1:{port}")
        page.get_by_role("combobox", name="Transmit").select_option("USRP")
        page.get_by_label("Send to").fill(f"127.0.0.1:{radio.getsockname()[1]}")
        click(page, "Save")
        expect(page.get_by_label("Level of Fireground 1")).to_be_visible()
        send(port, usrp(sound("sector-2-minus-1")))
        expect(page.get_by_label("Heard on Fireground 1")).to_contain_text("Sector 2 minus 1")

        page.get_by_role("button", name="Test the voice and push-to-talk").click()
        expect(page.get_by_role("alert")).to_contain_text("speak on the air on Fireground 1")
        inspect(page, "settings-radio")
        assert keyed(radio) == 0
        click(page, "Transmit now")
        expect(page.get_by_text("It was transmitted.")).to_be_visible()
        assert keyed(radio) > 50


def keyed(radio):
    """How many packets of voice have come."""
    radio.setblocking(False)
    count = 0
    while True:
        try:
            count += len(radio.recv(2000)) > 32
        except BlockingIOError:
            return count


def test_a_rider_is_changed_in_two_clicks_and_the_policy_is_edited(serve_here, visit, inspect):
    served = serve_here()
    page = visit(served, "/#settings/riding", color_scheme="light")
    click(page, "N. Ashby")
    page.keyboard.type("Z. O'Young")
    inspect(page, "settings-rider")
    click(page, "Words")
    expect(page.get_by_role("alert")).to_have_text("Save or discard your changes first.")
    click(page, "Save")
    expect(page.get_by_role("button", name="Z. O'Young")).to_be_visible()
    first = served.assistant.roster.units[0].members[0]
    assert (first.name, first.position, first.radio_id) == ("Z. O'Young", "Officer", "101")

    click(page, "Policy")
    for section in ("What else calls a PAR", "Reminders", "Checklist", "Other rules"):
        page.get_by_text(section, exact=True).click()
    page.get_by_label("Evacuation: PAR of everyone").check()
    page.get_by_label("Work cycle").fill("15m")
    click(page, "Remove step 1")
    click(page, "Add a step")
    page.get_by_label("Step 2", exact=True).fill("Call {who} on every channel")
    inspect(page, "settings-checklist")
    click(page, "Save")
    expect(page.get_by_role("radio", name="Your own")).to_be_checked()
    policy = load_policy(str(served.assistant.setup.data / "policy.toml"))
    assert policy == served.assistant.policy
    assert ("evacuation" in policy.par_on, policy.reminders.work_cycle) == (True, 900)
    assert [step.say[:6] for step in policy.checklist] == ["Decide", "Call {"]

    phone = visit(served, "/#settings/policy", **PHONE)
    expect(phone.get_by_role("textbox", name="PAR every")).to_have_value("20m")
    inspect(phone, "settings-phone")


def test_a_token_is_shown_once_and_the_qr_code_opens_commands_page(
    serve_here, visit, inspect, monkeypatch, tmp_path
):
    monkeypatch.setattr(phones, "EVERYWHERE", "127.0.0.1")
    served, port = serve_here(), free_port()
    monkeypatch.setattr(server, "is_loopback", lambda host: False)  # As the network would be.
    page = visit(served, "/#settings/access")
    page.get_by_label("Name", exact=True).fill("kim")
    page.get_by_label("Password").fill("a long password")
    click(page, "Add account")
    expect(page.get_by_role("row", name="kim Dispatcher")).to_be_visible()
    page.get_by_label("What it is for").fill("county CAD")
    click(page, "Make a token")
    token = until(page.get_by_label("The token of county CAD").input_value)
    page.get_by_label("Port").fill(str(port))
    click(page, "Let phones on this network connect")
    code = page.get_by_role("img", name="QR code")
    expect(code).to_be_visible()
    until(lambda: code.evaluate("image => image.naturalWidth"))
    inspect(page, "settings-access")
    code.screenshot(path=tmp_path / "code.png")
    address = zxingcpp.read_barcode(Image.open(tmp_path / "code.png")).text
    assert address == f"https://127.0.0.1:{port}/command"

    page.reload()
    expect(page.get_by_role("row", name="county CAD")).to_be_visible()
    assert token not in [each.input_value() for each in page.locator("input").all()]
    served.url = address.removesuffix("/command")
    phone = visit(served, "/command", ignore_https_errors=True, **PHONE)
    phone.get_by_label("Name").fill("kim")
    phone.get_by_label("Password").fill("a long password")
    click(phone, "Sign in")
    expect(phone.get_by_text("No incident is open.")).to_be_visible()
    inspect(phone, "phone-account")
    click(phone, "Change password")
    phone.get_by_label("Old password").fill("a long password")
    for field in phone.get_by_label("New password").all():
        field.fill("another password")
    inspect(phone, "phone-password")
    click(phone, "Change it")
    expect(phone.get_by_role("dialog")).to_contain_text("Your password is changed")
    click(phone, "Close")
    click(phone, "Sign out kim")
    expect(phone.get_by_role("button", name="Sign in")).to_be_visible()


def test_addresses_are_added_tested_and_removed_and_never_shown(serve_here, visit, inspect):
    served = serve_here()
    page = visit(served, "/#settings/notifications")
    expect(page.get_by_text("There are none, so nothing is sent.")).to_be_visible()
    field, rows = page.get_by_label("New address"), page.locator("tbody tr")
    field.fill("chief@example.org")
    click(page, "Add")
    expect(page.get_by_role("alert")).to_contain_text("an address begins with its service")
    with Web() as good, Web() as bad:
        bad.status = 403
        for count, url in enumerate([good.url, f"ntfy://{bad.host}/s3cret?mode=private"], start=1):
            field.fill(url)
            click(page, "Add")
            expect(rows).to_have_count(count)
            expect(field).to_have_value("")
        click(page, "Send a test")
        expect(rows.first).to_contain_text("Test sent")
        expect(rows.last).to_contain_text("Fails The server answered with HTTP status 403.")
        assert good.titles() == ["Test from parassist"]
        assert "s3cret" not in page.content()
        inspect(page, "settings-notifications")

        rows.last.get_by_role("button", name="Remove").click()
        rows.last.get_by_role("alert").get_by_role("button", name="Remove").click()
        expect(rows).to_have_count(1)
        page.get_by_label("No-PAR", exact=True).uncheck()
        click(page, "Save")
        expect(page.get_by_text("Saved.")).to_be_visible()
        served.type(served.open("Elm"), "/no-par Sector 2", "Mayday, Engine 6")
        assert good.titles(2)[1:] == ["Mayday for Engine 6 - Elm"]
