"""What routes depend on: the assistant, and a caller who is allowed."""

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


def _one_of(*roles: str) -> Callable[[HTTPConnection], Awaitable[Caller]]:
    async def caller(connection: HTTPConnection) -> Caller:
        return (await _access(connection)).require(connection, *roles)

    return caller


dispatcher = _one_of("dispatcher")

TheServices = Annotated[Services, Depends(_services)]
TheAssistant = Annotated[Assistant, Depends(_assistant)]
TheAccess = Annotated[Access, Depends(_access)]
Anyone = Annotated[Caller, Depends(_one_of(*PEOPLE, CAD))]
Reader = Annotated[Caller, Depends(_one_of(*PEOPLE))]
Actor = Annotated[Caller, Depends(_one_of(*ACTORS))]
ActorOrCad = Annotated[Caller, Depends(_one_of(*ACTORS, CAD))]
Dispatcher = Annotated[Caller, Depends(dispatcher)]


class NotSaved(HTTPException):
    """Safety rule 10: success is answered only for what is on disk."""

    def __init__(self, incident: str) -> None:
        super().__init__(507, "That was done, but it is not on disk yet. Do not send it again.")
        self.incident = incident


def saved(receipt: Receipt) -> Receipt:
    if not receipt.saved:
        raise NotSaved(receipt.incident)
    return receipt
