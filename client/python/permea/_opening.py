"""The two ways to get a client."""

from __future__ import annotations

import os

from . import _arguments as arguments
from ._arguments import Duration
from ._client import Client
from ._errors import warn
from ._files import FileName
from ._remote import RemoteServer, read_address, read_reconnect_seconds, read_tls
from ._signatures import suggesting_keywords


@suggesting_keywords
def connect(
    address: str | None = None,
    *,
    token: str | None = None,
    tls: bool | None = None,
    ca_cert: FileName | None = None,
    client_cert: FileName | None = None,
    client_key: FileName | None = None,
    tls_name: str | None = None,
    timeout: Duration = 10,
) -> Client:
    """Connects to a running permea-server, and checks that it accepts the credentials.

    What is left out comes from the CLI's variables: PERMEA_SERVER, PERMEA_TOKEN, PERMEA_TLS,
    PERMEA_CA_CERT, PERMEA_CLIENT_CERT, PERMEA_CLIENT_KEY and PERMEA_TLS_NAME. PERMEA_RECONNECT is
    how long Job.wait() waits for a server that restarts.

    Args:
        address: HOST:PORT.
        tls: True for TLS with gRPC's usual roots. Each of the next four implies it.
        ca_cert: The PEM file of the authority that signed the server's certificate.
        client_cert, client_key: PEM files, for a server that wants mutual TLS.
        tls_name: The name in the server's certificate, if it is not HOST.
        timeout: How long to wait for the first answer.
    """
    server = RemoteServer(
        read_address(address),
        read_tls(tls, ca_cert, client_cert, client_key, tls_name),
        read_reconnect_seconds(),
        token,
    )
    client = Client(server, arguments.seconds("timeout", timeout))
    if server.exposes_token():
        warn(f"the token goes to {server.name} unencrypted; use TLS or an SSH tunnel")
    return client


@suggesting_keywords
def open_store(
    directory: FileName | None = None,
    *,
    threads: int | None = None,
    program: FileName = "permea-server",
    timeout: Duration = 10,
) -> Client:
    """Opens a data directory on this machine, and creates it if it is missing.

    If another process serves the directory, the client attaches to it. Otherwise it starts a
    server, which only the directory's owner can reach. Jobs outlive the client and Python: that
    server exits when the client is gone and the last job has finished. A store that may only be
    read answers questions, and refuses changes.

    Args:
        directory: Default: PERMEA_DATA, or else ./permea-data.
        threads: The threads of a server that is started. Default: one for each usable CPU.
        program: The name or the path of permea-server.
        timeout: How long to wait for the first answer, once a server listens.
    """
    # This module needs Linux, and connect() must work on other systems too.
    from ._local import LocalDirectory

    if directory is None:
        directory = os.environ.get("PERMEA_DATA") or "permea-data"
    location = LocalDirectory(directory, program, arguments.optional_whole("threads", threads))
    client = Client(location, arguments.seconds("timeout", timeout))
    if threads is not None and not location.owns_server():
        warn(
            f"threads={threads} is not applied, since another process already serves "
            f"{location.name}; give it to run() instead"
        )
    return client
