"""An empty board that fills from the radio, in a real browser."""

import re

from playwright.sync_api import expect

from parassist.assistant.running.runner import RECENT
from tests.support.files import clip
from tests.support.pages import click


def test_what_was_heard_is_marked_and_undone_with_one_click(serve_here, visit, inspect):
    page = visit(serve_here())
    page.get_by_role("button", name="New incident", exact=True).click()
    page.get_by_label("Name").fill("12 Elm Street")
    page.get_by_role("button", name="Start incident").click()
    for line in (
        "Ladder 2 on scene, we have Elm Command.",
        "Command from Engine 6, going in with 3.",
        "Tanker 82 on scene.",
        "Engine 60 on scene.",
        "Engine 16 on scene.",
        "County from Engine 16, we're returning.",
    ):
        page.locator("#line").fill(line)
        page.locator("#line").press("Enter")
        expect(page.get_by_role("list", name="Radio log")).to_contain_text(line)
    expect(page.get_by_role("region", name="Unsure 1")).to_contain_text("sounds like Engine 16")
    expect(page.locator('[data-name="Engine 6"] .count')).to_have_text("3/4")
    click(page, "Engine 6")
    expect(page.get_by_role("dialog")).to_contain_text("stays out")
    expect(page.get_by_role("dialog")).to_contain_text("going in with 3")
    inspect(page, "following")

    page.get_by_role("button", name="Engine 16: undo what was heard").click()
    expect(page.get_by_role("region", name="Sector 2")).to_contain_text("Engine 16")
    click(page, "Tanker 82")
    click(page, "How many?…")
    page.get_by_label("Head count").fill("2")
    page.get_by_label("Head count").press("Enter")
    expect(page.locator('[data-name="Tanker 82"] .count')).to_have_text("2")


def test_a_spoken_move_keeps_its_clip_after_the_log_has_moved_on(serve_here, visit):
    server = serve_here()
    incident = server.open()
    server.play(incident, clip("command-from-engine-44-on-scene-with-4"))
    server.type(incident, *(f"/note {number}" for number in range(RECENT)))
    page = visit(server)
    with page.expect_response(re.compile("/clips/")) as played:
        click(page, "Engine 44: play what was heard")
    assert played.value.ok
