import json

from parassist.radio.files import encode_audio
from parassist.speech.voices.synthesiser import Synthesiser
from parassist.understanding.hearing.recogniser import EngineChoice
from parassist.understanding.hearing.vosk_listener import VoskListener
from parassist.understanding.reading import load_phrasebook
from tests.support.files import ROSTER, clip
from tests.support.processes import json_lines, parassist, refusal


def hear(engine, model, phrases, *paths):
    options = ("--roster", ROSTER, "--engine", engine, "--model", model, "--phrases", phrases)
    return json_lines(parassist("hear", *options, "--json", *paths))


def test_vosk_hears_a_shortfall_and_never_proves_a_par_alone(vosk_model, loanwords, tmp_path):
    """In full-band speech: this model makes nothing of English over a radio."""
    voice, sentences = Synthesiser(local="pyttsx3"), ("Sector 2 minus 1", "Sector 2 power")
    for sentence in sentences:
        (tmp_path / sentence).write_bytes(encode_audio(voice.render(sentence)))
    voice.close()
    short, other = hear("vosk", vosk_model, loanwords, *(tmp_path / name for name in sentences))
    assert short["text"] == "sector two minus one"
    assert [(r["kind"], r["unit"], r["count"]) for r in short["reports"]] == [
        ("short", "Sector 2", 1)
    ]
    assert not any(report["kind"] == "par" and report["sure"] for report in other["reports"])


def test_with_both_engines_a_par_that_vosk_did_not_hear_is_unsure(vosk_model, loanwords):
    (reading,) = hear("both", vosk_model, loanwords, clip("ladder-2-par"))
    par = next(report for report in reading["reports"] if report["unit"] == "Ladder 2")
    assert (par["sure"], "second listener" in par["doubt"]) == (False, True)


def test_a_phrase_with_a_word_that_the_model_lacks_is_left_out_whole(vosk_model, loanwords, scene):
    grammar = json.loads(VoskListener(vosk_model, load_phrasebook(loanwords)).grammar(scene))
    assert "섹터 투 노 파" in grammar
    assert "투 파" not in grammar  # What would be left of "Ladder 2 PAR".


def test_a_model_without_our_words_is_one_clear_message(vosk_model):
    done = parassist(
        "hear", "--roster", ROSTER, "--engine", "vosk", "--model", vosk_model, clip("ladder-2-par")
    )
    assert "Use an English model" in refusal(done)


def test_a_model_with_a_fixed_graph_is_said_to_ignore_the_grammar(vosk_model, only_the_quick_model):
    fixed = only_the_quick_model / "large"
    for name in ("am/final.mdl", "graph/HCLG.fst"):
        (fixed / name).parent.mkdir(parents=True)
        (fixed / name).touch()
    assert EngineChoice.of("vosk", str(vosk_model)).caveat is None
    assert "ignores the grammar" in json_lines(parassist("models", "list", "--json"))[-1]["note"]
    done = parassist("hear", "--roster", ROSTER, "--engine", "vosk", clip("ladder-2-par"))
    assert "ignores the grammar" in done.stderr
