"""A limit of the machine gives an answer, or an error that names it."""

from __future__ import annotations

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pytest

import permea
from programs import PROGRAMS, Server, cli, run

NOBODY = 65534

# The package is loaded first, since another user may be unable to read it.
SCRIPT = """
import os, resource, permea, permea._local
if os.getuid() == 0:
    os.setgroups([])
    os.setgid({user})
    os.setuid({user})
def limit(name, most):
    resource.setrlimit(getattr(resource, "RLIMIT_" + name), (most, most))
def open_store():
    return permea.open_store("store", program="./permea-server")
try:
    {statements}
except permea.PermeaError as error:
    print(*(kind.__name__ for kind in type(error).__mro__), error)
"""


@pytest.fixture
def folder() -> Iterator[Path]:
    """Yields a folder that every user can write, with a server that every user can run."""
    with tempfile.TemporaryDirectory() as name:
        os.chmod(name, 0o777)
        shutil.copy(PROGRAMS / "permea-server", name)
        yield Path(name)


def as_plain_user(folder: Path, *statements: str) -> str:
    """Returns what the statements print, or their PermeaError. Root would ignore the limits."""
    script = SCRIPT.format(user=NOBODY, statements="; ".join(statements))
    package = str(Path(permea.__file__).parents[1])
    settings = {**os.environ, "PYTHONPATH": package}
    return run(sys.executable, "-c", script, cwd=folder, env=settings, timeout=120)


@pytest.mark.parametrize("spare", [0, 2, 5, 8])
def test_open_files(folder: Path, spare: int) -> None:
    most = f"len(os.listdir('/proc/self/fd')) + {spare}"
    said = as_plain_user(folder, f"limit('NOFILE', {most})", "open_store()")
    assert "ulimit -n" in said and "OSError" in said


def test_threads(folder: Path) -> None:
    assert "ulimit -u" in as_plain_user(folder, "limit('NPROC', 1)", "open_store()")


def test_the_size_of_a_file(folder: Path) -> None:
    said = as_plain_user(
        folder,
        "client = open_store()",
        "client.enumerate('full', 4)",
        "limit('FSIZE', 10)",
        "client.export_jobs('all.permea')",
    )
    assert "ulimit -f" in said
    assert {file.name for file in folder.iterdir()} == {"permea-server", "store"}


def test_a_server_that_dies_as_it_starts(folder: Path) -> None:
    (folder / "permea-server").write_text("#!/bin/sh\nkill -KILL $$\n")
    said = as_plain_user(folder, "limit('AS', 1 << 40)", "open_store()")
    assert "FailedPreconditionError" in said and f"(`ulimit -v`) to {1 << 30}" in said


def test_a_server_that_is_no_program(folder: Path) -> None:
    (folder / "permea-server").write_bytes(bytes(100))
    assert "built for this machine" in as_plain_user(folder, "open_store()")


def test_a_store_that_may_only_be_read(folder: Path) -> None:
    store = folder / "store"
    cli("enumerate", "full", "--length", 8, "--data", store)
    run("chmod", "-R", "a+rX,a-w", store)
    (store / "socket").chmod(0)
    said = as_plain_user(
        folder,
        "client = open_store()",
        "print(round(float(client.query('full', b=0.5, w=2).log_z), 4))",
        "client.export_jobs('all.permea')",
        "client.enumerate('full', 2)",
    )
    assert said.startswith("9.4066\nFailedPreconditionError")
    assert (folder / "all.permea").stat().st_size > 0


@pytest.mark.skipif(os.getuid() != 0, reason="only root can act as two users")
def test_a_store_that_another_user_serves_or_hides(folder: Path) -> None:
    with Server(folder / "store"):
        assert as_plain_user(folder, "open_store()").startswith("PermissionDeniedError")
    (folder / "store").chmod(0o700)
    assert as_plain_user(folder, "open_store()").startswith("PermissionDeniedError")
