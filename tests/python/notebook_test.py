"""The example notebook, run by a real kernel. The executed copy stays in the test's folder."""

from __future__ import annotations

import json
import math
import re
from pathlib import Path
from typing import Any

import nbformat
import numpy as np
import pytest
from nbclient.client import NotebookClient

from programs import ROOT

PACKAGE = ROOT / "client" / "python"
ADSORPTION = 1.775615
# At w = 2 the free energies of the two phases of 1024 steps meet at this y, to within 0.0006.
PULL_OFF = 1.0952

# The test adds this cell, which prints what the notebook's variables hold.
RESULTS = """
import json
fit = found.sel(estimator="collapse", quantity=["w_c", "phi"])
print(json.dumps({
    "peak_heights": heat.specific_heat.max("temperature").values.tolist(),
    "peak_temperatures": heat.specific_heat.idxmax("temperature").values.tolist(),
    "pull_off": pull_off[columns].to_dataframe().reset_index().to_dict("list"),
    "corners": plane.phase[[0, -1], [0, -1]].values.tolist(),
    "collapse": [fit.value.values.tolist(),
                 np.hypot(fit.value_error, fit.systematic_error).values.tolist()],
    "walks": [panel.get_title() for panel in panels],
}))
"""


@pytest.fixture(scope="module")
def outputs(tmp_path_factory: pytest.TempPathFactory) -> list[Any]:
    """Gives each cell a seed, so that the results are always the same."""
    folder: Path = tmp_path_factory.mktemp("notebook")
    notebook = nbformat.read(PACKAGE / "example.ipynb", as_version=4)
    for seed, cell in enumerate(notebook.cells):
        cell.source = re.sub(r"(client\.(run|walks))\(", rf"partial(\1, seed={seed})(", cell.source)
    notebook.cells.insert(0, nbformat.v4.new_code_cell("from functools import partial"))
    notebook.cells.append(nbformat.v4.new_code_cell(RESULTS))
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        patch.setenv("PYTHONPATH", str(PACKAGE))
        patch.setenv("IPYTHONDIR", str(folder / "ipython"))
        NotebookClient(notebook, startup_timeout=300).execute()
    nbformat.write(notebook, folder / "executed.ipynb")
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


@pytest.fixture(scope="module")
def text(outputs: list[Any]) -> str:
    return "".join(output.get("text", "") for output in outputs)


@pytest.fixture(scope="module")
def results(outputs: list[Any]) -> Any:
    return json.loads(outputs[-1]["text"])


def test_it_draws_its_figures_without_a_warning(outputs: list[Any], text: str) -> None:
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 6
    assert "Warning" not in text


def test_the_force_temperature_diagram(results: Any, text: str) -> None:
    assert "100% of the points are reliable" in text
    assert results["corners"] == [["localised", "delocalised-above"], ["ballistic", "ballistic"]]
    line = results["pull_off"]
    assert line["order"][:3] == ["first-order"] * 3 and "continuous" not in line["order"]
    assert 0.5 < line["jump_h"][0] < 1 and (np.diff(line["critical_weight"]) < 0).all()
    # The last temperature is 0.003 below that of w = 2, which raises the force by 0.002.
    expected = math.log(PULL_OFF) / math.log(2) + 0.002
    assert abs(line["critical_weight"][-1] - expected) < 3 * line["error"][-1] < 0.1


def test_the_specific_heat_peaks_at_the_boundary(results: Any) -> None:
    line = results["pull_off"]
    boundary = np.interp(0.3, line["critical_weight"][::-1], line["temperature"][::-1])
    distances = np.abs(np.array(results["peak_temperatures"]) - boundary)
    assert (np.diff(distances) < 0).all() and distances[-1] < 0.1
    assert (np.diff(results["peak_heights"]) > 0).all()


def test_adsorption_and_its_collapse(results: Any, text: str) -> None:
    [(value, error)] = re.findall(r"w_c = (\S+) ± ([\d.]+)", text)
    assert abs(float(value) - ADSORPTION) < 3 * float(error) < 0.15
    assert "The transition is continuous" in text
    for value, error, known in zip(*results["collapse"], (ADSORPTION, 0.5)):
        assert abs(value - known) < 2 * error < 0.25


def test_each_walk_looks_like_its_phase(results: Any) -> None:
    walks = {
        phase: {name: int(count) for name, count in re.findall(r"(\w) = (\d+)", counts)}
        for phase, _, counts in map(str.splitlines, results["walks"])
    }
    quarter = 48 / 4
    assert walks["delocalised above"]["v"] < quarter < walks["delocalised below"]["v"]
    assert walks["delocalised above"]["m"] < quarter < walks["localised"]["m"]
    assert walks["localised"]["h"] < quarter < walks["ballistic"]["h"]
