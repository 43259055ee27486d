"""The real recogniser, on recordings that are named by what they say."""

import json

import numpy as np
import pytest
from typer.testing import CliRunner

from parassist.cli import app
from parassist.radio.transmission import RATE, tone
from parassist.understanding.hearing import comparison
from parassist.understanding.hearing.recogniser import EngineChoice, Recogniser
from parassist.understanding.reading import (
    FOLLOWED,
    NEEDS,
    Doubt,
    Kind,
    Reading,
    load_phrasebook,
    read,
)
from tests.support.files import ROSTER, clip, sound
from tests.support.jobs import die

MAYDAY = "mayday-engine-6-trapped-in-the-basement"
MEANINGS = {
    "ladder-2-par": [("par", "Ladder 2", None)],
    "engine-6-has-par-with-2": [("par", "Engine 6", 2)],
    "engine-6-no-par": [("no_par", "Engine 6", None)],
    "sector-3-does-not-have-par": [("no_par", "Sector 3", None)],
    "ladder-2-has-par-except-for-garrett": [("short", "Ladder 2", 1)],
    MAYDAY: [("mayday", "Engine 6", None)],
    "all-units-evacuate-the-building": [("benchmark", None, None)],
}
NOTHING = [
    "engine-6-has-power-secured",
    "engine-6-has-the-car",
    "ladder-2-is-parked",
    "sector-5-has-par",
    "sector-2-do-you-have-par",
    "command-copies-sector-1-has-par",
    "ladder-2-we-made-it-to-the-stairs",
    "fire-is-not-under-control",
]


def is_news(report):
    return report.kind not in (Kind.STATUS, *FOLLOWED) or report.takes_off_roll


@pytest.fixture
def sure(recogniser, scene):
    def heard(samples, by=recogniser):
        reports = by.hear(samples.astype(np.float32), scene).reports
        return [(r.kind, r.unit, r.count) for r in reports if r.sure and is_news(r)]

    return heard


@pytest.mark.parametrize("name", MEANINGS)
def test_a_clear_transmission_is_sure(sure, name):
    assert sure(sound(name)) == MEANINGS[name]


def test_each_vocoded_transmission_is_heard_for_its_unit_and_most_are_sure(recogniser, scene):
    sure_ones = 0
    for name, meaning in MEANINGS.items():
        reports = [*filter(is_news, recogniser.hear(sound(f"{name}.p25"), scene).reports)]
        assert [(r.kind, r.unit, r.count) for r in reports] == meaning, name
        sure_ones += reports[0].sure
    assert sure_ones >= len(MEANINGS) - 2


@pytest.mark.parametrize("name", [*NOTHING, *(f"{name}.p25" for name in NOTHING)])
def test_safety_rule_1_a_near_miss_counts_for_nothing(sure, name):
    assert sure(sound(name)) == []


@pytest.mark.parametrize(
    "name", ["sector-2-do-you-have-par", "engine-6-no-par", "engine-6-has-the-car"]
)
def test_safety_rule_1_heavy_noise_makes_no_par_of_a_near_miss(sure, name):
    speech = sound(f"{name}.p25")
    for seed in range(4):
        noisy = speech + np.random.default_rng(seed).standard_normal(len(speech)) * speech.std()
        assert "par" not in [kind for kind, _, _ in sure(noisy)]


def test_noise_tones_and_silence_say_nothing(recogniser, scene):
    hiss = np.random.default_rng(1).standard_normal(4 * RATE).astype(np.float32) * 0.1
    for samples in (hiss, tone(1000, 2), hiss * 0, hiss[:10]):
        assert recogniser.hear(samples, scene) == Reading("")


