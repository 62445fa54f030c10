"""`permea export` to HDF5 and CSV, read by the programs that docs/export.md names."""

from __future__ import annotations

import json
import re
import subprocess
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pandas
import pytest

from programs import PROGRAMS, ROOT, cli, run

MANUAL = (ROOT / "docs/export.md").read_text()
SLICE = ["localised-bisolvent", "--fix", "w=2.5"]


@pytest.fixture(scope="module")
def store(tmp_path_factory: pytest.TempPathFactory) -> Path:
    data = tmp_path_factory.mktemp("store")
    for seed in (1, 2**63 + 1):
        cli("run", "full", "--length", 16, "--tours", 300, "--seed", seed, "--data", data)
    cli("enumerate", "full", "--length", 10, "--data", data)
    cli("run", *SLICE, "--length", 16, "--tours", 300, "--seed", 3, "--data", data)
    cli("enumerate", "pulled-localised", "--length", 2, "--data", data)
    return data


@pytest.fixture(autouse=True)
def in_an_empty_folder(store: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PERMEA_DATA", str(store))
    monkeypatch.delenv("PERMEA_SERVER", raising=False)


def export(*words: object) -> None:
    assert run(PROGRAMS / "permea", "export", *words) == ""


def from_the_manual(pattern: str) -> str:
    found = re.search(pattern, MANUAL, re.DOTALL)
    assert found
    return found[1]


@pytest.mark.parametrize(
    "model, weights, b",
    [
        (["full"], ["-w", 2, "-y", 1.5], 0.5),
        (["full", "--height", "signed"], ["-w", 2, "-y", 1.5], 0.5),
        (["full", "--height", "above"], ["-w", 2, "-y", 1.5], 0),
        (SLICE, [], 0.5),
    ],
)
def test_the_manuals_lines_agree_with_a_query(
    model: list[str], weights: list[object], b: float
) -> None:
    export(*model, "--output", "full.h5")
    results: dict[str, Any] = {}
    exec(from_the_manual("```python\n(.*?)```").replace('"b": 0.5', f'"b": {b}'), results)
    (answer,) = cli("query", *model, "--length", 16, "-b", b, *weights)
    assert answer["log_z_error"] > 0
    assert results["log_z"] == pytest.approx(answer["log_z"], rel=1e-12)
    assert results["error"] == pytest.approx(answer["log_z_error"], rel=1e-5)


def test_hdf5_describes_itself() -> None:
    export("full", "--length", "16,10,16", "--output", "full.H5")
    with h5py.File("full.H5") as file:
        assert (file.attrs["format"], file.attrs["format_version"]) == ("permea-histograms", 1)
        assert (file.attrs["model"], file.attrs["height_rule"]) == ("full", "clamped")
        assert [json.loads(job)["spec"].get("seed") for job in file["jobs"]] == [
            "1",
            str(2**63 + 1),
            None,
        ]
        assert list(file["lengths"]) == ["10", "16"]
        exact, sampled = file["lengths"].values()
        assert (exact.attrs["exact"], sampled.attrs["exact"]) == (1, 0)
        # The square lattice has 44,100 walks of 10 steps.
        assert np.exp(exact["log_count"]).sum() == pytest.approx(44100)
        assert not np.any(exact["batch_shifts"]) and not np.any(exact["log_count_error"])
        assert list(sampled.attrs["axes"]) == ["v", "m", "h"]
        assert [axis.label for axis in sampled["batch_shifts"].dims] == ["bin", "batch"]
        for dataset in sampled.values():
            assert dataset.compression == "gzip" and dataset.attrs["description"]

    export(*SLICE, "--output", "slice.h5")
    with h5py.File("slice.h5") as file:
        assert (file.attrs["fixed_w"], file.attrs["height_rule"]) == (2.5, "none")
        assert sorted(map(int, file["lengths"])) == list(range(1, 17))
    export("pulled-localised", "--output", "pulled.h5")
    with h5py.File("pulled.h5") as file:
        assert file.attrs["height_rule"] == "absolute"


def test_a_histogram_of_several_chunks_keeps_every_bin() -> None:
    model = ["full", "--length", 48, "--data", "large"]
    cli("run", *model, "--keep", 48, "--tours", 3000, "--seed", 1)
    model += ["--height", "signed"]
    export(*model, "--output", "large.h5")
    expected = pandas.DataFrame(cli("histogram", *model))
    assert len(expected) > 8192
    with h5py.File("large.h5") as file:
        bins = file["lengths/48"]
        for name in expected:
            assert np.array_equal(bins[name], expected[name])
        errors = np.linalg.norm(np.log1p(bins["batch_shifts"][:].astype(float)), axis=1)
        assert np.allclose(errors, expected["log_count_error"], rtol=1e-4)


def test_pivots_export_fractions_and_no_counts() -> None:
    model = ["localisation", "--method", "pivot", "--length", 16, "--data", "pivots"]
    cli("run", *model, "--tours", 2000, "--seed", 1, "--threads", 1)
    expected = pandas.DataFrame(cli("histogram", *model))
    (answer,) = cli("query", *model, "-w", 1.2)
    export(*model, "--output", "pivots.h5")
    with h5py.File("pivots.h5") as file:
        assert file.attrs["model"] == "localisation method=pivot"
        bins = file["lengths/16"]
        assert [name for name in bins if "log" in name] == ["log_fraction", "log_fraction_error"]
        for name in ("m", "log_fraction", "log_fraction_error"):
            assert np.array_equal(bins[name], expected[name]) and bins[name].attrs["description"]
        ratio = np.exp(bins["log_fraction"]) @ 1.2 ** bins["m"][:]
        assert np.log(ratio) == pytest.approx(answer["log_z_ratio"], rel=1e-9)

    export(*model, "--output", "pivots.csv")
    table = eval(from_the_manual(r"`(pandas\.read_csv.*?)`").replace("counts.csv", "pivots.csv"))
    assert table[["log_count", "log_count_error"]].isna().all(axis=None)
    known = ["m", "log_fraction", "log_fraction_error"]
    assert table[known].equals(expected[known])


def test_csv_opens_in_pandas_and_gnuplot() -> None:
    export("full", "--length", "10,16", "--height", "signed", "--output", "counts.csv")
    table = eval(from_the_manual(r"`(pandas\.read_csv.*?)`"))
    expected = pandas.DataFrame(cli("histogram", "full", "--length", 16, "--height", "signed"))
    assert table[table.length == 16][expected.columns].reset_index(drop=True).equals(expected)
    assert table.h.min() == -16
    constants = table[["model", "height_rule", "format_version"]].drop_duplicates()
    assert constants.values.tolist() == [["full", "signed", 1]]

    plot = from_the_manual("`(set datafile.*?)`")
    printed = run("gnuplot", input=f"set table\n{plot}\n")
    drawn = np.loadtxt(printed.splitlines(), usecols=(0, 1))
    assert np.allclose(drawn, table[["m", "log_count"]], rtol=1e-5, atol=1e-9)


@pytest.mark.parametrize(
    "line, status, message",
    [
        ("permea export full --length 16,17 --output old.h5", 1, "length 17"),
        ("permea export full --length 16,17 --output old.csv", 1, "length 17"),
        ("permea export localisation --output old.h5", 1, "no data"),
        ("permea export directed --output old.h5", 2, "no histograms"),
        ("permea export pulled-localised --height signed --output old.h5", 2, "height rule"),
        ("permea export --job 1 --output old.csv", 2, "all jobs"),
        ("permea export full --length 17 --output new.permea", 1, "length 17"),
        ("permea export full --output old.txt", 2, ".permea, .h5 or .csv"),
        ("permea export full --output absent/new.h5", 1, "No such file"),
        ("trap '' XFSZ; ulimit -f 200; permea export full --output old.h5", 1, "File too large"),
        ("trap '' XFSZ; ulimit -f 200; permea export full --output old.csv", 1, "File too large"),
    ],
)
def test_a_failure_leaves_the_folder_as_it_was(line: str, status: int, message: str) -> None:
    for name in ("old.h5", "old.csv"):
        Path(name).write_text("old")
    script = f'PATH="$0:$PATH"; {line}'
    done = subprocess.run(["sh", "-c", script, PROGRAMS], capture_output=True, text=True)
    assert (done.returncode, message in done.stderr) == (status, True), done.stderr
    assert {file.name: file.read_text() for file in Path().iterdir()} == {
        "old.h5": "old",
        "old.csv": "old",
    }
