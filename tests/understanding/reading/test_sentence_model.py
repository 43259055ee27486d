from pathlib import Path

import pytest

from parassist.incident.reports import Kind
from parassist.offline.evaluation import Tally, read_labels
from parassist.roster import read_roster
from parassist.understanding.conversation import understand
from parassist.understanding.conversation.context import after_question
from parassist.understanding.reading import Context, Scene, load_phrasebook, read
from parassist.understanding.reading.reader import stock_spans
from parassist.understanding.reading.sentence_model import network
from parassist.understanding.reading.sentence_model.labels import Label
from parassist.understanding.reading.sentence_model.scores import scores_of
from tests.support.live import wait_for

EXAMS = sorted(Path(__file__).parents[3].glob("training/sentence_model/exams/*/labels.jsonl"))


def chance(label, text, scene, before=""):
    book = load_phrasebook()
    spans, earlier = (stock_spans(each, scene, book) for each in (text, before))
    return scores_of(spans, earlier, book).anywhere(label, spans)


def test_it_is_small_and_carries_no_path():
    assert network.FILE.stat().st_size <= 25_000_000
    assert b"site-packages" not in network.FILE.read_bytes()


def test_no_call_sign_sways_it(scene):
    signs = ("Engine 6", "E16", "Ladder two", "Truck 61")
    assert len({chance(Label.PAR, f"{sign}, I've got all my guys", scene) for sign in signs}) == 1


def test_the_transmission_before_decides_what_a_yes_means(scene):
    par, hose = (
        chance(Label.PAR, "Engine 6, affirmative", scene, f"Engine 6, do you have {what}?")
        for what in ("PAR", "enough hose")
    )
    assert hose < 0.1 < 0.9 < par


def test_safety_rule_1_what_only_the_model_takes_for_a_par_is_unsure(scene):
    (report,) = read("Engine 6, we're par'd up, Chief", scene).reports[:1]
    assert (report.kind, report.unit, report.sure) == (Kind.PAR, "Engine 6", False)


def test_a_departments_phrase_needs_no_retraining_and_is_still_judged_in_its_place(scene, tmp_path):
    path = tmp_path / "phrases.toml"
    path.write_text('[replies]\npar = ["is signal green"]\n[alarms]\nmayday = ["code zebra"]\n')

    def sure(text):
        reports = read(text, scene, Context(), load_phrasebook(path)).reports
        return [report.kind for report in reports if report.sure and not report.move]

    assert sure("Engine 6 is signal green") == [Kind.PAR]
    assert sure("Engine 6, code zebra") == [Kind.MAYDAY]
    assert Kind.PAR not in sure("Engine 6 is signal green. Hang on, where did Calder go?")


@pytest.mark.parametrize("section", ["cues", "replies"])
def test_a_phrase_file_from_format_5_keeps_its_yes_its_no_and_its_cues(section, scene, tmp_path):
    path = tmp_path / "phrases.toml"
    own = f'[{section}]\nyes = ["oui"]\nno = ["nein"]\npar = ["is shipshape"]\n'
    path.write_text(f'{own}extra_said_plainly = ["has {{count}} spare"]\n')

    def said(text):
        context = after_question(Context(), "Engine 6")
        reports = understand(text, scene, context, load_phrasebook(path)).reports
        return [(report.kind, report.sure) for report in reports if not report.move]

    assert said("Engine 6, oui") == [(Kind.PAR, True)]
    assert said("Engine 6, nein") == [(Kind.NO_PAR, True)]
    assert said("Engine 6 is shipshape") == [(Kind.PAR, section == "replies")]


@pytest.fixture(params=["missing", "cut short"])
def broken(request, tmp_path, monkeypatch):
    path = tmp_path / "model.onnx"
    if request.param == "cut short":
        path.write_bytes(network.FILE.read_bytes()[:100_000])
    monkeypatch.setattr(network, "FILE", path)


def test_safety_rule_9_without_it_plain_pars_and_stock_trouble_are_sure(broken, scene):
    lines = (
        "Engine 6 has PAR, I hope",
        "Engine 6 has PAR",
        "Engine 6 minus 1",
        "Mayday, Engine 6",
        "We had a flashover",
    )
    assert [[r.sure for r in read(line, scene).reports] for line in lines] == [
        [False],
        *[[True]] * 4,
    ]


def test_safety_rule_9_without_it_there_is_a_fault(broken, make_assistant):
    with make_assistant() as assistant:
        (fault,) = wait_for(
            assistant, assistant.open("Fire").incident, "fault", part="sentence model"
        )
    assert "Only plain words count as a PAR" in fault.detail


@pytest.mark.slow
@pytest.mark.parametrize("path", EXAMS, ids=lambda path: path.parent.name)
def test_an_exam_in_natural_wording_has_no_false_par_and_meets_its_floors(path):
    scene, tally = Scene.of_roster(read_roster(path.with_name("roster.csv"))), Tally()
    labels = read_labels(path)
    readings = [(label, read(label.text, scene).reports) for label in labels]
    assert [x.text for x, reports in readings if "false_par" in tally.add(x, reports)] == []
    scores = tally.scores("typed")
    caught, calls = (scores["trouble"][i] + scores["maydays"][i] for i in (0, 1))
    assert caught >= 0.95 * calls
    for measure, floor in (("replies", 0.35), ("benchmarks", 0.75)):
        read_rightly, said = scores[measure]
        assert read_rightly >= floor * said > 0, measure
    # A true PAR that is not sure must at least be heard as that unit's, so that it can be asked.
    heard = [
        any(report.accounts and report.unit == true.unit for report in reports)
        for label, reports in readings
        for true in label.reports
        if true.accounts
    ]
    assert sum(heard) >= 0.88 * len(heard) > 0
