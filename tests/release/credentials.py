"""The tokens and certificates of a server that admits only some clients."""

from __future__ import annotations

from pathlib import Path

from installation import Installation

WRITER = "a-token-that-may-read-and-write-the-store"
READER = "a-token-that-may-only-read-the-store"

SERVER_SETTINGS = {"--token-file": "tokens", "--tls-cert": "server.crt", "--tls-key": "server.key",
                   "--tls-client-ca": "ca.crt"}
CLIENT_SETTINGS = {"--ca-cert": "ca.crt", "--client-cert": "client.crt",
                   "--client-key": "client.key", "--tls-name": "permea.test"}


def as_flags(settings: dict[str, str]) -> str:
    return " ".join(f"{flag} {value}" for flag, value in settings.items())


def write_credentials(installation: Installation) -> None:
    """Writes the files that both sets of settings name."""
    Path("tokens").write_text(f"{WRITER} read-write\n{READER} read-only  # a comment\n")
    new = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -days 2"
    signed = "-CA ca.crt -CAkey ca.key -addext basicConstraints=CA:FALSE"
    for name, options in [("ca", ""), ("client", signed),
                          ("server", f"{signed} -addext subjectAltName=DNS:permea.test")]:
        installation.output(f"{new} -subj /CN={name} -keyout {name}.key -out {name}.crt {options}")
