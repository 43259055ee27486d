"""This module makes text to fit the confidence on: replies, near misses and other talk."""

import random
import re
from collections.abc import Callable, Iterator

from parassist.understanding.reading import Scene
from parassist.understanding.reading.scene import Party
from training import minimal_pairs, sentences


def transmissions(rng: random.Random) -> Iterator[str]:
    """Yield all kinds of talk without end. Its natural lines are those kept out of training."""
    natural = sentences.natural()[-sentences.KEPT_FOR_CALIBRATION :]
    replies = minimal_pairs.replies(natural)

    def changed(reply: str) -> str:
        name = sentences.fireground(rng, "surname")[0]
        return minimal_pairs.near_miss(reply, name, rng, for_training=False)

    makers: list[Callable[[], str]] = [
        lambda: rng.choice(natural),
        lambda: rng.choice(natural),
        lambda: rng.choice(natural),
        lambda: rng.choice(replies),
        lambda: sentences.fireground(rng, "reply")[0],
        lambda: sentences.fireground(rng, "reply")[0],
        lambda: sentences.fireground(rng, rng.choice(["trouble", "near_miss", "request"]))[0],
        lambda: changed(rng.choice(replies)),
        lambda: changed(sentences.fireground(rng, "reply")[0]),
        lambda: changed(f"{sentences.unit(rng)}{rng.choice([',', ' has'])} PAR."),
    ]
    while True:
        yield rng.choice(makers)()


def replies(rng: random.Random) -> Iterator[str]:
    """Yield short PARs without end, about half of them changed into a near miss."""
    forms = (",", " has", " has", " is", " has a", ", we have", ", we're", ", we've got")
    while True:
        brief = f"{sentences.unit(rng)}{rng.choice(forms)} PAR."
        reply = rng.choice([brief, *[sentences.fireground(rng, "reply")[0]] * 2])
        if rng.random() < 0.5:
            name = sentences.fireground(rng, "surname")[0]
            reply = minimal_pairs.near_miss(reply, name, rng, for_training=False)
        yield reply


def scene_for(text: str, rng: random.Random) -> Scene:
    """Return a scene that usually has the text's call signs, and always others that sound alike."""
    said = [sign.groups() for sign in minimal_pairs.CALL_SIGN.finditer(text)]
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
