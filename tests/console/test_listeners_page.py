"""The first start's download, and the second listener's words, as a dispatcher sees them."""

from concurrent.futures import ThreadPoolExecutor

from playwright.sync_api import expect

from parassist.incident import actions as a
from tests.support.files import clip
from tests.support.processes import until


def test_the_clock_and_typing_work_while_the_model_downloads(
    hub, no_models, serve, visit, inspect, capfd
):
    hub.flowing.clear()
    server = serve(wait_for=("starting", "ready"))
    incident = server.open()
    server.type(incident, "/par", "Sector 1 has PAR")
    assert server.events(incident, "accounted")
    page = visit(server)
    expect(page.get_by_role("progressbar", name="Download")).to_have_attribute("value", "50")
    until(lambda: server.events(incident, "fault", part="recogniser"))
    inspect(page, "downloading")

    with ThreadPoolExecutor() as meanwhile:
        played = meanwhile.submit(server.play, incident, clip("sector-2-minus-1"))
        hub.flowing.set()
        assert played.result().is_success
    assert server.events(incident, "shortfall", unit="Sector 2")
    assert server.events(incident, "fault_mended")
    expect(page.get_by_role("progressbar")).to_have_count(0)
    assert "[##########          ]  50%" in capfd.readouterr().err


def test_with_no_network_the_page_says_how_to_bring_the_model(hub, no_models, serve, visit):
    hub.is_down = True
    server = serve()
    assert server.http.get("/api/health").json()["faults"] == ["recogniser"]
    expect(visit(server).get_by_role("status").filter(has_text="models pack")).to_contain_text(
        "THE RADIO IS NOT HEARD"
    )


def test_the_second_listeners_words_take_the_place_of_the_first(serve_here, visit, inspect):
    server = serve_here()
    incident, runner = server.open(), server.assistant.runner
    server.type(incident, "The bread is on a rack")
    log = (page := visit(server)).get_by_role("list", name="Radio log")
    expect(log.locator("q")).to_have_text(["The bread is on a rack"])
    runner.do(incident, a.HearAgain(1, "The <b>ladder</b> is at the back", (), 0, is_better=True))
    expect(log.locator("q")).to_have_text(["The <b>ladder</b> is at the back"])
    expect(log).to_contain_text("first heard as “The bread is on a rack”")
    inspect(page, "heard-again")
