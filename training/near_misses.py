"""Transmissions to fit the confidence on: replies, their near misses, and everything else."""

import random
import re
from collections.abc import Callable, Iterator

from parassist.reading import Scene
from parassist.reading.scene import Party
from training import sentences
from training.sentence_model import corpus

_LIKE_PAR = (
    "power,a bar,the bar,a car,the car,part,a pair,tar,char,a jar,a pot,a pup,heart,a barn,a tarp,"
    "a spare,fire,four,a part of it,Barr,Parks,the park,hardware,a probe,pipe,a guard,the yard,air"
)
_AFTERWARDS = (
    "minus 1,minus 2,but one,less one,except one,but for {},except {},bar {},without {},not {},"
    "I think,almost,soon,no wait,with 2,of 3,with 4,plus 1,or not,short one,maybe,not yet"
)
_SWAPS = (
    (r"\b(has|have|got)( a)? PAR", [r"\1 no PAR", "needs PAR", "will have PAR"]),
    (r"\bhas\b", ["hasn't got", "doesn't have", "may have", "almost has", "lacks"]),
    (r"\b([Ww]e|I) have\b", [r"\1 don't have", r"\1 haven't got", r"\1'll have", "do you have"]),
    (r"\b(is|are|[Ww]e're)\b", [r"\1 not", r"\1 nearly", r"\1 not quite"]),
    (r"\baccounted for\b", ["unaccounted for", "not accounted for", "counting on it"]),
    (r"\b([Aa]ll|[Ee]veryone|[Ee]verybody)\b", [r"not \1", r"almost \1", "nobody", "half"]),
    (r"\bPAR\b", ["no PAR", "your PAR", "PAR check", "not PAR"]),
    (r"\bplus\b", ["minus"]),
)
_CALL_SIGN = re.compile(r"\b([A-Z][a-z]+) ([0-9]+|Alpha|Bravo|Charlie|Delta)\b")
_NO_UNITS = {"Floor", "Side", "Minus", "Plus", "Route", "Apartment", "Room", "All", "Got", "Copy"}


def transmissions(rng: random.Random) -> Iterator[str]:
    """Endless. The natural lines are those that the recogniser was not trained on."""
    natural = sentences.natural()[-sentences.KEPT_FOR_CALIBRATION :]
    pars = {line.text for line in corpus.written() if "par" in line.labels}
    replies = [text for text in natural if text in pars and len(text.split()) < 15]
    makers: list[Callable[[], str]] = [
        lambda: rng.choice(natural),
        lambda: rng.choice(natural),
        lambda: rng.choice(natural),
        lambda: rng.choice(replies),
        lambda: sentences.fireground(rng, "reply")[0],
        lambda: sentences.fireground(rng, "reply")[0],
        lambda: sentences.fireground(rng, rng.choice(["trouble", "near_miss", "request"]))[0],
        lambda: _changed(rng.choice(replies), rng),
        lambda: _changed(sentences.fireground(rng, "reply")[0], rng),
        lambda: _changed(f"{sentences.unit(rng)}{rng.choice([',', ' has'])} PAR.", rng),
    ]
    while True:
        yield rng.choice(makers)()


def _changed(reply: str, rng: random.Random) -> str:
    name = sentences.fireground(rng, "surname")[0]
    ending = f"{reply.rstrip('.')}, {rng.choice(_AFTERWARDS.split(',')).format(name)}."
    sound_alike = re.sub(r"\b(a )?PAR\b", rng.choice(_LIKE_PAR.split(",")), reply, count=1)
    swapped = [re.sub(old, rng.choice(new), reply, count=1) for old, new in _SWAPS]
    return rng.choice([text for text in (ending, *[sound_alike] * 2, *swapped) if text != reply])


def scene_for(text: str, rng: random.Random) -> Scene:
    """Mostly with its call signs on the board, and always with others that sound like them."""
    said = [(kind, label) for kind, label in _CALL_SIGN.findall(text) if kind not in _NO_UNITS]
    names = {sentences.unit(rng) for _ in range(12)} | {sentences.sector(rng) for _ in range(3)}
    for kind, label in said:
        if label.isdecimal():
            twins = (
                f"1{label[-1]}",
                f"{label[-1]}0",
                label[-1],
                f"{label[:-1]}{rng.randint(1, 9)}",
            )
            names |= {f"{kind} {twin}" for twin in rng.sample(twins, 2) if int(twin)}
    names |= {f"{kind} {label}" for kind, label in said if rng.random() < 0.88}
    names |= set(re.findall(r"\b[0-9]{4}\b", text))
    return Scene(tuple(_party(name, rng) for name in sorted(names)))


def _party(name: str, rng: random.Random) -> Party:
    if name.startswith(("Sector", "Division")) or not name[-1].isdecimal():
        return Party(name, is_sector=not name[0].isdecimal())
    size = rng.choice([3, 4, 4])
    return Party(name, size=size, size_inside=size)
