"""This module defines the settings that say where alarms are sent, and which."""

from pydantic import BaseModel, ConfigDict


class NotifySettings(BaseModel):
    """These settings list the Apprise addresses that alarms are sent to."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    urls: tuple[str, ...] = ()
