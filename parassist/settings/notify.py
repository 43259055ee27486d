"""This module defines the settings that say where alarms are sent, and which."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Annotated, Literal, get_args

from pydantic import AfterValidator, BaseModel, ConfigDict, SecretStr, model_validator

from parassist.inputs import InputError
from parassist.settings.addresses import service_for

Kind = Literal["mayday", "no_par", "possible", "fault"]


@lru_cache(maxsize=100)  # The settings are validated again for each page that shows them.
def _checked(address: SecretStr) -> SecretStr:
    address = SecretStr(address.get_secret_value().strip())
    service_for(address)
    return address


def address_from(text: str, source: str) -> SecretStr:
    """Return text as an address, or raise an error that names `source` and holds none of it."""
    try:
        return _checked(SecretStr(text))
    except ValueError as error:
        raise InputError(f"{source}: {error}.") from None


def _hidden(value: object) -> object:
    """Return a value with all its text made secret but the kinds, even under a mistyped key."""
    if isinstance(value, dict):
        return {key: _hidden(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_hidden(each) for each in value]
    return SecretStr(value) if isinstance(value, str) and value not in get_args(Kind) else value


class NotifySettings(BaseModel):
    """These settings list the Apprise addresses that alarms are sent to, and the kinds to send."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    urls: tuple[Annotated[SecretStr, AfterValidator(_checked)], ...] = ()
    events: tuple[Kind, ...] = ("mayday", "no_par", "fault")

    @model_validator(mode="before")
    @classmethod
    def _hide_addresses(cls, given: object) -> object:
        """Hide each address before an error can quote it. One alone needs no list around it."""
        if isinstance(given, dict) and isinstance(given.get("urls"), str):
            given = given | {"urls": [given["urls"]]}
        return _hidden(given)

    def adding(self, addresses: Iterable[SecretStr]) -> "NotifySettings":
        """Return a copy that has these checked addresses too, and has none twice."""
        return self.model_copy(update={"urls": tuple(dict.fromkeys([*self.urls, *addresses]))})
