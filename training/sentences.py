"""This module supplies text to speak: crews' own words, stock phrases and ordinary English."""

import random
import re
import tomllib
from pathlib import Path

from parassist import spoken_numbers
from training.sentence_model import corpus

MOST_WORDS = 24
KEPT_FOR_CALIBRATION = 2000  # This many natural lines, at the end, are never trained on.

_LISTS: dict[str, list[str]] = tomllib.loads(
    Path(__file__).with_name("fireground.toml").read_text(encoding="utf-8")
)
_TYPES = (
    *["Engine"] * 7,
    *["Ladder", "Truck", "Rescue", "Medic", "Quint"] * 2,
    *["Squad", "Tower", "Tanker", "Tender", "Pumper", "Battalion", "Car", "Ambulance", "Brush"],
    *["Pump", "Aerial", "Wagon", "Platform", "District", "Utility", "Hazmat", "Chief", "Unit"],
)
_RARE_TYPES = (
    "Snorkel,Squirt,Boat,Foam,Marine,Air,Task Force,Tower Ladder,Mini,Attack,Hose,Patrol,Crash,"
    "Support,Tactical,Heavy Rescue,Rescue Engine,Grass,Wildland,Deputy,Captain,Service,Light,Aid,"
    "Echo,Kilo,Tango,Sierra,Romeo,Golf,Appliance,Bronto,Strike Team,Crew,Team,Company,Station,Rig"
)
_GROUPS = ("Ventilation", "Interior", "Roof", "Search", "Fire Attack", "Safety", "Salvage", "RIT")


def number(rng: random.Random) -> int:
    """Return a random unit number. Teens and tens are common, because a radio blurs 14 into 40."""
    ranges = [range(1, 10)] * 4 + [range(10, 100)] * 3 + [range(100, 700)]
    return rng.choice(rng.choice([*ranges, range(11, 20), range(20, 100, 10), range(101, 110)]))


def unit(rng: random.Random) -> str:
    """Return a random call sign, such as "Engine 14", "7 Truck" or "2417"."""
    if rng.random() < 0.1:
        return str(rng.randrange(10, 100) * 100 + rng.randrange(1, 100))
    if rng.random() < 0.05:
        return f"{number(rng)} {rng.choice(['Engine', 'Truck'])}"
    kinds = _RARE_TYPES.split(",") if rng.random() < 0.2 else _TYPES
    return f"{rng.choice(kinds)} {number(rng)}"


def sector(rng: random.Random) -> str:
    """Return a random sector's name, such as "Division 2" or "Ventilation"."""
    if rng.random() < 0.25:
        return rng.choice(_GROUPS)
    label = rng.choice(_LISTS["side"]) if rng.random() < 0.3 else rng.randrange(1, 10)
    return f"{rng.choice(['Sector', 'Division'])} {label}"


def fireground(rng: random.Random, kind: str = "sentence") -> tuple[str, list[str]]:
    """Return a random sentence of this kind from `fireground.toml`, and the call signs in it."""
    signs: list[str] = []
    same = rng.choice([unit, unit, sector])(rng)

    def fill(slot: re.Match[str]) -> str:
        if slot[1] == "number":
            return str(number(rng))
        if slot[1] in _LISTS:
            return rng.choice(_LISTS[slot[1]])
        makers = {"unit": [unit], "sector": [sector], "who": [unit, unit, sector]}
        signs.append(same if slot[1] == "same" else rng.choice(makers[slot[1]])(rng))
        return signs[-1]

    text = f"<{kind}>"
    while "<" in text or "(" in text:
        text = re.sub(r"\(([^()]*)\)", lambda choice: rng.choice(choice[1].split("|")), text)
        text = re.sub(r"<(\w+)>", fill, text)
    return " ".join(text.split()), signs


def ordinary(wordnet: Path) -> list[str]:
    """Return WordNet's usage examples, which are everyday sentences with a wide vocabulary."""
    examples = {
        example[0].upper() + example[1:] + ("" if example[-1] in ".?!" else ".")
        for part in ("verb", "adj", "adv", "noun")
        for example in re.findall(r'"([^"]+)"', (wordnet / f"data.{part}").read_text("latin-1"))
        if re.fullmatch(r"[A-Za-z][A-Za-z ,'?!.]+", example) and 5 <= len(example.split()) <= 14
    }
    return sorted(examples)


def surnames(wordnet: Path) -> list[str]:
    """Return the surnames of WordNet's people, so that no short list of names can be learned."""
    nouns = (wordnet / "data.noun").read_text("latin-1")
    return sorted(set(re.findall(r"^\d+ 18 n \w+ ([A-Z][a-z]{3,8}) .* @i ", nouns, re.MULTILINE)))


def natural() -> list[str]:
    """Return the sentence model's lines that can be spoken, each turn alone, in a fixed shuffle."""
    sides = {side for line in corpus.written() for side in (line.before, line.text)}
    sayable = sorted(filter(_is_sayable, sides))
    return random.Random(0).sample(sayable, len(sayable))


def routine(path: Path) -> list[str]:
    """Return lines of real radio talk, but none that the sentence model is measured on."""
    lines = corpus.real(path)[: corpus.REAL_FOR_TRAINING]
    return [line.text for line in lines if _is_sayable(line.text)]


def _is_sayable(text: str) -> bool:
    """Return whether the text is a short, plain sentence, with no code such as "E4" in it."""
    is_words = re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9 ,.'?!-]+[.?!]", text)
    has_code = re.search(r"\d[A-Za-z.,]\w|[A-Za-z]\d", text)
    return bool(is_words) and not has_code and len(text.split()) <= MOST_WORDS


def spoken(text: str, rng: random.Random) -> str:
    """Spell out the text for a voice to read. Some numbers go digit by digit, or with "hundred"."""

    def say(match: re.Match[str]) -> str:
        ways = spoken_numbers.sayings(match[0].replace(",", ""))
        return rng.choice(ways) if rng.random() < 0.2 else ways[0]

    said = re.sub(r"\d+(,\d{3})?", say, text)
    return re.sub(r"\b(PAR|RIT|RIC|PASS|FAST|CAN|LUNAR)(?=s?\b)", lambda m: m[0].lower(), said)
