"""An empty board that fills from the radio, in a real browser."""

from playwright.sync_api import expect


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
    engine = page.locator('[data-name="Engine 6"]')
    expect(engine).to_contain_text("stays out")
    expect(engine.locator(".heard")).to_contain_text("going in with 3")
    expect(page.get_by_role("region", name="Unsure 1")).to_contain_text("sounds like Engine 16")
    inspect(page, "following")

    page.get_by_role("button", name="Engine 16: undo what was heard").click()
    expect(page.get_by_role("region", name="Sector 2")).to_contain_text("Engine 16")
    page.get_by_role("button", name="How many?").click()
    page.get_by_label("Head count").fill("2")
    page.get_by_label("Head count").press("Enter")
    expect(page.locator('[data-name="Tanker 82"]')).to_contain_text("crew of 2")
