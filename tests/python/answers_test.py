"""Queries, histograms and critical analyses: the CLI's numbers, under the right labels."""

from __future__ import annotations

import math
import random
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import permea
from programs import Server, cli
from square_walks import quantities, square_walks

WALL = permea.Model("localised-bisolvent", fixed={"b": 0})
NO_BINS = permea.Model("localisation", fixed={"w": 2}, dimension=3, interface_dimension=1)
EXACT_LENGTH = 6


@pytest.fixture(scope="module")
def server(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Server]:
    with Server(tmp_path_factory.mktemp("store")) as server:
        yield server


@pytest.fixture(scope="module")
def client(server: Server) -> Iterator[permea.Client]:
    with permea.connect(server.address) as client:
        client.enumerate("full", EXACT_LENGTH)
        client.run("full", 12, tours=2000, seed=1)
        client.run(WALL, 12, tours=500, seed=2)
        client.run(NO_BINS, 8, tours=500, seed=3)
        yield client


def flags(**values: Any) -> Iterator[str]:
    for name, value in values.items():
        yield f"-{name}" if len(name) == 1 else f"--{name}"
        yield ",".join(map(str, np.ravel(value).tolist()))


def assert_rows_equal(data: xr.Dataset, rows: list[dict[str, Any]]) -> None:
    """Finds each of the CLI's rows by its labels, and compares every field exactly."""
    assert rows
    frame = data.expand_dims("all").to_dataframe().reset_index().drop(columns="all")
    assert set(frame.columns) == set(rows[0])
    records = {tuple(row[dim] for dim in data.dims): row for row in frame.to_dict("records")}
    assert len(records) == len(rows)
    for row in rows:
        row = {name: math.inf if value == "inf" else value for name, value in row.items()}
        ours = records[tuple(row[str(dim)] for dim in data.dims)]
        for name, value in row.items():
            blank = ours[name] == "" or pd.isna(ours[name])
            assert blank if value is None else ours[name] == value, (name, row)


@pytest.mark.parametrize("seed", range(12))
def test_any_grid_equals_the_cli(client: permea.Client, server: Server, seed: int) -> None:
    draw = random.Random(seed)
    asked: dict[str, Any] = {"height": draw.choice(["clamped", "absolute", "signed", "above"])}
    for name in ("length", "b", "w", "y"):
        choices: list[Any] = [3, 7, 10, 12] if name == "length" else [0.3, 1 / 3, 1, 2.5, 900]
        count = draw.randrange(-1, 4)
        if count >= 0:
            asked[name] = draw.sample(choices, count) if count else draw.choice(choices)

    data = client.query("full", **asked)

    assert data.log_z.dims == tuple(name for name in asked if isinstance(asked[name], list))
    assert_rows_equal(data, cli("query", "full", *flags(**asked), "--server", server.address))


def test_a_grid_of_many_responses_equals_a_sum_over_walks(client: permea.Client) -> None:
    data = client.query(
        "full", EXACT_LENGTH, b=np.linspace(0, 3, 31), w=range(1, 30), y=np.geomspace(4, 0.5, 37)
    )
    b, w, y = (axis.values for axis in xr.broadcast(data.b, data.w, data.y))
    counts = Counter(map(quantities, square_walks(EXACT_LENGTH)))
    z = sum(count * b**v * w**m * y ** max(x, 0) for (v, m, x), count in counts.items())
    np.testing.assert_allclose(data.log_z, np.log(z), rtol=1e-12)
    assert data.reliable.all() and not data.log_z_error.any()


def test_fixed_and_omitted_weights(client: permea.Client, server: Server) -> None:
    data = client.query(WALL, w=[1, 2])
    assert data.attrs == {"model": "localised-bisolvent", "fixed_b": 0}
    words = ["localised-bisolvent", "--fix", "b=0", "-w", "1,2", "--server", server.address]
    assert_rows_equal(data, cli("query", *words))


def test_finite_and_infinite_directed_walks(client: permea.Client, server: Server) -> None:
    asked: dict[str, Any] = {"length": [math.inf, 8], "w": [0.5, 5], "a": [1, 1.5]}
    rows = cli("query", "directed", *flags(**asked), "--server", server.address)
    assert_rows_equal(client.query("directed", **asked), rows)
    assert client.query("directed", w=5).phase == "localised"


def test_a_table_of_points(client: permea.Client) -> None:
    table = pd.DataFrame({"w": [1, 3, 1], "b": [2, 0.5, 2], "remark": ["p", "q", "r"]})
    with pytest.warns(UserWarning, match="remark"):
        data = client.query("full", [10, 12], points=table, y=2)
    assert data.log_z.dims == ("length", "point")
    for point, (w, b, _) in enumerate(table.itertuples(index=False)):
        alone = client.query("full", 10, b=b, w=w, y=2)
        xr.testing.assert_identical(data.sel(length=10, point=point), alone)
    array = table[["w", "b"]].to_records(index=False)
    xr.testing.assert_identical(client.query("full", [10, 12], points=array, y=2), data)


def test_labels_do_not_follow_the_callers_array(client: permea.Client) -> None:
    weights = np.array([1.0, 2.0])
    data = client.query("full", points={"w": weights})
    weights *= 2
    assert data.w.values.tolist() == [1, 2]


def test_a_histogram_counts_the_walks(client: permea.Client) -> None:
    histogram = client.histogram("full", EXACT_LENGTH, height="signed")
    counts = np.exp(histogram.log_count.to_series().dropna()).round()
    assert counts.to_dict() == Counter(map(quantities, square_walks(EXACT_LENGTH)))


