"""Lists of shell commands, which are run in order and observed.

In scenarios/NAME.txt, a command with {model} is repeated for each row of scenarios/models.csv, and
may name any of its columns. A remark after "  # " says what outputs.py keeps of the results.
"""

from __future__ import annotations

import csv
import re
from pathlib import Path
from typing import Any

import outputs
from installation import HERE, Installation
from recordings import assert_kept, read


def commands_of(scenario: str) -> list[str]:
    with (HERE / "scenarios/models.csv").open() as file:
        models = list(csv.DictReader(file))
    text = re.sub(r"\\\n *", "", (HERE / f"scenarios/{scenario}.txt").read_text())
    commands = []
    for line in text.splitlines():
        if "{model}" in line:
            commands += [line.format(**model) for model in models]
        elif line and not line.startswith("#"):
            commands.append(line)
    return commands


def results_here() -> dict[Path, int]:
    suffixes = {".csv", ".h5", ".permea", ".png", ".svg", ".pdf"}
    return {path: path.stat().st_mtime_ns for path in sorted(Path().iterdir())
            if path.suffix in suffixes}


def observe(installation: Installation, command: str, options: str = "",
            **variables: str) -> tuple[dict[str, Any], str]:
    """Gives a command's exit status, output and new files, and apart from them its messages."""
    remark = command.partition("  # ")[2]
    before = results_here()
    with_options = f'permea() {{ command permea "$1" {options} "${{@:2}}"; }}\n' if options else ""
    done = installation.run(with_options + command, **variables)
    seen: dict[str, Any] = {"command": command, "status": done.returncode}
    if not done.stdout and done.returncode != 0:
        seen["output"] = None
    elif done.stdout and "--format json" in command:
        seen["output"] = outputs.read_json(done.stdout, remark)
    elif done.stdout and "--format csv" in command:
        seen["output"] = outputs.read_csv(done.stdout, remark)
    for path, changed in results_here().items():
        if before.get(path) != changed:
            seen[path.name] = outputs.read_file(path, remark)
    return seen, done.stderr


def replay(installation: Installation, release: Path, scenario: str, options: str = "",
           **variables: str) -> None:
    """Repeats the commands that the release recorded. Each `permea` also gets the options."""
    for recorded in read(release, scenario):
        seen, messages = observe(installation, recorded["command"], options, **variables)
        assert_kept(recorded, seen, f"{recorded['command']}\n{messages}")
