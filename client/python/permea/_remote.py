"""A server at an address, with the CLI's settings for tokens and TLS."""

from __future__ import annotations

import os
import re
from pathlib import Path

import grpc

from ._arguments import FileName
from ._connection import CHANNEL_OPTIONS
from ._errors import InvalidArgumentError


def _setting(given: FileName | None, variable: str) -> str:
    return os.environ.get(variable, "") if given is None else os.fspath(given)


def _read_pem(given: FileName | None, variable: str) -> bytes | None:
    name = _setting(given, variable)
    if not name:
        return None
    content = Path(name).expanduser().read_bytes()
    if b"-----BEGIN " not in content:
        raise InvalidArgumentError(f"{name} is not in PEM format; convert it with openssl")
    return content


def _read_address(given: str | None) -> str:
    address = _setting(given, "PERMEA_SERVER")
    match = re.fullmatch(r"unix:.+|[^/\s]+:(\d+)", address)
    if not match or int(match[1] or 0) > 65535:
        raise InvalidArgumentError(
            f"{address!r} is not HOST:PORT; give one such as '127.0.0.1:50051' or set "
            "PERMEA_SERVER, or use permea.open_store() for a directory"
        )
    return address


class RemoteServer:
    """A Place."""

    patience_seconds = 1.0
    drops_jobs = False

    def __init__(
        self,
        address: str | None,
        token: str | None,
        tls: bool | None,
        ca_cert: FileName | None,
        client_cert: FileName | None,
        client_key: FileName | None,
        tls_name: str | None,
    ) -> None:
        self.name = _read_address(address)

        token = _setting(token, "PERMEA_TOKEN").strip()
        if not re.fullmatch("[!-~]*", token):
            raise InvalidArgumentError("a token is printable ASCII with no space; check its text")
        self.metadata: tuple[tuple[str, str], ...] = (
            (("authorization", f"Bearer {token}"),) if token else ()
        )

        self._credentials = None
        self._options: list[tuple[str, object]] = list(CHANNEL_OPTIONS)
        if tls is False:
            if ca_cert or client_cert or client_key or tls_name:
                raise InvalidArgumentError("tls=False contradicts the TLS settings; drop either")
            return
        roots = _read_pem(ca_cert, "PERMEA_CA_CERT")
        certificate = _read_pem(client_cert, "PERMEA_CLIENT_CERT")
        key = _read_pem(client_key, "PERMEA_CLIENT_KEY")
        tls_name = _setting(tls_name, "PERMEA_TLS_NAME")
        # gRPC aborts the process on half a pair.
        if (certificate is None) != (key is None):
            raise InvalidArgumentError("client_cert and client_key go together; give both")
        if tls_name:
            self._options.append(("grpc.ssl_target_name_override", tls_name))
        asked = tls or os.environ.get("PERMEA_TLS", "").lower() not in ("", "0", "false", "no")
        if asked or roots or certificate or tls_name:
            self._credentials = grpc.ssl_channel_credentials(roots, key, certificate)

    def open_channel(self) -> grpc.Channel:
        if self._credentials is None:
            return grpc.insecure_channel(self.name, self._options)
        return grpc.secure_channel(self.name, self._credentials, self._options)

    def explain_silence(self, details: str) -> str:
        security = "whether it wants TLS" if self._credentials is None else "the certificates"
        return (
            f"cannot reach a server at {self.name} ({details}); check the address, that "
            f"permea-server is running there, and {security}"
        )

    def keeps_server(self) -> bool:
        return False

    def release(self, await_exit: bool) -> None:
        """The server is somebody else's."""
