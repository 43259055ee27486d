"""This module reads what a sender says of a call: an upload's fields, or a JSON call record."""

import json
import math
import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime

from parassist.inputs import InputError, tidy
from parassist.radio.origins import NO_TALKGROUP, Origin, identifier
from parassist.radio.trunked import Call, Over, Stretch

MOST_OVERS = 5000
MOST_PATCHES = 100
LARGEST_PATCH = 65535  # A patch joins 16-bit talkgroups. SDRTrunk lists radios' IDs among them.
# A radio that keys again within this many seconds continues its over. Timestamps are whole seconds.
SAME_BREATH = 2.0

# These are the keys of a list's entries, as each sender spells them. Some versions of Rdio Scanner
# relay its own field names, where "Id" is a row of its database and is no radio.
_KEYS = {
    **dict.fromkeys(("pos", "offset", "Offset"), "pos"),
    **dict.fromkeys(("src", "id", "UnitRef"), "src"),
    **dict.fromkeys(("error_count", "errorCount"), "errors"),
    **dict.fromkeys(("spike_count", "spikeCount"), "spikes"),
    "time": "time",
    "emergency": "emergency",
}
_NUMBER = re.compile(rf'"({"|".join(_KEYS)})"\s*:\s*"?(-?[0-9]{{1,12}}(?:\.[0-9]{{1,20}})?|true)')

_Entries = dict[float, dict[str, str]]  # By position in the sound.


class Incomplete(InputError):
    """This error says that an upload lacks a field, in the Rdio Scanner protocol's exact words."""

    def __init__(self, lacking: str) -> None:
        super().__init__(f"Incomplete call data: no {lacking}")


def read_upload(fields: Mapping[str, str], has_audio: bool) -> Call:
    """Return the call that an Rdio Scanner upload describes.

    Raise Incomplete if it lacks a part.
    """
    started = _parse_time(fields.get("timestamp")) or _parse_time(fields.get("dateTime"))
    talkgroup = _talkgroup(fields.get("talkgroup"))
    if talkgroup is None or (talkgroup == NO_TALKGROUP and not has_audio):
        raise Incomplete("talkgroup")
    if not has_audio:
        raise Incomplete("audio")
    if started is None:
        raise Incomplete("datetime")
    speakers = _entries(fields.get("sources")) or _entries(fields.get("units"))
    source = identifier(fields.get("source")) or identifier(fields.get("unit"))
    call = _call(talkgroup, started, speakers, _entries(fields.get("frequencies")), source)
    patches = fields.get("patches") or fields.get("patched_talkgroups")
    return replace(call, origin=origin_of(fields), patches=_patches(patches))


def origin_of(fields: Mapping[str, str]) -> Origin:
    """Return the system and frequency in an upload's fields."""
    hertz = fields.get("frequency") or fields.get("freq")
    return Origin.of(fields.get("system"), fields.get("systemLabel"), hertz=hertz)


def read_openmhz_upload(fields: Mapping[str, str], has_audio: bool) -> Call:
    """Return the call that trunk-recorder's OpenMHz uploader describes.

    Its emergency flag and its counts of errors are for the whole call.
    """
    counts = {name: fields.get(name, "0") for name in ("error_count", "spike_count")}
    facts = {
        "talkgroup": fields.get("talkgroup_num"),
        "start_time": fields.get("start_time"),
        "emergency": fields.get("emergency"),
        "patched_talkgroups": fields.get("patch_list"),
        "srcList": fields.get("source_list"),
        "freqList": [{"pos": 0, **counts}],
    }
    return _with_sound(replace(_read_facts(facts), origin=origin_of(fields)), has_audio)


def read_record_upload(fields: Mapping[str, str], has_audio: bool) -> Call:
    """Return the call in an upload whose `meta` field is trunk-recorder's JSON record."""
    if "meta" not in fields:
        return read_upload(fields, has_audio)
    call, given = read_record(fields["meta"]), origin_of(fields)
    origin = Origin.of(given.number, call.origin.number, call.origin.name, given.name)
    origin = replace(origin, hertz=call.origin.hertz or given.hertz)
    return _with_sound(replace(call, origin=origin), has_audio)


def _with_sound(call: Call, has_audio: bool) -> Call:
    """Return the call, or raise Incomplete if it has neither sound nor an emergency to report."""
    if not (has_audio or call.has_emergency):
        raise Incomplete("audio")
    return call


def read_record(text: str, undated: float | None = None) -> Call:
    """Return the call in one of trunk-recorder's JSON records. Raise InputError if it is none.

    `undated` is the start to give a call whose record says 0.
    """
    try:
        facts = json.loads(text)
    except (ValueError, RecursionError):
        facts = None
    if not isinstance(facts, dict):
        raise InputError("Invalid call data: it is not a JSON object")
    return _read_facts(facts, undated)


