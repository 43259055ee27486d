"""This module finds and reads the settings file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import SecretStr

from parassist.inputs import read_toml
from parassist.policy import builtin_names
from parassist.settings.model import Settings, validated
from parassist.settings.paths import located, requote_paths

FILE_NAME = "settings.toml"
TEMPLATE = Path(__file__).with_name("template.toml")


@dataclass(frozen=True)
class Origin:
    """An origin says where a server's settings came from, so that it can read them again."""

    file: Path | None = None  # None means settings.toml in the data folder.
    flags: Mapping[str, object] = field(default_factory=dict)  # Options that override its keys.
    policy_overrides: Sequence[str] = ()
    notify: Sequence[SecretStr] = ()  # The addresses from --notify, which add to the file's.

    def with_addresses(self, settings: Settings) -> Settings:
        """Return the settings with the command line's addresses added to their own."""
        return settings.model_copy(update={"notify": settings.notify.adding(self.notify)})


def load_settings(path: Path | None, data: Path) -> Settings:
    """Read the settings at `path`, or else in the data folder, or else return the defaults.

    Paths in the file are relative to the file.
    """
    if path is None and not (data / FILE_NAME).is_file():
        return Settings()
    path = path or data / FILE_NAME
    return settings_in(path, read_toml(path, "settings file", requote_paths))


def settings_in(path: Path, values: dict[str, Any]) -> Settings:
    """Validate the values read from a settings file, and resolve their paths against its folder."""
    settings = validated(values, str(path))
    beside = path.parent
    model = located(settings.model, beside) if settings.model else None
    return settings.overridden(
        roster=settings.roster and located(settings.roster, beside),
        phrases=settings.phrases and located(settings.phrases, beside),
        policy=None
        if settings.policy in builtin_names()
        else str(located(settings.policy, beside)),
        model=str(model) if model and model.is_dir() else None,
    )
