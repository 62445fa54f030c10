"""The built programs, as a test runs them."""

from __future__ import annotations

import json
import os
import subprocess
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
PROGRAMS = Path(os.environ.get("PERMEA_PROGRAMS", ROOT / "build" / "bin")).resolve()


def run(*words: object, **options: Any) -> str:
    """Returns the output of a command that must succeed. The options are subprocess.run's."""
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True, **options)
    assert done.returncode == 0, f"{done.args} failed:\n{done.stdout}{done.stderr}"
    return str(done.stdout)


def cli(*words: object) -> Any:
    """Returns what a `permea` command prints as JSON."""
    return json.loads(run(PROGRAMS / "permea", *words, "--format", "json"))


class Server:
    """A permea-server on a free port of the loopback, for a `with` statement."""

    def __init__(self, directory: Path, *flags: object, listen: str = "127.0.0.1:0") -> None:
        words = [PROGRAMS / "permea-server", "--data", directory, "--listen", listen, *flags]
        self.process = subprocess.Popen(
            [str(word) for word in words], stdout=subprocess.PIPE, text=True
        )
        assert self.process.stdout is not None
        line = self.process.stdout.readline()
        assert line.startswith("listening on "), "the server did not start"
        self.address = line.split()[-1]

    def stop(self) -> None:
        if self.process.returncode is None:
            self.process.terminate()
            self.process.communicate()

    def __enter__(self) -> Server:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
