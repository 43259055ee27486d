"""Reading the rest: benchmarks, "stand by", where a crew is, and assignments."""

import re
from collections.abc import Iterator

from parassist.incident.reports import Kind, Report, Situation
from parassist.phrases import pars
from parassist.phrases.pieces import Piece
from parassist.phrases.statement import Statement
from parassist.phrases.tokens import Rank
from parassist.policy import Benchmark

_AIR = {"air_quarter": 25, "air_half": 50, "air_three_quarters": 75, "air_full": 100}
_BESIDE_A_CRY = ("sign", "from", "to", "filler", "place", "benign")
_WANTING = ("need", "needs", "want", "get", "awaiting", "waiting", "for")
_CAN = re.compile(r"\b(conditions|actions?|needs)\b(?: are| is)?[:, ]*", re.IGNORECASE)


def benchmark(said: Statement) -> Iterator[Report]:
    name = Benchmark(said.piece.kind.removeprefix("bare_"))
    if _is_only_talk(said) or _did_not_happen(said, name) or _is_not_ours(said, name):
        return
    doubt = "it was hedged" if said.in_clause("hedge") or said.has_question_mark else None
    speaker = said.subjects[0].name if len(said.subjects) == 1 else None
    another, retold = name.is_hazard and said.is_another, said.is_read_back
    yield Report(Kind.BENCHMARK, speaker, name=name, another=another, retold=retold).doubted(
        "it sounds like a read-back" if retold else doubt
    )


def _is_only_talk(said: Statement) -> bool:
    """A lone word is a report only where it stands like one."""
    piece = said.piece
    if piece.kind in ("flashover", "backdraft", "explosion") and len(piece.tokens) <= 2:
        return any(after.kind in ("word", "copula", "hedge") for after in said.after[:1])
    if piece.kind in ("bare_evacuation", "bare_defensive") and not (
        said.voice.talks_down or _is_all_that_was_said(said)
    ):
        return True
    company = (p for p in (*said.before, *said.after) if p.section != "benchmarks")
    return piece.kind.startswith("bare_") and any(p.kind not in _BESIDE_A_CRY for p in company)


def _is_all_that_was_said(said: Statement) -> bool:
    return all(piece.kind == said.piece.kind for piece in said.pieces)


def _did_not_happen(said: Statement, name: Benchmark) -> bool:
    """It is asked about, denied, wanted, expected, or long past."""
    # After a hazard, "we will need help" takes nothing back.
    after = said.after[:1] if name.is_hazard else said.after
    clause = (*said.before, *said.after)
    return (
        said.is_asked
        or (said.has_question_mark and not name.is_hazard)
        or said.preceded_by("negation", "expectation", "request")
        or any(piece.words[-1] in _WANTING for piece in said.before[-2:])
        or any(piece.kind == "expectation" for piece in after)
        or any(piece.words[0] in ("last", "yesterday") and piece.kind == "past" for piece in clause)
    )


def _is_not_ours(said: Statement, name: Benchmark) -> bool:
    """Civilians are evacuated, and patients collapse."""
    next_door = name is Benchmark.EVACUATION and any(
        p.words == ("next", "door") for p in said.after
    )
    return next_door or (
        name in (Benchmark.EVACUATION, Benchmark.COLLAPSE) and said.in_clause("civilian")
    )


def standby(said: Statement) -> Iterator[Report]:
    if said.voice.talks_down or said.is_asked or said.is_read_back or said.context.command_radio:
        return
    if said.piece.kind == "wait" and any(
        p.kind not in ("filler", "sign") for p in (*said.after, *said.before[-1:])
    ):
        return
    for unit, doubt in pars.answering(said):
        if unit and not doubt:
            yield Report(Kind.STANDBY, unit)


def assignment(said: Statement) -> Iterator[Report]:
    """Never sure: it is offered to the dispatcher."""
    voice, token = said.voice, said.piece.slots("sign")[0]
    crew = voice.addressee if voice.talks_down else voice.speaker if not voice.stated else None
    if not (
        crew
        and crew.rank is Rank.UNIT
        and crew.name
        and token.sign
        and token.sign.rank is Rank.SECTOR
    ):
        return
    if not said.preceded_by("negation"):
        sector = token.sign.name or token.written.title()
        yield Report(Kind.ASSIGNMENT, crew.name, sector=sector).doubted(
            "only a person moves a crew"
        )


def situation(text: str, pieces: list[Piece]) -> Situation:
    """What a crew says of itself in these pieces. "Fire in the attic" is not where the crew is."""
    places, tasks = [], []
    about_us = True
    for index, piece in enumerate(pieces):
        if about_us and index and pieces[index - 1].kind == "somewhere" and piece.kind == "word":
            places += [pieces[index - 1], piece]
        elif piece.kind == "place" and about_us:
            places.append(piece)
        elif piece.kind == "task" and about_us:
            tasks.append(piece)
        elif piece.section != "details" and piece.kind not in ("filler", "and", "copula"):
            about_us = piece.section in ("replies", "alarms") or (
                piece.kind == "sign" and index < 4
            )
        about_us |= piece.words[0] in ("we", "i") and piece.kind == "copula"
        about_us |= bool(piece.pause) and piece.kind == "sign"
    percents = [_AIR.get(p.kind) or p.number("number") for p in pieces if p.kind in ("air", *_AIR)]
    parts = _CAN.split(text)
    can = {
        label[0].lower(): words.strip(" ,.;")
        for label, words in zip(parts[1::2], parts[2::2], strict=True)
    }
    can = can if len(can) > 1 else {}
    return Situation(
        location=" ".join(piece.text(text) for piece in places) or None,
        activity=can.get("a") or ", ".join(piece.text(text) for piece in tasks) or None,
        air_percent=min((p for p in percents if p is not None and p <= 100), default=None),
        air_low=any(piece.kind == "air_low" for piece in pieces) or None,
        conditions=can.get("c") or None,
        needs=can.get("n") or None,
    )
