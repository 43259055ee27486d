"""This package reads and edits settings.toml: this computer's channels, devices and database."""

from parassist.settings.files import FILE_NAME, TEMPLATE, Origin, load_settings
from parassist.settings.model import Channel, Settings

__all__ = ["FILE_NAME", "TEMPLATE", "Channel", "Origin", "Settings", "load_settings"]
