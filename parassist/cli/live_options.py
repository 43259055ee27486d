"""This module defines the options that `run` and `serve` share."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import wraps
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from parassist.cli import options as o
from parassist.policy import load_policy

if TYPE_CHECKING:
    from parassist.live.assistant import Setup

Input = Annotated[
    str | None,
    Option("--input", metavar="NAME", help="The radio's sound input, by part of its name."),
]
Speaker = Annotated[
    str | None, Option("--speaker", metavar="NAME", help="The loudspeaker, by part of its name.")
]
Notify = Annotated[
    list[str] | None,
    Option("--notify", metavar="URL", help="Also send alarms to this Apprise address. Repeatable."),
]


@dataclass(frozen=True)
class LiveOptions:
    """These are the command-line options that `run` and `serve` share, one to a field."""

    roster: o.MaybeRoster = None
    shift: o.Shift = None
    date: o.Date = None
    choose: o.Choose = None
    policy: o.MaybePolicy = None
    overrides: o.Overrides = None
    input_device: Input = None
    speaker: Speaker = None
    no_audio: o.NoAudio = False
    engine: o.Engine = None
    model: o.Model = None
    phrases: o.Phrases = None
    data: o.Data = None
    database: o.DatabaseUrl = None
    settings: o.SettingsFile = None
    notify: Notify = field(default=None, repr=False)

    def setup(self, **more_settings: object) -> "Setup":
        """Return the assistant's `Setup`: the settings file, overridden by these options."""
        from parassist.live.assistant import Setup
        from parassist.live.devices import DEFAULT_CHANNEL, Hardware
        from parassist.settings import Origin
        from parassist.settings.notify import address_from
        from parassist.understanding.hearing.recogniser import EngineChoice

        device = self.input_device
        named = ("roster", "policy", "engine", "model", "phrases", "database", "speaker")
        flags = {name: getattr(self, name) for name in named} | more_settings
        flags["channels"] = [{"name": DEFAULT_CHANNEL, "input": device}] if device else None
        given = {name: value for name, value in flags.items() if value is not None}
        addresses = [
            address_from(url, f"--notify, address {place}")
            for place, url in enumerate(self.notify or (), start=1)
        ]
        origin = Origin(self.settings, given, self.overrides or (), addresses)
        settings = origin.with_addresses(o.settings_from(self.settings, self.data, **given))
        if caveat := EngineChoice.of(settings.engine, settings.model).caveat:
            o.warn(f"warning: {caveat}")
        policy = load_policy(settings.policy, origin.policy_overrides)
        data, chosen = (
            o.data_folder(self.data),
            o.roster_answers(self.shift, self.date, self.choose),
        )
        hardware = Hardware(audio=not self.no_audio)
        return Setup(settings, data, policy, settings.roster, hardware, chosen, origin)


def with_live_options(command: Callable[..., None]) -> Callable[..., None]:
    """Decorate a command so that its first parameter receives the shared options as `LiveOptions`.

    Typer has no groups of options, so it is shown each field in place of that parameter.
    """
    shared = inspect.signature(LiveOptions).parameters
    _, *own = inspect.signature(command).parameters.values()
    parameters = [*own, *shared.values()]

    @wraps(command)
    def gathered(**given: Any) -> None:
        options = LiveOptions(**{name: given.pop(name) for name in shared})
        command(options, **given)

    vars(gathered)["__signature__"] = inspect.Signature(parameters)
    gathered.__annotations__ = {each.name: each.annotation for each in parameters}
    return gathered
