"""Polymers, through the package and the real server."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pytest

import permea
from permea import Model
from programs import cli

pytestmark = pytest.mark.filterwarnings("error:Reading")

STIFF = Model("polymer", vary="k,u", size=True)


@pytest.fixture(scope="module")
def store(tmp_path_factory: pytest.TempPathFactory) -> Path:
    return tmp_path_factory.mktemp("store")


@pytest.fixture(scope="module")
def client(store: Path) -> Iterator[permea.Client]:
    with permea.open_store(store, threads=1) as client:
        client.enumerate(STIFF, 8)
        yield client


# The values are from the project's reference enumeration, polymer_exact.jsonl.
@pytest.mark.parametrize(
    "model, length, weights, field, value",
    [
        ("collapse", 14, {"u": 2.1}, "rg2", 4.3111716857),
        (Model("polymer", vary="b,k", lattice="fcc", size=True), 6, {"b": 0.5, "k": 0.7},
         "density_t", 0.71919786211),
        (Model("polymer", vary="w,u", walks="trails"), 13, {"w": 1.5, "u": 3},
         "covariance_mc", 0.037594828527),
        (Model("copolymer", vary="b,u", sequence="hp2(HP)H2"), 13, {"b": 1.6, "u": 2.5},
         "log_z", 17.626651323),
        (Model("adsorption", ceiling=3, size=True), 14, {"w": 2.2}, "r2", 80.094445676),
    ],
)
def test_enumeration_gives_the_reference(
    client: permea.Client, model: str | Model, length: int, weights: dict[str, float], field: str,
    value: float,
) -> None:
    job = client.enumerate(model, length)
    data = client.query(model, **weights)
    assert data[field].item() == pytest.approx(value, rel=1e-9)
    assert data.identical(client.query(job.model, **weights))
    assert client.model(model).model == job.model


@pytest.mark.parametrize(
    "model",
    [
        Model("polymer", vary=[]),
        Model("polymer", {"u": 0, "w": 2}, lattice="honeycomb", size=True),
        Model("polymer", vary=["u", "y"], lattice="cubic", wall=True, ceiling=2, height="absolute"),
        Model("polymer", vary="w", lattice="hypercubic", interface_dimension=2),
        Model("polymer", vary="b", lattice="square", walks="self-avoiding", sequence="hhp"),
    ],
)
def test_the_server_returns_the_model_that_was_written(client: permea.Client, model: Model) -> None:
    assert client.enumerate(model, 3).model == model
    assert model in {stored.model for stored in client.models()}
    assert client.query(model).length == 3
    assert client.delete_model(model) == 1


def test_a_grid_is_the_command_lines(client: permea.Client, store: Path) -> None:
    grid = client.query(STIFF, k=[0, 0.5], u=[0, 1, 2])
    assert grid.r2.dims == ("u", "k") and np.allclose(grid.r2.sel(k=0), 8**2)
    assert grid.model == "polymer vary=u,k size" and grid.density_t.long_name
    (row,) = cli("query", grid.model, "-u", 2, "-k", 0.5, "--data", store)
    assert grid.rg2.sel(u=2, k=0.5).item() == pytest.approx(row["rg2"], rel=1e-12)
    table = client.query(STIFF, points={"U": [2, 1], "k": [0.5, 0]})
    assert table.rg2.values.tolist() == pytest.approx([row["rg2"], grid.rg2.sel(u=1, k=0).item()])


def test_a_histogram_has_contacts_and_turns(client: permea.Client) -> None:
    counts = np.exp(client.histogram(STIFF).log_count)
    assert counts.dims == ("c", "t")
    assert [counts.sum().item(), counts.sel(c=0, t=0).item()] == pytest.approx([5916, 4])


def test_the_sizes_of_bins_give_a_querys(client: permea.Client) -> None:
    model = Model("collapse", lattice="honeycomb")
    client.run(model, 24, tours=500, seed=1)
    bins, answer = client.histogram(model, batches=True), client.query(model, u=2)
    terms = np.exp(bins.log_count) * 2.0**bins.c
    mean = (terms * bins.rg2).sum("c") / terms.sum("c")
    terms = terms * (1 + bins.batch_shift)
    replicates = (terms * (bins.rg2 + bins.rg2_batch_change)).sum("c") / terms.sum("c")
    error = np.sqrt(((replicates - mean) ** 2).sum())
    assert mean.item() == pytest.approx(answer.rg2.item())
    assert error.item() == pytest.approx(answer.rg2_error.item(), rel=1e-3)
    assert (bins.r2_error > 0).any()


def test_a_sequence_gives_the_length(client: permea.Client, tmp_path: Path) -> None:
    (tmp_path / "protein.fasta").write_text(">short\nHPPH\nhpph*\n")
    protein = Model("hp-protein", sequence=tmp_path / "protein.fasta")
    jobs = [client.enumerate(protein), client.learn(protein), client.run(protein, tours=100)]
    assert {(job.length, job.model.sequence) for job in jobs} == {(7, "HPPHHPPH")}
    with pytest.raises(permea.InvalidArgumentError, match="length"):
        client.run("collapse")
    with pytest.raises(permea.InvalidArgumentError, match=r"\b3\b"):
        client.run(Model("hp-protein", sequence="HPXH"))


def test_a_height_names_the_polymer(client: permea.Client) -> None:
    client.enumerate(Model("polymer", vary="y", height="signed"), 4)
    data = client.query("polymer vary=y", y=1, height="signed")
    assert data.density_h.item() == pytest.approx(0)
    assert data.model == "polymer vary=y height=signed"
    assert client.histogram("polymer vary=y", height="signed").h.min() == -4
    assert client.model(data.model).height_rule == "signed"


def test_a_collapse_is_sought_along_u(client: permea.Client) -> None:
    model = Model("collapse", lattice="triangular")
    job = client.run(model, 32, tours=2000, seed=1, focus={"u": (1, 2.5)})
    assert job.focus == client.model(model).axes == {"u": (1, 2.5)}
    found = client.critical(model, "u", (1, 2.5), order_parameter="rg2", exponent_curves=True)
    assert {"u_c", "nu"} <= set(found.quantity.values) and found.order_parameter == "rg2"
    assert found.local_exponent.dims == ("curve_length", "u")


def test_a_polymer_moves_between_stores(client: permea.Client, tmp_path: Path) -> None:
    client.export_jobs(tmp_path / "stiff.permea", model=STIFF)
    with permea.open_store(tmp_path / "other") as other:
        assert other.import_jobs(tmp_path / "stiff.permea").models == (STIFF,)


def test_every_described_option_is_a_field_of_model(client: permea.Client) -> None:
    described = client.describe()
    assert described.presets["collapse"].stands_for == "polymer vary=u size"
    assert described.presets["full"].stands_for is None
    assert described.options["walks"].choices == ("self-avoiding", "trails")
    for name, option in described.options.items():
        word = name if option.example is None else f"{name}={option.example}"
        assert Model(f"polymer {word}").name == "polymer"
    with pytest.raises(permea.InvalidArgumentError):
        client.enumerate(Model("full", lattice="cubic"), 2)
