"""The reader, on typed words.

The lines in `cases` are training data for the sentence model, and the grammar was mended against
them. They guard against regressions, and must never be quoted as accuracy.
"""

import random
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from parassist.incident.reports import FOLLOWED, Kind, Situation
from parassist.inputs import InputError
from parassist.roster import read_roster
from parassist.understanding.reading import Context, Scene, load_phrasebook, read
from parassist.understanding.reading.phrasebook.templates import sample
from tests.support.plain import sure_pars

FOLDER = Path(__file__).with_name("cases")
SCENE = Scene.of_roster(read_roster(FOLDER / "roster.csv"))
CASES = [
    line.split(" | ")
    for path in sorted(FOLDER.glob("*.txt"))
    for line in path.read_text(encoding="utf-8").splitlines()
    if " | " in line and not line.startswith("#")
]
SLOTS = {
    "count": "2",
    "total": "3",
    "number": "2",
    "sign": "Engine 1",
    "member": "Birch",
    "name": "Zielinski",
    "everyone": "all crews",
}


def meanings(text, **more):
    found = set()
    for report in read(text, more.pop("scene", SCENE), **more).reports:
        if report.kind in FOLLOWED:
            continue
        if report.sure and report.kind is not Kind.STATUS:
            unit = None if report.kind is Kind.MAYDAY else report.name or report.unit
            found.add(" ".join(str(part) for part in (report.kind, unit, report.count) if part))
        elif report.is_trouble or (report.name and report.name.is_hazard):
            found.add(f"?{report.kind}")
    return found


def questions(text):
    unsure = (r for r in read(text, SCENE).reports if r.accounts and not r.sure)
    return {" ".join(str(part) for part in ("ask", r.unit, r.count) if part) for r in unsure}


@pytest.mark.parametrize(("expected", "text"), CASES, ids=[text for _, text in CASES])
def test_what_it_means(expected, text):
    wanted = set(expected.split("; ")) - {"-"}
    asked = {each for each in wanted if each.startswith("ask ")}
    assert meanings(text) == wanted - asked
    assert asked <= questions(text)


def generated(kinds, each=40):
    rng = random.Random(1)
    templates = [template for kind in kinds for template in load_phrasebook().phrases(kind)]
    return {sample(template, SLOTS, rng) for template in templates for _ in range(each)}


@pytest.mark.slow
def test_no_phrase_for_trouble_or_a_request_ever_reads_as_a_par():
    kinds = ("short", "maybe_short", "no_par", "request", "standby", "wait", "distress", "other")
    texts = [
        f"{hail} {phrase}"
        for phrase in generated(kinds)
        for hail in ("Engine 4", "Engine 4 to Command,")
    ]
    assert len(texts) > 2000
    assert sure_pars(texts, SCENE) == []
    assert sure_pars(["Engine 4 to Command, we have PAR"], SCENE)


@pytest.mark.slow
def test_every_phrase_for_trouble_raises_an_alarm_even_after_a_par():
    for phrase in generated(("short", "no_par", "distress", "mayday"), each=15):
        for text in (f"Engine 4, {phrase}", f"Engine 4 has PAR, {phrase}"):
            reports = read(text, SCENE).reports
            assert any(report.is_trouble for report in reports), text
            is_of_another = any(report.unit == SLOTS["sign"] for report in reports)
            assert is_of_another or not any(r.accounts and r.sure for r in reports), text


@pytest.mark.slow
def test_every_stock_phrase_for_a_par_counts_or_is_asked_about():
    phrases = [phrase for phrase in generated(("par",), each=15) if not phrase.startswith("have")]
    found = [read(f"Engine 4, {phrase}", SCENE).reports for phrase in phrases]
    pars = sum(any(r.accounts and r.unit == "Engine 4" for r in reports) for reports in found)
    assert pars >= 0.95 * len(phrases)  # A few that are generated are not English.
    for phrase in phrases:
        assert meanings(f"Engine 4, {phrase}?") == meanings(f"Engine 44, {phrase}") == set(), phrase


@given(st.data())
def test_safety_rule_1_one_word_that_is_left_over_makes_a_plain_par_unsure(data):
    plain = [text for expected, text in CASES if expected.startswith("par ") and "," in text]
    words = data.draw(st.sampled_from(plain)).split()
    word = data.draw(st.sampled_from(["barring", "ish", "theoretically", "except", "formerly"]))
    words.insert(data.draw(st.integers(0, len(words))), word)
    assert not any(r.accounts and r.sure for r in read(" ".join(words), SCENE).reports)


VOCABULARY = sorted({word for _, text in CASES for word in text.split()})


@given(st.lists(st.sampled_from(VOCABULARY), max_size=14).map(" ".join) | st.text(max_size=60))
def test_any_text_is_read_and_a_sure_par_names_a_unit_on_the_roster(text):
    for report in read(text, SCENE).reports:
        assert not (report.sure and report.accounts) or report.unit in {
            p.name for p in SCENE.parties
        }


ENGINE_4 = Context(radio_of="Engine 4", radio_speaks_for=frozenset({"Engine 4", "Division A"}))


