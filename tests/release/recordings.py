"""What each release left in releases/VERSION, and how today's results are held against it."""

from __future__ import annotations

import json
import math
import subprocess
from pathlib import Path
from typing import Any, Iterator

from installation import HERE

RELEASES = sorted((HERE / "releases").iterdir())


def read(release: Path, name: str) -> Any:
    return json.loads((release / f"{name}.json").read_text())


def unpack_stored_files(release: Path) -> None:
    """Puts the release's stores, guides and backup in the working directory."""
    subprocess.run(["tar", "--extract", "--no-same-owner", "--file", release / "stored.tar.gz"],
                   check=True)


def differences(recorded: Any, present: Any, path: str = "") -> Iterator[str]:
    """Says what has gone or changed. A mapping may gain keys, and a number may round otherwise."""
    if isinstance(recorded, dict) and isinstance(present, dict):
        for key in recorded:
            if key in present:
                yield from differences(recorded[key], present[key], f"{path}/{key}")
            else:
                yield f"{path}/{key} has gone"
    elif isinstance(recorded, list) and isinstance(present, list) and len(recorded) == len(present):
        for index, (old, new) in enumerate(zip(recorded, present)):
            yield from differences(old, new, f"{path}/{index}")
    elif not agree(recorded, present, path):
        yield f"{path} was {recorded!r:.200}, and is {present!r:.200}"


def agree(recorded: Any, present: Any, path: str) -> bool:
    kinds = {type(recorded), type(present)}
    if kinds not in ({float}, {float, int}):
        return len(kinds) == 1 and recorded == present
    # Errors are summed in single precision, and are good to three digits.
    if "_error" in path or "batch_shift" in path:
        return math.isclose(recorded, present, rel_tol=1e-3, abs_tol=1e-7)
    return math.isclose(recorded, present, rel_tol=1e-9, abs_tol=1e-9)


def assert_kept(recorded: Any, present: Any, context: str = "") -> None:
    found = list(differences(recorded, present))
    assert not found, "\n".join([context, *found[:10]])