def test_a_histogram_equals_the_cli(client: permea.Client, server: Server) -> None:
    rows = cli("histogram", "full", "--server", server.address)
    frame = client.histogram("full", dense=False).to_dataframe()[[*rows[0]]]
    assert frame.to_dict("records") == rows
    frame = client.histogram("full").to_dataframe().dropna().reset_index()[[*rows[0]]]
    assert frame.to_dict("records") == sorted(rows, key=lambda row: tuple(row.values()))


def test_batches_give_the_error_of_a_query(client: permea.Client) -> None:
    histogram = client.histogram(WALL, batches=True)
    terms = np.exp(histogram.log_count) * 2.0**histogram.m
    changes = np.log1p((terms * histogram.batch_shift).sum("m") / terms.sum())
    error = client.query(WALL, w=2).log_z_error
    assert math.sqrt((changes**2).sum()) == pytest.approx(float(error), rel=1e-3)


def test_a_histogram_without_counts_is_one_number(client: permea.Client) -> None:
    log_count = client.histogram(NO_BINS).log_count
    assert log_count.dims == ()
    assert float(log_count) == pytest.approx(float(client.query(NO_BINS).log_z))


def test_a_traced_boundary_equals_the_cli(client: permea.Client, server: Server) -> None:
    found = client.critical("directed", "w", (1.2, 3), b=[0, 0.5], length=128)
    words = ["-w", "1.2:3", "-b", "0,0.5", "--length", 128, "--all", "--server", server.address]
    rows = cli("critical", "directed", *words)
    assert len(rows) == (found.value.notnull() | (found.reason != "")).sum()
    for row in rows:
        ours = found.sel(b=row["b"], quantity=row["quantity"], estimator=row["method"])
        for name, value in row.items():
            mine = ours["estimator" if name == "method" else name].item()
            assert mine == "" or math.isnan(mine) if value is None else mine == value, name
        if row["preferred"]:
            assert ours.critical_weight == row["value"]
            assert ours.critical_weight_systematic_error == row["systematic_error"]
    assert found.critical_weight.sel(b=0) == pytest.approx(2, abs=0.02)


def test_the_curves_behind_a_critical_point(client: permea.Client) -> None:
    found = client.critical("directed", "w", (1.5, 3), b=0, length=128, exponent_curves=True)
    curve = found.local_exponent.sel(curve_length=128).dropna("w")[::7]
    density = client.query("directed", [64, 128], b=0, w=curve.w).density_m
    expected = 1 + np.log2(density.sel(length=128) / density.sel(length=64))
    np.testing.assert_allclose(curve, expected, rtol=1e-9)
    assert found.power_law_exponent.sel(quantity="phi_m").notnull().any()

    law = found.sel(quantity="phi_m", estimator="power_law")
    there = client.query("directed", 128, b=0, w=found.critical_weight).density_m
    assert law.point_x.sel(length=128) == 128
    assert float(law.point_value.sel(length=128)) == pytest.approx(float(there), rel=1e-4)
    assert float(law.fit_value[law.fit_x.argmax(...)]) == pytest.approx(float(there), rel=0.05)


def test_finding_nothing_gives_a_reason(client: permea.Client) -> None:
    found = client.critical(WALL, "w", (1.5, 2.4))
    assert math.isnan(found.critical_weight)
    assert "length" in found.critical_weight_reason.item()
    with pytest.raises(permea.InvalidArgumentError, match="no walk"):
        client.critical(WALL, "w", (1.5, 2.4), length=[])


def test_directed_boundaries_part_their_phases(client: permea.Client) -> None:
    lines = client.directed_boundaries(b=(0, 3), w=(0.25, 5))
    assert len(lines) == 3
    for line in lines:
        middle = line.isel(point=line.sizes["point"] // 2)
        around = client.query("directed", b=middle.b.item() * np.array([0.98, 1.02]), w=middle.w)
        assert set(around.phase.values) == set(line.phases.values)


@pytest.mark.parametrize(
    "asked, error, words",
    [
        ({"model": "fool"}, permea.InvalidArgumentError, "fool"),
        ({"model": 5}, permea.InvalidArgumentError, "permea.Model"),
        ({"model": permea.Model("full", 3)}, ValueError, "dict"),
        ({"model": "pulled-localised"}, permea.NotFoundError, "pulled-localised"),
        ({"length": 99}, permea.NotFoundError, "99"),
        ({"length": 7.5}, ValueError, "whole number"),
        ({"length": 2**40}, ValueError, "whole number"),
        ({"model": "directed", "length": -1}, ValueError, "whole number"),
        ({"length": []}, ValueError, "no length"),
        ({"w": -1}, ValueError, "-1"),
        ({"w": math.nan}, ValueError, "nan"),
        ({"w": []}, ValueError, "no values"),
        ({"w": "1:3:5"}, ValueError, "linspace"),
        ({"w": [[1, 2]]}, ValueError, "flat list"),
        ({"height": "tall"}, ValueError, "clamped"),
        ({"points": {"q": [1]}}, ValueError, "columns"),
        ({"points": [(1, 2)]}, ValueError, "columns"),
        ({"points": {"w": [1]}, "w": 1}, ValueError, "twice"),
        ({"points": {"w": [1, 2], "b": [1, 2, 3]}}, ValueError, "each point"),
    ],
)
def test_a_bad_query_names_its_cause(
    client: permea.Client, asked: dict[str, Any], error: type[Exception], words: str
) -> None:
    with pytest.raises(error, match=words) as raised:
        client.query(**dict(asked, model=asked.get("model", "full")))
    assert isinstance(raised.value, permea.PermeaError)
