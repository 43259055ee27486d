"""The letters' arithmetic, on sound that is made up frame by frame."""

import itertools

import numpy as np
import pytest

from parassist.speech.ctc import ALPHABET, CtcScorer, spelt

SIZE = len(ALPHABET)
# A head that passes its input through, so that a test gives the odds themselves.
CLEAR = {f"letters/{n}/weight": np.eye(SIZE)[..., None] for n in range(3)}
CLEAR |= {f"letters/{n}/bias": np.zeros(SIZE) for n in range(3)}


def sound_of(words):
    frames = [0, *(each for letter in spelt(words) for each in (letter, letter, 0))]
    return CtcScorer(CLEAR, np.eye(SIZE)[frames] * 9)


@pytest.mark.parametrize("text", ["", "a", "ab", "aa", "a b"])
def test_a_score_is_the_sum_over_every_path_that_spells_it(text):
    odds = np.random.default_rng(1).uniform(0, 3, (5, SIZE))
    chances = np.exp(odds) / np.exp(odds).sum(axis=1, keepdims=True)
    total = sum(
        chances[range(5), path].prod()
        for path in itertools.product(range(4), repeat=5)
        if [letter for letter, _ in itertools.groupby(path) if letter] == spelt(text)
    )
    assert CtcScorer(CLEAR, odds).scores(["b ab", text])[1] == pytest.approx(np.log(total))


@pytest.mark.parametrize(
    ("said", "written", "rival"),
    [
        ("engine one eighteen", "Engine 118", "Engine 180"),
        ("engine one one eight", "Engine 118", "Engine 18"),
        ("engine one hundred and eighteen", "Engine 118", "Engine 108"),
        ("truck one oh four", "Truck 104", "Truck 14"),
        ("one four and two six", "14 and 26", "14 and 20"),
        ("were on the second floor", "We're on the 2nd floor.", "We're on the 3rd floor."),
        ("two thousand pounds", "2,000 pounds", "200 pounds"),
        ("but munoz", "but Muñoz", "but Munro"),
    ],
)
def test_a_text_fits_however_its_numbers_were_said(said, written, rival):
    own, plain, other = sound_of(said).scores([written, said, rival])
    assert own == pytest.approx(plain)
    assert own > other + 5


def test_it_counts_the_letters_that_it_hears():
    assert sound_of("all three here").letter_count == len("all three here")


@pytest.mark.parametrize("text", ["", "...", "火", "x" * 500, "9" * 40, "٣ 3rd_ ²"])
def test_any_text_gets_a_finite_score(text):
    assert np.isfinite(sound_of("par").scores([text])).all()
