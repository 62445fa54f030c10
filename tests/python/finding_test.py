"""Where open_store() looks for its server."""

from __future__ import annotations

import shutil
import sys
from pathlib import Path

from programs import ROOT, run

FIND = "from permea._programs import find_program; print(find_program('permea-server'))"


def test_the_wheel_comes_first_then_the_path_then_the_environment(tmp_path: Path) -> None:
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", tmp_path / "env")
    shutil.copytree(ROOT / "client/python/permea", tmp_path / "site/permea")
    settings = {"PATH": str(tmp_path / "path"), "PYTHONPATH": str(tmp_path / "site")}
    for folder in ("env/bin", "path", "site/permea_programs/bin"):
        server = tmp_path / folder / "permea-server"
        server.parent.mkdir(parents=True, exist_ok=True)
        server.touch(mode=0o755)
        assert run(tmp_path / "env/bin/python", "-c", FIND, env=settings) == f"{server}\n"
