import csv
import io
import json
import re

import pypdf
import pytest

from parassist import exports
from parassist.journal import Entry
from parassist.journal.verification import Verification
from tests.support.fire import Fire

CHECKED = Verification(1, seal="a" * 64)
NAMES = ["Łukasz Żółć", "Дмитрий Орлов", "Σοφία", "田中 太郎", "김민준", "Nguyễn Văn"]


@pytest.fixture(scope="module")
def entries():
    fire = Fire("passport-15")
    fire.at(
        "0:30",
        "/command Chief Yates",
        "/rit Truck 61",
        "/check-in محمد علي with Engine 6 from Hill Township",
    )
    fire.at(
        "2:00",
        *(f"/check-in {name} with Mutual 1" for name in NAMES),
        "/check-in \U00013000 {nb} with =cmd|1",
    )
    fire.at(
        "4:00",
        "/enter Engine 16 at Alpha",
        "Engine 16, water on the fire",
        '=HYPERLINK("http://x")',
        "@SUM(1)",
    )
    fire.at("15:12", "Sector 1 PAR", "Sector 3, stand by")
    fire.at("15:40", "Sector 3 PAR", "Engine 16 has PAR except for Jarrow", "/ack", "word " * 700)
    fire.at("19:00", "/found Jarrow", "/exit Engine 16 at Charlie", "/rehab Engine 16", "/clear")
    fire.at("19:20", "Sector 1 PAR", "Engine 16 PAR", "Sector 3 PAR")
    fire.at("26:00", "/benchmark under control", "/end")
    return [Entry("one", n, 1.8e9 + event.at, event) for n, event in enumerate(fire.log)]


def test_the_pdf_holds_every_section_and_every_name(entries, tmp_path):
    (tmp_path / "report.pdf").write_bytes(exports.export(entries, "pdf", CHECKED))
    text = " ".join(
        " ".join(page.extract_text().replace("\0", "").split())
        for page in pypdf.PdfReader(tmp_path / "report.pdf").pages
    )
    sections = (
        "Who was where",
        "ICS 201",
        "ICS 211",
        "ICS 214",
        "periodic No-PAR",
        "stand by, then PAR",
        "a" * 64,
    )
    assert [wanted for wanted in (*sections, *NAMES, "{nb}") if wanted not in text] == []
    assert text.count("word") >= 700


def test_the_csv_has_every_transmission_and_no_formula(entries):
    rows = list(
        csv.DictReader(io.StringIO(exports.export(entries, "csv", CHECKED).decode("utf-8-sig")))
    )
    assert [cell for row in rows for cell in row.values() if cell[:1] in tuple("=+-@")] == []
    words = [row["words"] for row in rows if row["event"] == "transmission"]
    assert words[:3] == ["Engine 16, water on the fire", '\'=HYPERLINK("http://x")', "'@SUM(1)"]
    assert "time_water_on_fire" in [row["event"] for row in rows]


def test_the_json_has_the_answers_with_their_delays_and_the_neris_times(entries):
    record = json.loads(exports.export(entries, "json", CHECKED))
    first = {
        answer["unit"]: (answer["answer"], answer["delay"], answer["attempts"])
        for answer in record["roll_calls"][0]["answers"]
    }
    assert first["Engine 6"] == ("PAR", 12, 0)
    assert first["Engine 16"] == ("Engine 16 minus 1", 40, 1)
    assert {name for name, time in record["neris"].items() if time} == {
        "time_command_established",
        "time_water_on_fire",
        "time_fire_under_control",
    }
    assert record["opened"][19] in "+-"
    assert len(record["log"]) == len(entries)


def test_each_missing_person_is_reported_once_with_every_place_and_the_outcome():
    fire = Fire()
    fire.at("5:00", "Engine 6 minus 2")
    fire.at("5:10", "Engine 6, we're missing Calder in the attic", "Engine 16 minus 1")
    fire.at("5:20", "Mayday, Engine 6, Calder is trapped in the basement", "Mayday, Engine 44")
    fire.at("6:00", "/found Calder", "Engine 16 PAR", "/clear", "Rescue 1 minus 1", "/withdraw R1")
    entries = [Entry("one", n, 1.8e9 + event.at, event) for n, event in enumerate(fire.log)]
    rows = json.loads(exports.export(entries, "json", CHECKED))["missing"]
    assert [(row["unit"], row["name"], row["outcome"]) for row in rows] == [
        ("Engine 6", None, "still missing"),
        ("Engine 6", "O. Calder", "found"),
        ("Engine 16", None, "the unit reported PAR"),
        ("Engine 44", None, "the mayday was cleared"),
        ("Rescue 1", None, "withdrawn as a mistake"),
    ]
    assert rows[1]["reported"] == rows[0]["reported"]
    assert rows[1]["place"] == "in the basement; in the attic; earlier Sector 1"
    page = pypdf.PdfReader(io.BytesIO(exports.export(entries, "pdf", CHECKED))).pages[0]
    assert "STILL MISSING" in page.extract_text()


def test_the_pdf_tells_the_rescue_with_its_times_and_words():
    fire = Fire()
    fire.at("4:00", "/rit Rescue 1", "Mayday, Engine 6, Calder is trapped")
    fire.at("5:00", "Command from Rescue 1, we're going in")
    fire.at("6:00", "/place Calder at the cellar")
    fire.at("9:00", "Rescue 1 to Command, we're outside with the downed firefighter")
    entries = [Entry("one", n, 1.8e9 + event.at, event) for n, event in enumerate(fire.log)]
    page = pypdf.PdfReader(io.BytesIO(exports.export(entries, "pdf", CHECKED))).pages[0]
    told = " ".join(page.extract_text().partition("The rescue")[2].split())
    assert re.search(r"05:00.*RIT deployed.*06:00.*the cellar.*09:00.*is out.*we're outside", told)
