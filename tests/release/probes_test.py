"""Metrics, log events, HTTP routes, and programs in Python and C++ see what they saw before."""

from __future__ import annotations

from pathlib import Path

import pytest

from installation import TODAY
from probes import PROBES, python_names
from recordings import RELEASES, assert_kept, read

pytest_plugins = ["pin_fixtures"]

RECORDED = [(release, name) for release in RELEASES for name in PROBES
            if (release / f"{name}.json").exists()]


@pytest.mark.parametrize("folder, name", RECORDED, ids=lambda value: Path(value).name)
def test_probe(folder: Path, name: str) -> None:
    assert_kept(read(folder, name), PROBES[name](TODAY))


def test_new_python_parameters_are_optional(release: Path) -> None:
    present = python_names(TODAY)
    for name, recorded in read(release, "python_names").items():
        for parameter, facts in present[name].get("parameters", {}).items():
            assert "optional" in facts or parameter in recorded["parameters"], name
