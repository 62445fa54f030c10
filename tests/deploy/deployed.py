"""What the deployment tests share: the manifests, patience, and the truth to compare with."""

from __future__ import annotations

import math
import os
import re
import time
from pathlib import Path
from typing import Any, Callable

import yaml

from programs import ROOT

# What long/build-image has made.
BUILT = Path(os.environ.get("IMAGE_FOLDER", ROOT / "build" / "image")).resolve()
# What long/two-commands and long/make-python-root have made.
ROOTS = Path(os.environ.get("ROOTS_FOLDER", ROOT / "build" / "roots")).resolve()
CONSUMER = ROOT / "tests/deploy/consumers/small"

# Self-avoiding walks on the square lattice, by their steps: OEIS A001411.
WALKS = {10: 44100, 16: 17245332}

# A program for an installed client, which prints WALKS[10].
COUNT_IN_PYTHON = """
import math, permea
with permea.open_store("counted") as client:
    client.enumerate("localisation", length=10)
    print(round(math.exp(client.query("localisation", length=10).log_z.item())))
"""


def readme_command(name: str) -> str:
    """The README's first example of `permea NAME`."""
    return str(re.findall(f"(?m)^    (permea {name} .*)", (ROOT / "README.md").read_text())[0])


def manifests(name: str) -> list[Any]:
    """The documents of a YAML file under deploy/."""
    return list(yaml.safe_load_all((ROOT / "deploy" / name).read_text()))


def wait_until(condition: Callable[[], object], what: str, seconds: float = 300) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting until {what}"
        time.sleep(0.1)


def assert_counts_walks(answer: Any) -> None:
    """Checks a sampled answer at weights of 1. Five standard errors fail once in 50,000 runs."""
    assert answer["reliable"] and 0 < answer["log_z_error"] < 0.02
    assert abs(answer["log_z"] - math.log(WALKS[answer["length"]])) < 5 * answer["log_z_error"]