def test_any_level_a_clipped_start_a_tone_and_a_squelch_tail(sure):
    reply = sound("sector-2-minus-1")
    onset = np.argmax(np.abs(reply) > 0.3 * np.abs(reply).max())
    crash = np.random.default_rng(1).standard_normal(RATE // 6) * 0.3
    for samples in (
        reply * 0.002,
        np.clip(reply * 8, -1, 1),
        reply[onset:],
        np.concatenate([tone(900, 0.3), reply, crash]),
    ):
        assert sure(samples) == [("short", "Sector 2", 1)]


@pytest.mark.parametrize("before", [2, 3, 4])
def test_a_mayday_at_the_end_of_long_talk_is_never_outvoted(recogniser, scene, before):
    talk = [np.pad(sound(name), (0, RATE // 4)) for name in NOTHING[:before]]
    reports = recogniser.hear(np.concatenate([*talk, sound(MAYDAY)]), scene).reports
    assert "mayday" in [report.kind for report in reports]


def test_a_mayday_at_second_40_is_heard(sure):
    chatter = np.concatenate([np.pad(sound(name), (0, RATE // 2)) for name in NOTHING[:3] * 7])
    assert len(chatter) > 40 * RATE
    assert [kind for kind, _, _ in sure(np.concatenate([chatter, sound(MAYDAY)]))] == ["mayday"]


def test_a_rival_with_the_same_trouble_in_odd_words_leaves_an_alarm_sure(scene):
    alarm, par = (read(x, scene).reports[0] for x in ("Sector 3 has no PAR", "Sector 3 has PAR"))
    assert comparison.supports(alarm, Reading("", (alarm.doubted(Doubt.NOT_PLAIN),)))
    assert not comparison.supports(alarm, Reading("", (alarm.doubted(Doubt.GUESS),)))
    assert not comparison.supports(par, Reading("", (par.doubted(Doubt.NOT_PLAIN),)))


def test_the_stock_model_still_runs(sure):
    stock = Recogniser(EngineChoice.of("whisper-stock"), load_phrasebook())
    assert sure(sound("sector-2-minus-1"), stock) == [("short", "Sector 2", 1)]
    assert sure(sound("sector-2-to-command-we-have-par"), stock) == [("par", "Sector 2", None)]
    assert sure(sound("engine-6-has-power-secured"), stock) == []
    stock.close()


def test_if_the_second_listener_fails_the_first_hearing_stands(recogniser, scene, tmp_path):
    both, warnings = Recogniser(EngineChoice(second=tmp_path), recogniser.book), []
    both.worker, both.warn = recogniser.worker, warnings.append
    assert ("mayday", True) in [(x.kind, x.sure) for x in both.hear(sound(MAYDAY), scene).reports]
    assert "cannot be loaded" in warnings[0]


@pytest.mark.slow
def test_a_batch_names_the_file_that_the_recogniser_failed_on_and_goes_on(monkeypatch):
    hear, names = Recogniser.hear, ["ladder-2-par", "engine-6-no-par", "sector-2-minus-1"]
    calls = iter([False, True, False])

    def killed_once(self, *given):
        if next(calls):
            self.worker.call(die, 10)
        return hear(self, *given)

    monkeypatch.setattr(Recogniser, "hear", killed_once)
    options = ["hear", "--roster", ROSTER, "--json", *map(clip, names)]
    done = CliRunner().invoke(app, list(map(str, options)))
    kinds = [[r["kind"] for r in json.loads(line)["reports"]] for line in done.stdout.splitlines()]
    assert kinds == [["par"], [], ["short"]]
    assert "engine-6-no-par.flac was not recognised" in done.stderr
    assert "failed on 1 file" in str(done.exception)


def test_a_report_carries_its_probability_and_a_typed_reason_for_any_doubt(recogniser, scene):
    speech = sound("ladder-2-par")
    noisy = speech + np.random.default_rng(1).standard_normal(len(speech)) * speech.std() * 3
    clear, doubtful = (
        recogniser.hear(x.astype(np.float32), scene).reports[0] for x in (speech, noisy)
    )
    assert clear.probability >= NEEDS["par"].to_act > doubtful.probability
    assert (clear.reason, doubtful.reason, doubtful.sure) == (None, Doubt.SOUND, False)
