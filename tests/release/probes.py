"""What is recorded beside the scenarios. A probe uses an installation, and returns what it saw."""

from __future__ import annotations

import json
from typing import Any, Callable

import gateway_probe
import monitoring_probe
from installation import ROOT, Installation


def python_program(installation: Installation) -> Any:
    return json.loads(installation.output("$PYTHON $PINS/python_program.py"))


def python_names(installation: Installation) -> Any:
    return json.loads(installation.output("$PYTHON $PINS/python_names.py"))


def cpp_program(installation: Installation) -> Any:
    prefix = str(installation.prefix)
    if installation.is_build():
        installation.output('cmake --install "$BUILD" --component development --prefix installed',
                            BUILD=prefix)
        prefix = "installed"
    installation.output(
        'cmake -S "$SOURCES" -B wide -G Ninja -DCMAKE_PREFIX_PATH="$(realpath "$INSTALLED")" && '
        "cmake --build wide", SOURCES=str(ROOT / "tests/deploy/consumers/wide"), INSTALLED=prefix)
    lines = installation.output("wide/wide_core")
    with installation.serve() as address:
        lines += installation.output(f"wide/wide_client {address}")
    return {name: json.loads(value)
            for name, value in (line.split("\t") for line in lines.splitlines())}


PROBES: dict[str, Callable[[Installation], Any]] = {
    "metrics": monitoring_probe.metrics,
    "logs": monitoring_probe.logs,
    "routes": gateway_probe.routes,
    "python_program": python_program,
    "python_names": python_names,
    "cpp_program": cpp_program,
}
