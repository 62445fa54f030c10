"""scripts/reproduce, at the budget that tries every step on short walks."""

import csv
import os
import re
import shlex
import signal
import subprocess
from pathlib import Path

import pytest

from programs import PROGRAMS, ROOT
from shell import answer, finish

OUTPUT = Path("my paper")


def start(flags):
    words = [ROOT / "scripts/reproduce", "--permea", "permea", "--output", OUTPUT]
    return subprocess.Popen(
        words + shlex.split(flags), stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True,
        env={**os.environ, "PATH": f"{PROGRAMS}:{os.environ['PATH']}"}, start_new_session=True)


def interrupt(flags, once_it_says, number):
    """Signals the whole process group, as a terminal does."""
    process = start(flags)
    assert any(once_it_says in line for line in process.stderr)
    os.killpg(process.pid, number)
    return finish(process)


def jobs():
    return answer(f"jobs --data '{OUTPUT}/data'")


def results():
    files = [*OUTPUT.glob("figures/*"), *OUTPUT.glob("findings/*")]
    return {file: (file.stat().st_size, file.stat().st_mtime_ns) for file in files}


def test_it_survives_an_interruption_and_repeats_nothing():
    assert interrupt("--budget tiny", "Job 3", signal.SIGINT).returncode == 130

    whole = finish(start("--budget tiny"))
    assert whole.returncode == 0, whole.stderr
    assert whole.stdout == (OUTPUT / "table.md").read_text()
    assert re.search(r"\| 0\.631\(4\) \| 0\.[567][0-9]+ ± 0\.0", whole.stdout)
    jobs_before = jobs()
    assert [job["tours"] for job in jobs_before] == [1000] * 25
    for name in ("pulled-bisolvent", "pulled-localised", "localised-bisolvent", "boundary",
                 "exponents", "localisation", "three-parameters", "growth", "collapse"):
        for extension in "png", "csv":
            assert (OUTPUT / f"figures/{name}.{extension}").stat().st_size > 0

    findings = subprocess.check_output(
        [PROGRAMS / "permea", "critical", "localised-bisolvent", "-w", "0.5", "-b", "0.7:1.4",
         "--format", "csv", "--data", OUTPUT / "data"], text=True)
    kept = (OUTPUT / "findings/sides.csv").read_text()
    assert list(csv.reader(kept.splitlines())) == list(csv.reader(findings.splitlines()))

    results_before = results()
    assert finish(start("--budget tiny")).stdout == whole.stdout
    assert jobs() == jobs_before
    assert results() == results_before


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_the_running_job(number):
    done = interrupt("--budget 2.5", "Job 1", number)
    assert done.returncode == 128 + number
    assert "the same command continues it" in done.stderr
    [job] = jobs()
    assert (job["state"], job["length"], job["budget_seconds"]) == ("cancelled", 128, 62.5)


@pytest.mark.parametrize("flags", ["--budget soon", "--budget 0", "--budget", "--fast"])
def test_a_bad_flag_is_refused_before_anything_is_made(flags):
    done = finish(start(flags))
    assert done.returncode == 2 and "--help" in done.stderr
    assert os.listdir() == []
