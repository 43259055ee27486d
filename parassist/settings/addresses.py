"""This module reads the Apprise addresses that alarms are sent to, and names them safely.

Any part of an address may be a secret, even its host. So nothing here repeats more of one than its
scheme. Apprise is slow to import, so that waits for the first address.
"""

import hashlib
import re
from functools import cache
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit

from pydantic import SecretStr

from parassist.settings import library_logs

if TYPE_CHECKING:
    from apprise import AppriseAsset, NotifyBase

_EXAMPLES = "such as ntfys://HOST/TOPIC, mailtos://USER:PASSWORD@DOMAIN or https://HOST/PATH"
_SCHEME = re.compile(r"[a-z][a-z0-9]*(?=://)", re.IGNORECASE)
_ANOTHER = re.compile(r"[\s,;][a-z][a-z0-9]*://", re.IGNORECASE)


def digest(address: SecretStr) -> str:
    """Return a hash that identifies an address in a private file."""
    return hashlib.sha256(address.get_secret_value().encode()).hexdigest()


def masked(address: SecretStr) -> str:
    """Return the name that an address is shown and spoken by, such as "ntfys address 48213"."""
    scheme = address.get_secret_value().partition("://")[0].lower()
    return f"{scheme} address {int(digest(address), 16) % 90000 + 10000}"


def service_for(address: SecretStr) -> "NotifyBase":
    """Return a new Apprise service for an address, or raise a `ValueError` that is safe to show."""
    url = address.get_secret_value()
    if not url.isprintable() or _ANOTHER.search(url):
        raise ValueError("give one address at a time, on one line")
    if not (scheme := _SCHEME.match(url)):
        raise ValueError(f"an address begins with its service, {_EXAMPLES}")
    asset = _asset()

    from apprise import Apprise
    from apprise.plugins import N_MGR

    name = scheme[0].lower()
    if name not in ("http", "https") and name not in N_MGR:
        raise ValueError(f"Apprise has no such service. Write an address {_EXAMPLES}")
    try:
        fields = _fields(url, name)
        service = Apprise.instantiate(fields, asset) if fields else None
    except Exception:  # Its text may quote the address.
        fields, service = {}, None
    if service is None:
        raise ValueError(
            f"Apprise cannot use this {name}:// address. A part of it is missing or mistyped, or"
            " the service needs a library that is not installed"
        )
    if fields["schema"].startswith("ntfy") and fields["mode"] == "cloud" and fields.get("port"):
        # Apprise would take the host's name for a topic on the public ntfy.sh.
        raise ValueError("the address needs a topic after its host, as in ntfys://HOST:PORT/TOPIC")
    if getattr(service, "topics", None) == []:
        raise ValueError(f"the address needs a topic, as in {name}://HOST/TOPIC")
    return service


def _fields(url: str, scheme: str) -> dict[str, Any]:
    """Return an address's parts as Apprise takes them, or none if it cannot be read.

    A web address is a JSON webhook, unless Apprise knows it as a service's, as it does for Teams.
    """
    from apprise.plugins import url_to_dict

    parse: Any = url_to_dict
    fields: dict[str, Any] = parse(url) or {}
    # Apprise takes any web address with /notify/ in its path for a server of its own.
    if scheme in ("http", "https") and fields.get("schema", "apprise").startswith("apprise"):
        parts = urlsplit(url)
        fields = parse(f"{scheme.replace('http', 'json')}://{parts.netloc}") or {}
        # The query is the webhook's, to the letter. Apprise would read it as its own options.
        path = parts.path + (f"?{parts.query}" if parts.query else "")
        return fields and fields | {"fullpath": path}
    if fields and scheme in ("mqtt", "mqtts"):
        fields.setdefault("qos", 1)  # At 0, a broker that refuses the message looks like success.
    return fields


@cache
def _asset() -> "AppriseAsset":
    """Return Apprise's options, once the libraries that would log an address are silenced."""
    from apprise import AppriseAsset

    library_logs.silence()
    return AppriseAsset(
        app_id="parassist",
        app_desc="parassist",
        app_url="",
        image_url_mask="",  # Otherwise each message has its reader fetch an icon from GitHub.
        image_url_logo="",
        image_path_mask=False,
        interpret_emojis=False,
        http_redirects=False,  # A redirected POST loses its body, and looks like success.
        allow_path=[],  # An address typed into a page must not read this computer's files.
    )