def _read_facts(facts: Mapping[str, object], undated: float | None = None) -> Call:
    """Return the call that has these facts, named as in trunk-recorder's record."""
    given = facts.get("talkgroup")
    if not (talkgroup := _talkgroup(given) or tidy(str(given or ""))[:60]):
        raise Incomplete("talkgroup")
    stamp = facts.get("start_time")
    if (started := undated if stamp == 0 else _parse_time(stamp)) is None:
        raise Incomplete("datetime")
    call = _call(
        talkgroup, started, _entries(facts.get("srcList")), _entries(facts.get("freqList"))
    )
    return replace(
        call,
        origin=Origin.of(facts.get("short_name"), hertz=facts.get("freq")),
        patches=_patches(facts.get("patched_talkgroups")),
        emergency=_is_set(facts.get("emergency")) and not call.has_emergency,
        encrypted=_is_set(facts.get("encrypted")),
    )


def _is_set(flag: object) -> bool:
    return str(flag or 0).strip().lower() not in ("", "0", "0.0", "false")


def _talkgroup(value: object) -> str | None:
    """Return a talkgroup's number, or None if it is not one. SDRTrunk sends 0 when it has none."""
    text = str(value).strip().removesuffix(".0")
    return identifier(text) or (NO_TALKGROUP if re.fullmatch("0+", text) else None)


def _patches(listed: object) -> tuple[str, ...]:
    numbers = map(identifier, re.findall(r"[0-9]+", str(listed or "")))
    return tuple(x for x in numbers if x and int(x) <= LARGEST_PATCH)[:MOST_PATCHES]


def _parse_time(value: object) -> float | None:
    """Parse seconds or milliseconds since 1970, or an ISO date, into seconds since 1970."""
    text = str(value).strip()
    try:
        if re.fullmatch(r"[0-9]{1,14}(\.[0-9]+)?", text):
            seconds = float(text)
            return (seconds / 1000 if seconds > 1e11 else seconds) or None
        moment = datetime.fromisoformat(text)
        return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()
    except (ValueError, OverflowError):
        return None


def _entries(listed: object) -> _Entries:
    """Parse a list of radios or frequencies, or its text. An entry with no position is at 0.

    This uses a pattern and not a JSON parser, because trunk-recorder leaves quotes in tags
    unescaped.
    """
    text = listed if isinstance(listed, str) else json.dumps(listed)
    entries: _Entries = {}
    for each in text.split("{")[1 : MOST_OVERS + 1]:
        entry = {_KEYS[key]: value for key, value in reversed(_NUMBER.findall(each))}
        if entry.get("pos", "-")[0].isdigit():
            entries[round(float(entry["pos"]), 2)] = entry
        elif entry and "pos" not in entry:
            entries.setdefault(0.0, entry)
    return entries


def _call(
    talkgroup: str, started: float, speakers: _Entries, stamps: _Entries, source: str | None = None
) -> Call:
    """Build a call from its lists: which radio keyed at each position, and how it was received."""
    stretches = tuple(
        Stretch(position, _count(entry.get("errors", "0")), _count(entry.get("spikes", "0")))
        for position, entry in sorted(stamps.items())
    )
    overs, last = _overs(started, speakers, stamps, source), max({0.0, *speakers, *stamps})
    return Call(talkgroup, started, overs, stretches=stretches, last_position=last)


def _count(text: str) -> float:
    return math.inf if text == "true" else float(text)


def _overs(
    started: float, speakers: _Entries, stamps: _Entries, source: str | None
) -> tuple[Over, ...]:
    """Work out a call's overs from its two lists. Either of them may say when each began."""
    first = speakers[min(speakers)] if speakers else {}
    overs = [Over(0.0, started, identifier(first.get("src")) or source)]
    last = overs[0]
    for position in sorted({*speakers, *stamps}):
        entry = stamps.get(position, {}) | speakers.get(position, {})
        earliest = last.started + position - last.position
        stamp = _parse_time(entry.get("time")) or 0.0
        is_listed = position in speakers and position > 0
        last = Over(
            position,
            stamp if stamp > earliest - SAME_BREATH else earliest,
            identifier(entry.get("src")) if is_listed else last.radio_id,
            _is_set(entry.get("emergency")),
        )
        is_same_radio = last.radio_id == overs[-1].radio_id and (last.radio_id or not stamp)
        if position == 0:
            overs = [last]
        elif last.emergency or not is_same_radio or last.started - earliest >= SAME_BREATH:
            overs.append(last)
    return tuple(overs)
