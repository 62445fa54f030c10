"""The conda packages, installed from their local channel into a fresh environment."""

from __future__ import annotations

import json
import os
import shutil
from collections.abc import Iterator
from pathlib import Path

import pytest

from deployed import COUNT_IN_PYTHON, WALKS, assert_counts_walks, readme_command
from programs import ROOT, run

# What scripts/conda-package has made.
CHANNEL = Path(os.environ.get("CHANNEL_FOLDER", ROOT / "build" / "channel")).resolve()


@pytest.fixture(scope="module")
def environment(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Path]:
    folder = tmp_path_factory.mktemp("conda") / "environment"
    run("micromamba", "create", "--yes", "--prefix", folder, "--override-channels",
        "--channel", CHANNEL.as_uri(), "--channel", "conda-forge", "permea")
    yield folder
    shutil.rmtree(folder)


def test_the_readme(environment: Path, tmp_path: Path) -> None:
    def shell(command: str) -> str:
        """Nothing of the system's is on the path, so gnuplot too must be the environment's."""
        settings = {"PATH": str(environment / "bin"), "HOME": str(tmp_path)}
        return run("/bin/sh", "-c", command, env=settings, cwd=tmp_path)

    for command in ("run", "query", "diagram"):
        print(shell(readme_command(command)))
    assert (tmp_path / "cut.pdf").read_bytes().startswith(b"%PDF")
    assert_counts_walks(json.loads(shell("permea query full --length 16 --format json"))[0])


def test_a_store_opens_although_the_environment_is_not_active(
    environment: Path, tmp_path: Path
) -> None:
    python = environment / "bin/python"
    count = run(python, "-c", COUNT_IN_PYTHON, env={"PATH": str(tmp_path)}, cwd=tmp_path)
    assert int(count) == WALKS[10]