@pytest.mark.parametrize(
    ("context", "text", "expected"),
    [
        (Context(just_called="Engine 4"), "We have PAR", {"par Engine 4"}),
        (Context(just_called="Engine 4"), "We're missing one", {"short Engine 4 1"}),
        (Context(just_called="Engine 4"), "PAR", set()),
        (Context(just_called="Engine 4"), "Inchworm sick, we have PAR", set()),
        (Context(just_called="Engine 4"), "Engine 44, we have PAR", set()),
        (Context(just_called="Engine 4"), "PAR complete, 12 accounted for", set()),
        (ENGINE_4, "Command, we have PAR", {"par Engine 4"}),
        (ENGINE_4, "Division A has PAR", {"par Division A"}),
        (ENGINE_4, "Engine 14 has PAR", set()),
        (ENGINE_4, "Engine 14 minus 1", {"short Engine 14 1"}),
        (
            Context(
                radio_of="Battalion 1",
                radio_speaks_for=frozenset({"Battalion 1"}),
                command_radio=True,
            ),
            "Engine 4, PAR",
            set(),
        ),
    ],
)
def test_context(context, text, expected):
    assert meanings(text, context=context) == expected


def test_the_longest_text_keeps_its_alarm_and_has_no_sure_par():
    assert meanings("Engine 4 has PAR. " + "par " * 980 + "mayday") == {"mayday"}


def test_plus_is_sure_only_where_the_policy_gives_it_one_meaning():
    scene = Scene(SCENE.parties, plus_means_extra=False)
    assert meanings("Sector 3 plus 1", scene=scene) == set()
    assert meanings("Sector 3 has one extra", scene=scene) == {"extra Sector 3 1"}


def test_the_details_of_a_report():
    par, *_ = read("Engine 4 has PAR on the first floor, investigating, half air", SCENE).reports
    assert par.situation == Situation("on the first floor", "investigating", 50, hazard=1)
    mayday, *_ = read("Mayday, mayday, Engine 4, Birch is trapped in the attic", SCENE).reports
    assert (mayday.unit, mayday.members, mayday.situation.location) == (
        "Engine 4",
        ("B. Birch",),
        "in the attic",
    )
    assert not any(
        r.place for r in read("Engine 4, we have heavy fire in the attic", SCENE).reports
    )


def test_a_department_adds_its_own_words(tmp_path):
    path = tmp_path / "phrases.toml"
    path.write_text(
        '[call_signs]\ndispatch = ["tone out"]\nsame_as_sector = ["division"]\n'
        '[benchmarks]\nevacuation = ["code red [red]"]\n[nicknames]\n"Engine 4" = ["Big Four"]\n'
    )
    book = load_phrasebook(path)
    assert meanings("Tone out from Big Four, PAR", book=book) == {"par Engine 4"}
    assert meanings("Division 3 has PAR", book=book) == {"par Sector 3"}
    assert meanings("All units, code red", book=book) == {"benchmark evacuation"}


def test_a_departments_phrase_for_another_alarm_may_be_one_word(tmp_path):
    (path := tmp_path / "phrases.toml").write_text('[moves]\nupgrade = ["escalate"]\n')
    reports = read("Dispatch from Command, escalate", SCENE, book=load_phrasebook(path)).reports
    assert [(r.kind, r.count, r.sure) for r in reports] == [(Kind.UPGRADE, None, False)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('[ignore]\nother = ["mayday"]', "could hide an alarm"),
        ('[benchmarks]\nevacuaton = ["x"]', "Did you mean 'evacuation'"),
        ('[alarms]\nmayday = ["(help"]', "never closed"),
        ('[alarms]\nmayday = ["<nothing>"]', "not a list"),
        ('[alarms]\nmayday = "help"', "must be a list"),
        ('[sounds_like]\npar = ["power"]', "into PAR"),
        ('[nicknames]\n"Engine 4" = ["E14"]', "already means Engine 14"),
    ],
)
def test_a_broken_phrase_file_is_refused(tmp_path, content, message):
    (tmp_path / "phrases.toml").write_text(content)
    with pytest.raises(InputError, match=message):
        read("Engine 4 PAR", SCENE, book=load_phrasebook(tmp_path / "phrases.toml"))


@pytest.mark.parametrize(
    "text",
    [
        "Division A has PAR, Engine 1 is a question mark",
        "Engine 4, PAR, Zielinski's radio's just hissing",
        "Engine 4 has PAR, Birch went back for the camera",
        "Command from Engine 4, all 4 present at the front door, not Grasso",
        "Engine 4 has PAR, we're all at the window and about to jump",
    ],
)
def test_safety_rule_1_news_of_one_of_its_own_leaves_a_par_unsure(text):
    assert not any(report.accounts and report.sure for report in read(text, SCENE).reports)


@pytest.mark.parametrize("unit", ["Engine 6", "Sector 1"])
def test_asking_a_crew_for_its_location_is_no_order(scene, unit):
    assert read(f"Received. Give location activity on there, {unit}.", scene).reports == ()


@pytest.mark.parametrize(
    ("text", "is_sure", "is_trouble"),
    [
        ("Apart from one in the attic, Engine 4 is all here", False, True),
        ("Besides Wojcik, Engine 4 has PAR", False, True),
        ("Other than the guy on the roof, Engine 4, we are all accounted for", False, False),
        ("Engine 4, everybody's with me on the line", False, False),
        ("Engine 4, all accounted for on the oxygen tanks", False, False),
        ("Engine 4, everyone is accounted for from the second floor", False, False),
        ("Engine 4, everyone is accounted for on the second floor", False, False),
        ("Engine 4, we are all accounted for on the second floor", True, False),
        ("Engine 4, we can use the whole crew", False, False),
    ],
)
def test_safety_rule_1_an_exception_may_come_first_and_all_may_be_others(text, is_sure, is_trouble):
    reports = read(text, SCENE).reports
    assert any(report.accounts and report.sure for report in reports) == is_sure
    assert any(report.is_trouble for report in reports) == is_trouble
