"""Finding and reading the settings file."""

from pathlib import Path

from parassist.inputs import read_toml
from parassist.policy import builtin_names
from parassist.settings.model import Settings, validated

FILE_NAME = "settings.toml"
TEMPLATE = Path(__file__).with_name("template.toml")


def load_settings(path: Path | None, data: Path) -> Settings:
    """That file, or else the one in the data folder if it has one. Its paths are relative to it."""
    if path is None and not (data / FILE_NAME).is_file():
        return Settings()
    path = path or data / FILE_NAME
    settings = validated(read_toml(path, "settings file"), str(path))
    beside = path.parent
    return settings.overridden(
        roster=settings.roster and beside / settings.roster,
        phrases=settings.phrases and beside / settings.phrases,
        policy=None if settings.policy in builtin_names() else str(beside / settings.policy),
        model=str(beside / settings.model)
        if settings.model and (beside / settings.model).is_dir()
        else None,
    )
