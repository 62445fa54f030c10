"""A job of pivots is a job like any other, and its answers say what they do not know."""

import csv
import math
import signal
from pathlib import Path

import pytest

from shell import answer, attempt, eventually, finish, refusal, start

MODEL = "localisation --method pivot"
JOB = f"{MODEL} --length 40 --focus w=1:1.2 --seed 1"


def histogram(flags=""):
    return answer(f"histogram {MODEL} {flags}")


def test_it_gives_the_ratio_of_z_and_no_ln_z():
    job = answer(f"run {MODEL} --size --length 12 --focus w=0.5:1.5 --tours 20000 --seed 1")
    assert (job["method"], job["model"]) == ("pivot", "polymer vary=w size method=pivot")
    answer("enumerate localisation --size --length 12")
    at_one, exact = answer("query localisation --size -w 1,1.5")
    unit, found = answer(f"query {MODEL} --size -w 1,1.5")
    assert found["reliable"] and (unit["log_z_ratio"], unit["log_z_ratio_error"]) == (0, 0)
    exact["log_z_ratio"] = exact["log_z"] - at_one["log_z"]
    # One of these is off by five errors less than once in 5,000 times.
    for name in "log_z_ratio density_m variance_m gamma r2 r2_perpendicular rg2".split():
        assert abs(found[name] - exact[name]) < 5 * found[f"{name}_error"] < 0.1 * exact[name]

    unknown = ["log_z", "log_z_error", "free_energy", "free_energy_error"]
    assert [found[name] for name in unknown] == [None] * 4
    [row] = csv.DictReader(attempt(f"query {MODEL} --size --format csv").stdout.splitlines())
    assert [row[name] for name in unknown] == [""] * 4
    assert "cannot give log_z" in refusal(f"curves {MODEL} --size --quantity log_z", 2)

    bins = histogram("--size")
    assert {one["log_count"] for one in bins} == {None}
    assert sum(math.exp(one["log_fraction"]) for one in bins) == pytest.approx(1, abs=1e-3)


def test_the_methods_keep_their_samples_apart():
    answer(f"run {JOB} --tours 500")
    assert "name the method pivot" in refusal("query localisation")
    answer("run localisation --method flatperm --length 8 --tours 500")
    assert "name the method pivot" in refusal("query localisation --length 40")
    assert "name the method flatperm" in refusal(f"query {MODEL} --length 7")
    lengths = {model["model"]: model["lengths"] for model in answer("models")}
    assert lengths == {"localisation": "1,2,3,4,5,6,7,8", "localisation method=pivot": "5,10,20,40"}

    marker = next(Path().glob("*/permea-store"))
    assert "format 2" in marker.read_text()
    assert answer(f"delete {MODEL} --yes")["deleted_jobs"] == 1
    assert "format 1" in marker.read_text()
    assert answer("query localisation")[0]["length"] == 8


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_it_has_the_same_bits_on_any_threads_and_after_a_stop(number):
    job = f"{MODEL} --length 3000 --focus w=1:1.05 --seed 1 --tours 60000"
    answer(f"run {job} --threads 3 --data straight")
    running = start(f"run {job} --threads 1 --data stopped --checkpoint-seconds 0.2")
    assert any("sampling" in line for line in running.stderr)
    eventually(lambda: answer("jobs --data stopped")[0]["tours"] > 10000)
    running.send_signal(number)
    finish(running)
    assert 0 < answer("jobs --data stopped")[0]["tours"] < 60000
    answer("export --job 1 --data stopped --output job.permea")
    answer("import job.permea --data moved")
    answer("resume 1 --threads 2 --data moved")
    for length in 3000, 11:
        assert histogram(f"--length {length} --data moved") == histogram(
            f"--length {length} --data straight")


def test_shards_add_up_with_a_guide_and_without():
    answer(f"learn {JOB} --output guide.permea")
    for stream, work in enumerate(["--guide guide.permea", "--guide guide.permea", JOB]):
        job = answer(f"shard {work} --stream {stream} --tours 8000 --output {stream}.permea")
        assert job["method"] == "pivot"
    errors = []
    for stream in range(3):
        answer(f"import {stream}.permea")
        [found] = answer(f"query {MODEL} -w 1.1")
        assert found["reliable"]
        errors.append(found["density_m_error"])
    # It should be 0.58 of the first, and is above 0.95 less than once in 1,000 times.
    assert errors[-1] < 0.95 * errors[0]
    assert "another model, method" in refusal("run localisation --guide guide.permea", 2)


def test_a_precision_ends_the_job():
    job = answer(f"run {JOB} --precision 3e-3")
    [found] = answer(f"query {MODEL} -w 1.2")
    assert found["reliable"]
    assert found["log_z_ratio_error"] == pytest.approx(job["worst_error"])
    assert job["worst_error"] <= 3e-3


def test_a_run_that_is_too_short_is_flagged():
    answer(f"run {MODEL} --length 1024 --focus w=1:1.1 --tours 300 --seed 1")
    [found] = answer(f"query {MODEL} -w 1.1")
    assert not found["reliable"] and "autocorrelation times" in found["reason"]


@pytest.mark.parametrize("command, remedy", [
    ("run full --method pivot --length 64", "only the model localisation"),
    ("run collapse --method pivot --length 64", "only the model localisation"),
    ("run polymer --vary w --lattice triangular --method pivot --length 64", "leave the method"),
    (f"run {MODEL} --fix w=1.01 --length 64", "with a focus on the w"),
    (f"run {MODEL} --length 4096 --focus w=2:3", "use flatPERM"),
    (f"enumerate {MODEL} --length 8", "leave the method pivot out"),
    ("run localisation --length 65536", "or the method pivot"),
    ("run localisation --method pivots --length 64", "use flatperm or pivot"),
])
def test_what_does_not_suit_is_refused_with_the_remedy(command, remedy):
    assert remedy in refusal(command, 2)


def test_a_job_that_pivots_would_beat_says_so():
    done = attempt("run localisation --length 4096 --focus w=1:1.1 --time 0.1s")
    assert "Note: at this length and focus the method pivot" in done.stderr
    assert "the method pivot" in answer("jobs")[0]["advice"]
    assert answer("run localisation --length 16 --tours 10")["advice"] == ""


def test_the_critical_point_comes_from_a_fit_over_the_ladder():
    answer(f"run {MODEL} --dimension 3 --length 2048 --focus w=0.95:1.03 --tours 60000 --seed 1")
    search = f"critical {MODEL} --dimension 3 -w 0.9:1.1"
    found = {one["quantity"]: one for one in answer(search) if one["method"] == "scaling_fit"}
    assert found["w_c"]["preferred"] and found["w_c"]["longest_length"] == 2048
    # Scaling gives these two values. The errors are whole ones, and mostly systematic.
    for name, expected, largest in ("w_c", 1, 0.02), ("phi_m", 0.4124, 0.15):
        error = math.hypot(found[name]["value_error"], found[name]["systematic_error"])
        assert abs(found[name]["value"] - expected) < 3 * error < 3 * largest
    for figure in "exponents", "extrapolation", "scaling":
        answer(f"{search} --figure {figure} --output {figure}.svg")
        assert Path(f"{figure}.svg").stat().st_size > 0
