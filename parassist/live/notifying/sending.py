"""This module makes one attempt to send a message through Apprise, and says why it failed.

Apprise says why only in its log, in lines that may quote the address. So those lines are matched
against known causes, and never repeated.
"""

import re
import threading
from concurrent.futures import Future, wait
from typing import Any

from pydantic import SecretStr

from parassist.live.notifying.messages import Message
from parassist.settings.addresses import service_for
from parassist.settings.library_logs import collect_complaints

LONGEST_ATTEMPT = 20.0  # Apprise waits 4 s for each step, which a slow server can string out.
NO_ANSWER = "The server did not answer in time."

_CAUSES = {
    r"certificate.verify|Certificate Error": "The server's certificate is not trusted.",
    r"\[SSL|SSL Error|STARTTLS": "A secure connection could not be made.",
    r"Connection refused|actively refused": "The server refused the connection.",
    r"NameResolution|getaddrinfo|not known|name resolution": "The server's name was not found.",
    r"timed out": NO_ANSWER,
    r"unreachable|No route": "The network is out of reach.",
    r"\(53[045],": "The server refused the user name or password.",
}


def begin(address: SecretStr, message: Message) -> Future[str | None]:
    """Start an attempt, on a thread that cannot hold up the program's exit."""
    attempt: Future[str | None] = Future()
    threading.Thread(
        target=lambda: attempt.set_result(_send(address, message)), name="sending", daemon=True
    ).start()
    return attempt


def problems(*attempts: Future[str | None]) -> list[str | None]:
    """Wait for the attempts, and return why each failed, or None if its server took the message."""
    wait(attempts, LONGEST_ATTEMPT)
    return [attempt.result() if attempt.done() else NO_ANSWER for attempt in attempts]


def _send(address: SecretStr, message: Message) -> str | None:
    complaints = collect_complaints()
    try:
        if _notify(service_for(address), message):
            return None
    except Exception as error:  # Its text may quote the address.
        return f"Apprise failed with {type(error).__name__}."
    said = "\n".join(complaints)
    if status := re.search(r"error=(\d{3})\d*\.$", said, re.MULTILINE):
        return f"The server answered with HTTP status {status[1]}."
    causes = (cause for pattern, cause in _CAUSES.items() if re.search(pattern, said))
    return next(causes, "The server did not take the message.")


def _notify(service: Any, message: Message) -> bool:
    """Send a message as plain text. Apprise escapes the body, but not the title, for markup."""
    from apprise import NotifyFormat

    form = service.resolve_format(NotifyFormat.TEXT)
    title = message.title if form == NotifyFormat.TEXT else message.bare_title
    if service.service_name == "ntfy":
        service.overflow_mode = "truncate"  # ntfy would refuse a long message at every attempt.
        if "=?" in title:  # ntfy would decode it as a header's escape. The body is left alone.
            title = message.bare_title
        if service.priority == "default" and message.tone == "failure":
            service.priority = "max"
    return bool(
        service.notify(
            body=("\n\n" if form == NotifyFormat.MARKDOWN else "\n").join(message.lines),
            title=title if service.title_maxlen else "",
            notify_type=message.tone,
            body_format=NotifyFormat.TEXT,
        )
    )
