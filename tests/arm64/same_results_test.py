"""The cross-compiled programs under qemu-user, beside this machine's own."""

from __future__ import annotations

import json
import shutil
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
import pytest

from deployed import wait_until
from programs import PROGRAMS, ROOT, run
from raw_job import RawJob, read_job

CROSS = ROOT / "build/arm64"
EMULATOR = ["qemu-aarch64", "-L", str(CROSS / "sysroot")]
PERMEA = {"x86-64": [str(PROGRAMS / "permea")], "arm64": [*EMULATOR, str(CROSS / "bin/permea")]}

# Their fixed weights are 0 or powers of two. The long walks reach older stretches of their sites.
EXACT_MODELS = [
    "full --length 24",
    "pulled-bisolvent --length 32",
    "pulled-localised --length 64 --focus w=1:2,y=1.5",
    "localised-bisolvent --length 32",
    "localisation --length 600 --keep 64",
    "localised-bisolvent --fix b=0 --length 100",
    "full --fix b=0.5,w=2,y=4 --length 64",
    "full --dimension 3 --length 16",
    "localisation --dimension 3 --interface-dimension 1 --length 100",
    "pulled-bisolvent --dimension 4 --length 16",
    "localisation --dimension 4 --interface-dimension 2 --length 100",
    "collapse --length 140",
    "polymer --vary w,k --fix u=2 --walks trails --wall --lattice fcc --length 24",
    "copolymer --vary b,u --sequence HHP --lattice honeycomb --length 32",
]
# The powers of these weights come from long double, which has 64 bits on x86-64 and 113 on arm64.
ROUNDED_MODELS = [
    "localised-bisolvent --fix w=6 --length 64",
    "pulled-localised --fix y=0.3 --length 64",
    "full --fix b=0.7,w=1.3,y=1.9 --length 300",
]
LARGEST_ROUNDING = 1e-14


def cli(system: str, data: Path, command: str) -> Any:
    return json.loads(run(*PERMEA[system], *command.split(), "--data", data, "--format", "json"))


def stored_job(system: str, data: Path) -> RawJob:
    file = data.with_suffix(".permea")
    run(*PERMEA[system], "backup", "--data", data, "--output", file)
    return read_job(file)


def assert_same_tallies(first: RawJob, second: RawJob, rounding: float = 0) -> None:
    assert first.learned == second.learned and first.shapes == second.shapes
    assert np.count_nonzero(first.sums) > 1000
    np.testing.assert_allclose(first.sums, second.sums, rtol=rounding, atol=0)


@pytest.mark.parametrize("model", EXACT_MODELS + ROUNDED_MODELS)
def test_a_seed_gives_the_same_tallies(model: str, tmp_path: Path) -> None:
    x86, arm = (cli(system, tmp_path / system, f"run {model} --seed 1 --tours 500")
                for system in PERMEA)
    assert x86["steps"] == arm["steps"]
    first, second = (stored_job(system, tmp_path / system) for system in PERMEA)
    assert_same_tallies(first, second, LARGEST_ROUNDING if model in ROUNDED_MODELS else 0)


@pytest.mark.parametrize("origin", PERMEA)
def test_a_stopped_job_goes_on_alike_on_both(origin: str, tmp_path: Path) -> None:
    data = tmp_path / "stopped"
    words = "run pulled-localised --length 32 --seed 2 --tours 1e9 --precision 1e-9 --threads 1"
    with subprocess.Popen([*PERMEA[origin], *words.split(), "--data", data]) as process:
        try:
            wait_until(lambda: any(data.glob("socket/*")), "the command serves its directory")
            wait_until(lambda: any(job["tours"] for job in cli(origin, data, "jobs")), "it samples")
        finally:
            process.terminate()
    [stopped] = cli(origin, data, "jobs")
    assert stopped["state"] == "cancelled" and stopped["tours"] > 0

    tours = stopped["tours"] + 2000
    for system in PERMEA:
        shutil.copytree(data, tmp_path / system, ignore=shutil.ignore_patterns("socket"))
        assert cli(system, tmp_path / system, f"resume 1 --tours {tours}")["tours"] == tours
    # Each reads the store that the other wrote last.
    assert_same_tallies(stored_job("x86-64", tmp_path / "arm64"),
                        stored_job("arm64", tmp_path / "x86-64"))


@pytest.mark.parametrize("job", ["run full --length 16 --seed 3 --tours 2000",
                                 "enumerate full --length 10"])
def test_the_arm64_server_answers_alike(job: str, tmp_path: Path) -> None:
    query = "query full -b 0:2:3 -w 0.5:4:3 -y 0.5:4:3"
    cli("x86-64", tmp_path / "x86-64", job)
    expected = cli("x86-64", tmp_path / "x86-64", query)

    words = [*EMULATOR, str(CROSS / "bin/permea-server"), "--listen", "127.0.0.1:0", "--data"]
    with subprocess.Popen([*words, tmp_path / "arm64"], stdout=subprocess.PIPE) as server:
        try:
            assert server.stdout is not None and server.stdout.readline().startswith(b"listening")
            cli("x86-64", tmp_path / "arm64", job)
            answers = cli("x86-64", tmp_path / "arm64", query)
        finally:
            server.terminate()
    assert server.returncode == 0 and len(answers) == 27
    for answer, row in zip(answers, expected):
        for field, value in row.items():
            tolerance = 1e-3 if field.endswith("_error") else 1e-9
            assert answer[field] == pytest.approx(value, rel=tolerance), field
