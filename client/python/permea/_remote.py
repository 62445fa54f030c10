"""A server at an address, with the CLI's settings for tokens and TLS."""

from __future__ import annotations

import ipaddress
import math
import os
import re
import socket
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import _arguments as arguments
from ._connection import CHANNEL_OPTIONS, RECONNECT_SECONDS
from ._errors import InvalidArgumentError, UnauthenticatedError
from ._files import FileName, full_path
from ._relay import Endpoint

_SWITCH = {
    **dict.fromkeys(("1", "true", "t", "yes", "y"), True),
    **dict.fromkeys(("", "0", "false", "f", "no", "n"), False),
}


def _setting(given: FileName | None, variable: str) -> str:
    return os.environ.get(variable, "") if given is None else os.fspath(given)


def _file_setting(given: FileName | None, variable: str) -> Path | None:
    name = _setting(given, variable)
    return full_path(name) if name else None


def _read_pem(path: Path | None, kind: str) -> bytes | None:
    if path is None:
        return None
    content = path.read_bytes()
    if f"{kind}-----".encode() not in content or b"ENCRYPTED" in content:
        raise InvalidArgumentError(
            f"{path} holds no {kind} to use; give a file in PEM format without a passphrase"
        )
    return content


@dataclass(frozen=True)
class Tls:
    ca_cert: Path | None
    client_cert: Path | None
    client_key: Path | None
    server_name: str


def read_tls(
    asked: bool | None,
    ca_cert: FileName | None,
    client_cert: FileName | None,
    client_key: FileName | None,
    server_name: str | None,
) -> Tls | None:
    if asked is not None and not asked:
        if ca_cert or client_cert or client_key or server_name:
            raise InvalidArgumentError("tls=False contradicts the TLS settings; drop either")
        return None
    if asked is None:
        text = os.environ.get("PERMEA_TLS", "")
        if text.lower() not in _SWITCH:
            raise InvalidArgumentError(f"PERMEA_TLS: {text!r} is neither 1 nor 0; set it to either")
        asked = _SWITCH[text.lower()]
    tls = Tls(
        _file_setting(ca_cert, "PERMEA_CA_CERT"),
        _file_setting(client_cert, "PERMEA_CLIENT_CERT"),
        _file_setting(client_key, "PERMEA_CLIENT_KEY"),
        _setting(server_name, "PERMEA_TLS_NAME"),
    )
    # gRPC aborts the process on half a pair.
    if (tls.client_cert is None) != (tls.client_key is None):
        raise InvalidArgumentError("client_cert and client_key go together; give both")
    return tls if asked or tls.ca_cert or tls.client_cert or tls.server_name else None


def read_address(given: str | None) -> str:
    address = _setting(given, "PERMEA_SERVER")
    match = re.fullmatch(r"unix:.+|[^/\s]+:([0-9]+)", address)
    if not match or not 0 < int(match[1] or 1) < 65536:
        raise InvalidArgumentError(
            f"{address!r} is not HOST:PORT; give one such as '127.0.0.1:50051' or set "
            "PERMEA_SERVER, or use permea.open_store() for a directory"
        )
    return address


def read_reconnect_seconds() -> float:
    text = os.environ.get("PERMEA_RECONNECT")
    seconds = arguments.seconds("PERMEA_RECONNECT", text) if text else RECONNECT_SECONDS
    if not 0 <= seconds < math.inf:
        raise InvalidArgumentError(
            f"PERMEA_RECONNECT: {text!r} is no time to wait; give one such as 90s or 5m, or 0"
        )
    return seconds


def _is_loopback(address: str) -> bool:
    try:
        found = socket.getaddrinfo(address.rpartition(":")[0].strip("[]"), None)
    except OSError:
        return False
    return all(ipaddress.ip_address(entry[4][0]).is_loopback for entry in found)


class RemoteServer:
    """The Location of a server at an address. Its pickle names its files, and holds no token."""

    retry_seconds = 1.0
    drops_jobs = False
    is_new = False

    def __init__(
        self,
        address: str,
        tls: Tls | None,
        reconnect_seconds: float,
        token: str | None,
        token_withheld: bool = False,
    ) -> None:
        """A token that is None comes from PERMEA_TOKEN."""
        self.name = address
        self.reconnect_seconds = reconnect_seconds
        self._tls = tls
        self._endpoint: Endpoint | None = None
        self._token = _setting(token, "PERMEA_TOKEN").strip()
        self._token_from_variable = self._token == _setting(None, "PERMEA_TOKEN").strip()
        self._token_withheld = token_withheld
        self.metadata: tuple[tuple[str, str], ...] = (
            (("authorization", f"Bearer {self._token}"),) if self._token else ()
        )

    def __reduce__(self) -> tuple[Any, ...]:
        # The variable may be meant for another server, unless it was used for this one.
        token = None if self._token and self._token_from_variable else ""
        withheld = self._token_withheld or (bool(self._token) and not self._token_from_variable)
        return RemoteServer, (self.name, self._tls, self.reconnect_seconds, token, withheld)

    def exposes_token(self) -> bool:
        """Says whether a token crosses a network unencrypted."""
        if not self._token or self._tls or self.name.startswith("unix:"):
            return False
        return not _is_loopback(self.name)

    def locate(self) -> Endpoint:
        # The files are read late, since unpickling must not fail, and once, since they may vanish.
        self._endpoint = self._endpoint or self._read_endpoint()
        return self._endpoint

    def _read_endpoint(self) -> Endpoint:
        if self._token_withheld:
            raise UnauthenticatedError(
                f"the token for {self.name} is never pickled; connect() here, and take a live job "
                "from client.job(job.id). A token in PERMEA_TOKEN needs no such step"
            )
        if not re.fullmatch("[!-~]{0,4096}", self._token):
            raise InvalidArgumentError(
                "a token is up to 4096 characters of printable ASCII with no space; check its text"
            )
        if self._tls is None:
            return Endpoint(self.name, CHANNEL_OPTIONS)
        options: tuple[tuple[str, object], ...] = CHANNEL_OPTIONS
        if self._tls.server_name:
            options += (("grpc.ssl_target_name_override", self._tls.server_name),)
        pem = (
            _read_pem(self._tls.ca_cert, "CERTIFICATE"),
            _read_pem(self._tls.client_key, "PRIVATE KEY"),
            _read_pem(self._tls.client_cert, "CERTIFICATE"),
        )
        return Endpoint(self.name, options, pem)

    def explain_no_answer(self, details: str) -> str:
        security = "whether it wants TLS" if self._tls is None else "the certificates"
        return (
            f"cannot reach a server at {self.name} ({details}); check the address, that "
            f"permea-server is running there, and {security}"
        )

    def owns_server(self) -> bool:
        return False

    def release(self, await_exit: bool) -> None:
        """Does nothing, since this client did not start the server."""
