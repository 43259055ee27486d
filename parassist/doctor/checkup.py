"""This module runs the doctor's checks on a running server. None opens a device or transmits."""

from functools import partial

from parassist.doctor import checks
from parassist.doctor.checks import Finding
from parassist.inputs import InputError
from parassist.live import devices
from parassist.live.assistant import Assistant
from parassist.radio.receiver import Receiver

_DEVICES = (" input", " transmitter", devices.SPEAKER, devices.HEADSET, devices.HEADSET_MICROPHONE)


def findings(assistant: Assistant) -> list[Finding]:
    """Return a finding for each part of a running assistant, and for any other current fault."""
    settings = assistant.settings.model_copy(update={"roster": None})
    in_use = partial(_check_running_part, assistant)
    found = list(checks.examine(settings, assistant.setup.data, in_use))
    found.insert(1, _check_riding_list(assistant))
    others = assistant.runner.health.keys() - {each.part for each in found}
    faults = ((part, assistant.runner.health.get(part)) for part in sorted(others))
    return found + [Finding(part, False, problem) for part, problem in faults if problem]


def _check_riding_list(assistant: Assistant) -> Finding:
    lists, roster = assistant.riding_lists, assistant.roster
    if problem := lists.problem or (None if roster.units or roster.pool else "There is none."):
        return Finding("riding list", False, problem, "Upload or type one, under Riding list.")
    members = sum(unit.count for unit in roster.units)
    facts = [
        f"{len(roster.units)} units, {members} members.",
        *lists.current.warnings_at(lists.now),
    ]
    return Finding("riding list", True, " ".join(facts))


def _check_running_part(assistant: Assistant, part: str) -> str | None:
    """Check a part that the server is using, or return None to leave it to the usual check."""
    if part == "recogniser":
        return checks.try_hearing(assistant.recogniser)
    if part == "second listener":
        return checks.try_second(assistant.recogniser)
    if problem := assistant.runner.health.get(part):
        raise InputError(problem)
    if part == "voice":
        assistant.synthesiser.render("Check.")
        return "it rendered a sentence"
    return _check_device(assistant, part) if part.endswith(_DEVICES) else None


def _check_device(assistant: Assistant, name: str) -> str:
    """Describe a device from the server's own state. Raise if it is needed but not in use."""
    wired = assistant.devices
    if isinstance(part := wired.parts.get(name), Receiver):
        return checks.loudness(part.intake)
    if part:
        return (
            "reached and unkeyed; nothing was transmitted"
            if part in wired.transmitters.values()
            else "open"
        )
    if name == devices.SPEAKER:
        return "this computer has none in use, so each console's browser speaks"
    if not assistant.settings.channels and wired.intakes:
        return "a console's microphone is the radio, for as long as its page is open"
    cause = "" if assistant.setup.hardware.audio else " parassist was started with --no-audio."
    raise InputError(f"This device is not in use.{cause}")
