"""Questions in terms of energies, a force and a temperature, against sums over every walk."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import matplotlib.figure
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import permea
from mock_server import MockServer
from square_walks import quantities, square_walks

pytestmark = pytest.mark.filterwarnings("error::permea.PermeaWarning")

LENGTH = 7
STICKY = {"w": -1}
FIELDS = ["energy", "specific_heat", "entropy"]


@pytest.fixture(scope="module")
def client(tmp_path_factory: pytest.TempPathFactory) -> Iterator[permea.Client]:
    with permea.open_store(tmp_path_factory.mktemp("store"), threads=1) as client:
        client.enumerate("full", LENGTH)
        client.enumerate("localisation", LENGTH)
        yield client


def exact(temperature: float, force: float = 0, b: float = 0, w: float = 0) -> list[float]:
    """Returns FIELDS for the energies b and w. The entropy is Gibbs's sum."""
    v, m, height = np.transpose([quantities(walk) for walk in square_walks(LENGTH)])
    energy = b * v + w * m - force * np.maximum(height, 0)
    p = np.exp(-energy / temperature)
    p /= p.sum()
    mean = p @ energy
    heat = p @ (energy - mean) ** 2 / temperature**2
    return [mean / LENGTH, heat / LENGTH, -p @ np.log(p) / LENGTH]


def fields(point: xr.Dataset) -> Any:
    return pytest.approx([float(point[name]) for name in FIELDS], rel=1e-9, abs=1e-12)


@pytest.mark.parametrize("seed", range(8))
def test_any_grid_agrees_with_enumeration(client: permea.Client, seed: int) -> None:
    draw = random.Random(seed)
    energy = {name: draw.uniform(-1, 1) for name in draw.sample("bw", draw.randint(0, 2))}
    forces, temperatures = ([draw.uniform(0.4, 2) for _ in range(size)] for size in (2, 3))
    grid = client.query("full", [LENGTH], T=temperatures, force=forces, energy=energy)
    assert grid.specific_heat.dims == ("length", "force", "temperature")
    for force in forces:
        for temperature in temperatures:
            point = grid.sel(length=LENGTH, force=force, temperature=temperature)
            assert exact(temperature, force, **energy) == fields(point)
    assert all(grid[name].long_name and not grid[f"{name}_error"].any() for name in FIELDS)
    assert grid.y.dims == ("force", "temperature")
    np.testing.assert_allclose(grid.y, np.exp(grid.force / grid.temperature))
    for name, each in energy.items():
        assert grid[name].dims == ("temperature",) and grid.attrs[f"energy_{name}"] == each
        np.testing.assert_allclose(grid[name], np.exp(-each / grid.temperature))


def test_a_weight_varies_beside_the_temperature(client: permea.Client) -> None:
    grid = client.query("full", b=[0.5, 2], temperature=[1, 2, 3], energy=STICKY)
    assert grid.log_z.dims == ("b", "temperature")
    np.testing.assert_allclose(grid.log_z, client.query("full", b=[0.5, 2], w=grid.w).log_z)
    point = client.query("full", T=2, energy=STICKY)
    assert point.w.dims == () and float(point.w) == pytest.approx(math.exp(0.5))


def test_a_sample_has_errors(client: permea.Client) -> None:
    """Of three values, one is five errors off with a probability below 1 in 10,000."""
    client.run("pulled-bisolvent", LENGTH, tours=4000, seed=1)
    point = client.query("pulled-bisolvent", T=1.2, force=0.3, energy={"b": -0.4})
    for name, truth in zip(FIELDS, exact(1.2, 0.3, b=-0.4)):
        assert abs(point[name] - truth) < 5 * point[f"{name}_error"] < 0.05


@pytest.mark.parametrize("name", ["T", "temperature", " Temperature"])
def test_a_table_of_temperatures_and_forces(client: permea.Client, name: str) -> None:
    table = pd.DataFrame({name: [1, 2], "force": [0.5, 0]})
    for energy in ({}, STICKY):
        path = client.query("full", points=table, energy=energy)
        assert path.y.dims == ("point",)
        assert exact(1, 0.5, **energy) == fields(path.isel(point=0))
        assert exact(2, 0, **energy) == fields(path.isel(point=1))
    beside = client.query("full", points=table[[name]], force=[0, 1, 2], energy=STICKY)
    assert (beside.w.dims, beside.y.dims) == (("point",), ("point", "force"))
    assert exact(2, 1, w=-1) == fields(beside.sel(point=1, force=1))


@pytest.mark.parametrize(
    "model, asked", [("full", {"force": [0.5, 1]}), ("full", {"y": 2}), ("localisation", {})]
)
def test_an_answer_can_be_asked_again(
    client: permea.Client, model: str, asked: dict[str, Any]
) -> None:
    first = client.query(model, T=[1, 2], energy=STICKY, **asked)
    for table in (first, first.to_dataframe()):
        with pytest.warns(permea.PermeaWarning, match="Reading"):
            again = client.query(model, points=table, energy=STICKY)
            as_weights = client.query(model, points=table)
        np.testing.assert_allclose(again.specific_heat, first.specific_heat.values.ravel())
        np.testing.assert_allclose(np.sort(as_weights.log_z), np.sort(first.log_z, axis=None))
        assert "energy" not in as_weights


