"""Records what an installed release stores and does, in a new folder releases/VERSION.

Usage: /usr/bin/python3 tests/release/record.py PREFIX    (see scripts/install-release)
"""

from __future__ import annotations

import json
import os
import re
import shutil
import signal
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable

from installation import HERE, Installation
from probes import PROBES
from recordings import unpack_stored_files
from scenarios import commands_of, observe

GUIDES = {
    "full": "full --length 6 --keep 6 --focus b=0.5,y=1:2",
    "fixed": "localised-bisolvent --fix w=6 --dimension 3 --length 12 --keep 12",
}


def stop_midway(release: Installation, command: str, directory: str, stop: signal.Signals,
                is_midway: Callable[[Any], Any]) -> None:
    """Signals the command later and later, until its job is left in the state that is wanted."""
    for attempt in range(200):
        shutil.rmtree(directory, ignore_errors=True)
        with release.start(f"permea {command} 2>/dev/null") as process:
            time.sleep(0.05 * 1.1 ** (attempt % 40))
            process.send_signal(stop)
            process.wait()
        # Opening the store could change it, so a copy is asked.
        shutil.rmtree("copy", ignore_errors=True)
        release.run(f"cp -r {directory} copy")
        jobs = release.ask("jobs --data copy")
        if jobs and jobs[0]["state"] != "succeeded" and is_midway(jobs[0]):
            return
    sys.exit(f"record: permea {command} never stopped midway")


def leave_work_half_done(release: Installation) -> None:
    """Makes the directories that scenarios/resuming.txt finishes."""
    def sampling(job: Any) -> bool:
        return bool(0.3 < job["tours"] / job["budget_tours"] < 1)

    short = "localisation --length 16 --keep 16 --tours 30000"
    stop_midway(release, "run localisation --length 256 --keep 16 --focus w=1:2 --tours 32 "
                "--seed 1 --data learning", "learning", signal.SIGTERM,
                lambda job: job["tours"] == 0 and 0.03 < job["fraction_done"] < 0.09)
    stop_midway(release, f"run {short} --seed 2 --checkpoint-seconds 0.05 --data sampling",
                "sampling", signal.SIGKILL, sampling)
    stop_midway(release, "enumerate localisation --length 19 --threads 1 --data enumerating",
                "enumerating", signal.SIGINT, lambda job: job["fraction_done"] > 0.5)
    stop_midway(release, "shard --guide guide.permea --stream 7 --tours 30000 --output 7.permea",
                "permea-shard-7", signal.SIGTERM, sampling)
    stop_midway(release, f"shard {short} --seed 4 --stream 8 --output 8.permea",
                "permea-shard-8", signal.SIGTERM, sampling)
    release.output("rm -rf copy 7.permea 8.permea")


def unused_flags(release: Installation) -> list[str]:
    """Lists what the release's help offers and no scenario or test gives."""
    def flags(command: str) -> set[str]:
        return set(re.findall(r"^  (-[-a-z]+) ", release.output(f"{command} --help"), re.MULTILINE))

    def missing(command: str, wanted: set[str], text: str) -> list[str]:
        return [f"{command} {flag}" for flag in sorted(wanted - set(re.findall(r"[-\w]+", text)))]

    tests = "".join(path.read_text() for path in HERE.glob("*.py") if path.name != "record.py")
    lines = [line for path in HERE.glob("scenarios/*.txt") for line in commands_of(path.stem)]
    lines += tests.splitlines()
    common = flags("permea jobs")
    unused = missing("permea", common, tests)
    unused += missing("permea-server", flags("permea-server"), " ".join(lines))
    for name in re.findall(r"^  ([a-z]+)  ", release.output("permea --help"), re.MULTILINE):
        uses = " ".join(line for line in lines if f"permea {name}" in line)
        unused += missing(f"permea {name}", flags(f"permea {name}") - common | {name}, uses)
    return unused


def write(path: Path, value: Any) -> None:
    """Writes a line for each command or key, with twelve digits for each number."""
    def compact(part: Any) -> str:
        rounded = json.loads(json.dumps(part), parse_float=lambda x: float(f"{float(x):.12g}"))
        return json.dumps(rounded, separators=(",", ":"))

    if isinstance(value, list):
        path.write_text("[\n" + ",\n".join(map(compact, value)) + "\n]\n")
    else:
        lines = [compact({key: part})[1:-1] for key, part in value.items()]
        path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def record(release: Installation, scratch: Path, folder: Path) -> None:
    def enter_new_folder() -> None:
        os.chdir(tempfile.mkdtemp(dir=scratch))

    def run(scenario: str) -> None:
        write(folder / f"{scenario}.json", [observe(release, c)[0] for c in commands_of(scenario)])

    enter_new_folder()
    run("making")
    for name, flags in GUIDES.items():
        release.output(f"permea learn {flags} --seed 1 --output {name}.permea --data {scratch}/own")
    leave_work_half_done(release)
    release.output(f"tar --create --gzip --exclude socket --file {folder}/stored.tar.gz *")
    for scenario in ["answers", "continuing", "resuming"]:
        enter_new_folder()
        unpack_stored_files(folder)
        run(scenario)
    for scenario in ["commands", "local"]:
        enter_new_folder()
        run(scenario)
    for name, probe in PROBES.items():
        enter_new_folder()
        write(folder / f"{name}.json", probe(release))


def main(prefix: str) -> None:
    release = Installation(Path(prefix).resolve())
    named = re.fullmatch(r"permea ([\d.]+)\+g(\w+)\n", release.output("permea --version"))
    if not named:
        sys.exit("record: this was not built from a commit; use scripts/install-release")
    target = HERE / "releases" / named[1]
    if target.exists():
        sys.exit(f"record: {target} exists, and a release is recorded only once")
    if unused := unused_flags(release):
        sys.exit(f"record: first add these to a scenario or a test: {', '.join(unused)}")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "recording")
        folder.mkdir()
        (folder / "commit").write_text(named[2] + "\n")
        record(release, Path(scratch), folder)
        shutil.copytree(folder, target)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
