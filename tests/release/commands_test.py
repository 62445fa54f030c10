"""The commands keep their flags, output fields, files and exit statuses."""

from __future__ import annotations

from pathlib import Path

from credentials import CLIENT_SETTINGS, SERVER_SETTINGS, WRITER, as_flags, write_credentials
from installation import TODAY
from scenarios import replay

pytest_plugins = ["pin_fixtures"]


def test_on_a_directory(release: Path) -> None:
    replay(TODAY, release, "commands", "--data store --checkpoint-seconds 20")


def test_on_a_server(release: Path) -> None:
    write_credentials(TODAY)
    with TODAY.serve(as_flags(SERVER_SETTINGS)) as address:
        options = f"--server {address} --tls {as_flags(CLIENT_SETTINGS)} --reconnect 5s"
        replay(TODAY, release, "commands", options, PERMEA_TOKEN=WRITER)


def test_those_that_choose_their_own_directory(release: Path) -> None:
    replay(TODAY, release, "local")
