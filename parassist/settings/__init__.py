"""This computer's set-up, as one TOML file: its channels, devices, model and database."""

from parassist.settings.files import FILE_NAME, TEMPLATE, Origin, load_settings
from parassist.settings.model import Channel, Settings

__all__ = ["FILE_NAME", "TEMPLATE", "Channel", "Origin", "Settings", "load_settings"]
