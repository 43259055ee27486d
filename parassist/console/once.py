"""A page gives each act a key. Sent again, as after a lost answer, it gets the first answer."""

import asyncio

from starlette.datastructures import Headers
from starlette.responses import JSONResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

HEADER = "x-parassist-act"
REMEMBERED = 2000


def forget(response: Response) -> None:
    """It holds a secret, which is given once. Neither a browser nor `Once` keeps it."""
    response.headers["cache-control"] = "no-store"


class Once:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._answers: dict[tuple[str, str], asyncio.Future[list[Message]]] = {}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        act = Headers(scope=scope).get(HEADER) if scope.get("method") == "POST" else None
        if not act:
            await self._app(scope, receive, send)
        elif (first := self._answers.get((act, scope["path"]))) is None:
            await self._answer((act, scope["path"]), scope, receive, send)
        elif messages := await asyncio.shield(first):
            for message in messages:
                await send(dict(message))
        else:
            detail = "That failed the first time. Check the log before you try again."
            await JSONResponse({"detail": detail}, 409)(scope, receive, send)

    async def _answer(
        self, key: tuple[str, str], scope: Scope, receive: Receive, send: Send
    ) -> None:
        answer = self._answers[key] = asyncio.get_running_loop().create_future()
        if len(self._answers) > REMEMBERED:
            del self._answers[next(iter(self._answers))]
        messages: list[Message] = []

        async def keep(message: Message) -> None:
            messages.append(dict(message))
            await send(message)

        try:
            await self._app(scope, receive, keep)
        finally:
            if messages and (b"cache-control", b"no-store") in messages[0].get("headers", ()):
                self._answers.pop(key, None)
                messages = []
            answer.set_result(messages)
