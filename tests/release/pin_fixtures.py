"""The fixtures of every test here."""

from __future__ import annotations

from pathlib import Path

import pytest

from recordings import RELEASES


@pytest.fixture(autouse=True)
def empty_working_directory(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.fixture(params=RELEASES, ids=[folder.name for folder in RELEASES])
def release(request: pytest.FixtureRequest) -> Path:
    """The folder of each release's recordings."""
    return Path(request.param)
