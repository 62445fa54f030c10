"""Tables of points are read as the CLI reads them, and no part of an argument is dropped."""

from __future__ import annotations

import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import permea
from programs import cli

pytestmark = pytest.mark.filterwarnings("error:Reading")

ROWS = {"b": [0.5, 0.5], "w": [2.0, 4.0]}
MASKED: Any = np.ma.masked_where([False, True], [2.0, 3.0])  # type: ignore[no-untyped-call]


@pytest.fixture(scope="module")
def store(tmp_path_factory: pytest.TempPathFactory) -> Path:
    return tmp_path_factory.mktemp("store")


@pytest.fixture(scope="module")
def client(store: Path) -> Iterator[permea.Client]:
    with permea.open_store(store) as client:
        client.enumerate("full", 8)
        yield client


@pytest.mark.parametrize("header", ["b,W", "b, w", "B ,w ", "# b,w", 'b, "w"', "\ufeffb,w"])
def test_a_header_is_read_as_the_cli_reads_it(
    client: permea.Client, store: Path, tmp_path: Path, header: str
) -> None:
    (file := tmp_path / "points.csv").write_text(f"{header}\n0.5,2\n0.5,4\n", encoding="utf-8")
    theirs = cli("query", "full", "--points", file, "--data", store)
    ours = client.query("full", points=dict(zip(header.split(","), ROWS.values())))
    assert ours.log_z.values.tolist() == [row["log_z"] for row in theirs]
    assert ours.log_z.values.round(4).tolist() == [9.4066, 12.8495]


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame(ROWS).set_index("w"),
        pd.DataFrame(ROWS).set_index(["b", "w"]),
        pd.DataFrame(ROWS).set_index("w", drop=False),
        pd.DataFrame(ROWS).set_index("b")["w"],
        pd.DataFrame({("b", ""): ROWS["b"], ("W", ""): ROWS["w"]}),
        pd.read_csv(io.StringIO(",b,w\n0,0.5,2\n1,0.5,4\n")),
        np.genfromtxt(["B W", "0.5 2", "0.5 4"], names=True, usemask=True),
        xr.Dataset({"W": ("row", ROWS["w"])}, {"b": 0.5}),
        xr.DataArray(ROWS["b"], {"w": ROWS["w"]}, "w", name="b"),
    ],
)
def test_every_form_of_a_table(client: permea.Client, table: Any) -> None:
    expected = client.query("full", points=ROWS)
    xr.testing.assert_identical(client.query("full", points=table), expected)


def test_an_answer_can_be_asked_again(client: permea.Client) -> None:
    grid = client.query("full", b=[0.5, 3], w=[2, 4])
    for table in (grid, grid.log_z, grid.to_dataframe(), grid.stack(row=("b", "w"))):
        with pytest.warns(UserWarning, match="Reading b, w, y from points, and not .*'"):
            again = client.query("full", points=table)
        np.testing.assert_allclose(again.log_z, grid.log_z.values.ravel(), rtol=1e-13)


def test_columns_that_are_not_read_are_named(client: permea.Client) -> None:
    table = {"b": [1], "omega": [2], "a": [3]}
    with pytest.warns(UserWarning, match="Reading b from points, and not 'omega', 'a'") as said:
        client.query("full", points=table)
    assert said[0].filename == __file__
    with pytest.warns(UserWarning, match="Reading b, a from points, and not 'omega'"):
        assert client.query("directed", points=table).a == 3


def test_a_column_of_a_weight_that_the_model_omits_is_refused(client: permea.Client) -> None:
    job = client.enumerate("localisation", 2)
    try:
        with pytest.raises(permea.InvalidArgumentError, match="weight b"):
            client.query("localisation", points=ROWS)
    finally:
        job.delete()


@pytest.mark.parametrize("rows", [1, 2])
def test_a_list_beside_a_table_is_applied_to_every_row(client: permea.Client, rows: int) -> None:
    data = client.query("full", [6, 8], points={"w": ROWS["w"][:rows]}, b=[0, 1, 2], y=[1, 3])
    assert data.log_z.dims == ("length", "point", "b", "y")
    grid = client.query("full", [6, 8], w=ROWS["w"][:rows], b=[0, 1, 2], y=[1, 3])
    np.testing.assert_allclose(data.log_z, grid.log_z.transpose("length", "w", ...), rtol=1e-13)


def test_a_long_table_is_sent_in_parts(
    client: permea.Client, monkeypatch: pytest.MonkeyPatch
) -> None:
    asked: dict[str, Any] = {"length": [6, 8], "points": {"w": [1, 2, 3, 4, 5]}, "y": [1, 2]}
    whole = client.query("full", **asked)
    monkeypatch.setattr("permea._answers._POINTS_PER_REQUEST", 4)
    parts = client.query("full", **asked)
    xr.testing.assert_allclose(parts, whole, rtol=1e-9)
    assert parts.log_z.dims == whole.log_z.dims and parts.b.dims == ()


@pytest.mark.parametrize(
    "asked, words",
    [
        ({"points": {"w": [1], "W": [2]}}, "both 'w' and 'W'"),
        ({"points": pd.DataFrame({"w": [1]}, pd.Index([2], name="w"))}, "both 'w' and 'w'"),
        ({"points": {"b": [1], "W": [2]}, "w": 3}, "twice"),
        ({"points": pd.DataFrame({"w": [1, 2, 3]}, ["p", "q", "Total"])}, "sums"),
        ({"points": pd.DataFrame({**ROWS, "x": 1}).set_index(["b", "w"]).x.unstack()}, "stack"),
        ({"points": pd.DataFrame({"w": [1, None]})}, "row 1"),
        ({"points": pd.DataFrame({"w": ["1", "0,5"]})}, "'0,5' in row 1"),
        ({"points": ROWS, "y": []}, "y has no values"),
        ({"points": {"w": MASKED}}, "masked"),
        ({"points": np.genfromtxt(["b,w", "1,2", "1,"], delimiter=",", names=True, usemask=True)},
         "masked"),
        ({"w": MASKED}, "masked"),
        ({"w": list(MASKED)}, "masked"),
        ({"length": MASKED}, "masked"),
        ({"b": np.ma.masked}, "masked"),
        ({"w": np.array([2 + 1j])}, "complex"),
        ({"w": [2, None]}, "None"),
        ({"w": np.array([2], "timedelta64[s]")}, "time"),
    ],
)
def test_a_query_that_would_lose_something_is_refused(
    client: permea.Client, asked: dict[str, Any], words: str
) -> None:
    with pytest.raises(permea.InvalidArgumentError, match=words):
        client.query("full", **asked)


@pytest.mark.parametrize(
    "asked",
    [
        {"focus": {"w": MASKED}},
        {"focus": "w=1:3"},
        {"keep": MASKED},
        {"seed": np.ma.masked},
        {"time": np.complex128(5 + 1j)},
        {"precision": np.complex128(0.1 + 1j)},
        {"model": permea.Model("full", {"b": MASKED[1]})},
    ],
)
def test_a_job_that_would_lose_something_is_refused(
    client: permea.Client, asked: dict[str, Any]
) -> None:
    with pytest.raises(permea.InvalidArgumentError):
        client.run(**{"model": "full", "length": 4, "tours": 10, **asked})
    assert len(client.jobs()) == 1


def test_a_height_rule_in_either_letter_case(client: permea.Client) -> None:
    expected = client.query("full", y=2, height="signed")
    xr.testing.assert_identical(client.query("full", y=2, height="Signed"), expected)
