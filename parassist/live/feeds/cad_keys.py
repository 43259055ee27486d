"""This module knows the keys that CAD pages use, and finds them in a line of text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

# Each role's keys, the most trusted first. "#" stands for "Number", "No" and the like.
_KEYS = {
    "ID": "id, cad #, cad id, cfs #, cfs, call #, call id, event #, event id, eid, incident #, "
    "incident id, inc #, master incident #, primary incident, run #, case #, report #, crn, "
    "cad, run, incident, inc, event",
    "CALL": "call, call type, incident type, event type, problem, problem nature, nature, "
    "nature of call, inc type, cfs type, complaint, chief complaint, type, typ, type code, "
    "category, sub type, sub category",
    "PLACE": "place, place name, common name, common place, common place name, location name, "
    "loc name, business, business name, premise, landmark",
    "ADDR": "addr, address, incident address, call address, street address, add, adr, "
    "incident location, call location, location, loc, call at",
    "APT": "apt, apt #, apartment, apt unit, apt room, apt suite, suite, room",
    "CITY": "city, town, venue, muni, municipality, township, twp, community",
    "UNIT": "unit, units, units sent, units assigned, assigned units, units dispatched, "
    "dispatched units, units responding, responding units, unit assigned, assigned unit, "
    "primary unit, additional units, units due, units paged, apparatus, resources, trucks",
    "PRI": "pri, priority, call priority",
    "INFO": "info, narrative, narr, notes, note, comments, comment, remarks, details, description, "
    "desc, message, msg, cad notes, call notes, call details, incident comments, additional info, "
    "call taker comments, caller states, caller advises, caller reports, rp states",
    "TIME": "time, date, date time, call time, call date, call date time, time of call, time out, "
    "dispatch time, dispatch date time, received, created, disp",
    # These are only logged. They are known so that they end the value before them.
    "OTHER": "map, map page, key map, grid, box, box #, zone, district, quadrant, area, beat, "
    "cross, cross st, cross street, cross streets, x, x st, x sts, x street, x streets, between, "
    "intersection, closest intersection, lat, lon, long, latitude, longitude, lat lon, lat long, "
    "gps, zip, state, county, bldg, floor, caller, caller name, name, phone, caller phone, "
    "callback, channel, radio channel, ch, tac, talkgroup, station, sta, agency, source, status, "
    "code, alarm level, unit count, unit #, number of units, total units, location info, link, url",
}
# After one of these words, a key is about something else, as in "Caller Location:".
_QUALIFIER = re.compile(
    r"caller'?s?|patient|pt|rp|owner|hydrant|knox|staging|radio|operator|previous|prior|last|other"
    r"|cancell?ed|cleared|(un)?available|no|in|at|from|of|the|to|for|near|inside|his|her|their",
    re.IGNORECASE,
)
_WORD = re.compile(r"#|[A-Za-z][\w']*(?:\(s\))?")
_LAST_WORDS = re.compile(r"(?<![\w'])(?:(?:#|[A-Za-z]++(?:'s|\(s\))?)[ _/.-]{0,3}+){1,5}$")
_URL = re.compile(r"\b[a-z]{2,8}://[^\s;|]+", re.IGNORECASE)
_LONGEST_KEY = 60


def _plain(label: str) -> str:
    """Return a key in a form for comparing: "Call_No." and "CALL #" both give "call#"."""
    return re.sub(r"(number|num|nbr|no)$", "#", re.sub(r"[^a-z#]", "", label.lower()))


ROLES = {_plain(key): role for role, keys in _KEYS.items() for key in keys.split(",")}
RANKS = {key: rank for rank, key in enumerate(ROLES)}


@dataclass(frozen=True)
class Key:
    """A key is some words and a colon, which may begin a field of a page."""

    label: str  # As the page spells it.
    name: str  # As `ROLES` spells it, or "" if the key is not known.
    start: int
    end: int  # Where its value starts.
    starts_line: bool

    @property
    def role(self) -> str:
        return ROLES.get(self.name, "OTHER")


def keys_in(line: str) -> Iterator[Key]:
    """Yield whatever could be a key in a line. The colon of a time or a URL is never one."""
    masked = _URL.sub(lambda url: "0" * len(url[0]), line)
    for colon in re.finditer(":", masked):
        if words := _LAST_WORDS.search(masked, max(0, colon.start() - _LONGEST_KEY), colon.start()):
            yield _key_among(line, words.start(), colon.start())


def _key_among(line: str, first: int, colon: int) -> Key:
    """Return the key that ends the words between `first` and a colon, taking the longest known."""
    words = list(_WORD.finditer(line, first, colon))
    is_first = not re.match(r"\W*\w", line[:first])
    is_only_key = is_first and len(re.findall(r"[A-Za-z#] ?:(?!//)", line)) == 1

    def key(index: int, name: str) -> Key:
        start = words[index].start()
        return Key(line[start:colon].strip(), name, start, colon + 1, is_first and not index)

    for index, word in enumerate(words):
        label, before = line[word.start() : colon], words[index - 1][0] if index else ""
        name = _plain(label)
        if name not in ROLES or not (_is_one_phrase(label) or (is_first and not index)):
            continue
        if is_first and index == 1 and before.lower() in ("fire", "fd", "ems"):
            return key(0, name)
        if _QUALIFIER.fullmatch(before) and _is_one_phrase(line[words[index - 1].start() : colon]):
            return key(index - 1, "")
        is_end_of_longer_key = is_only_key and index and word is words[-1]
        return key(0, "") if is_end_of_longer_key else key(index, name)
    if is_first:
        return key(0, "")
    # After a value in capitals, the words that are not in capitals are the key.
    capitals = [index for index, word in enumerate(words) if word[0].isupper()]
    return key(min(capitals[-1] + 1, len(words) - 1) if capitals else len(words) - 1, "")


def _is_one_phrase(label: str) -> bool:
    """Return whether words belong together. "SERVICE CALL Time" ends in "Time", not "Call Time"."""
    cases = {word.isupper() for word in re.findall(r"\b(?!ID|CAD|CFS|RP)[A-Za-z]{2,}", label)}
    return len(cases) < 2 and not re.search(r" [/-] (?!time)", label, re.IGNORECASE)
