"""Every test runs in an empty folder, with no setting of the developer's."""

import os

import pytest


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in [name for name in os.environ if name.startswith("PERMEA_")]:
        if name not in ("PERMEA_PROGRAMS", "PERMEA_SHARDS"):
            monkeypatch.delenv(name)
