"""This module keeps Apprise and the libraries under it out of the log, since they quote addresses.

Apprise says why a message failed only in its log, so a thread can collect those lines for itself.
"""

import logging
import threading
import warnings

_own = threading.local()


def silence() -> None:
    """Stop every record of those libraries from reaching a log, at any level."""
    for library in ("oauthlib", "requests_oauthlib", "urllib3"):
        logging.getLogger(library).setLevel(logging.CRITICAL + 1)
    warnings.filterwarnings("ignore", "Unverified HTTPS request")  # It names the host.
    apprise = logging.getLogger("apprise")
    apprise.setLevel(logging.DEBUG)  # A socket's error is logged at this level.
    apprise.addFilter(_collect)
    apprise.propagate = False  # A filter does not see the records of the loggers below it.
    apprise.addHandler(logging.NullHandler())


def collect_complaints() -> list[str]:
    """Return a list that gains what Apprise says of failures on this thread. Never show it."""
    complaints: list[str] = []
    _own.complaints = complaints
    return complaints


def _collect(record: logging.LogRecord) -> bool:
    if record.levelno >= logging.WARNING or "Exception" in str(record.msg)[:20]:
        getattr(_own, "complaints", []).append(record.getMessage())
    return False
