"""These routes let a dispatcher read, change and test the settings.

No route takes a file's path, and none gives out a secret twice.
"""

import hashlib
import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import Annotated, Any

from fastapi import APIRouter, Body, Depends, Response
from pydantic import BaseModel, Field

from parassist.console.dependencies import TheAssistant, TheServices, dispatcher
from parassist.console.once import mark_no_store
from parassist.console.services import Services
from parassist.console.views import View, meanings_view
from parassist.doctor import checkup
from parassist.incident import Refused
from parassist.policy import Policy
from parassist.policy.model import TRIGGERS, Reminders
from parassist.settings.addresses import masked
from parassist.settings.notify import Kind
from parassist.station import notifications, policies, sound, words
from parassist.station.changes import NEED_A_RESTART
from parassist.understanding.reading import load_phrasebook
from parassist.understanding.reading.phrasebook.book import Sections

router = APIRouter(
    prefix="/console/settings", include_in_schema=False, dependencies=[Depends(dispatcher)]
)

Values = Annotated[dict[str, Any], Body()]


class Words(BaseModel):
    """This request body gives the department's own phrases, and a sentence to try them on."""

    words: Sections
    sentence: str = Field("", max_length=1000)


class VoiceTest(BaseModel):
    """This request body names the output to test, and says whether the test may go on the air."""

    part: str = Field(max_length=200)
    may_transmit: bool = False


class Events(BaseModel):
    """This request body lists the kinds of alarm to send."""

    events: list[Kind]


def _with_digest(view: View, *keys: str) -> View:
    """Return the view with `seen` added: a hash of its values at `keys`. A save sends it back."""
    shown = json.dumps([view[key] for key in keys], sort_keys=True)
    return view | {"seen": hashlib.sha256(shown.encode()).hexdigest()[:16]}


@contextmanager
def _refuse_if_changed(
    seen: str | None, current_view: Callable[[Services], View], services: Services
) -> Iterator[None]:
    """Lock the settings for a save, and refuse it if they have changed since the page read them.

    Otherwise the save could undo another page's, or an edit by hand.
    """
    with services.changes.lock:
        if seen is not None and current_view(services)["seen"] != seen:
            raise Refused(
                "Nothing was saved: this was changed elsewhere after you opened it. Press Discard"
                " to see that, and make your change again."
            )
        yield


@router.get("")
def overview(services: TheServices) -> View:
    """Return the settings that the command line overrides, and those saved but not yet in force."""
    changes, waiting = services.changes, services.changes.waiting
    return {
        "flags": {key: changes.flag_for(key) for key in changes.origin.flags},
        "policy_overrides": changes.origin.policy_overrides,
        "waiting": [key for key in waiting if key not in NEED_A_RESTART],
        "for_a_restart": [key for key in waiting if key in NEED_A_RESTART],
    }


@router.get("/policy")
def policy(services: TheServices) -> View:
    """Return the policies on offer, which one is chosen, and a description of each key."""
    chosen, offered = policies.on_offer(services.changes)
    fields = Policy.model_fields | Reminders.model_fields
    view = {
        "chosen": chosen,
        "policies": {name: each.model_dump(mode="json") for name, each in offered.items()},
        "triggers": TRIGGERS,
        "descriptions": {name: field.description for name, field in fields.items()},
    }
    return _with_digest(view, "chosen", "policies")


@router.post("/policy")
def keep_policy(values: Values, services: TheServices, seen: str | None = None) -> None:
    """Save the policy that the page sends, for new incidents."""
    with _refuse_if_changed(seen, policy, services):
        policies.choose(services.changes, values)


@router.get("/words")
def own_words(services: TheServices) -> View:
    """Return the department's own phrases, and the benchmarks that they may be added to."""
    benchmarks = [name for name in TRIGGERS if name in load_phrasebook().sections["benchmarks"]]
    return _with_digest(
        {"words": words.written(services.changes), "benchmarks": benchmarks}, "words"
    )


@router.post("/words")
def keep_words(body: Words, services: TheServices, seen: str | None = None) -> None:
    """Save the department's own phrases."""
    with _refuse_if_changed(seen, own_words, services):
        words.keep(services.assistant, services.changes, services.reviews, body.words)