def test_a_temperature_beside_weights_is_only_a_label(client: permea.Client) -> None:
    with pytest.warns(permea.PermeaWarning, match="Reading w from points, and not 'T'"):
        assert "energy" not in client.query("full", points={"T": [300], "w": [2]})


@pytest.mark.parametrize(
    "asked, words",
    [
        ({"T": 1, "temperature": 1, "energy": STICKY}, "only one"),
        ({"T": 1}, "energy"),
        ({"points": {"T": [1]}}, "energy"),
        ({"energy": STICKY}, "temperature"),
        ({"force": 1}, "temperature"),
        ({"T": 0, "energy": STICKY}, "temperature"),
        ({"T": 1, "energy": -1}, "dict"),
        ({"T": 1, "energy": {"w": [1, 2]}}, "one number"),
        ({"T": 1, "energy": STICKY, "w": 2}, r"\bw\b"),
        ({"T": 1, "energy": STICKY, "points": {"w": [2]}}, r"\bw\b"),
        ({"energy": STICKY, "points": {"T": [1], "w": [2]}}, r"\bw\b"),
        ({"T": 1, "force": 1, "y": 2}, r"\by\b"),
    ],
)
def test_a_bad_question_names_its_cause(
    client: permea.Client, asked: dict[str, Any], words: str
) -> None:
    with pytest.raises(permea.InvalidArgumentError, match=words):
        client.query("full", **asked)


def test_a_focus_spans_the_weights_of_its_corners(tmp_path: Path) -> None:
    focus = {"T": (0.5, 2), "force": (0, 1)}
    with permea.open_store(tmp_path, threads=1) as client:
        jobs = [
            client.run("pulled-localised", 6, tours=10, focus=focus, energy=STICKY),
            client.learn("pulled-localised", 6, focus=focus, energy=STICKY),
        ]
    for job in jobs:
        assert job.focus["w"] == pytest.approx((math.exp(0.5), math.exp(2)))
        assert job.focus["y"] == pytest.approx((1, math.exp(2)))


def test_the_boundary_of_directed_walks_on_a_wall(client: permea.Client) -> None:
    """They leave the wall where y^2 = w - 1, which at no force is at T = 1 / ln 2."""
    lines = client.directed_boundaries(b=0, T=(0.5, 2), force=(0.01, 1), energy=STICKY)
    [line] = [each for each in lines if "localised" in each.phases]
    pull_off = line.temperature / 2 * np.log(np.exp(1 / line.temperature) - 1)
    np.testing.assert_allclose(line.force, pull_off, atol=1e-6)
    assert line.first_order

    found = client.critical("directed", "T", (1, 2), b=0, energy=STICKY, length=256)
    assert float(found.critical_weight) == pytest.approx(1 / math.log(2), abs=0.02)
    traced = client.critical("directed", "force", (0.05, 1), b=0, T=[0.6, 0.9], energy=STICKY,
                             length=256)
    assert traced.critical_weight.dims == ("temperature",) and traced.b.dims == ()
    pull_off = traced.temperature / 2 * np.log(np.exp(1 / traced.temperature) - 1)
    np.testing.assert_allclose(traced.critical_weight, pull_off, atol=0.01)


@pytest.mark.parametrize("field", [None, "density_m"])
@pytest.mark.parametrize("x", [None, "force"])
def test_each_label_lies_in_its_phase(client: permea.Client, field: str | None, x: Any) -> None:
    asked: dict[str, Any] = {"b": 0, "energy": STICKY}
    grid = client.query("directed", 128, T=np.linspace(2.5, 0.5, 21), force=np.linspace(-1, 1, 30),
                        with_phases=True, **asked)
    ax = permea.plot_phases(grid, field, x=x, ax=matplotlib.figure.Figure().add_subplot())
    assert ax.get_xlabel() == (x or "temperature") and len(ax.texts) == 3
    for label in ax.texts:
        place = dict(zip((ax.get_xlabel(), ax.get_ylabel()), label.get_position()))
        limit = client.query("directed", math.inf, **place, **asked)
        assert limit.phase.item().replace("-", " ") == label.get_text()
    with pytest.raises(permea.InvalidArgumentError, match="with_phases"):
        permea.plot_phases(client.query("full", b=[1, 2], w=[1, 2]))


def test_a_released_server_is_refused_what_it_would_ignore(tmp_path: Path) -> None:
    with MockServer() as server, permea.connect(server.address) as client:
        server.description = None
        for call in (
            lambda: client.query("full", energy=STICKY),
            lambda: client.query("full", points={"T": [1], "force": [1]}),
            lambda: client.query("full", with_phases=True),
            lambda: client.critical("full", "T", (1, 2)),
            lambda: client.critical("full", "w", (1, 2), collapse=True),
            lambda: client.directed_boundaries(b=(0, 1), y=(1, 2), energy=STICKY),
            lambda: client.run("full", 8, energy=STICKY),
            lambda: client.walks("full"),
            lambda: client.export_jobs(tmp_path / "short.permea", job=1, length=8),
        ):
            with pytest.raises(permea.FailedPreconditionError, match="too old"):
                call()
        asked = {name for name, requests in server.requests.items() if requests}
        assert asked == {"ListJobs", "Describe"}
