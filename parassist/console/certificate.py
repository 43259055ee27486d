"""This module makes a self-signed TLS certificate, for a server that has none of its own."""

import ipaddress
import os
import socket
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from parassist.radio.ports import own_addresses

LIFETIME = timedelta(days=800)  # Apple's devices refuse more than 825.
RENEW_WITHIN = timedelta(days=30)


def ensure_self_signed(folder: Path, host: str) -> tuple[Path, Path]:
    """Return the paths of the certificate and its key, making them first if necessary.

    The files are reused while they cover the host's names and are not about to expire, so that
    browsers need to trust them only once.
    """
    certificate, key = folder / "certificate.pem", folder / "key.pem"
    machine, is_everywhere = socket.gethostname(), host in ("0.0.0.0", "::")
    # Skip link-local addresses: an adapter with no network takes a different one each time.
    addresses = [each for each in own_addresses() if not each.startswith("169.254.")]
    hosts = [*(addresses if is_everywhere else [host]), machine, "localhost", "127.0.0.1"]
    needed = set(map(_general_name, hosts))
    if not (key.exists() and needed <= _names_in(certificate)):
        # The old names stay, so that one certificate serves a computer on two networks in turn.
        others = (f"{machine.partition('.')[0]}.local", "::1", *addresses)
        _write(certificate, key, needed | _names_in(certificate) | set(map(_general_name, others)))
    return certificate, key


def fingerprint(certificate: Path) -> str:
    """Return the certificate's SHA-256 fingerprint, in the form that browsers show."""
    loaded = x509.load_pem_x509_certificate(certificate.read_bytes())
    return loaded.fingerprint(hashes.SHA256()).hex(":").upper()


def _general_name(host: str) -> x509.GeneralName:
    try:
        return x509.IPAddress(ipaddress.ip_address(host))
    except ValueError:
        return x509.DNSName(host.encode("idna").decode())


def _names_in(certificate: Path) -> set[x509.GeneralName]:
    """Return the names that a certificate covers: none if it is unreadable or will soon expire."""
    with suppress(OSError, ValueError, x509.ExtensionNotFound):
        loaded = x509.load_pem_x509_certificate(certificate.read_bytes())
        if loaded.not_valid_after_utc > datetime.now(UTC) + RENEW_WITHIN:
            return set(loaded.extensions.get_extension_for_class(x509.SubjectAlternativeName).value)
    return set()


def _write(certificate: Path, key_file: Path, names: set[x509.GeneralName]) -> None:
    """Write a new private key, and a self-signed certificate for `names`."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    subject = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, "parassist")])
    signed = (
        x509.CertificateBuilder()
        .subject_name(subject)
        .issuer_name(subject)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + LIFETIME)
        .add_extension(x509.SubjectAlternativeName(names), critical=False)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem, plain = serialization.Encoding.PEM, serialization.NoEncryption()
    with open(key_file, "wb", opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
        file.write(key.private_bytes(pem, serialization.PrivateFormat.PKCS8, plain))
    certificate.write_bytes(signed.public_bytes(pem))