@router.post("/words/try")
def try_words(body: Words, assistant: TheAssistant) -> View:
    """Return what a sentence would mean with these phrases, without saving them."""
    return {"meanings": meanings_view(words.tried(assistant, body.words, body.sentence).reports)}


@router.get("/sound")
def sound_settings(services: TheServices) -> View:
    """Return the radio and sound settings, with the sound cards and serial ports to choose from."""
    assistant, settings = services.assistant, services.changes.written()
    return _with_digest(settings.model_dump(mode="json", include={*sound.KEYS}), *sound.KEYS) | {
        "has_upload_key": bool(settings.upload_key),
        "has_audio": assistant.setup.hardware.audio,
        "inputs": sound.cards(assistant, "input"),
        "outputs": sound.cards(assistant, "output"),
        "serial_ports": sound.serial_ports(),
    }


@router.post("/sound")
def keep_sound(values: Values, services: TheServices, seen: str | None = None) -> None:
    """Save changes to the radio and sound settings."""
    with _refuse_if_changed(seen, sound_settings, services):
        sound.keep(services.assistant, services.changes, values)


@router.post("/sound/look-again")
def rescan_devices(assistant: TheAssistant) -> None:
    """Scan for sound devices again. This is refused while an incident is open."""
    sound.rescan_devices(assistant)


@router.get("/sound/heard")
def heard(assistant: TheAssistant) -> View:
    """Return each sound device's level, and the latest transmissions, the newest first."""
    lately = assistant.traffic.lately.copy()
    return {
        "parts": {name: sound.level_of(part) for name, part in assistant.devices.parts.items()},
        "heard": [
            {
                "utc": utc,
                "channel": x.channel,
                "words": x.text,
                "meanings": meanings_view(x.reports),
            }
            for utc, x in reversed(lately)
        ],
    }


@router.post("/sound/test")
def test_voice(body: VoiceTest, assistant: TheAssistant) -> None:
    """Speak a test phrase through the loudspeaker, the headset or a transmitter."""
    sound.try_voice(assistant, body.part, body.may_transmit)


@router.post("/sound/upload-key")
def new_upload_key(response: Response, services: TheServices) -> View:
    """Replace the call upload key, and return the new one, which is shown only once."""
    mark_no_store(response)
    return {"secret": sound.new_upload_key(services.changes)}


@router.get("/notifications")
def notification_settings(services: TheServices) -> View:
    """Return the addresses in force, by their masked names, and the kinds of alarm sent to them."""
    notify, problems = services.assistant.settings.notify, services.assistant.notifier.problems
    flags = [masked(address) for address in services.changes.origin.notify]
    addresses = [
        {"name": name, "problem": problems.get(name), "is_flag": name in flags}
        for name in map(masked, notify.urls)
    ]
    return _with_digest({"addresses": addresses, "events": notify.events}, "events")


@router.post("/notifications")
def keep_events(body: Events, services: TheServices, seen: str | None = None) -> None:
    """Save the kinds of alarm that are sent."""
    with _refuse_if_changed(seen, notification_settings, services):
        notifications.choose(services.changes, body.events)


@router.post("/notifications/add")
def add_address(
    url: Annotated[str, Body(embed=True, max_length=4000)], services: TheServices
) -> View:
    """Add an address that alarms are sent to, and return its masked name."""
    return {"name": notifications.add(services.changes, url)}


@router.post("/notifications/remove")
def remove_address(name: Annotated[str, Body(embed=True)], services: TheServices) -> None:
    """Remove an address, given its masked name."""
    notifications.remove(services.changes, name)


@router.post("/notifications/test")
def test_addresses(assistant: TheAssistant) -> dict[str, str | None]:
    """Send a test to every address, and return each one's problem, or null if it took the test."""
    return assistant.notifier.test()


@router.post("/checks")
def checks(assistant: TheAssistant) -> list[View]:
    """Run the doctor's checks on the running assistant, and return the findings."""
    return [asdict(finding) for finding in checkup.findings(assistant)]
