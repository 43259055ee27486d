"""The riding list in the browser."""

from playwright.sync_api import expect

from tests.support.pages import click

SHIFTS = "Roster for 1/2/2020\nShift,Unit,Name,Notes\nA,E6,Al Ray,\nB,E6,Bo Kim,\nB,E6,Cy Orr,Sick"


def test_a_shift_is_chosen_in_the_preview_and_another_days_list_stays_in_view(
    serve_here, visit, inspect
):
    server = serve_here()
    page = visit(server)
    click(page, "Roster")
    file = {"name": "day.csv", "mimeType": "text/csv", "buffer": SHIFTS.encode()}
    page.get_by_label("Upload").set_input_files(file)
    expect(page.get_by_role("button", name="Use this roster")).to_have_count(0)
    page.get_by_label("holds the shifts A and B").select_option("B")
    expect(page.get_by_role("row", name="E6 working 1 Bo Kim")).to_be_visible()
    expect(page.get_by_role("row", name="Cy Orr Sick row 5")).to_be_visible()
    inspect(page, "desk-roster-choice")
    click(page, "Use this roster")
    expect(page.get_by_role("dialog")).to_have_count(0)
    expect(page.locator(".banners")).to_contain_text("2020, and not for this shift")
    preview = server.http.post("/console/roster?name=next.csv", content=SHIFTS).json()
    assert preview["units"][0]["members"] == ["Bo Kim"]


def test_the_question_of_a_watched_file_is_answered_in_the_console(serve_here, visit, tmp_path):
    (path := tmp_path / "today.csv").write_text("Unit,Name\nE6,Di Poe")
    server = serve_here(roster=path)
    page = visit(server)
    path.write_text(SHIFTS)
    expect(page.locator(".banners")).to_contain_text("cannot be read", timeout=30_000)
    click(page, "Roster")
    click(page, "Review that file")
    page.get_by_label("holds the shifts A and B").select_option("A")
    click(page, "Use this roster")
    expect(page.locator(".banners")).to_contain_text("not for this shift")
    assert server.http.get("/console/roster").json()["units"][0]["members"] == ["Al Ray"]


def test_pasted_cells_are_a_spreadsheet_and_a_tab_among_typed_lines_is_not(serve_here, visit):
    page = visit(serve_here())
    click(page, "Roster")
    page.get_by_text("Type or paste a whole list").click()
    box = page.get_by_label("A line for each unit")
    box.fill("Unit\tName\nE6\tRay, Al\nE6\tKim, Bo")
    click(page, "Preview")
    expect(page.get_by_role("row", name="E6 working 2")).to_be_visible()
    box.fill("Engine 6:\tRay, Kim\nLadder 2: Poe (4)")
    click(page, "Preview")
    expect(page.get_by_role("dialog")).to_contain_text("Line 2: 'Poe (4)' is not one name")


def test_a_preview_does_not_undo_a_rider_who_was_added_after_it(serve_here, visit):
    page = visit(server := serve_here())
    click(page, "Roster")
    file = {"name": "day.csv", "mimeType": "text/csv", "buffer": b"Unit,Count\nE6,3\nL2,4"}
    page.get_by_label("Upload").set_input_files(file)
    expect(page.get_by_role("dialog")).to_contain_text("7 riding on 2 units")
    server.post("roster/change", {"unit": "Engine 6", "on": "Zed Yu"})
    click(page, "Use this roster")
    expect(page.get_by_role("dialog")).to_contain_text("changed after this preview")
    click(page, "Discard")
    expect(page.get_by_role("button", name="Zed Yu")).to_be_visible()
