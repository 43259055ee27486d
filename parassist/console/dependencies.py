"""These FastAPI dependencies give a route the assistant, and a caller whose role is allowed."""

from collections.abc import Awaitable, Callable
from typing import Annotated

from fastapi import Depends, HTTPException
from starlette.requests import HTTPConnection

from parassist.console.access import ACTORS, PEOPLE, Access, Caller
from parassist.console.services import Services
from parassist.journal.accounts import CAD
from parassist.live.assistant import Assistant
from parassist.live.incidents.live_incident import Receipt


async def _assistant(connection: HTTPConnection) -> Assistant:
    assistant: Assistant = connection.app.state.assistant
    return assistant


async def _access(connection: HTTPConnection) -> Access:
    access: Access = connection.app.state.access
    return access


async def _services(connection: HTTPConnection) -> Services:
    services: Services = connection.app.state.services
    return services


def _caller_with_role(*roles: str) -> Callable[[HTTPConnection], Awaitable[Caller]]:
    """Return a dependency that gives the caller, and refuses one who has none of `roles`."""

    async def caller(connection: HTTPConnection) -> Caller:
        return (await _access(connection)).require(connection, *roles)

    return caller


dispatcher = _caller_with_role("dispatcher")

TheServices = Annotated[Services, Depends(_services)]
TheAssistant = Annotated[Assistant, Depends(_assistant)]
TheAccess = Annotated[Access, Depends(_access)]
Anyone = Annotated[Caller, Depends(_caller_with_role(*PEOPLE, CAD))]
Reader = Annotated[Caller, Depends(_caller_with_role(*PEOPLE))]
Actor = Annotated[Caller, Depends(_caller_with_role(*ACTORS))]
ActorOrCad = Annotated[Caller, Depends(_caller_with_role(*ACTORS, CAD))]
Dispatcher = Annotated[Caller, Depends(dispatcher)]


class NotSaved(HTTPException):
    """This error says that an action was done, but is not on disk yet.

    Success is answered only for what is on disk (safety rule 10).
    """

    def __init__(self, incident: str) -> None:
        super().__init__(507, "That was done, but it is not on disk yet. Do not send it again.")
        self.incident = incident


def require_saved(receipt: Receipt) -> Receipt:
    """Return the receipt, or raise `NotSaved` if its events are not on disk yet."""
    if not receipt.saved:
        raise NotSaved(receipt.incident)
    return receipt
