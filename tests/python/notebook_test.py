"""The example notebook, run by a real kernel. The executed copy stays in the test's folder."""

from __future__ import annotations

import re
from pathlib import Path

import nbformat
import pytest
from nbclient.client import NotebookClient

from programs import ROOT

PACKAGE = ROOT / "client" / "python"
ADSORPTION = 1.775615


def test_the_example(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(PACKAGE))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    notebook = nbformat.read(PACKAGE / "example.ipynb", as_version=4)
    for seed, cell in enumerate(notebook.cells):
        cell.source = cell.source.replace("client.run(", f"partial(client.run, seed={seed})(")
    notebook.cells.insert(0, nbformat.v4.new_code_cell("from functools import partial"))

    NotebookClient(notebook, startup_timeout=300).execute()
    nbformat.write(notebook, tmp_path / "executed.ipynb")

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    text = "".join(output.get("text", "") for output in outputs)
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 3
    assert "Warning" not in text
    assert "100% of the points are reliable" in text
    [(value, error)] = re.findall(r"w_c = (\S+) ± (\S+)", text)
    assert abs(float(value) - ADSORPTION) < 3 * float(error) < 0.15
