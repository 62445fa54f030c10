"""One version of Permea, used from outside: its two programs and its Python package."""

from __future__ import annotations

import contextlib
import json
import os
import socket
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterator, Mapping

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]


@dataclass(frozen=True)
class Installation:
    """Runs shell commands in the working directory, with none of the developer's settings."""

    prefix: Path  # a build folder, or what scripts/install-release made

    def is_build(self) -> bool:
        return (self.prefix / "CMakeCache.txt").exists()

    def environment(self, variables: Mapping[str, str]) -> dict[str, str]:
        package = ROOT / "client/python" if self.is_build() else self.prefix / "python"
        return {
            **{name: text for name, text in os.environ.items() if not name.startswith("PERMEA_")},
            "PATH": f"{self.prefix / 'bin'}:{os.environ['PATH']}",
            "PYTHON": sys.executable,
            "PYTHONPATH": str(package),
            "PINS": str(HERE),
            **variables,
        }

    def run(self, command: str, **variables: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            ["bash", "-c", command], env=self.environment(variables), stdin=subprocess.DEVNULL,
            capture_output=True, text=True, timeout=300)

    def output(self, command: str, **variables: str) -> str:
        """The standard output of a command that must succeed."""
        done = self.run(command, **variables)
        assert done.returncode == 0, f"{command} failed:\n{done.stdout}{done.stderr}"
        return done.stdout

    def ask(self, command: str, **variables: str) -> Any:
        """What a `permea` command prints as JSON."""
        return json.loads(self.output(f"permea {command} --format json", **variables))

    @contextlib.contextmanager
    def start(self, command: str, **variables: str) -> Iterator[subprocess.Popen[str]]:
        """Runs one program in the background, and sends it SIGTERM at the end."""
        with subprocess.Popen(
            ["bash", "-c", f"exec {command}"], env=self.environment(variables), text=True,
            stdin=subprocess.PIPE, stdout=subprocess.PIPE,
        ) as process:
            try:
                yield process
            finally:
                process.terminate()

    @contextlib.contextmanager
    def serve(self, flags: str = "", **variables: str) -> Iterator[str]:
        """Serves ./served on a free port, with the log in ./log, and yields the address."""
        command = f"permea-server --data served --listen 127.0.0.1:0 {flags} 2>log"
        with self.start(command, **variables) as server:
            yield listening_address(server)


# What the tests check.
TODAY = Installation(Path(os.environ.get("PERMEA_PROGRAMS", ROOT / "build/bin")).resolve().parent)

# A job that only a test ends.
ENDLESS_JOB = "run localisation --length 8 --keep 8 --threads 1 --time 10m"


def next_line(process: subprocess.Popen[str]) -> str:
    assert process.stdout is not None
    return process.stdout.readline().strip()


def listening_address(server: subprocess.Popen[str]) -> str:
    line = next_line(server)
    assert line.startswith("listening on "), "the server did not start"
    return line.removeprefix("listening on ")


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def wait_until(condition: Callable[[], object], what: str, seconds: float = 60) -> None:
    give_up = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < give_up, f"waited in vain until {what}"
        time.sleep(0.02)
