"""This module makes minimal pairs: a PAR, and the nearest sentences to it that are not one.

A decoder that has mostly met "has PAR" writes it for "has parked", and is sure. With both in
training, only the sound can choose.
"""

import random
import re

from training import sentences
from training.sentence_model import corpus

TRUE_SHARE = 0.36  # The share of replies that are left as true PARs.
# One sound-alike or ending in this many is kept out of training, so that calibration meets some
# that the model has never heard.
KEPT_BACK_EVERY = 4

CALL_SIGN = re.compile(
    r"\b(?!(?:Floor|Side|Minus|Plus|Route|Apartment|Room|All|Got|Copy)\b)"
    r"([A-Z][a-z]+) ([0-9]+|Alpha|Bravo|Charlie|Delta)\b"
)
_LIKE_PAR = (
    "power,a bar,the bar,a barn,a car,the car,part,char,parked,a pair,tar,a jar,a pot,a spark,"
    "heart,a pup,a tarp,a spare,fire,a probe,four,a part of it,Barr,Parks,the park,hardware,pipe,"
    "a guard,the yard,air,parts,a cart,a card,sparks,far,a mark,paused,a star,pulled,bars,cars,"
    "a scar,poured,parted,hard,dark,a pass,a pack,a path,a pole,packed,a pump,a porch,a saw,Carl,"
    "a farm,an arm,a hall,a call,Paul,more,a door,a floor,popped,a tower,an hour,a wire,a tire,"
    "a pan,a pad,a part,barred,a power,a pile,a spot,a paw,a park,sharp,passed,a jaw,a bore,a pop,"
    "carb,a pod,part way,parking,a party,a pier,a chart,a start,a harness,a partner,poor,a purse"
)
_AFTERWARDS = (
    "minus 1,minus 2,but one,less one,except one,but for {},except {},bar {},without {},not {},"
    "I think,almost,soon,no wait,with 2,of 3,with 4,plus 1,or not,short one,maybe,not yet,but {},"
    "save {},apart from {},bar one,but two,minus {},less {},except for {},other than {},save one,"
    "all but one,aside from {},one out,nearly,besides {},I hope,of 4,earlier,of 2,no,one short,"
    "myself plus two,no {},down one,me plus three,right,and not {},times 3,correction,so far"
)
_SWAPS = (
    (r"\b(has|have|got)( a)? PAR", [r"\1 no PAR", "needs PAR", "will have PAR", "lost PAR"]),
    (r"\bhas\b", ["hasn't got", "doesn't have", "may have", "almost has", "lacks", "hasn't"]),
    (r"\b([Ww]e|I) have\b", [r"\1 don't have", r"\1 haven't got", r"\1'll have", "do you have"]),
    (r"\b([Ww]e|I)( have|'ve)\b", [r"\1 haven't", "you have", "you've", r"\1'd have", "who has"]),
    (r"\b(is|are|[Ww]e're)\b", [r"\1 not", r"\1 nearly", r"\1 not quite"]),
    (r"\b(is|are|have|has|do|can)\b(?!')", [r"\1n't"]),
    (r"\b[Ww]e're\b", ["we aren't", "we weren't", "are we", "you're", "we'll be"]),
    (r"\baccounted for\b", ["unaccounted for", "not accounted for", "counting on it"]),
    (r"\b([Aa]ll|[Ee]veryone|[Ee]verybody)\b", [r"not \1", r"almost \1", "nobody", "half"]),
    (r"\bPAR\b", ["no PAR", "your PAR", "PAR check", "not PAR"]),
    (r"\bplus\b", ["minus"]),
)


def replies(lines: list[str]) -> list[str]:
    """Return the short lines among these that the corpus labels as a PAR."""
    pars = {line.text for line in corpus.written() if "par" in line.labels}
    return [text for text in lines if text in pars and len(text.split()) < 15]


def either(natural: str, name: str, rng: random.Random) -> str:
    """Return a PAR or, more often, a near miss of one.

    The PAR is the `natural` reply with a new call sign, or a stock reply.
    """
    unit = sentences.unit(rng)
    signed = natural.replace(sign[0], unit) if (sign := CALL_SIGN.search(natural)) else natural
    brief = f"{unit}{rng.choice([',', ' has', ' is', ' has a', ', we have', ', we have a'])} PAR."
    reply = rng.choice([signed, signed, sentences.fireground(rng, "reply")[0], brief])
    return reply if rng.random() < TRUE_SHARE else near_miss(reply, name, rng, for_training=True)


def near_miss(reply: str, name: str, rng: random.Random, for_training: bool) -> str:
    """Change a PAR into a near miss, with an added ending, a sound-alike or a swapped word.

    For example, "has PAR" may become "has PAR except <name>", "has power" or "has no PAR".
    """

    def one_of(listed: str) -> str:
        is_kept_back = not for_training and rng.random() < 0.5
        numbered = enumerate(listed.split(","), start=1)
        return rng.choice([w for n, w in numbered if (n % KEPT_BACK_EVERY == 0) == is_kept_back])

    pause = rng.choice([",", ""])
    ending = f"{reply.rstrip('.')}{pause} {one_of(_AFTERWARDS).format(name)}."
    sound_alike = re.sub(r"\b(a )?PAR\b", one_of(_LIKE_PAR), reply, count=1)
    swaps = (re.sub(old, rng.choice(new), reply, count=1) for old, new in _SWAPS)
    swapped = [text.replace("cann't", "can't") for text in swaps if text != reply] or [reply]
    choices = (ending, ending, *[sound_alike] * 3, rng.choice(swapped), rng.choice(swapped))
    return rng.choice([text for text in choices if text != reply])
