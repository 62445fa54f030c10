"""The pivot method, through the package and the real server."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import permea
from permea import Model
from programs import cli

PIVOTS = Model("localisation", method="pivot")
SMALL: dict[str, Any] = {"tours": 4000, "seed": 1}
EXACT_LENGTH = 8


@pytest.fixture(scope="module")
def store(tmp_path_factory: pytest.TempPathFactory) -> Path:
    return tmp_path_factory.mktemp("store")


@pytest.fixture(scope="module")
def client(store: Path) -> Iterator[permea.Client]:
    with permea.open_store(store, threads=1) as client:
        client.run("localisation", 64, method="pivot", focus={"w": (0.9, 1.3)}, **SMALL)
        client.enumerate("localisation", EXACT_LENGTH)
        yield client


def assert_same_row(ours: dict[str, Any], theirs: dict[str, Any]) -> None:
    assert {name: None if x != x or x == "" else x for name, x in ours.items()} == {
        name: None if x == "" else x for name, x in theirs.items()
    }


def test_pivots_are_a_model_of_their_own(client: permea.Client) -> None:
    job = client.job(1)
    assert (job.model, job.method, job.advice, job.guide_origin) == (PIVOTS, "pivot", "", "")
    assert "<Job 1 succeeded: localisation method=pivot to length 64, 4,000 tours;" in repr(job)
    stored = {one.model: one for one in client.models()}
    assert stored[PIVOTS].lengths == job.kept_lengths == (4, 8, 16, 32, 64)
    assert stored[PIVOTS].axes == {"w": (0.9, 1.3)}
    assert stored[Model("localisation", method="flatperm")].lengths[-1] == EXACT_LENGTH
    assert client.query("localisation", method="flatperm").identical(client.query("localisation"))


def test_a_query_is_the_command_lines(client: permea.Client, store: Path) -> None:
    data = client.query("localisation", [8, 64], w=[1, 1.2], method="pivot")
    assert data.identical(client.query(PIVOTS, [8, 64], w=[1, 1.2], method="Pivot"))
    assert data.model == "localisation method=pivot"
    assert data.log_z.isnull().all() and data.free_energy_error.isnull().all()
    assert data.log_z.dims == ("length", "w") and data.log_z_ratio.long_name
    rows = cli("query", data.model, "--length", "8,64", "-w", "1,1.2", "--data", store)
    for ours, theirs in zip(data.to_dataframe().reset_index().to_dict("records"), rows):
        assert_same_row(ours, theirs)
    assert len(rows) == data.log_z.size


def test_the_ratio_agrees_with_enumeration(client: permea.Client) -> None:
    low, high = client.query("localisation", EXACT_LENGTH, w=[1, 1.2]).log_z.values
    data = client.query(PIVOTS, EXACT_LENGTH, w=1.2)
    assert abs(data.log_z_ratio - (high - low)) < 5 * data.log_z_ratio_error < 0.05


def test_a_histogram_has_fractions(client: permea.Client, store: Path) -> None:
    bins = client.histogram("localisation", method="pivot", dense=False)
    rows = cli("histogram", "localisation", "--method", "pivot", "--data", store)
    assert len(rows) == bins.sizes["bin"]
    for ours, theirs in zip(bins.drop_vars("length").to_dataframe().to_dict("records"), rows):
        assert_same_row(ours, theirs)
    assert "log_fraction" not in client.histogram("localisation")

    dense, answer = client.histogram(PIVOTS, batches=True), client.query(PIVOTS, w=1.2)
    assert dense.log_count.isnull().all() and dense.log_count_error.isnull().all()
    assert np.exp(dense.log_fraction).sum().item() == pytest.approx(1)
    terms = np.exp(dense.log_fraction) * 1.2**dense.m
    changes = np.log((terms * (1 + dense.batch_shift)).sum("m") / terms.sum())
    assert np.log(terms.sum()).item() == pytest.approx(answer.log_z_ratio.item())
    assert np.linalg.norm(changes) == pytest.approx(answer.log_z_ratio_error.item(), rel=1e-3)


def test_a_critical_analysis_reads_the_pivots(client: permea.Client) -> None:
    found = client.critical("localisation", "w", (0.9, 1.3), method="pivot", exponent_curves=True)
    assert found.model == "localisation method=pivot" and found.curve_length.max() == 64
    assert np.isfinite(found.local_exponent.sel(curve_length=64)).any()


def test_localisation_with_sizes_is_a_polymer(client: permea.Client) -> None:
    model = Model("localisation", dimension=3, size=True, method="pivot")
    job = client.run(model, 16, **SMALL)
    assert job.model == Model("polymer", vary="w", lattice="cubic", size=True, method="pivot")
    assert client.query(model).identical(client.query(job.model))
    assert 16 < client.query(model).r2 < 16**2
    assert client.delete_model(model) == 1


def test_a_guide_brings_its_method(client: permea.Client, tmp_path: Path) -> None:
    guide = tmp_path / "guide.permea"
    learned = client.learn(Model("localisation", dimension=4), 16, method="pivot", seed=2)
    assert (learned.method, learned.model.method) == ("learning", "pivot")
    client.export_jobs(guide, job=learned)
    for stream, method in enumerate([None, "pivot"], 1):
        job = client.run(guide=guide, method=method, stream=stream, tours=2000)
        assert (job.method, job.model) == ("pivot", learned.model) and job.guide_origin
    with pytest.raises(permea.InvalidArgumentError, match="method pivot"):
        client.run(guide=guide, method="flatperm", stream=3, tours=2000)
    with pytest.raises(permea.InvalidArgumentError, match="flatperm or pivot, not 'learning'"):
        client.run(guide=guide, method="learning")


@pytest.mark.parametrize("own, given", [("pivot", "flatperm"), ("flatperm", "pivot")])
def test_two_methods_are_refused(client: permea.Client, own: str, given: str) -> None:
    model = Model("localisation", method=own)
    for call in (
        lambda: client.run(model, 8, method=given),
        lambda: client.learn(model, 8, method=given),
        lambda: client.query(model, method=given),
        lambda: client.histogram(model, method=given),
        lambda: client.critical(model, "w", (1, 2), method=given),
    ):
        with pytest.raises(permea.InvalidArgumentError, match=f"method {own}, and not {given}"):
            call()


def test_the_server_refuses_what_pivots_cannot_do(client: permea.Client) -> None:
    with pytest.raises(permea.InvalidArgumentError, match="only the model localisation"):
        client.run("full", 8, method="pivot")
    with pytest.raises(permea.InvalidArgumentError, match="flatperm.*pivot"):
        client.run("localisation", 8, method="pivots")
    with pytest.raises(permea.InvalidArgumentError, match="method pivot"):
        client.enumerate(PIVOTS, 4)


def test_the_bar_names_the_ratio(client: permea.Client, capsys: pytest.CaptureFixture[str]) -> None:
    client.job(1).wait()
    assert "ln Z(w)/Z(1) error" in capsys.readouterr().err


def test_advice_is_printed_once(client: permea.Client, capsys: pytest.CaptureFixture[str]) -> None:
    job = client.run("localisation", 1024, focus={"w": (1, 1.05)}, wait=False).cancel()
    assert "the method pivot" in job.advice
    assert capsys.readouterr().err == f"Note on job {job.id}: {job.advice}\n"
    for awaited, times in ((job, 0), (client.job(job.id), 1)):
        with pytest.raises(permea.JobStoppedError):
            awaited.wait()
        assert capsys.readouterr().err.count(job.advice) == times
    job.delete()


def test_the_description_knows_pivots(client: permea.Client) -> None:
    described = client.describe()
    assert described.options["method"].choices == ("flatperm", "pivot")
    assert described.presets["localisation"].options == ("size", "method")
    assert described.presets["full"].options == ()
    assert described.longest_pivoted_walk == 2**22
